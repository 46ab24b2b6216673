"""The [overtopping] of a project file."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from talud.errors import at
from talud.io.curves.table import read_curve_table, split_id
from talud.io.curves.water_levels import read_level_statistics
from talud.io.project.level import beside
from talud.io.project.table import Name, Table
from talud.io.tables.reader import unused_columns
from talud.io.values.validation import Chance, Number, Slope
from talud.mechanisms.overtopping import Overtopping
from talud.mechanisms.overtopping.settings import checked_curve
from talud.notices import placed
from talud.probability import ExceedanceTable
from talud.ranges import check_probability

_Rows = Annotated[list[tuple[Number, Chance]], Field(max_length=10_000)]
_ALIASES = dict.fromkeys(("overtopping_probability", "failure_probability", "p"), "probability")


class OvertoppingTable(Table):
    wave_height: Number | None = None
    wave_period: Number | None = None
    roughness: Number | None = None
    angle: Number | None = None
    outer_slope: Slope | None = None
    curve: Name | _Rows | None = None
    load_levels: Name | _Rows | None = None
    crest_level: Number | None = None


def read_overtopping(table: OvertoppingTable, folder: Path) -> tuple[Overtopping, tuple[str, ...]]:
    """With the warnings on the file that it names."""
    given, warnings = table.given(), tuple[str, ...]()
    table.one_of(("wave_height", "curve", "load_levels"))
    if isinstance(table.curve, str):
        with at("curve"):
            given["curve"], warnings = _curve(beside(folder, table.curve))
    with at("load_levels"):
        if isinstance(table.load_levels, str):
            read = read_level_statistics(beside(folder, table.load_levels))
            given["load_levels"], warnings = read.table, read.warnings
        elif table.load_levels is not None:
            rows = sorted(table.load_levels)
            given["load_levels"] = ExceedanceTable((a for a, _ in rows), (b for _, b in rows))
    return Overtopping(**given), warnings


def overtopping_table(overtopping: Overtopping) -> dict[str, Any]:
    """The reverse, with the rows of a file in the table itself."""
    table = {key: each for key, each in vars(overtopping).items() if each is not None}
    if rows := overtopping.load_levels:
        table["load_levels"] = list(zip(rows.levels, rows.probabilities, strict=True))
    return table


def _curve(named: Path) -> tuple[tuple[tuple[float, float], ...], tuple[str, ...]]:
    path, chosen = split_id(named)
    table, points = read_curve_table(path, chosen, "level", ["probability"], _ALIASES), []
    for row in table.rows:
        points.append((row.level("level"), row.number("probability", "probability")))
        with row.at("probability"):
            check_probability(points[-1][1])
    unused = [placed(str(path), unused_columns(table.other_columns))] if table.other_columns else []
    with at(path):
        return checked_curve(points), (*table.warnings, *unused)
