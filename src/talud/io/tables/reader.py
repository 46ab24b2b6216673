"""Tables with named columns, from CSV or xlsx."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import chain

from talud.errors import InputError, at
from talud.io.access.text import PathLike, read_bytes
from talud.io.tables.header import Header, Wanted, find_header
from talud.io.tables.headings import Columns
from talud.io.tables.sheets import Sheet, cell_text, refuse_totals, sheets, spaced
from talud.io.tables.units import converted
from talud.io.values.names import fold
from talud.io.values.numbers import Cell, Form, Percentage, decimal_marks, is_number, parse_typed
from talud.notices import Notice, placed
from talud.ranges import refuse_no_data

_OTHER_FORMATS = {
    "JSON": re.compile(rb'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])'),
    "XML": re.compile(rb"\s*<\?xml"),
}

_PER_CENT = 0.01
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
    factors: Mapping[str, float] = field(default_factory=dict, repr=False)

    def at(self, column: str | None = None) -> AbstractContextManager[None]:
        """Put the file, this row and a column in front of the input errors raised inside."""
        return at(f"{self.place}, column {column}" if column else self.place)

    def text(self, column: str) -> str:
        """The cell as text, which may be empty."""
        return cell_text(self.cells.get(column, ""))

    def number(self, column: str, form: Form = "number") -> float:
        """The cell as a finite number, in the reader's unit whatever that of the heading is."""
        cell, factor = self.cells.get(column, ""), self.factors.get(column, 1)
        if factor == _PER_CENT and isinstance(cell, str):
            cell = cell.removesuffix("%")
        with self.at(column):
            number = parse_typed(cell, self.marks.get(column, ""), form)
            if factor == 1 or isinstance(cell, Percentage):
                return number
            refuse_no_data("the value", number)  # converted, -9999 would pass for a real one
        return converted(number, factor)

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
    """`columns` are the known ones that the file has. Pass `warnings` on to the user.

    `index` has the numbers of an index column, such as pandas writes.
    """

    columns: tuple[str, ...]
    other_columns: tuple[str, ...]
    rows: tuple[Row, ...]
    warnings: tuple[str, ...]
    index: tuple[int, ...] = ()


def read_table(
    path: PathLike,
    *,
    required: Sequence[str],
    optional: Sequence[str] = (),
    one_of: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    keep_other_columns: bool = False,
) -> Table:
    """Read a table whose header has the `required` columns, and at least `one_of` those.

    `aliases` maps other spellings to known columns. `units` has the unit in which `Row.number`
    gives a column, such as kPa, m or m+NAP; a heading without a unit is taken to be in it. Both
    add to `vocabulary`. An unknown column that resembles a known one is an error. Any
    other gets a warning, unless the caller uses it (`keep_other_columns`).
    """
    columns = Columns([*required, *one_of, *optional], aliases, units)
    wanted = Wanted(columns, required, one_of, optional, keep_other_columns)
    return table_in(path, readings_of(path, wanted), wanted)


def readings_of(path: PathLike, wanted: Wanted) -> Iterator[Sheet]:
    """Each way to read the file as a table, the likeliest first."""
    content = read_bytes(path)
    with at(path):
        refuse_other_formats(content, [*wanted.required, *wanted.one_of[:1]])
    return chain(sheets(content), filter(_is_block, spaced(content)))


def table_in(path: PathLike, readings: Iterable[Sheet], wanted: Wanted) -> Table:
    """The table in the first of these readings that has its header."""
    with at(path):
        header = find_header(readings, wanted)
        refuse_totals(header.sheet)
        cells = {number: _named(number, row, header) for number, row in header.body().items()}
    marks = {
        name: decimal_marks(row.get(name, "") for row in cells.values())
        or header.sheet.decimal_marks
        for name in header.names
    }
    warnings = header.warnings()
    if header.others and not wanted.keeps_others:
        warnings.append(unused_columns(header.others))
    return Table(
        columns=header.known,
        other_columns=header.others,
        rows=tuple(
            Row(f"{path}: row {number}", row, marks, header.factors)
            for number, row in cells.items()
        ),
        warnings=tuple(placed(str(path), warning) for warning in warnings),
        index=header.index,
    )


def unused_columns(names: Sequence[str]) -> Notice:
    return Notice("unused-columns", f"these columns are not used: {', '.join(names)}.")


def refuse_other_formats(content: bytes, required: Sequence[str]) -> None:
    # Without its zeros and its byte-order mark, the start of a file is alike in every encoding.
    start = content[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    for name, pattern in _OTHER_FORMATS.items():
        if pattern.match(start):
            raise InputError(
                f"this is {name}, but a table is expected here. Save the numbers as CSV or xlsx, "
                f"in columns under a header that includes: {', '.join(required)}."
            )


def _is_block(sheet: Sheet) -> bool:
    """Spaces part the cells only of a table that ends in a row of numbers."""
    last = next(reversed(sheet.rows.values()), [])
    return sum(map(is_number, last)) >= 2


def _named(number: int, cells: list[Cell], header: Header) -> dict[str, Cell]:
    header.refuse_unnamed(number, cells)
    return {name: cell for name, cell in zip(header.names, cells, strict=False) if name}
