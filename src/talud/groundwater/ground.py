"""The boundaries in the ground that the reference lines follow, as (s, z) towards the land."""

import numpy as np

from talud.arrays import Floats, Ints
from talud.groundwater.phreatic import COVER
from talud.groundwater.uplift import THIN_BLANKET
from talud.section.geometry import Geometry
from talud.section.landward import Line, landward, zeros

SIDE = 1e-5  # m; a vertical this far beside a step lies clearly on one side of it


def boundary(geometry: Geometry, bands: Ints, direction: int) -> Line:
    """The line along the tops of bands. It runs straight across strips that have none."""
    return landward(geometry.outline(bands[bands >= 0]), direction)


def hydrostatic_bands(geometry: Geometry, aquifer: Ints, polder_level: float) -> Ints:
    """Per strip, the band under the deepest layer that holds the polder level somewhere.

    A layer that lies on the aquifer has to bridge the two heads, so there the zone ends on top of
    that layer.
    """
    middle = geometry.top + geometry.slope * np.diff(geometry.x)[geometry.strip] / 2
    first, last = geometry.first[:-1], geometry.first[1:] - 1
    above_polder = np.add.reduceat((middle > polder_level).astype(np.int64), first)
    holding = geometry.layer[first + np.maximum(above_polder - 1, 0)]
    holds = np.isin(geometry.layer, holding[holding >= 0])
    bands = np.maximum.reduceat(np.where(holds, np.arange(len(holds)) + 1, 0), first)
    return np.clip(bands, first, np.maximum(np.where(aquifer < 0, last, aquifer - 1), first))


def on_common_corners(*lines: Line) -> tuple[Floats, list[Floats]]:
    """The levels of several lines at the corners of all, and on both sides of each step."""
    corners = np.unique(np.concatenate([s for s, _ in lines]))
    steps = np.concatenate([s[1:][np.diff(s) < SIDE] for s, _ in lines])
    s, beside = _sided(corners, steps)
    return s, [np.interp(beside, *line) for line in lines]


def verticals(
    geometry: Geometry, direction: int, tops: list[Line], polder_level: float, more: Floats
) -> tuple[Floats, Floats]:
    """Where uplift is checked: wherever the weight on an aquifer bends or jumps.

    A jump has two verticals at one position. The second array has them just beside it.
    """
    s, (surface, *levels) = on_common_corners(landward(geometry.surface, direction), *tops)
    shores = zeros(s, surface - polder_level)
    steps = [zeros(s, surface - level - THIN_BLANKET + 1e-6) for level in levels]
    steps.append(direction * np.array([x for x in geometry.x[1:-1] if _jumps(geometry, x)]))
    corners = np.unique(np.concatenate([direction * geometry.x, shores, more, *steps]))
    return _sided(corners[np.append(True, np.diff(corners) > 2 * SIDE)], np.concatenate(steps))


def _jumps(geometry: Geometry, x: float) -> bool:
    left, left_layers = geometry.column(x - SIDE / 100)
    right, right_layers = geometry.column(x + SIDE / 100)
    if left_layers.tolist() != right_layers.tolist():
        return True
    return bool(np.abs(left - right).max() > COVER)


def _sided(corners: Floats, steps: Floats) -> tuple[Floats, Floats]:
    is_step = (np.abs(corners[:, None] - steps) <= 2 * SIDE).any(axis=1)
    s = np.repeat(corners, 1 + is_step)
    twice = np.diff(s) == 0
    return s, s + SIDE * (np.append(False, twice).astype(float) - np.append(twice, False))
