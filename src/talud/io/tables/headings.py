"""Which known column a heading names, and in what unit."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from talud.io.tables import vocabulary
from talud.io.tables.units import fits, is_unit
from talud.io.values.names import squash
from talud.io.values.numbers import Cell

_LONGEST = 120  # characters; more is a sentence
_BRACKETS = re.compile(r"(.*?)[\[({]([^\[\]]*)[\])}]\s*", re.DOTALL)
_BEFORE_A_UNIT = re.compile(r"[\s_,/]+(?:[iI][nN][\s_]+)?|(?=[%‰°])|(?<=[a-z])(?=[A-Z])")
_GAP = re.compile(r"[\s_,(]+")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W_]+")


class Heading(NamedTuple):
    """`unit` is as the file has it, and need not be a known one."""

    column: str
    unit: str | None = None


class Columns:
    """The columns that a reader knows. Its `aliases` and `units` go before the vocabulary's.

    Without `guesses`, no heading resembles a column: a survey has many that are near and harmless.
    """

    def __init__(
        self,
        names: Sequence[str],
        aliases: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        *,
        guesses: bool = True,
    ) -> None:
        self._guesses = guesses
        given = [*((name, name) for name in names), *(aliases or {}).items()]
        self._by_spelling: dict[str, str] = {}
        self._units = dict(units or {})
        for spelling, name in given:
            self._by_spelling.setdefault(squash(spelling), name)
        for spelling, name in given:
            for other in vocabulary.names_of(spelling):
                self._by_spelling.setdefault(squash(other), name)
            if unit := vocabulary.unit_of(spelling):
                self._units.setdefault(name, unit)

    def unit(self, column: str) -> str | None:
        return self._units.get(column)

    def named(self, cell: Cell) -> Heading | None:
        """The column of `level`, `Level [cm]`, `level (cm)`, `level_cm` or `level in cm`."""
        if not isinstance(cell, str) or len(cell) > _LONGEST:
            return None
        for name, unit in _readings(cell):
            if column := self._by_spelling.get(squash(name)) or self._named_twice(name):
                return Heading(column, unit)
            fitting = [each for each in self._meanings(name) if fits(self.unit(each), unit or "?")]
            if len(fitting) == 1 and unit:
                return Heading(fitting[0], unit)
        return None

    def meanings(self, heading: str) -> list[str]:
        """The two columns between which a heading such as `slope` does not choose, or none."""
        readings = _readings(heading[:_LONGEST])
        return next(filter(None, (self._meanings(name) for name, _ in readings)), [])

    def _meanings(self, name: str) -> list[str]:
        both = [self._by_spelling.get(squash(each), "") for each in vocabulary.meanings_of(name)]
        return both if all(both) else []

    def _named_twice(self, name: str) -> str | None:
        """By a word and its symbol, as in `waterstand h` and `reliability index (beta)`."""
        for gap in _GAP.finditer(name):
            word, symbol = squash(name[: gap.start()]), squash(name[gap.end() :])
            if (column := self._by_spelling.get(word)) == self._by_spelling.get(symbol, ""):
                return column
        return None

    def resembled(self, heading: str, present: Collection[str], *, in_part: bool) -> str | None:
        """The known column that an unknown heading may stand for.

        With `in_part`, that is also one whose name is among its words, as in `POP mean`.
        """
        if not self._guesses:
            return None
        name = (found[1] if (found := _BRACKETS.fullmatch(heading)) else heading)[:_LONGEST]
        absent = {key: each for key, each in self._by_spelling.items() if each not in present}
        if near := get_close_matches(squash(name), absent, 1, 0.8):
            return absent[near[0]]
        words = [squash(word) for word in _WORD.findall(name)] if in_part else []
        parts = ["".join(words[i:j]) for j in range(len(words) + 1) for i in range(j)]
        among = self._by_spelling if vocabulary.SPREADS.intersection(parts) else absent
        for part in sorted(parts, key=len, reverse=True):
            if len(part) >= 3 and part in among and among[part] not in vocabulary.LABELS:
                return among[part]
        return None


def unit_in(cell: Cell) -> str | None:
    """The unit in a cell of a row of units. Between brackets it need not be a known one."""
    if not isinstance(cell, str) or not cell or cell == "1":
        return None
    if (found := _BRACKETS.fullmatch(cell)) and not found[1]:
        return found[2]
    return cell if is_unit(cell) else None


def stated_unit(heading: str) -> str | None:
    """The unit in a heading whose name is not known."""
    return next((unit for _, unit in _readings(heading) if unit), None)


def _readings(heading: str) -> Iterator[tuple[str, str | None]]:
    """Each way to split a heading into a name and a unit, the likeliest first."""
    bracketed = _BRACKETS.fullmatch(heading)
    if bracketed and is_unit(bracketed[2]):
        yield bracketed[1], bracketed[2] or None
    yield heading, None
    if bracketed:
        yield bracketed[1], bracketed[2]
    for gap in _BEFORE_A_UNIT.finditer(heading):
        # Neither the 1 of `level 1` nor the y of `start y` is meant as a unit.
        unit = heading[gap.end() :]
        if unit.casefold() not in ("", "1", "y", "j", "o") and is_unit(unit):
            yield heading[: gap.start()], unit
