"""A norm: the largest annual probability of flooding that a trajectory may have."""

import re

from talud.errors import InputError

# Dutch primary dikes have norms from 1/100 to 1/1,000,000, and regional ones from 1/10.
SHORTEST_PERIOD = 10.0
LONGEST_PERIOD = 1e8

_FRACTION = re.compile(r"1\s*[/:]\s*(.+)")
_DECIMAL = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,\s'_])\d{3}(\1\d{3})*")


def parse_norm(norm: str | float) -> float:
    """The annual probability meant by 1/3000, 1:3000, 1/3.000 or 3.33e-4."""
    text = str(norm).strip()
    if fraction := _FRACTION.fullmatch(text):
        period = _period(fraction[1], text)
        return _in_range(1 / period if period else 0.0, text)
    probability = _decimal(text)
    if probability is None:
        raise _unreadable(text)
    if probability >= SHORTEST_PERIOD:
        raise InputError(
            f"The norm {text} is not a probability. For a return period, write 1/{text}."
        )
    return _in_range(probability, text)


def format_norm(norm: float) -> str:
    """A norm as engineers write it: 1/3000."""
    return f"1/{1 / norm:.0f}"


def _period(digits: str, norm: str) -> float:
    """The number under the line, in which a point or comma may mark thousands or decimals."""
    decimal = _decimal(digits)
    if not _GROUPED.fullmatch(digits):
        if decimal is None:
            raise _unreadable(norm)
        return decimal
    grouped = float(re.sub(r"\D", "", digits))
    # Nobody writes 1/30 as 1/30.000, and 1/1.25 is no norm; 1/333.333 could be either.
    if decimal is not None and decimal >= SHORTEST_PERIOD and not digits.endswith("00"):
        raise InputError(
            f"The norm {norm} is ambiguous: '{digits[-4]}' may mark thousands or decimals. "
            f"Write 1/{grouped:.0f} or {1 / decimal:.4e}."
        )
    return grouped


def _decimal(text: str) -> float | None:
    return float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None


def _in_range(probability: float, norm: str) -> float:
    if not 1 / LONGEST_PERIOD <= probability <= 1 / SHORTEST_PERIOD:
        raise InputError(
            f"The norm {norm} must be from 1/{LONGEST_PERIOD:.0f} to 1/{SHORTEST_PERIOD:.0f} "
            "per year, such as 1/3000."
        )
    return probability


def _unreadable(norm: str) -> InputError:
    return InputError(f"Cannot read the norm '{norm}'. Write it as 1/3000, 1:3000 or 3.33e-4.")
