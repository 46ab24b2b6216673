"""Numbers as people and spreadsheets write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable

from talud.errors import InputError

Cell = str | float

_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}([., '\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII
)
_TO_PYTHON = str.maketrans(",dD", ".ee")


def is_number(cell: Cell) -> bool:
    """Whether a cell looks like a number, ambiguous or not."""
    if not isinstance(cell, str):
        return True
    text = cell.replace("−", "-")
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def decimal_marks(cells: Iterable[Cell]) -> str:
    """The decimal marks that these cells prove to be in use: '.', ',', both or neither."""
    found = ""
    for cell in cells:
        if not isinstance(cell, str):
            continue
        mark = "," if "," in cell else "." if "." in cell else ""
        digits = cell.removeprefix("−")
        if mark not in found and _PLAIN.fullmatch(digits) and not _AMBIGUOUS.fullmatch(digits):
            found += mark
    return found


def parse_number(cell: Cell, marks: str) -> float:
    """A finite number. 1.234 and 1,234 are read only if `marks` is just that decimal mark."""
    number = _from_text(cell.replace("−", "-"), marks) if isinstance(cell, str) else cell
    if not math.isfinite(number):
        raise InputError(f"'{str(cell)[:40]}' is too large to be a number. Correct it.")
    return number


def _from_text(text: str, marks: str) -> float:
    if not text:
        raise InputError("the cell is empty. Fill in a number.")
    if (ambiguous := _AMBIGUOUS.fullmatch(text)) and marks != ambiguous[1]:
        raise InputError(
            f"'{text}' is ambiguous: the '{ambiguous[1]}' may mark thousands or decimals. "
            f"Write {text.replace(ambiguous[1], '')} or {text}0."
        )
    if _PLAIN.fullmatch(text):
        return float(text.translate(_TO_PYTHON))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").translate(_TO_PYTHON))
    raise InputError(f"'{text[:40]}' is not a number. Give the number alone, without a unit.")
