"""The cells of a CSV or xlsx file, before anything is known about its columns."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from talud.errors import InputError
from talud.io.access import limits
from talud.io.access.text import decode
from talud.io.values.names import fold
from talud.io.values.numbers import Cell, Percentage, decimal_marks
from talud.notices import Notice

# What a spreadsheet takes for the start of a formula. In CSV, an apostrophe goes before it.
FORMULA_STARTS = ("=", "+", "-", "@")

START_ROWS = 1000

_START_CHARACTERS = 100_000
_SPACED_CELLS = 100
_DELIMITERS = ";\t,|"
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_ESCAPE = re.compile(rf"(^|;)'(?=\s*[{re.escape(''.join(FORMULA_STARTS))}])")
_TOTALS = ("total", "totals", "totaal", "sum", "som", "average", "gemiddelde")
_PER_CENT = re.compile(r"[0#?] ?%")  # in a number format; between quotes, % is only a sign
_WITH_UNIT = re.compile(r"(?:[^\s\[(]{1,99}\s{0,9})?[\[(][^\])]{0,40}[\])]|\S+")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something, by their number in the file, without empty cells at the end."""

    rows: dict[int, list[Cell]]
    delimiter: str = ""
    warnings: tuple[str, ...] = ()
    hidden: bool = False
    title: str = ""
    other_titles: tuple[str, ...] = ()

    @cached_property
    def decimal_marks(self) -> str:
        """The decimal marks in use. Between commas it is the point, unless cells show otherwise."""
        found = decimal_marks(cell for cells in self.rows.values() for cell in cells)
        return found or ("." if self.delimiter == "," else "")


def sheets(content: bytes, *, only_start: bool = False) -> Iterator[Sheet]:
    """Each way to read a file as a table, the likeliest first: by delimiter, or by worksheet.

    Hidden worksheets come last. `only_start` is for a quick look at what a file holds.
    """
    if is_workbook(content):
        yield from _worksheets(content, START_ROWS if only_start else None)
        return
    text = _text(content, only_start)
    if declared := _DECLARED.match(text):
        yield _delimited("\n" + text[declared.end() :], declared[1])
        return
    for delimiter in _likely_delimiters(text):
        yield _delimited(text, delimiter)


def spaced(content: bytes, *, only_start: bool = False) -> Iterator[Sheet]:
    """The reading with spaces between the cells, as in an .xyz file. A workbook has none."""
    if not is_workbook(content):
        lines = _text(content, only_start).split("\n", limits.TABLE_CELLS)
        yield Sheet(_filled(map(_words, lines)), " ")


def is_workbook(content: bytes) -> bool:
    """Whether a file comes from Excel, by its first bytes: the name may say otherwise."""
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def refuse_totals(sheet: Sheet) -> None:
    """A last row of totals would otherwise be read as one more section or case."""
    for number, cells in islice(reversed(sheet.rows.items()), 1):
        if any(fold(cell_text(cell)).rstrip(":") in _TOTALS for cell in cells[:1]):
            raise InputError(f"row {number} holds totals, not data. Remove it.")


