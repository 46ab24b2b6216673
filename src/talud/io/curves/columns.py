"""Curves side by side in a table, each under a heading such as `Waterstand 2050` or `beta_STBI`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from talud.io.curves.ids import is_id_heading
from talud.io.tables.header import HEADER_WITHIN, Wanted
from talud.io.tables.headings import Columns
from talud.io.tables.sheets import Sheet, cell_text
from talud.io.tables.units import is_unit
from talud.io.tables.vocabulary import SPREADS
from talud.io.values.names import squash
from talud.io.values.numbers import Cell, is_number
from talud.notices import Notice

_MOST = 1000  # columns
_LONGEST = 120  # characters
_LAST_BRACKETS = re.compile(r"(.*?)\s*([\[(])([^\[\]()]*)[\])]", re.DOTALL)
_HOW_OFTEN = {"probability", "frequency", "return_period"}
_YEAR = re.compile(r"(19|2[012])\d\d")
_GAP = re.compile(r"[\s_,(]+|(?<=[^\W\d])(?=\d)")


class _Column(NamedTuple):
    position: int
    heading: str  # as the reader knows it


@dataclass(frozen=True)
class SideBySide:
    sheet: Sheet
    header_row: int
    by_id: dict[str, _Column]

    def with_only(self, name: str) -> Sheet:
        """The sheet as if it had this curve alone."""
        own = self.by_id[name]
        others = {each.position for each in self.by_id.values()} - {own.position}
        rows, empty = {}, []
        for number, cells in self.sheet.rows.items():
            if number == self.header_row:
                cells = [*cells[: own.position], own.heading, *cells[own.position + 1 :]]
            elif number > self.header_row and _is_gap(cells, own.position):
                empty.append(number)
                continue
            if number >= self.header_row:
                cells = [cell for place, cell in enumerate(cells) if place not in others]
            rows[number] = cells
        warnings = self.sheet.warnings
        if empty:
            text = f"'{name}' has no value on {len(empty)} of the rows, from row {empty[0]} on."
            warnings += (Notice("rows-left-out", text),)
        return replace(self.sheet, rows=rows, warnings=warnings)


def side_by_side(sheet: Sheet, wanted: Wanted) -> SideBySide | None:
    """The curves of a table that has one level or one measure, and several of the other."""
    level, measures = wanted.required, wanted.one_of
    last = next(reversed(sheet.rows.values()), [])
    for number, cells in islice(sheet.rows.items(), HEADER_WITHIN):
        texts = [cell_text(cell)[:_LONGEST] for cell in cells[:_MOST]]
        found = [wanted.columns.named(text) for text in texts]
        plain = {
            place: each.column
            for place, each in enumerate(found)
            if each and (not each.unit or is_unit(each.unit))
        }
        others = {
            place: text
            for place, text in enumerate(texts)
            if text and place not in plain and not is_id_heading(text) and _has_number(last, place)
        }
        for shared, own in ((measures, level), (level, measures)):
            if set(shared).isdisjoint(plain.values()):
                continue
            listed = list(_with_ids(others, wanted.columns, own))
            # Beside how often they occur, numbers under any heading are levels.
            if not listed and len(others) > 1 and set(plain.values()) <= _HOW_OFTEN:
                listed = list(_bare_ids(others, level[0]))
            if listed:  # a column without an id is then one of the curves too
                unnamed = [place for place, column in plain.items() if column in own]
                listed += [(texts[place], _Column(place, texts[place])) for place in unnamed]
            by_id = dict(listed)
            if len(by_id) == len(listed) and (len(by_id) > 1 or any(map(_YEAR.fullmatch, by_id))):
                return SideBySide(sheet, number, by_id)
    return None


def _is_gap(cells: list[Cell], place: int) -> bool:
    return (place >= len(cells) or cells[place] == "") and any(map(is_number, cells))


def _has_number(cells: list[Cell], place: int) -> bool:
    """A curve may be shorter than the others."""
    return place >= len(cells) or cells[place] == "" or is_number(cells[place])


def _with_ids(
    texts: dict[int, str], columns: Columns, own: Sequence[str]
) -> Iterator[tuple[str, _Column]]:
    for place, text in texts.items():
        name, unit = _without_unit(text)
        splits = [(name[: gap.start()], name[gap.end() :]) for gap in _GAP.finditer(name)]
        for quantity, rest in (*reversed(splits), *((after, before) for before, after in splits)):
            heading = columns.named(quantity)
            if heading and heading.column in own and _is_id(rest := rest.strip(" )"), quantity):
                # Either part may end in a unit too: level_cm_2050, level_2050_cm.
                rest, stated = _without_last_unit(rest)
                units = "".join(f" [{each}]" for each in {unit, heading.unit, stated} if each)
                yield rest, _Column(place, heading.column + units)
                break


def _is_id(text: str, quantity: str) -> bool:
    """`beta_std` is no curve, and `h_crest` no water level."""
    after_a_letter = len(quantity) == 1 and not text[:1].isdigit()
    return bool(text) and not after_a_letter and squash(text) not in SPREADS


def _bare_ids(texts: dict[int, str], column: str) -> Iterator[tuple[str, _Column]]:
    for place, text in texts.items():
        name, unit = _without_unit(text)
        name, unit = (name, unit) if unit else _without_last_unit(name)
        yield name, _Column(place, f"{column} [{unit}]" if unit else column)


def _without_unit(text: str) -> tuple[str, str | None]:
    """Round brackets with a digit in them hold an id, as in `Waterstand (2050)`."""
    found = _LAST_BRACKETS.fullmatch(text)
    if not found or (found[2] == "(" and re.search(r"\d", found[3]) and not is_unit(found[3])):
        return text, None
    return found[1], found[3]


def _without_last_unit(name: str) -> tuple[str, str | None]:
    for gap in re.finditer(r"[\s_,]+(?:in\s+)?", name):
        unit = name[gap.end() :]
        if (len(unit) > 1 or unit in ("m", "%")) and is_unit(unit):
            return name[: gap.start()], unit
    return name, None
