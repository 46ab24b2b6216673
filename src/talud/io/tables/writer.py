"""Tables written as CSV or xlsx. Text stays text: a spreadsheet never runs it as a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from talud.errors import InputError
from talud.io.access.output import write_bytes
from talud.io.access.text import PathLike
from talud.io.tables.sheets import FORMULA_STARTS

Value = str | float | bool | None
Rows = Sequence[Sequence[Value]]

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST_COLUMN = 50


def write_table(path: PathLike, rows: Rows, *, inputs: Iterable[PathLike]) -> None:
    """Write rows, the header first, as .csv or .xlsx. None, NaN and infinity leave a cell empty."""
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        write_bytes(path, workbook_content({"Results": rows}), inputs=inputs)
    elif suffix == ".csv":
        write_bytes(path, csv_content(rows), inputs=inputs)
    else:
        raise InputError(f"{path}: a table is written as .csv or .xlsx. End the name in one.")


def csv_content(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in rows)
    # Without the byte-order mark, Excel takes the file for Windows-1252.
    return text.getvalue().encode("utf-8-sig")


def workbook_content(sheets: Mapping[str, Rows]) -> bytes:
    """Several tables, each with its header first, as the sheets of one xlsx file."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(re.sub(r"[][:*?/\\]", " ", title)[:31])
        for row in rows:
            sheet.append([_clean(value) for value in row])
        sheet.freeze_panes = "A2"
        for column in sheet.columns:
            column[0].font = Font(bold=True)
            width = max(len(str(cell.value)) for cell in column) + 2
            sheet.column_dimensions[column[0].column_letter].width = min(width, _WIDEST_COLUMN)
            for cell in column:
                if isinstance(cell.value, str):
                    cell.data_type = "s"
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _clean(value: Value) -> Value:
    if isinstance(value, str):
        return _NOT_IN_XML.sub("\ufffd", value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


def _csv_cell(value: Value) -> Value:
    cell = _clean(value)
    if not isinstance(cell, str):
        return cell
    # A Dutch Excel splits on semicolons, whatever our quotes say, so a cell may start there too.
    return ";".join(map(_escaped, cell.split(";")))


def _escaped(text: str) -> str:
    return f"'{text}" if text.lstrip(' \t\r\n"').startswith(FORMULA_STARTS) else text
