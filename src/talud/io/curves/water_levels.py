"""Statistics of a level: the tables of Hydra-NL and Hydra-Ring, or a plain CSV or xlsx."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from talud.errors import InputError, at
from talud.io.access import limits
from talud.io.access.text import PathLike, decode, read_bytes
from talud.io.curves.table import read_curve_table, refuse_id, split_id
from talud.io.tables.reader import unused_columns
from talud.io.tables.sheets import is_workbook
from talud.io.values.numbers import Form, decimal_marks, is_number, parse_number
from talud.notices import Notice, placed
from talud.probability import ExceedanceTable
from talud.probability.plausible import stray_levels
from talud.ranges import check_probability, refuse_no_data
from talud.standards.normal import index_of, probability_of

_ROW_COUNT = re.compile(r"[\s;]*([0-9]{1,9})[\s;]*")
_HYDRA_RING_HEADER = re.compile(r"\s*value\s+failure probability\s+return period", re.IGNORECASE)
_MOST_FIELDS = 100
_MEASURES = ("probability", "frequency", "return_period", "reliability_index")
_ALIASES = {
    "exceedance_probability": "probability",
    "failure_probability": "probability",
    "p": "probability",
    "t": "return_period",
}


@dataclass(frozen=True)
class LevelStatistics:
    """The annual maximum of a level in m, and what was repaired to get it."""

    table: ExceedanceTable
    warnings: tuple[str, ...] = ()


class _Point(NamedTuple):
    level: float
    probability: float


def read_level_statistics(path: PathLike) -> LevelStatistics:
    """Read hfreq.txt, ffq.txt, DESIGNTABLE_*.txt or a plain table; the content tells which.

    Of a table with several curves, `levels.csv#12` reads the one with the id 12.
    """
    path, chosen = split_id(path)
    content = read_bytes(path)
    with at(path):
        hydra = None if is_workbook(content) else _hydra(decode(content))
    if hydra:
        refuse_id(path, chosen)
    points, warnings, of_table = (*hydra, ()) if hydra else _plain(path, chosen)
    with at(path):
        kept, repairs = _falling(points)
        table = ExceedanceTable(*zip(*kept, strict=True))
    found = (*warnings, *repairs, *stray_levels([point.level for point in points]))
    return LevelStatistics(table, (*of_table, *(placed(str(path), each) for each in found)))


def _hydra(text: str) -> tuple[list[_Point], list[str]] | None:
    """The rows of a Hydra table, or None if the text is something else."""
    if text.count("\n") > limits.TABLE_ROWS:
        raise InputError(f"the table is over the limit of {limits.TABLE_ROWS} rows. Thin it out.")
    lines = text.split("\n")
    for number, line in enumerate(lines[:50], start=1):
        if count := _ROW_COUNT.fullmatch(line):
            below = next((each for each in lines[number:] if each.strip()), "")
            if all(map(is_number, _fields(below))):
                return _hydra_nl(_numbers(lines, number, 2), int(count[1])), []
        elif _HYDRA_RING_HEADER.match(line):
            return _hydra_ring(_numbers(lines, number, 4))
        elif len(_fields(line)) > 1 and all(map(is_number, _fields(line))):
            break
    return None


def _fields(line: str) -> list[str]:
    return line.replace(";", " ").split(maxsplit=_MOST_FIELDS)


def _numbers(lines: list[str], header_line: int, width: int) -> dict[int, list[float]]:
    """The numbers under a header, by line."""
    rows = {number: _fields(line) for number, line in enumerate(lines, 1) if number > header_line}
    marks = decimal_marks(field for fields in rows.values() for field in fields)
    numbers = {}
    for number, fields in rows.items():
        with at(f"line {number}"):
            if len(fields) == width:
                numbers[number] = [parse_number(field, marks) for field in fields]
                refuse_no_data("the level", numbers[number][0])
            elif fields:
                raise InputError(f"there are {len(fields)} values here. Give {width} on each line.")
    return numbers


def _hydra_nl(rows: dict[int, list[float]], count: int) -> list[_Point]:
    if len(rows) != count:
        raise InputError(
            f"the table announces {count} rows but has {len(rows)}. "
            "Export it again, or correct the count above the rows."
        )
    points = []
    for number, (level, frequency) in rows.items():
        with at(f"line {number}"):
            points.append(_Point(level, _probability("frequency", frequency)))
    return points


def _hydra_ring(rows: dict[int, list[float]]) -> tuple[list[_Point], list[str]]:
    points = []
    warnings: list[str] = []
    for number, (level, probability, _, index) in rows.items():
        with at(f"line {number}"):
            points.append(_Point(level, _probability("probability", probability)))
        if 0 < probability < 1 and abs(index - index_of(probability)) > 0.02:
            text = (
                f"line {number}: beta is {index:g}, but the probability gives "
                f"{index_of(probability):.3f}. The probability is used."
            )
            warnings.append(Notice("index-disagrees", text))
    return points, warnings


def _plain(path: PathLike, chosen: str | None) -> tuple[list[_Point], list[str], tuple[str, ...]]:
    """The points, warnings on them, and those on the table, which name the file already."""
    table = read_curve_table(path, chosen, "level", _MEASURES, _ALIASES)
    measure, *spare = (name for name in _MEASURES if name in table.columns)
    form: Form = "number" if measure in ("return_period", "reliability_index") else "probability"
    points = []
    for row in table.rows:
        level, value = row.level("level"), row.number(measure, form)
        with row.at(measure):
            points.append(_Point(level, _probability(measure, value)))
    unused = (Notice("unused-columns", f"{measure} is used, and {name} is not.") for name in spare)
    others = [unused_columns(table.other_columns)] if table.other_columns else []
    return points, [*unused, *others], table.warnings


def _probability(measure: str, value: float) -> float:
    """P = 1 − exp(−f). A return period is 1/f, as it is in Hydra."""
    if measure == "reliability_index":
        refuse_no_data("the index", value)
        return probability_of(value)
    if measure == "probability":
        check_probability(value)
        return value
    if value < 0 or (value == 0 and measure == "return_period"):
        raise InputError(f"{value:g} is not a {measure.replace('_', ' ')}. Give a value above 0.")
    return -math.expm1(-(value if measure == "frequency" else 1 / value))


def _falling(points: list[_Point]) -> tuple[list[_Point], list[str]]:
    """The rows that make a falling curve. Of two that conflict, the more dangerous stays."""
    usable = {point for point in points if 0 < point.probability < 1}
    kept: list[_Point] = []
    for point in sorted(usable, reverse=True):
        if not kept or (point.level < kept[-1].level and point.probability > kept[-1].probability):
            kept.append(point)
    if len(kept) < max(2, len(usable) / 2):
        raise InputError(
            "the probability does not fall as the level rises. Give two or more levels, "
            "each with the probability per year that it is exceeded."
        )
    left_out = {
        "their probability is 0 or 1": set(points) - usable,
        "the table is not monotonic, and a level as high is at least as likely": usable - set(kept),
    }
    return kept[::-1], [
        Notice("rows-left-out", f"the rows at {_levels(rows)} m are left out: {reason}.")
        for reason, rows in left_out.items()
        if rows
    ]


def _levels(points: set[_Point]) -> str:
    levels = [f"{point.level:g}" for point in sorted(points)]
    return ", ".join(levels if len(levels) <= 6 else [*levels[:4], "...", levels[-1]])
