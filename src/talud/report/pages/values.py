"""Numbers, distributions and settings as rows of a table."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

from talud.probability import Distribution, ExceedanceTable
from talud.report.document import Table
from talud.report.units import unit_of
from talud.section.values import Uncertain, Value, distribution_of, mean_of

_MOST_POINTS = 400
_PERIODS = (10, 100, 1_000, 10_000, 100_000)


def number(value: float, digits: int = 4) -> str:
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{value:z.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:z.{digits}g}"


def coordinates(points: Sequence[Sequence[float]]) -> str:
    """To the millimetre, with no line break inside a point."""
    shown = [
        ",\u00a0".join(number(round(each, 3), 9) for each in point)
        for point in points[:_MOST_POINTS]
    ]
    more = len(points) - len(shown)
    rest = f" and {more:,} more, as in the input file" if more else ""
    return " ".join(f"({each})" for each in shown) + rest


def words(name: str) -> str:
    return name.replace("_", " ")


def yes_or_no(answer: bool | None) -> str:
    return "" if answer is None else "yes" if answer else "no"


def variables_table(
    title: str,
    values: Mapping[str, Value],
    columns: Mapping[str, Mapping[str, float]],
    *,
    units: Mapping[str, str] | None = None,
    note: str = "",
) -> Table:
    """`columns` adds the numbers that analyses took for them. `units` is for names without one."""
    rows = []
    for name, value in values.items():
        spread = distribution_of(value)
        rows.append(
            [
                name,
                (units or {}).get(name) or unit_of(name),
                distribution_name(spread) if spread else "fixed",
                number(mean_of(value)),
                number(spread.std, 3) if spread else "",
                *(number(taken[name]) if name in taken else "" for taken in columns.values()),
            ]
        )
    header = ["Parameter", "Unit", "Distribution", "Mean", "Std", *columns]
    return Table(title, header, rows, note=note)


def distribution_name(distribution: Distribution) -> str:
    """Its kind, with the numbers that the mean and the standard deviation do not tell."""
    own = {
        name: value
        for name, value in distribution.to_dict().items()
        if isinstance(value, float | int) and name not in ("mean", "std")
        if value or name != "shift"
    }
    return ", ".join([distribution.kind, *(f"{name} {number(own[name])}" for name in own)])


def settings_table(title: str, *subjects: Any, skip: Collection[str] = ()) -> Table:
    """The fields of dataclasses or mappings, but for those that are not given."""
    rows = [row for subject in subjects for row in _settings(subject, "", skip)]
    return Table(title, ["Setting", "Value", "Unit"], rows)


def water_level_tables(load: Distribution | None, design_level: float | None) -> list[Table]:
    rows = [] if design_level is None else [["Design level", f"{design_level:.2f}", "m"]]
    if load is not None:
        rows += [
            ["Annual maximum", distribution_name(load), "m"],
            ["Mean", number(load.mean), "m"],
            ["Standard deviation", number(load.std, 3), "m"],
            *(
                [
                    f"Exceeded with 1/{period:,} per year",
                    f"{load.quantile(1 - 1 / period):.2f}",
                    "m",
                ]
                for period in _PERIODS
            ),
        ]
    tables = [Table("Outside water level", ["Quantity", "Value", "Unit"], rows)] if rows else []
    if isinstance(load, ExceedanceTable):
        pairs = list(zip(load.levels, load.probabilities, strict=True))
        text = " ".join(f"({level:g},\u00a0{chance:.3g})" for level, chance in pairs[:_MOST_POINTS])
        more = f"The first {_MOST_POINTS} of {len(pairs):,}." if len(pairs) > _MOST_POINTS else ""
        header = ["(level [m], probability of exceedance [per year])"]
        tables.append(Table("Table of water levels", header, [[text]], note=more, folded=True))
    return tables


def _settings(subject: Any, prefix: str, skip: Collection[str]) -> Iterator[list[str]]:
    if not isinstance(subject, Mapping):
        subject = {field.name: getattr(subject, field.name) for field in fields(subject)}
    for key, value in subject.items():
        name = f"{prefix}{words(key)}"
        if value is None or key in skip:
            continue
        if isinstance(value, Distribution | Uncertain):
            yield [name, f"{number(mean_of(value))} (mean)", unit_of(key)]
        elif is_dataclass(value):
            yield from _settings(value, f"{name}: ", skip)
        elif isinstance(value, bool | str):
            yield [name, yes_or_no(value) if isinstance(value, bool) else str(value), ""]
        else:
            yield [name, _numbers(value), unit_of(key)]


def _numbers(value: Any) -> str:
    if not isinstance(value, Sequence):
        return number(value, 6)
    if value and isinstance(value[0], Sequence):
        return coordinates(value)
    return ", ".join(number(each, 6) for each in value)
