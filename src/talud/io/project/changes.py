"""Changes to a project file by key. They also reach what the file leaves to a default."""

import copy
from collections.abc import Iterator
from typing import Any

from talud.errors import InputError, at, suggest
from talud.io.editing.keys import (
    Changes,
    Document,
    Done,
    Steps,
    as_changes,
    folded,
    key_of,
    put,
    spelled,
    steps_of,
    value_at,
)
from talud.io.project.soils import MEASURES
from talud.io.values.names import fold
from talud.io.values.numbers import parse_typed
from talud.io.values.toml import parse_toml
from talud.standards.default_soils import default_soil

NORM, RIVER_SHIFT = "norm", "river_shift"

_LEVEL = ("water", "level")
_SPREADS = ("std", "cov")
# What a plain value is short for, where a table may stand in its place.
_SHORT_FOR = {"level": "design", "rule": "name", "surface": "file", "subsoils": "file"}


def edit_project(text: str, changes: Changes) -> str:
    """The text of a project file with other values, and with its comments and order.

    The keys are those of `read_project`. The result is not checked: read it for that.
    """
    from talud.io.editing.layout import rewritten

    return rewritten(text, changed_project(parse_toml(text), changes)[0])


def changed_project(document: Document, changes: Changes | None) -> tuple[Document, list[str]]:
    """With notes on what a change keeps, or does besides."""
    if not (changes := as_changes(changes)):
        return document, []
    document, notes, done = copy.deepcopy(document), [], Done()
    # The shift and the norm act on the river as the others leave it.
    last = {RIVER_SHIFT: 1, NORM: 2}
    for key in sorted(changes, key=lambda each: last.get(fold(str(each)), 0)):
        with at(key):
            steps, value = steps_of(key), changes[key]
            done.add(key, _target(document, steps, value), value)
            notes += [f"{key}: {each}" for each in _change(document, steps, value)]
    return document, notes


def _target(document: Document, steps: Steps, value: object) -> Steps:
    """What a change replaces, the same for each way to name it."""
    names = folded(spelled(document, steps))
    if names == (RIVER_SHIFT,) and value is None:
        return (*_LEVEL, "shift")
    if names[-1] in _SPREADS:
        return (*names[:-1], _SPREADS[0])
    return ("requirement", NORM) if names == (NORM,) else names


def _change(document: Document, steps: Steps, value: object) -> Iterator[str]:
    names = folded(steps)
    if names == (RIVER_SHIFT,):
        steps = (*_LEVEL, "shift")
        if value is not None and (own := value_at(document, steps)):
            value = round(_number(own) + _number(value), 10)
            yield f"it comes on top of the file's shift of {own}."
    elif names in ((NORM,), ("requirement", NORM)):
        yield from _with_other_norm(document, keeps_river=names == (NORM,))
        steps = ("requirement", NORM)
    steps = spelled(document, steps)
    _require_soil(document, steps)
    parent, last = steps[:-1], folded(steps)[-1]
    if value is not None and last in ("mean", *_SPREADS):
        yield from _spell_out_default(document, parent)
        yield from _set_moment(document, parent, str(last), value)
        return
    if value is None and last == "mean" and parent:
        steps = parent
    elif value is None and last in _SPREADS and _is_mean_and(document, steps):
        steps, value = parent, _without_spread(document, parent)
        if isinstance(value, dict):
            yield f"it gets the standard deviation of its default soil, {value['std']:g}."
    elif value is not None and parent:
        _as_table(document, parent)
    if value is not None and not isinstance(value, dict) and _is_uncertain(document, steps):
        yield f"this makes it certain. To keep its spread, change {key_of(steps)}.mean."
    put(document, steps, value)


def _with_other_norm(document: Document, *, keeps_river: bool) -> Iterator[str]:
    keys = _level_keys(document)
    if not keys:
        if any(value_at(document, (key,)) is not None for key in ("water", "subsoils", "stages")):
            yield "the file has no water.level, so its water stays as it is drawn."
    elif "decimation_height" not in keys:
        if "design" in keys:
            yield "the design level stays as the file gives it."
    elif river_lacks_norm(document):
        yield "the file has no norm, so its design level is taken to be that of this one."
    elif "exceedance" not in keys:
        if keeps_river:
            put(document, (*_LEVEL, "exceedance"), value_at(document, ("requirement", NORM)))
        else:
            yield "the design level stays, so the river changes with the norm. 'norm' keeps it."


def river_lacks_norm(document: Document) -> bool:
    """Whether a design level with a decimation height will belong to any norm that is given."""
    keys = _level_keys(document)
    has_norm = "exceedance" in keys or value_at(document, ("requirement", NORM)) is not None
    return "decimation_height" in keys and not has_norm


