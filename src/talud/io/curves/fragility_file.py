"""Fragility curves in files: D-Stability's JSON, or a table in CSV or xlsx."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from talud.errors import InputError, at
from talud.expected import expect
from talud.io.access.output import as_inputs, write_text
from talud.io.access.text import PathLike, as_path, read_text
from talud.io.curves.fragility_json import points_from_json, points_to_json
from talud.io.curves.table import read_curve_table, refuse_id, split_id
from talud.io.tables.reader import Row, unused_columns
from talud.io.tables.writer import write_table
from talud.notices import placed
from talud.probability import Distribution, FragilityCurve, FragilityPoint
from talud.probability.load_integral import CERTAIN
from talud.probability.plausible import stray_levels
from talud.ranges import check_probability, refuse_no_data, unusual
from talud.section.plausible import DRY_MARGIN
from talud.standards.normal import index_of, probability_of

_ALPHA = re.compile(r"al(?:ph|f)a[ _](.+)", re.IGNORECASE)
_MEASURES = ("reliability_index", "failure_probability")
_ALIASES = dict.fromkeys(("probability", "p"), "failure_probability")
_ENDLESS = {"inf": math.inf, "-inf": -math.inf}  # as pandas writes the index of 0 and 1
_ROUNDING = 1e-12  # a sum of probabilities may come out this far above 1


@dataclass(frozen=True)
class FragilityFile:
    """A curve of β against the water level in m, and what was doubtful in its file."""

    curve: FragilityCurve
    warnings: tuple[str, ...] = ()


def read_fragility_curve(path: PathLike) -> FragilityFile:
    """Read a .json file as D-Stability's, and any other as a table.

    Of a table with several curves, `curves.csv#12` reads the one with the id 12.
    """
    path, chosen = split_id(path)
    if as_path(path).suffix.lower() == ".json":
        refuse_id(path, chosen)
        text = read_text(path)
        with at(path):
            points, doubts = points_from_json(text)
        warnings: list[str] = [placed(str(path), doubt) for doubt in doubts]
    else:
        points, warnings = _read_points(path, chosen)
    with at(path):
        curve = FragilityCurve(points)
    odd = stray_levels([point.level for point in points])
    for point in points:
        if math.isfinite(index := point.reliability_index):
            key = f"the index at level {point.level:g}"
            odd += unusual(key, index, "reliability_index", "unusual-index")
    return FragilityFile(curve, (*warnings, *(placed(str(path), each) for each in odd[:1])))


def check_curve_meets(curve: FragilityCurve, design_level: float) -> None:
    """Refuse a curve and statistics that cannot be in the same unit."""
    low, high = curve.points[0].level, curve.points[-1].level
    if len(curve.points) > 1 and not low - DRY_MARGIN <= design_level <= high + DRY_MARGIN:
        raise InputError(
            f"the curve runs from {low:g} to {high:g}, but the design level is {design_level:g}. "
            "Give both in metres, not centimetres, above the same datum."
        )


def write_fragility_curve(
    path: PathLike,
    curve: FragilityCurve,
    *,
    inputs: Iterable[PathLike],
    variables: Mapping[str, Distribution] | None = None,
) -> None:
    """Write .json, .csv or .xlsx. JSON also holds the distributions in `variables`."""
    expect("curve", curve, FragilityCurve, "Give one, such as result.probabilistic.curve.")
    points = [
        replace(point, reliability_index=math.copysign(CERTAIN, point.reliability_index))
        if math.isinf(point.reliability_index)
        else point
        for point in curve.points
    ]
    inputs = [split_id(each)[0] for each in as_inputs(inputs)]
    suffix = as_path(path).suffix.lower()
    if suffix == ".json":
        write_text(path, points_to_json(points, variables or {}), inputs=inputs)
    elif suffix in (".csv", ".xlsx"):
        _write_points(path, points, inputs)
    else:
        raise InputError(f"{path}: end the name of a fragility curve in .json, .csv or .xlsx.")


def _write_points(path: PathLike, points: list[FragilityPoint], inputs: Iterable[PathLike]) -> None:
    names = dict.fromkeys(name for point in points for name in point.alphas)
    header = ["water_level", "reliability_index", "failure_probability"]
    header += [f"alpha {name}" for name in names]
    rows = [
        [
            point.level,
            point.reliability_index,
            probability_of(point.reliability_index),
            *map(point.alphas.get, names),
        ]
        for point in points
    ]
    write_table(path, [header, *rows], inputs=inputs)


def _read_points(path: PathLike, chosen: str | None) -> tuple[list[FragilityPoint], list[str]]:
    table = read_curve_table(path, chosen, "water_level", _MEASURES, _ALIASES, keeps=_ALPHA)
    names = {column: found[1] for column in table.other_columns if (found := _ALPHA.match(column))}
    points: dict[float, FragilityPoint] = {}
    for row in table.rows:
        point = FragilityPoint(row.level("water_level"), _index(row), _alphas(row, names))
        if points.setdefault(point.level, point) != point:
            with row.at():
                raise InputError(f"the curve has two points at level {point.level:g}. Keep one.")
    warnings = list(table.warnings)
    if unused := [column for column in table.other_columns if column not in names]:
        warnings.append(placed(str(path), unused_columns(unused)))
    return list(points.values()), warnings


def _index(row: Row) -> float:
    endless = _ENDLESS.get(row.text("reliability_index").casefold())
    index = endless or row.optional_number("reliability_index")
    probability = row.optional_number("failure_probability", "probability")
    with row.at():
        if probability is not None:
            probability = 1.0 if 1 < probability < 1 + _ROUNDING else probability
            check_probability(probability)
        if index is None:
            if probability is None:
                raise InputError("give a reliability_index or a failure_probability.")
            return index_of(probability)
        if not endless:
            refuse_no_data("the index", index)
        if probability is not None and not _agree(index, probability):
            raise InputError(
                f"the index {index:g} and the probability {probability:g} disagree. "
                "Correct one, or leave one out."
            )
    return index


def _agree(index: float, probability: float) -> bool:
    """The index may be rounded to one decimal, and a small probability to 0.000."""
    if probability == 0:
        return probability_of(index) < 0.0005
    return probability_of(index + 0.1) <= probability <= probability_of(index - 0.1)


def _alphas(row: Row, names: Mapping[str, str]) -> dict[str, float]:
    alphas = {name: row.number(column) for column, name in names.items() if row.text(column)}
    with row.at():
        if any(abs(alpha) > 1.001 for alpha in alphas.values()):
            raise InputError("an alpha lies from -1 to 1. Give fractions, not percentages.")
    return alphas
