"""The phreatic line PL1 (PWP 2.3). Positions are s, which rises from the water to the land."""

from typing import TYPE_CHECKING

import numpy as np

from talud.arrays import Floats
from talud.groundwater import names
from talud.groundwater.daily import DailyLevels, Knot, Source
from talud.groundwater.defaults import single
from talud.section.landward import Line, between, first_at_level, landward, lower, upper
from talud.section.values import Value
from talud.section.water import Numbers

if TYPE_CHECKING:
    from talud.groundwater.seepage import Seepage

COVER = 0.01  # m of soil that stays above the line
_CLAY_ENTRY = 1.0  # m over which the line falls by its offset
_SAND_ENTRY = 0.001
_FLOODING_RANGE = 0.25  # m under the outer toe, over which the daily lines pass into the others
_DRAINING_RANGE = 100.0  # m past the toe, where land without a ditch has the polder level


class PhreaticLine:
    """What the line takes from the surface, worked out once."""

    def __init__(self, model: "Seepage", surface: Floats) -> None:
        self.model = model
        self.of_clay = model.of_clay
        points = model.points
        self.direction = points.direction
        s, z = landward(surface, points.direction)
        s = s + 1e-10 * np.arange(len(s))  # a vertical step needs two positions
        at = {name: points.direction * x for name, x in points.named().items()}
        self.start, self.end = float(s[0]), float(s[-1])
        self.outer_toe, self.outer_crest = at["outer_toe"], at["outer_crest"]
        self.inner_crest, self.toe = at["inner_crest"], at["inner_toe"]
        self.outer_toe_level, self.toe_level = np.interp([self.outer_toe, self.toe], s, z).tolist()
        self.berm: Knot | None = None
        if self.inner_crest < (berm := at.get("berm_start", self.toe)) < self.toe:
            self.berm = berm, float(np.interp(berm, s, z))

        crest_s, crest_z = between(s, z, self.outer_crest, self.inner_crest)
        crest_z = crest_z.round(6)  # or rounding would choose where a level crest has its top
        self.top, self.crest_level = float(crest_s[crest_z.argmax()]), float(crest_z.max())
        outer_s, outer_z = between(s, z, self.outer_toe, self.top)
        self.outer_slope = outer_s[::-1], outer_z[::-1]
        self.inner_slope = between(s, z, self.inner_crest, self.toe)
        self.ditch_end = at.get("ditch_end", self.toe)
        self.polder = self.end if model.like_d_stability else self.toe + _DRAINING_RANGE
        if points.ditch:
            side = between(s, z, at["ditch_start"], at["ditch_bottom_start"])
            self.polder = first_at_level(*side, model.polder_level)
        self.ceiling = self._ceiling(s, z)
        outer, outer_source = self._daily(model.daily_outer_level, self.outer_crest)
        inner, inner_source = self._daily(model.daily_inner_level, self.inner_crest)
        self.daily = DailyLevels(outer, inner, outer_source, inner_source)
        self._pair = model.level_pair if model.level_pair.parameters() else None

    def daily_levels(self, numbers: Numbers) -> tuple[float, float]:
        outer, inner = self._pair.shifts(numbers) if self._pair else (0.0, 0.0)
        return self.daily.outer + outer, self.daily.inner + inner

    def acting_level(self, level: float) -> float:
        """The outside level for which lines are drawn: from the daily one up to the crest."""
        mean = self.model.mean_level
        if level < self.outer_toe_level:
            share = max(1 - (self.outer_toe_level - level) / _FLOODING_RANGE, 0.0)
            level = mean + share * (level - mean)
        return min(max(level, mean), self.crest_level)

    def draw(self, level: float, numbers: Numbers) -> Line:
        """The line at an acting level."""
        shore = first_at_level(*self.outer_slope, level)
        shore = min(shore, self.inner_crest - 2 * _SAND_ENTRY)
        knots = (self._in_clay if self.of_clay else self._in_sand)(shore, level, numbers)
        polder = self.polder, self.model.polder_level
        if self.polder > self.end:
            polder = self.end, _along(knots[-1], polder, self.end)
        s, z = np.array([(shore, level), *knots, polder]).T
        ceiling_s, ceiling_z = self.ceiling
        landward_of_shore = ceiling_s.searchsorted(shore, side="right")
        ceiling_s, ceiling_z = ceiling_s[landward_of_shore:], ceiling_z[landward_of_shore:]
        # The line starts in the surface, where there can be no cover.
        ceiling_z = np.where(ceiling_s < self.top, np.maximum(ceiling_z, level), ceiling_z)
        ceiling_s = np.concatenate(([shore], ceiling_s))
        s, z = lower((s, z), (ceiling_s, np.concatenate(([level], ceiling_z))))
        return (
            np.concatenate(([min(self.start, shore)], s, [max(self.end, s[-1])])),
            np.concatenate(([level], z, z[-1:])),
        )

    def _in_clay(self, shore: float, level: float, numbers: Numbers) -> list[Knot]:
        model, offset = self.model, numbers[names.OFFSET]
        entry = min(shore + _CLAY_ENTRY, self.inner_crest - _SAND_ENTRY), level - max(offset, 0.0)
        inner = self.inner_crest, level - max(offset + model.phreatic_fall, 0.0)
        knots = self._under_crest((shore, level), entry, inner, numbers)
        inner = knots[-1]
        toe = self.toe, self._landward_level(self.toe_level - model.toe_offset, inner[1])
        if self.berm:
            berm, ground = self.berm
            at_berm = self._landward_level(ground - model.berm_offset, inner[1])
            # A line that would leave the slope above the berm does so, and follows the surface.
            if model.berm_offset <= COVER and (straight := _along(inner, toe, berm)) > at_berm:
                knots.append((berm - 1e-9, straight))
            knots.append((berm, at_berm))
            toe = self.toe, min(toe[1], at_berm)
        return [*knots, toe]

    def _in_sand(self, shore: float, level: float, numbers: Numbers) -> list[Knot]:
        height = max(level - self.toe_level, 0.0)
        entry_share = min(max(numbers[names.ENTRY], 0.0), 1.0)
        entry = shore + _SAND_ENTRY, level - (1 - entry_share) * height
        exit_level = min(self.toe_level + max(numbers[names.EXIT], 0.0) * height, entry[1])
        exit_at = first_at_level(*self.inner_slope, exit_level)
        inner = self.inner_crest, _along(entry, (exit_at, exit_level - COVER), self.inner_crest)
        knots = self._under_crest((shore, level), entry, inner, numbers)
        # Daily levels may hold the line higher than the outside water does.
        at_exit = self._landward_level(max(exit_level, self.toe_level) - COVER, knots[-1][1])
        at_toe = self._landward_level(self.toe_level - COVER, at_exit)
        return [*knots, (exit_at, at_exit), (self.toe, at_toe)]

    def _under_crest(self, shore: Knot, entry: Knot, inner: Knot, numbers: Numbers) -> list[Knot]:
        """From the entry to the inner crest, kept above the daily levels."""
        daily = self.daily_levels(numbers)
        outer = self.outer_crest, daily[0]
        daily_inner = self.inner_crest, max(daily[1], self.model.polder_level)
        last = self.inner_crest, max(inner[1], daily_inner[1])
        if entry[0] >= self.outer_crest:
            entry = entry[0], max(entry[1], _along(outer, daily_inner, entry[0]))
            if shore[0] < outer[0] and outer[1] > _along(shore, entry, outer[0]):
                return [outer, entry, last]
            return [entry, last]
        entry = entry[0], max(entry[1], min(outer[1], _along(shore, outer, entry[0])))
        if outer[0] < last[0] and outer[1] > _along(entry, last, outer[0]):
            return [entry, outer, last]
        return [entry, last]

    def _landward_level(self, level: float, before: float) -> float:
        """Landward of the crest the line never rises, and stays at or above polder level."""
        return max(min(level, before), self.model.polder_level)

    def _daily(self, given: Value | None, at: float) -> tuple[float, Source]:
        if given is not None:
            return single(given), "given"
        model, dupuit = self.model, self.model.dupuit
        inner = self.toe, model.polder_level
        if dupuit is None:
            return _along((self.outer_toe, model.mean_level), inner, at), "straight line"
        shore = first_at_level(*self.outer_slope, model.mean_level), model.mean_level
        lowest = min(self.outer_toe_level, self.toe_level, model.mean_level, model.polder_level)
        base = lowest if dupuit.base is None else dupuit.base
        return min(dupuit.level(at, shore, inner, base), self.crest_level), "dupuit"

    def _ceiling(self, s: Floats, z: Floats) -> Line:
        """The highest the line may be: under the surface, but for the water in the polder."""
        outer_s, outer_z = between(s, z, self.outer_toe, self.top)
        s, z = between(s, z, self.top, max(min(self.polder, self.end), self.toe))
        z = z - COVER
        z = np.where(s < self.inner_crest, z, np.minimum.accumulate(z))
        s, z = upper((s, z), (s[[0, -1]], np.full(2, self.model.polder_level)))
        return np.r_[outer_s[:-1], s], np.r_[outer_z[:-1] - COVER, z]


def _along(one: Knot, other: Knot, at: float) -> float:
    run = other[0] - one[0]
    return one[1] + (other[1] - one[1]) * (at - one[0]) / run if run else other[1]
