"""Cases of cover sliding as a table, one slope to a row."""

from dataclasses import dataclass
from typing import Any

from talud.errors import InputError
from talud.io.access.text import PathLike
from talud.io.tables.reader import Row, read_table
from talud.mechanisms.cover import Cover, slope_angle_of
from talud.mechanisms.cover.plausible import cover_doubts
from talud.notices import placed

# Columns, and the fields of `Cover` that they fill.
_REQUIRED = {
    "thickness_m": "thickness",
    "friction_angle_deg": "friction_angle",
    "cohesion_kpa": "cohesion",
    "unit_weight_saturated_kn_m3": "unit_weight",
}
_OPTIONAL = {
    "slope_deg": "slope_angle",
    "unit_weight_water_kn_m3": "water_unit_weight",
    "slope_length_m": "slope_length",
    "overtopping_probability": "overtopping_probability",
    "overtopping_discharge_l_s_m": "overtopping_discharge",
    "clay_class": "clay_class",
}
_NAMES = ("site", "case", "name")


@dataclass(frozen=True)
class CoverTable:
    covers: tuple[Cover, ...]
    warnings: tuple[str, ...] = ()


def read_cover_table(path: PathLike, **options: Any) -> CoverTable:
    """Read a CSV or xlsx file. `options` are fields of `Cover` that hold for all rows."""
    table = read_table(
        path,
        required=list(_REQUIRED),
        optional=[*_OPTIONAL, *_NAMES, "slope_ratio", "sand_below"],
        aliases={field: column for column, field in (_REQUIRED | _OPTIONAL).items()},
    )
    covers = [_cover(row, number, options) for number, row in enumerate(table.rows, start=1)]
    doubts = [
        placed(row.place, doubt)
        for row, cover in zip(table.rows, covers, strict=True)
        for doubt in cover_doubts(cover)
    ]
    return CoverTable(tuple(covers), (*table.warnings, *doubts))


def _cover(row: Row, number: int, options: dict[str, Any]) -> Cover:
    given: dict[str, Any] = {field: row.number(column) for column, field in _REQUIRED.items()}
    for column, field in _OPTIONAL.items():
        if row.text(column):
            given[field] = row.number(column, "probability" if "probability" in field else "number")
    name = " ".join(filter(None, map(row.text, _NAMES))) or f"case {number}"
    ratio, sand_below = row.optional_number("slope_ratio", "slope"), row.flag("sand_below")
    with row.at():
        if ("slope_angle" in given) == (ratio is not None):
            raise InputError("give the slope once: as slope_deg, or as slope_ratio (3 for 1:3).")
        if ratio is not None:
            given["slope_angle"] = slope_angle_of(ratio)
        return Cover(**given | options, sand_below=sand_below, name=name)
