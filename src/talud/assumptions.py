"""What talud chose because the input does not say, and what that choice is worth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import takewhile

from talud.results import INTERNAL, Result

# The key of all cautious choices at once.
TOGETHER = "together"
_MOST_BRIEFS = 2


@dataclass(frozen=True)
class Assumption(Result):
    """`key` is where a project file would state it.

    `reliability_index` is that under the `cautious_choice`, if it was computed. `turns_verdict`
    says that the standard is met as assumed, and not with that choice.
    """

    key: str
    message: str
    reliability_index: float | None = None
    _: KW_ONLY
    cautious_choice: str | None = None
    turns_verdict: bool = False
    # The message in a few words, for the terminal.
    brief: str = field(default="", metadata=INTERNAL, repr=False, compare=False)


def merged(by_scenario: Sequence[tuple[str, Iterable[Assumption]]]) -> tuple[Assumption, ...]:
    """One for each key, from the named scenarios. Unless all agree, its message says whose."""
    by_key: dict[str, list[tuple[str, Assumption]]] = {}
    for name, own in by_scenario:
        for each in own:
            by_key.setdefault(each.key, []).append((name, each))
    return tuple(_as_one(named, len(by_scenario)) for named in by_key.values())


def turning(assumptions: Iterable[Assumption]) -> str:
    """The sentence for a headline if a cautious choice turns the verdict, and else nothing."""
    choices = [
        f"{each.cautious_choice} (beta {each.reliability_index:z.2f})"
        for each in assumptions
        if each.turns_verdict
    ]
    return f"It does not meet the standard with {', nor with '.join(choices)}." if choices else ""


def listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def _as_one(named: Sequence[tuple[str, Assumption]], scenarios: int) -> Assumption:
    owners: dict[str, list[str]] = {}
    for name, each in named:
        owners.setdefault(each.message, []).append(name)
    first = named[0][1]
    if len(owners) == 1 and len(named) == scenarios:
        return first
    briefs = _either([each.brief for _, each in named])
    return replace(first, message=_by_owner(owners), brief=briefs)


def _by_owner(owners: Mapping[str, Sequence[str]]) -> str:
    return " ".join(
        f"In {listed(repr(name) for name in names)}: {text}" for text, names in owners.items()
    )


def _either(briefs: Iterable[str]) -> str:
    """The longest say most. The words with which they start alike are said once."""
    first, *others = sorted(dict.fromkeys(briefs), key=len, reverse=True)
    if not others:
        return first
    if len(others) >= _MOST_BRIEFS:
        return f"{first}, and otherwise in other scenarios"
    words = others[0].split()
    pairs = zip(first.split(), words[:-1], strict=False)
    alike = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1] and pair[0].isalpha(), pairs))
    return f"{first}, or {' '.join(words[alike:])}"
