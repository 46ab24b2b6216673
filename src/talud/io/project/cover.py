"""The [cover] of a project file."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from talud.arrays import Floats
from talud.errors import InputError, at
from talud.io.project.level import beside
from talud.io.project.table import Count, Flag, Name, Table
from talud.io.project.values import Quantity, resolved
from talud.io.values.validation import Chance, Number, Slope
from talud.mechanisms.cover import Cover, slope_angle_of
from talud.notices import Notice, placed
from talud.section import CharacteristicPoints
from talud.section.lines import MAX_Z

_OWN_KEYS = ("slope", "load_levels", "crest_level")
# A stretch of this length that is this much steeper than the whole slope may slide by itself.
_SHORTEST_STRETCH, _NOTABLY_STEEPER = 2.0, 2.0  # m, degrees


class CoverTable(Table):
    thickness: Quantity
    friction_angle: Quantity
    cohesion: Quantity
    unit_weight: Quantity
    slope: Slope = 0.0
    slope_angle: Number | None = None
    slope_length: Number | None = None
    water_unit_weight: Number | None = None
    toe_correction: Flag = False
    model_factor: Quantity | None = None
    overtopping_probability: Chance | None = None
    load_levels: Name | None = None
    crest_level: Annotated[Number, Field(ge=-MAX_Z, le=MAX_Z)] | None = None
    overtopping_discharge: Number | None = None
    clay_class: Count | None = None
    sand_below: Flag = False


class Dike(NamedTuple):
    """A surface of shape (n, 2), with its points."""

    surface: Floats
    points: CharacteristicPoints

    def level(self, x: float) -> float:
        return float(np.interp(x, *self.surface.T))

    def between(self, one: float, other: float) -> Floats:
        """The surface from one x to another."""
        (low, high), x = sorted((one, other)), self.surface[:, 0]
        inside = self.surface[(x > low) & (x < high)]
        return np.vstack([(low, self.level(low)), inside, (high, self.level(high))])

    def crest_level(self) -> float:
        return float(self.between(self.points.outer_crest, self.points.inner_crest)[:, 1].max())

    def inner_slope(self) -> tuple[float, float]:
        """The angle and the length, from the crest down to the berm or the toe."""
        top, berm = self.points.inner_crest, self.points.berm_start
        foot = self.points.inner_toe if berm is None else berm
        run, fall = abs(foot - top), self.level(top) - self.level(foot)
        return math.degrees(math.atan2(fall, run)), math.hypot(run, fall)

    def steepest_stretch(self) -> float:
        side = self.between(self.points.inner_crest, self.points.inner_toe)
        run, rise = np.abs(np.diff(side, axis=0)).T
        angles = np.degrees(np.arctan2(rise, run))
        return float(angles[np.hypot(run, rise) >= _SHORTEST_STRETCH].max(initial=0))


def read_cover(
    table: CoverTable, dikes: Sequence[Dike], folder: Path, defaults: dict[str, Any]
) -> tuple[Cover, list[str]]:
    """The cover, and warnings. `dikes` has each subsoil's surface; the least favourable counts."""
    given = resolved({key: each for key, each in table.given().items() if key not in _OWN_KEYS})
    warnings: list[str] = []
    if table.one_of(("slope", "slope_angle")) is None:
        if not dikes:
            raise InputError('the slope is missing. Add slope = "1:3", or the surface of the dike.')
        angle, length = max(dike.inner_slope() for dike in dikes)
        given = {"slope_angle": angle, "slope_length": length} | given
        warnings += _steeper_stretch(angle, dikes)
    elif "slope_angle" not in given:
        with at("slope"):
            given["slope_angle"] = slope_angle_of(table.slope)
    if table.one_of(("overtopping_probability", "load_levels")) == "load_levels":
        given["overtopping_probability"], notes = _overtopping(table, dikes, folder)
        warnings += notes
    else:
        table.refuse(["crest_level"], "without load_levels")
    return Cover(**defaults | given), [placed("cover", each) for each in warnings]


def _steeper_stretch(angle: float, dikes: Sequence[Dike]) -> Iterator[str]:
    steepest = max(dike.steepest_stretch() for dike in dikes)
    if steepest > angle + _NOTABLY_STEEPER:
        yield Notice(
            "steeper-stretch",
            f"the inner slope is taken as {angle:.1f} degrees, but a stretch of the landward side "
            f"has {steepest:.1f}. To check that stretch, give slope_angle = {steepest:.1f}.",
        )


def _overtopping(table: CoverTable, dikes: Sequence[Dike], folder: Path) -> tuple[float, list[str]]:
    """The probability that the crest level needed for 1 l/s/m is above the real one."""
    from talud.io.curves.water_levels import read_level_statistics

    crest = table.crest_level
    if crest is None:
        if not dikes:
            raise InputError("load_levels needs the crest. Add crest_level, or the dike's surface.")
        crest = min(dike.crest_level() for dike in dikes)
    with at("load_levels"):
        read = read_level_statistics(beside(folder, table.load_levels or ""))
    warnings, lowest, highest = list(read.warnings), read.table.levels[0], read.table.levels[-1]
    if not lowest <= crest <= highest:
        text = (
            f"the crest at {crest:g} m is outside the load levels, {lowest:g} to {highest:g} m, "
            "so the overtopping probability is extrapolated. Give a longer table."
        )
        warnings.append(Notice("extrapolated-overtopping", text))
    return float(read.table.exceedance(crest)), warnings
