"""Tables with named columns, from CSV or xlsx."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice

from talud.errors import InputError, at
from talud.io.names import fold
from talud.io.numbers import Cell, Form, decimal_marks, is_number, parse_typed
from talud.io.sheets import Sheet, cell_text, refuse_totals, sheets
from talud.io.text import PathLike, read_bytes
from talud.notices import Notice, placed
from talud.ranges import refuse_no_data

_HEADER_WITHIN = 50  # rows; those above the header are a title
_OTHER_FORMATS = {
    "JSON": re.compile(rb'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])'),
    "XML": re.compile(rb"\s*<\?xml"),
}

_YES_OR_NO = {"": False} | {
    word: index % 2 == 0
    for index, word in enumerate(
        ("yes", "no", "true", "false", "ja", "nee", "waar", "onwaar", "1", "0")
    )
}


@dataclass(frozen=True)
class Row:
    """One row of a table. A column that the file lacks reads as an empty cell."""

    place: str
    cells: Mapping[str, Cell]
    marks: Mapping[str, str] = field(repr=False)

    def at(self, column: str | None = None) -> AbstractContextManager[None]:
        """Put the file, this row and a column in front of the input errors raised inside."""
        return at(f"{self.place}, column {column}" if column else self.place)

    def text(self, column: str) -> str:
        """The cell as text, which may be empty."""
        return cell_text(self.cells.get(column, ""))

    def number(self, column: str, form: Form = "number") -> float:
        """The cell as a finite number."""
        with self.at(column):
            return parse_typed(self.cells.get(column, ""), self.marks.get(column, ""), form)

    def level(self, column: str) -> float:
        """The cell as a number that is not -9999, or another mark for a missing level."""
        level = self.number(column)
        with self.at(column):
            refuse_no_data("the level", level)
        return level

    def flag(self, column: str) -> bool:
        """Yes or no. An empty cell is no."""
        if fold(text := self.text(column)) not in _YES_OR_NO:
            with self.at(column):
                raise InputError(f"'{text[:40]}' is not understood. Write yes or no.")
        return _YES_OR_NO[fold(text)]

    def optional_number(self, column: str, form: Form = "number") -> float | None:
        """The cell as a finite number, or None if it is empty."""
        return self.number(column, form) if self.text(column) else None


@dataclass(frozen=True)
class Table:
    """`columns` are the known ones that the file has. Pass `warnings` on to the user."""

    columns: tuple[str, ...]
    other_columns: tuple[str, ...]
    rows: tuple[Row, ...]
    warnings: tuple[str, ...]


def read_table(
    path: PathLike,
    *,
    required: Sequence[str],
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    keep_other_columns: bool = False,
) -> Table:
    """Read a table whose header has the `required` columns, in any order and letter case.

    `aliases` maps other spellings to known columns. An unknown column that resembles a known one
    is an error. Any other gets a warning, unless the caller uses it (`keep_other_columns`).
    """
    known = {fold(name): name for name in (*required, *optional)}
    known |= {fold(alias): name for alias, name in (aliases or {}).items()}
    content = read_bytes(path)
    with at(path):
        _refuse_other_formats(content, required)
        sheet, header_row = _find_header(content, known, required)
        with at(f"row {header_row}"):
            names = _column_names(sheet.rows[header_row], known)
            _check_columns(names, known, required)
        refuse_totals(sheet)
        body = {number: cells for number, cells in sheet.rows.items() if number > header_row}
        if not body:
            raise InputError("the table has a header but no rows. Add them.")
        cells = {number: _named(number, row, names) for number, row in body.items()}
    marks = {
        name: decimal_marks(row.get(name, "") for row in cells.values()) or sheet.decimal_marks
        for name in names
    }
    others = tuple(name for name in names if name and fold(name) not in known)
    warnings = [*sheet.warnings, *_data_above(sheet, header_row)]
    if others and not keep_other_columns:
        warnings.append(unused_columns(others))
    return Table(
        columns=tuple(name for name in names if fold(name) in known),
        other_columns=others,
        rows=tuple(Row(f"{path}: row {number}", row, marks) for number, row in cells.items()),
        warnings=tuple(placed(str(path), warning) for warning in warnings),
    )


def unused_columns(names: Sequence[str]) -> Notice:
    return Notice("unused-columns", f"these columns are not used: {', '.join(names)}.")


def _refuse_other_formats(content: bytes, required: Sequence[str]) -> None:
    # Without its zeros and its byte-order mark, the start of a file is alike in every encoding.
    start = content[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    for name, pattern in _OTHER_FORMATS.items():
        if pattern.match(start):
            raise InputError(
                f"this is {name}, but a table is expected here. Save the numbers as CSV or xlsx, "
                f"in columns under a header that includes: {', '.join(required)}."
            )


def _find_header(
    content: bytes, known: Mapping[str, str], required: Sequence[str]
) -> tuple[Sheet, int]:
    """The row that names most of the known columns, in the first reading that has all required."""
    best: tuple[Sheet, int] | None = None
    most: set[str] = set()
    for sheet in sheets(content):
        for number, cells in islice(sheet.rows.items(), _HEADER_WITHIN):
            found = {known[name] for cell in cells if (name := fold(cell_text(cell))) in known}
            if len(found) > len(most):
                best, most = (sheet, number), found
        if best and most.issuperset(required):
            break
    if best is None:
        expected = ", ".join(required or dict.fromkeys(known.values()))
        raise InputError(f"no header found. Start the table with a row that names: {expected}.")
    return best


def _column_names(header: list[Cell], known: Mapping[str, str]) -> list[str]:
    names = [known.get(fold(text), text) for text in map(cell_text, header)]
    seen = set()
    for name in filter(None, names):
        if fold(name) in seen:
            raise InputError(f"the column '{name}' is there twice. Remove one.")
        seen.add(fold(name))
    return names


def _check_columns(names: list[str], known: Mapping[str, str], required: Sequence[str]) -> None:
    absent = [spelling for spelling, name in known.items() if name not in names]
    for name in names:
        if fold(name) not in known and (near := get_close_matches(fold(name), absent, 1, 0.8)):
            raise InputError(
                f"unknown column '{name}'. Did you mean '{known[near[0]]}'? "
                "If not, remove it or give it another name."
            )
    if missing := [name for name in required if name not in names]:
        raise InputError(
            f"the header lacks {', '.join(missing)}. It has: {', '.join(names)[:300]}. "
            "Add or rename columns."
        )


def _named(number: int, cells: list[Cell], names: list[str]) -> dict[str, Cell]:
    for position, cell in enumerate(cells):
        if cell != "" and (position >= len(names) or not names[position]):
            raise InputError(
                f"row {number}, column {position + 1}: '{cell_text(cell)[:40]}' has no name above "
                "it. Name the column. In a file that is separated by commas, a decimal comma "
                "causes this: write 0.5, not 0,5."
            )
    return {name: cell for name, cell in zip(names, cells, strict=False) if name}


def _data_above(sheet: Sheet, header_row: int) -> Iterator[str]:
    for number, cells in islice(sheet.rows.items(), _HEADER_WITHIN):
        if number < header_row and sum(map(is_number, cells)) >= 2:
            text = f"row {number} holds numbers, but is above the header and is not used."
            yield Notice("row-above-header", text)
