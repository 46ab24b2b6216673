"""The head in an aquifer before uplift limits it (PWP 2.4). Positions are s, towards the land."""

from typing import TYPE_CHECKING

import numpy as np

from talud.arrays import Floats
from talud.groundwater.aquifer import SHORTEST_LEAKAGE_LENGTH
from talud.groundwater.defaults import single
from talud.groundwater.phreatic import PhreaticLine
from talud.section.landward import as_drawn
from talud.section.lines import Points, as_line
from talud.section.water import Numbers

if TYPE_CHECKING:
    from talud.groundwater.seepage import Seepage

# The steps between the points of the decay. Growing ones suit a decay of any length.
_FIRST_STEP = 2.0  # m
_GROWTH = 0.37
_STEPS_PER_LENGTH = 40  # finer would add slices for under 0.01% of the rise
_D_STABILITY_POINTS = 14


class Heads:
    """Heads at `corners`. A corner past the drawing is cut off at its end, along the same line."""

    def __init__(self, model: "Seepage", dike: PhreaticLine) -> None:
        self.model, self.dike, self.on_clay = model, dike, model.on_clay
        inland = dike.outer_crest + _distances(model, dike) if self.on_clay else [dike.toe]
        self._s = np.array([dike.start, dike.outer_toe, *inland])
        self._distance = self._s[2:] - dike.outer_crest
        self.corners = np.minimum(self._s, max(dike.end, self._s[-2]))
        self._kept = 1.0
        if self.corners[-1] < self._s[-1]:
            self._kept = float((self.corners[-1] - self._s[-2]) / (self._s[-1] - self._s[-2]))

        outer, self._inner = model.daily_heads
        self._outer = min(outer, model.mean_level)
        self._share = self._outer_share()
        self._pair = model.head_pair if model.head_pair.parameters() else None
        self._daily = self._inner + (self._outer - self._inner) * self._share
        self.deterministic_daily = self._line(self._daily)

    def daily(self, numbers: Numbers) -> Floats:
        """The daily head, for `at`."""
        if self._pair is None:
            return self._daily
        outer, inner = self._pair.shifts(numbers)
        return self._daily + inner + (outer - inner) * self._share

    def daily_line(self, numbers: Numbers) -> Points:
        return self._line(self.daily(numbers)) if self._pair else self.deterministic_daily

    def at(self, level: float, daily: Floats, numbers: Numbers, outer: str, inner: str) -> Floats:
        """For an outside level, with the leakage lengths of these names (PWP 2.2 and 2.3)."""
        model = self.model
        if not self.on_clay:
            at_toe = max(min(level, self.dike.toe_level), model.polder_level)
            return np.array([level, level, at_toe])
        rise = (level - model.mean_level) * self._response(numbers[outer], numbers[inner])
        return self._cut(np.concatenate(((level, level), daily[2:] + rise)))

    def _response(self, outward: float, inward: float) -> Floats:
        """The share of a head outside that is left from the outer crest on."""
        outward = max(outward, SHORTEST_LEAKAGE_LENGTH)
        inward = max(inward, SHORTEST_LEAKAGE_LENGTH)
        return np.asarray(np.exp(self._distance / -inward) / (1 + outward / inward))

    def _outer_share(self) -> Floats:
        """The daily head passes from the outer to the inner one as a high water does."""
        dike, aquifer = self.dike, self.model.aquifers[0]
        if self.model.like_d_stability:
            return np.asarray((dike.end - self._s) / (dike.end - dike.start))
        if not self.on_clay:
            return np.array([1.0, 1.0, 0.0])
        lengths = aquifer.outer_leakage_length, aquifer.inner_leakage_length
        return np.concatenate(((1.0, 1.0), self._response(*(single(v or 0.0) for v in lengths))))

    def _cut(self, heads: Floats) -> Floats:
        heads[-1] = heads[-2] + self._kept * (heads[-1] - heads[-2])
        return heads

    def _line(self, daily: Floats) -> Points:
        s, z = self.corners, self._cut(daily.copy())
        if self.model.like_d_stability:
            s = np.array([self.dike.start, self.dike.end])
            z = np.array([z[0], z[0] + (z[-1] - z[0]) / (1 - self._share[-1])])
        return as_line(as_drawn(s, z, self.dike.direction), "The daily head")


def _distances(model: "Seepage", dike: PhreaticLine) -> Floats:
    """From the outer crest to each point of the decay, up to the first past the drawing."""
    reach = max(dike.end - dike.outer_crest, 1e-3)
    if model.like_d_stability:
        return np.append(0.0, np.geomspace(min(_FIRST_STEP, reach), reach, _D_STABILITY_POINTS))
    shortest = min(single(each.inner_leakage_length or 0.0) for each in model.aquifers)
    least = shortest / _STEPS_PER_LENGTH
    found = [0.0, max(_FIRST_STEP, least)]
    while found[-1] < reach - 1e-6:
        found.append(found[-1] + max(_GROWTH * found[-1], least))
    return np.array(found)
