"""The header of a table: where it is, and what each column under it holds."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from talud.errors import InputError, at
from talud.io.tables.headings import Columns, Heading, unit_in
from talud.io.tables.sheets import Sheet, cell_text
from talud.io.tables.units import factor_to, is_unit
from talud.io.values.names import fold
from talud.io.values.numbers import Cell, is_number
from talud.notices import Notice

HEADER_WITHIN = 50  # rows; those above the header are a title
FIRST_COLUMN = "the first column"  # the name of one that has none, and is no index

_INDEX = re.compile(r"|#|index|unnamed:_0(\.\d+)?")
_LISTED = 400  # characters


@dataclass(frozen=True)
class Wanted:
    """What a reader asks of a header. With `keeps_others` it uses the unknown columns too."""

    columns: Columns
    required: Sequence[str]
    one_of: Sequence[str] = ()
    optional: Sequence[str] = ()
    keeps_others: bool = False

    def lacking(self, found: Iterable[str]) -> list[str]:
        present = set(found)
        missing = [name for name in self.required if name not in present]
        if self.one_of and present.isdisjoint(self.one_of):
            missing.append(" or ".join(self.one_of))
        return missing

    def listed(self) -> str:
        needed = ", ".join(self.lacking(()))
        further = f"optional: {_shortened(self.optional)}" if self.optional else ""
        return "; ".join(filter(None, (needed, further)))


@dataclass(frozen=True)
class Header:
    """`names` go by position: ours for a known column, and empty for an index.

    `factors` turn the numbers of a column into the reader's unit.
    """

    sheet: Sheet
    first_row: int
    last_row: int
    names: list[str]
    known: tuple[str, ...]
    factors: dict[str, float]
    index: tuple[int, ...]
    index_columns: int

    @property
    def others(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name and name not in self.known)

    def body(self) -> dict[int, list[Cell]]:
        return _below(self.sheet, self.last_row)

    def warnings(self) -> list[str]:
        said = list(self.sheet.warnings)
        for number, cells in islice(self.sheet.rows.items(), HEADER_WITHIN):
            if number < self.first_row and sum(map(is_number, cells)) >= 2:
                text = f"row {number} holds numbers, but is above the header and is not used."
                said.append(Notice("row-above-header", text))
        return said

    def refuse_unnamed(self, number: int, cells: list[Cell]) -> None:
        names = self.names
        for position in range(self.index_columns, len(cells)):
            if cells[position] != "" and (position >= len(names) or not names[position]):
                comma = self.sheet.delimiter == "," and position >= len(names)
                raise InputError(
                    f"row {number}, column {position + 1}: '{cell_text(cells[position])[:40]}' "
                    "has no name above it. Name the column."
                    + comma
                    * " A decimal comma causes this too: write 0.5, not 0,5."
                )


def find_header(readings: Iterable[Sheet], wanted: Wanted) -> Header:
    """The row that names most of the known columns, in the first reading that lacks none."""
    best: tuple[Sheet, int] | None = None
    first: Sheet | None = None
    most: set[str] = set()
    for sheet in readings:
        if sheet.hidden and best:  # a fault in what the user sees is not made good by it
            break
        first = first or sheet
        for number, cells in islice(sheet.rows.items(), HEADER_WITHIN):
            found = {each.column for each in map(wanted.columns.named, words(cells)) if each}
            complete = bool(found) and not wanted.lacking(found)
            if (complete, len(found)) > (bool(most) and not wanted.lacking(most), len(most)):
                best, most = (sheet, number), found
        if best and not wanted.lacking(most):
            break
    if best is None:
        raise InputError(
            f"no header found. {found_instead(first)}"
            f"Start the table with a row that names: {wanted.listed()}."
        )
    with at(f"row {best[1]}"):
        header = _header(*best, wanted)
    if header.last_row == next(reversed(header.sheet.rows)):
        raise InputError("the table has a header but no rows. Add them.")
    return header


def words(cells: list[Cell]) -> list[str]:
    return [cell for cell in cells if isinstance(cell, str) and cell and not is_number(cell)]


def found_instead(sheet: Sheet | None) -> str:
    """A sentence on the row that looks most like a header, if there is one."""
    rows = islice(sheet.rows.items(), HEADER_WITHIN) if sheet else ()
    number, cells = max(rows, key=lambda row: len(words(row[1])), default=(0, []))
    return f"Row {number} has: {_shortened(words(cells))}. " if words(cells) else ""


def _header(sheet: Sheet, number: int, wanted: Wanted) -> Header:
    texts = [cell_text(cell) for cell in sheet.rows[number]]
    headings = _headings(texts, wanted.columns)
    names = [each.column if each else text for each, text in zip(headings, texts, strict=True)]
    known = tuple(each.column for each in headings if each)
    _check_names(names, texts, known, wanted)
    if sheet.delimiter == " " and 0 < max(
        map(len, _below(sheet, number).values()), default=0
    ) < len(texts):
        raise InputError(
            f"the header has more words than the rows have numbers: {_shortened(texts)}. "
            "Put semicolons between the columns, or write each heading as one word."
        )
    last_row, below = row_of_units(sheet, number)
    factors = {}
    for position, (heading, text) in enumerate(zip(headings, texts, strict=True)):
        if heading:
            with at(f"column '{text}'"):
                units = (heading.unit, below.get(position))
                factors[heading.column] = factor_of(wanted.columns.unit(heading.column), units)
    indices: list[tuple[int, ...]] = []
    for position, name in enumerate(names):
        if name in known or not _INDEX.fullmatch(fold(name)):
            break
        column = [
            cells[position] if position < len(cells) else ""
            for cells in _below(sheet, last_row).values()
        ]
        if (index := _as_index(column)) is None:
            names[position] = name or FIRST_COLUMN
            break
        names[position] = ""
        indices.append(index)
    index = next(filter(None, indices), ())
    return Header(sheet, number, last_row, names, known, factors, index, len(indices))


def _headings(texts: list[str], columns: Columns) -> list[Heading | None]:
    """Beside a plain `level`, the brackets of `level (old)` hold a remark, and not a unit."""
    found = [columns.named(text) for text in texts]
    plain = {each.column for each in found if each and (not each.unit or is_unit(each.unit))}
    return [
        None if each and each.unit and each.column in plain and not is_unit(each.unit) else each
        for each in found
    ]


def _check_names(names: list[str], texts: list[str], known: Sequence[str], wanted: Wanted) -> None:
    seen: dict[str, str] = {}
    for name, text in zip(names, texts, strict=True):
        if name and fold(name) in seen:
            raise InputError(
                f"the column '{name}' is there twice, as '{seen[fold(name)]}' and '{text}'. "
                "Remove or rename one."
            )
        seen[fold(name)] = text
    overview = f"It has: {_shortened(texts)}. Wanted: {wanted.listed()}."
    for name in names:
        if name and name not in known and not _INDEX.fullmatch(fold(name)):
            if (either := wanted.columns.meanings(name)) and set(either).isdisjoint(known):
                raise InputError(
                    f"the column '{name}' may be '{either[0]}' or '{either[1]}'. "
                    f"Give it one of these names. {overview}"
                )
            near = wanted.columns.resembled(name, known, in_part=not wanted.keeps_others)
            if near in known:
                raise InputError(
                    f"unknown column '{name}'. It seems to give a spread of '{near}', which would "
                    f"not be used. Remove it or give it another name. Wanted: {wanted.listed()}."
                )
            if near:
                raise InputError(
                    f"unknown column '{name}'. Did you mean '{near}'? If not, remove it or give "
                    f"it another name. {overview}"
                )
    if missing := wanted.lacking(known):
        raise InputError(
            f"the header lacks {', '.join(missing)}. {overview} Add or rename columns."
        )


def row_of_units(sheet: Sheet, header_row: int) -> tuple[int, dict[int, str]]:
    """The last row of the header, and the units by position if that row holds only units."""
    for number, cells in islice(sheet.rows.items(), HEADER_WITHIN + 1):
        if number > header_row:
            filled = {place: unit_in(cell) for place, cell in enumerate(cells) if cell != ""}
            units = {place: unit for place, unit in filled.items() if unit is not None}
            if len(units) == len(filled):
                return number, units
            break
    return header_row, {}


def factor_of(wanted: str | None, given: Iterable[str | None]) -> float:
    factors = {factor_to(wanted, unit) for unit in given if unit}
    if len(factors) > 1:
        raise InputError("its heading and the row below it give different units. Keep one.")
    return factors.pop() if factors else 1.0


def _as_index(column: list[Cell]) -> tuple[int, ...] | None:
    """Row numbers rise, though they may start anew. An empty column is a margin."""
    texts = [cell_text(cell) for cell in column]
    if not any(texts):
        return ()
    if not all(text.isdecimal() and len(text) < 10 for text in texts):
        return None
    numbers = tuple(map(int, texts))
    return numbers if all(a != b for a, b in pairwise(numbers)) else None


def _below(sheet: Sheet, row: int) -> dict[int, list[Cell]]:
    return {number: cells for number, cells in sheet.rows.items() if number > row}


def _shortened(names: Iterable[str]) -> str:
    text = ", ".join(filter(None, names))
    return text if len(text) <= _LISTED else text[:_LISTED].rpartition(", ")[0] + ", ..."
