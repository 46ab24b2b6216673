"""Keys such as `subsoils[2].layers.sand.top`, and the values that they name in a document."""

import copy
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from talud.errors import InputError, at, suggest
from talud.expected import expect
from talud.io.values.names import fold
from talud.results import plain

# A name in a table, or a place in a list from 0. In a typed key, places count from 1.
Step: TypeAlias = str | int
Steps: TypeAlias = tuple[Step, ...]
Document: TypeAlias = dict[str, Any]
# A value of None removes its key.
Changes: TypeAlias = Mapping[str, object]

_STEP = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^."'\[\]=]+))\s*((?:\[\d{1,9}\])*)\s*(?:\.|$)""")
_BARE = re.compile(r"[\w-]+( [\w-]+)*")
_MOST_STEPS = 12
_HOLDERS: dict[type, Any] = {int: list, str: dict}


def steps_of(key: str) -> Steps:
    expect("A key", key, str, "Give it as in the file, such as 'water.polder_level'.")
    steps: list[Step] = []
    position = 0
    while position < len(key) and (found := _STEP.match(key, position)):
        steps.append(found[3].strip() if found[3] else found[1] or found[2] or "")
        steps += [int(each) - 1 for each in re.findall(r"\d+", found[4])]
        position = found.end()
    if not 0 < len(steps) <= _MOST_STEPS or position < len(key) or key.endswith("."):
        raise InputError("this is no key. Write it as in the file, such as water.polder_level.")
    return tuple(steps)


def key_of(steps: Sequence[Step]) -> str:
    def typed(step: Step) -> str:
        if isinstance(step, int):
            return f"[{step + 1}]"
        quote = "" if _BARE.fullmatch(step) else "'" if '"' in step else '"'
        return f".{quote}{step}{quote}"

    return "".join(map(typed, steps)).removeprefix(".")


def typed_value(text: str) -> object:
    """As TOML has it. Other text needs no quotes, and none at all is None."""
    if not (text := text.strip()):
        return None
    try:
        (value,) = tomllib.loads(f"value = {text}").values()
    except (ValueError, RecursionError):
        if text[0] in "[{\"'":
            raise InputError(f"{text[:60]} is not valid TOML. Check its brackets.") from None
        return text
    # A name may look like a date, or hold a #.
    is_whole = text[0] in "[{\"'" or "#" not in text
    return value if is_whole and isinstance(value, str | int | float | list | dict) else text


def spelled(document: Document, steps: Steps) -> Steps:
    """The steps as the document has them, as far as it does. An item may go by its name."""
    found: list[Step] = []
    value: Any = document
    for step in steps:
        if isinstance(value, list):
            step = _place(value, step, key_of(found))
        elif isinstance(value, dict) and isinstance(step, str) and step not in value:
            step = next((key for key in value if fold(key) == fold(step)), step)
        found.append(step)
        value = _child(value, step)
    return tuple(found)


def value_at(document: Document, steps: Steps) -> Any:
    """None if there is none."""
    value: Any = document
    for step in spelled(document, steps):
        value = _child(value, step)
    return value


def put(document: Document, steps: Steps, value: object) -> None:
    """Make the tables on the way, too. One place past the end of a list adds an item."""
    steps = spelled(document, steps)
    if value is None and value_at(document, steps) is None:
        raise InputError("the file does not have this key, so it cannot be removed.")
    holder: Any = document
    for number, step in enumerate(steps):
        if type(holder) is not _HOLDERS[type(step)]:
            kind = "list" if isinstance(step, int) else "table"
            raise InputError(f"{key_of(steps[:number])} is no {kind}. Set it as a whole.")
        if isinstance(step, int) and _place(holder, step, key_of(steps[:number])) == len(holder):
            holder.append(None)
        if number == len(steps) - 1:
            break
        if _child(holder, step) is None:
            holder[step] = [] if isinstance(steps[number + 1], int) else {}
        holder = holder[step]
    if value is None:
        del holder[steps[-1]]
    else:
        holder[steps[-1]] = plain(value)


def changed(document: Document, changes: Changes) -> Document:
    document, done = copy.deepcopy(document), Done()
    for key, value in as_changes(changes).items():
        with at(key):
            done.add(key, folded(spelled(document, steps := steps_of(key))), value)
            put(document, steps, value)
    return document


class Done:
    """What changes have set so far, so that a later one does not undo it unseen."""

    def __init__(self) -> None:
        self._keys: dict[Steps, str] = {}

    def add(self, key: str, place: Steps, value: object) -> None:
        def within(outer: Steps) -> list[Steps]:
            return [each for each in self._keys if each[: len(outer)] == outer]

        if undone := within(place):
            other = self._keys[undone[0]]
            raise InputError(f"this would undo {other}. Keep one, or change only a part.")
        if value is not None:
            self._keys[place] = key
        elif isinstance(place[-1], int):  # the items after it have other numbers now
            for each in within(place[:-1]):
                del self._keys[each]


def folded(steps: Steps) -> Steps:
    return tuple(fold(each) if isinstance(each, str) else each for each in steps)


def as_changes(changes: Changes | None) -> Changes:
    expect("changes", changes, Mapping | None, "Give such as {'water.polder_level': -0.5}.")
    return changes or {}


def _child(holder: Any, step: Step) -> Any:
    if isinstance(holder, list) and isinstance(step, int):
        return holder[step] if 0 <= step < len(holder) else None
    return holder.get(step) if isinstance(holder, dict) else None


def _place(items: list[Any], step: Step, key: str) -> int:
    if isinstance(step, str):
        names = [it.get("name") or it.get("soil") if isinstance(it, dict) else "" for it in items]
        places = [n for n, name in enumerate(names) if fold(str(name)) == fold(step)]
        if len(places) == 1:
            return places[0]
        known = [each for each in names if each and isinstance(each, str)]
        other = f" {suggest(step, known)}" if known and not places else ""
        raise InputError(f"{key} is a list, so say which item: {key}[1] is the first.{other}")
    if not 0 <= step <= len(items):
        raise InputError(f"{key} has {len(items)} items, which count from 1.")
    return step
