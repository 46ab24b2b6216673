"""The columns of the table of sections, and the cells that take more than a plain number."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from talud.errors import InputError
from talud.io.tables.reader import Row, Table, read_table
from talud.io.values.names import fold

REQUIRED = ("section", "start", "end")
SOURCES = ("file", "profile", "fragility", "probability")
LEVELS = ("water_levels", "design_level", "decimation_height")
OF_STIX = ("stix_scenario", "stix_calculation")
WATER_NUMBERS = (
    "mean_level",
    "polder_level",
    "daily_outer_level",
    "daily_inner_level",
    "intrusion_length",
)
LEAKAGE = ("outer_leakage_length", "inner_leakage_length")
_OF_DIKE = ("subsoil", "dike_soil", "dike_type", "water_side", "aquifer")
OF_PROFILE = (*_OF_DIKE, *WATER_NUMBERS, *LEAKAGE)
CRITERION = "criterion"
DETAILS = (*LEVELS, *OF_STIX, *OF_PROFILE, CRITERION)
FRACTION, WEAKEST = "sensitive_fraction", "weakest"
OPTIONAL = ("mechanism", "weight", *SOURCES, "section_probability", FRACTION, WEAKEST, *DETAILS)

_REMARKS = dict.fromkeys(("remarks", "opmerking", "opmerkingen"), "remark")


def table_of(path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> Table:
    """A table that may also have a column of remarks."""
    return read_table(path, required=required, optional=[*optional, "remark"], aliases=_REMARKS)


def filled(row: Row, columns: Iterable[str]) -> list[str]:
    return [column for column in columns if row.text(column)]


def texts(row: Row, columns: Iterable[str]) -> dict[str, Any]:
    return {column: row.text(column) for column in filled(row, columns)}


def numbers(row: Row, columns: Iterable[str]) -> dict[str, Any]:
    return {column: row.number(column) for column in filled(row, columns)}


def refuse(row: Row, columns: Iterable[str], where: str) -> None:
    for column in filled(row, columns):
        with row.at(column):
            raise InputError(f"this has no effect {where}. Empty the cell.")


def not_relevant(row: Row, column: str) -> bool:
    return fold(row.text(column)) in ("nr", "not_relevant")


def probability(row: Row, column: str) -> float:
    """A number from 0 to 1, which may be a fraction such as 1/5000."""
    value = row.number(column, "probability")
    if not 0 <= value <= 1:
        with row.at(column):
            raise InputError(
                f"'{row.text(column)}' is no probability. Give one from 0 to 1, such as 0.25, "
                "2e-4 or 1/5000."
            )
    return value


def count(row: Row, column: str) -> int | None:
    number = row.optional_number(column)
    if number is not None and (number < 0 or not number.is_integer()):
        with row.at(column):
            raise InputError(f"{number:g} is no whole number. Count from 0.")
    return None if number is None else int(number)