def _level_keys(document: Document) -> set[str]:
    level = value_at(document, _LEVEL)
    return set(map(fold, level)) if isinstance(level, dict) else {"design"} if level else set()


def _require_soil(document: Document, steps: Steps) -> None:
    """A slip in a name would make a soil that no layer has. A .soil file has more names."""
    soils = value_at(document, ("soils",))
    is_linked = isinstance(value_at(document, ("subsoils",)), dict | str)
    is_of_soil = len(steps) > 2 and folded(steps)[0] == "soils" and isinstance(soils, dict)
    if is_of_soil and steps[1] not in soils and not is_linked:
        raise InputError(f"there is no soil '{steps[1]}'. {suggest(str(steps[1]), soils)}")


def default_moments(document: Document, steps: Steps) -> tuple[dict[str, float], ...]:
    """What its default soil gives for such as soils.peat.pop: beside the dike, and below it."""
    names = folded(steps)
    if names[0] != "soils" or len(names) < 3 or names[2:-1] not in ((), ("below_dike",)):
        return ()
    rivals = MEASURES if names[-1] in MEASURES else (names[-1],)
    holders = {steps[:2], steps[:-1]}
    if any(value_at(document, (*at_, key)) is not None for at_ in holders for key in rivals):
        return ()
    if not isinstance(name := value_at(document, (*steps[:2], "default")), str):
        return ()
    soil = default_soil(name)
    found = (each.get(str(names[-1])) for each in (soil.beside_dike, soil.below_dike))
    return tuple({"mean": each[0], "std": each[1]} for each in found if each)


def _spell_out_default(document: Document, steps: Steps) -> Iterator[str]:
    if not steps or not (moments := default_moments(document, steps)):
        return
    (beside, below), is_below = moments, len(steps) > 3
    put(document, steps, below if is_below else beside)
    under = (*steps[:2], "below_dike", steps[-1])
    if not is_below and below != beside and default_moments(_without(document, steps), under):
        put(document, under, below)
        yield f"below the dike it stays {below['mean']:g}. That has the key {key_of(under)}.mean."


def _without_spread(document: Document, steps: Steps) -> object:
    """The mean alone. A default soil takes over again, as far as it can."""
    mean = value_at(document, (*steps, "mean"))
    if not (moments := default_moments(_without(document, steps), steps)):
        return mean
    default = moments[len(steps) > 3]
    return None if mean == default["mean"] else {"mean": mean, "std": default["std"]}


def _number(value: object) -> float:
    return parse_typed(str(value), "", "number")


def _without(document: Document, steps: Steps) -> Document:
    put(other := copy.deepcopy(document), steps, None)
    return other


def _set_moment(document: Document, steps: Steps, moment: str, value: object) -> Iterator[str]:
    given = value_at(document, steps) if steps else document
    if not isinstance(given, dict):
        if moment == "mean":
            put(document, steps, value)
        else:
            put(document, steps, {"mean": given, moment: value} if given is not None else {})
            put(document, (*steps, moment), value)
        return
    own: dict[str, Any] = {fold(key): each for key, each in given.items()}
    for other in _SPREADS if moment in _SPREADS else ():
        if other != moment and other in own:
            put(document, (*steps, other), None)
    put(document, (*steps, moment), value)
    if moment == "mean" and "std" in own:
        yield f"its standard deviation stays {str(own['std']).removesuffix('.0')}."
    elif moment == "mean" and "cov" in own:
        yield f"its coefficient of variation stays {own['cov']}."
    values = fold(str(value_at(document, ("analysis", "values")) or "characteristic"))
    if values != "mean" and values in own:
        yield f"its {values} value stays {own[values]}, so F does not follow."


def _is_mean_and(document: Document, steps: Steps) -> bool:
    given = value_at(document, steps[:-1])
    return isinstance(given, dict) and set(map(fold, given)) == {"mean", folded(steps)[-1]}


def _as_table(document: Document, steps: Steps) -> None:
    given, name = value_at(document, steps), folded(steps)[-1]
    if isinstance(given, bool) and name in ("traffic", "points"):
        put(document, steps, {})
    elif isinstance(given, str | int | float) and name in _SHORT_FOR:
        put(document, steps, {_SHORT_FOR[str(name)]: given})


def _is_uncertain(document: Document, steps: Steps) -> bool:
    given = value_at(document, steps)
    if isinstance(given, dict):
        return bool({"mean", "distribution"} & set(map(fold, given)))
    return bool(default_moments(document, steps))