def cell_text(cell: Cell) -> str:
    """A cell as text; a spreadsheet's 12.0 is '12'."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _words(line: str) -> list[Cell]:
    """A unit between brackets stays with the word before it."""
    if "[" in line or "(" in line:
        return [found[0] for found in islice(_WITH_UNIT.finditer(line), _SPACED_CELLS)]
    return [*line.split(maxsplit=_SPACED_CELLS)]


def _text(content: bytes, only_start: bool) -> str:
    text = decode(content)
    if not only_start:
        return text
    end = text.find("\n", _START_CHARACTERS)
    return "\n".join((text if end < 0 else text[:end]).split("\n")[:START_ROWS])


def _likely_delimiters(text: str) -> list[str]:
    """By the number of lines that have them. Beside another delimiter, a comma is decimal."""
    lines = re.sub(r'"[^"]*"', "", text[:100_000]).split("\n")
    firsts = [next((each for each in _DELIMITERS if each in line), "") for line in lines]
    present = [each for each in _DELIMITERS if any(each in line for line in lines)]
    return sorted(present, key=firsts.count, reverse=True) or [","]


def _delimited(text: str, delimiter: str) -> Sheet:
    if text.count(delimiter) > limits.TABLE_CELLS:
        raise _too_large()
    lines = io.StringIO(text)
    # Strict, because a quote that is never closed would swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = _filled([_unescaped(cell.strip()) for cell in cells] for cells in reader)
    except csv.Error as error:
        raise InputError(
            f"cannot read the table at or before line {reader.line_num} ({error}). "
            "Check that each quote is closed at the end of its cell."
        ) from None
    return Sheet(rows, delimiter)


def _unescaped(cell: str) -> Cell:
    return _ESCAPE.sub(r"\1", cell) if "'" in cell else cell


def _filled(rows: Iterable[list[Cell]]) -> dict[int, list[Cell]]:
    filled, cell_count = {}, 0
    for number, cells in enumerate(rows, start=1):
        cell_count += len(cells) or 1
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            filled[number] = cells
        if len(filled) > limits.TABLE_ROWS or cell_count > limits.TABLE_CELLS:
            raise _too_large()
    return filled


def _too_large() -> InputError:
    return InputError(
        f"the table is over the limit of {limits.TABLE_ROWS} rows "
        f"or {limits.TABLE_CELLS} cells. Split it."
    )


def _worksheets(content: bytes, most_rows: int | None) -> Iterator[Sheet]:
    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an old or protected Excel file. Save it as plain .xlsx or CSV.")
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns about styles it lacks
            by_title, hidden = _workbook_rows(content, most_rows)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook makes openpyxl raise nearly anything
        raise InputError(
            f"this is not an xlsx workbook, or it is damaged ({error}). Save it again."
        ) from None
    for title in sorted(by_title, key=hidden.__contains__):
        rest = tuple(other for other in by_title if other != title)
        others = ", ".join(f"'{other}'" for other in rest)
        kind = "hidden sheet" if title in hidden else "sheet"
        text = f"only the {kind} '{title}' is read" + (f", and not {others}." if others else ".")
        said = (Notice("unread-sheets", text),) if others or title in hidden else ()
        yield Sheet(by_title[title], "", said, title in hidden, title, rest)


def _workbook_rows(
    content: bytes, most_rows: int | None
) -> tuple[dict[str, dict[int, list[Cell]]], set[str]]:
    """The rows of each sheet that has some, and the titles of the hidden sheets."""
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise _too_large()
    # Read twice: among the values, a formula that was never calculated looks like an empty cell.
    values, formulas = (
        load_workbook(io.BytesIO(content), read_only=True, data_only=data_only).worksheets
        for data_only in (True, False)
    )
    by_title = {
        shown.title: _filled(islice(_worksheet_rows(shown, typed), most_rows))
        for shown, typed in zip(values, formulas, strict=True)
    }
    hidden = {sheet.title for sheet in values if sheet.sheet_state != "visible"}
    return {title: rows for title, rows in by_title.items() if rows}, hidden


def _worksheet_rows(values: Any, formulas: Any) -> Iterator[list[Cell]]:
    values.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    formulas.reset_dimensions()
    for shown, typed in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [_worksheet_cell(*pair) for pair in zip(shown, typed, strict=True)]


def _worksheet_cell(shown: Any, typed: Any) -> Cell:
    value = shown.value
    if value is None and typed.data_type == "f" and shown.data_type != "str":
        raise InputError(
            f"cell {typed.coordinate} holds a formula without a result. "
            "Open the workbook in a spreadsheet program, and save it."
        )
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Percentage(value) if _PER_CENT.search(shown.number_format or "") else float(value)
    return "" if value is None else str(value).replace("\xa0", " ").strip()
