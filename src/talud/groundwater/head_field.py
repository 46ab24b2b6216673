"""The head that drawn lines give at any point, as the kernels have it, on a row of verticals."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats
from talud.groundwater.ground import SIDE, on_common_corners
from talud.section import WaterLines
from talud.section.landward import Line, landward, zeros
from talud.section.lines import level_at

_APART = 1.0  # m between verticals at the most, as a head curves between two sloping lines
_MOST_EVEN = 2000


class HeadField(NamedTuple):
    """Each array ends in the verticals. `heads` has those above, and those below, each line."""

    surface: Floats
    phreatic: Floats
    levels: Floats  # (lines, verticals)
    heads: Floats  # (2, lines, verticals)

    @classmethod
    def of(cls, water: WaterLines, x: Floats, surface: Floats) -> "HeadField":
        rows = [
            [level_at(it, x) for it in (each.points, each.head, each.head_below or each.head)]
            for each in water.reference_lines
        ]
        table = np.array(rows).reshape(-1, 3, len(x)).swapaxes(0, 1)
        return cls(surface, level_at(water.phreatic or (), x), table[0], table[1:])

    def beside(self, levels: Floats) -> Floats:
        """The heads just above and below other lines. Over the phreatic line, that is the head."""
        top = np.minimum(self.phreatic, self.surface)
        z = np.array([levels + SIDE, levels - SIDE])
        upper, upper_head = np.broadcast_to(top, z.shape), np.broadcast_to(self.phreatic, z.shape)
        lower, lower_head = np.full(z.shape, -np.inf), upper_head
        for line, above, below in zip(self.levels, *self.heads, strict=True):
            is_upper = (z < line) & (line <= upper + SIDE / 10)
            is_lower = (line <= z) & (line > lower + SIDE / 10) & (line <= top + SIDE / 10)
            upper, upper_head = (
                np.where(is_upper, line, upper),
                np.where(is_upper, below, upper_head),
            )
            lower, lower_head = (
                np.where(is_lower, line, lower),
                np.where(is_lower, above, lower_head),
            )
        depth = np.maximum(upper - z, 0) / np.maximum(upper - lower, 1e-9)
        return np.asarray(upper_head + (lower_head - upper_head) * depth)


def verticals_for(ground: Line, waters: Sequence[WaterLines], direction: int) -> Floats:
    """At every corner of the lines, and just beside each step and crossing."""
    references = [each for water in waters for each in water.reference_lines]
    bounds = {*(each.phreatic or () for each in waters), *(each.points for each in references)}
    heads = {line for each in references for line in (each.head, each.head_below) if line}
    lines = [ground, *(landward(each, direction) for each in (*bounds, *heads - bounds))]
    s, levels = on_common_corners(*lines)
    steps = s[1:][np.diff(s) == 0]
    crossings = [zeros(s, a - b) for a, b in combinations(levels[: len(bounds) + 1], 2)]
    sided, (start, end) = np.concatenate([steps, *crossings]), ground[0][[0, -1]]
    even = np.linspace(start, end, min(int((end - start) / _APART), _MOST_EVEN) + 2)
    found = np.concatenate([np.setdiff1d(s, steps), even, sided - 10 * SIDE, sided + 10 * SIDE])
    return np.unique(np.clip(found, start + SIDE, end - SIDE))
