"""Numbers as people and spreadsheets write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from talud.errors import InputError

Cell = str | float
# 1:N is 1/N as a probability and N as a slope, so it is read only where that is known.
Form = Literal["number", "probability", "slope"]

_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}([., '\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII
)
_RATIO = re.compile(r"([^/:]+)([/:])([^/:]+)")
_NO_VALUE = re.compile(r"nan|n/?a|null|n\.?v\.?t\.?|#.+", re.IGNORECASE)  # #DIV/0! and its kind
_TO_PYTHON = str.maketrans(",dD", ".ee")


class Percentage(float):
    """A cell that a spreadsheet shows as 5%. It holds 0.05, whatever its heading says."""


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


def looks_typed(text: str) -> bool:
    """Whether text is meant as a number or a ratio, valid or not."""
    ratio = _RATIO.fullmatch(text)
    return all(is_number(part.strip()) for part in (ratio.group(1, 3) if ratio else [text]))


def parse_typed(cell: Cell, marks: str, form: Form = "number") -> float:
    """A number as `parse_number` reads it, a fraction such as 1/5000, or a slope such as 1:3."""
    if not isinstance(cell, str):
        return parse_number(cell, marks)
    text = cell.strip()
    if not (ratio := _RATIO.fullmatch(text)) or not looks_typed(text):
        return parse_number(text, marks)
    above, sign, below = (part.strip() for part in ratio.groups())
    if form == "slope":
        if above != "1":
            raise InputError(f"'{text[:40]}' is not a slope. Write it as 1:3, the height first.")
        return parse_number(below, "," if "," in below else ".")  # no slope has thousands
    if sign == ":" and (form != "probability" or above != "1"):
        raise InputError(
            f"'{text[:40]}' is not a number. Only a slope ratio or a probability may be 1:N: "
            "give a plain number here."
        )
    # Whatever the decimal mark is elsewhere, 1/3.000 must not be read as a third.
    if (denominator := parse_number(below, "")) == 0:
        raise InputError(f"'{text[:40]}' divides by zero. Correct it.")
    return parse_number(parse_number(above, "") / denominator, "")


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
    if _NO_VALUE.fullmatch(text):
        raise InputError(f"'{text[:40]}' is not a number, but marks a missing one. Fill it in.")
    if text.endswith("%") and _PLAIN.fullmatch(share := text[:-1].strip()):
        raise InputError(
            f"'{text[:40]}' is not a number. Give it without a unit, as a fraction: "
            f"{float(share.translate(_TO_PYTHON)) / 100:g}."
        )
    raise InputError(f"'{text[:40]}' is not a number. Give the number alone, without a unit.")
