"""The boundaries in the ground that the reference lines follow, as (s, z) towards the land."""

import numpy as np

from talud.arrays import Floats, Ints
from talud.groundwater.bodies import Columns
from talud.groundwater.phreatic import COVER, PhreaticLine
from talud.groundwater.uplift import THIN_BLANKET
from talud.section.geometry import Geometry
from talud.section.landward import Line, between, landward, lower, zeros
from talud.section.section import Section

SIDE = 1e-5  # m; a vertical this far beside a step lies clearly on one side of it
_SAME = 1e-9  # m


def boundary(geometry: Geometry, bands: Ints, direction: int) -> Line:
    """The line along the tops of bands. It runs straight across strips that have none."""
    return landward(geometry.outline(bands[bands >= 0]), direction)


def hydrostatic_base(section: Section, aquifer: Ints, dike: PhreaticLine) -> Line:
    """The base of the deepest body of one soil that holds the polder level at the dike or ditch.

    A body that lies on the aquifer has to bridge the two heads, so there the zone ends on top of
    it. If the dike is part of that body, the zone still reaches down to the line between the toes.
    """
    geometry, direction, polder = section.geometry, dike.direction, dike.model.polder_level
    soils = [layer.soil.family for layer in section.layers]
    columns = Columns(geometry, [soils.index(each) for each in soils], direction)
    ends = dike.outer_toe, dike.ditch_end
    near = columns.strips(*ends)
    seeds = [
        (strip, run)
        for strip in near
        for run in columns.runs[strip]
        if min(run.base) <= polder + _SAME
        and (max(run.top) > polder + _SAME or not run.covered)
        and columns.levels(strip, run.base, *ends).min() <= polder + _SAME
        and (not run.covered or columns.levels(strip, run.top, *ends).max() > polder + _SAME)
    ]
    bands = []
    surfaces, limits = geometry.first[:-1][::direction], aquifer[::direction]
    for runs, holding, surface, limit in zip(
        columns.runs, columns.grown(seeds, near), surfaces.tolist(), limits.tolist(), strict=True
    ):
        limit = runs[-1].end if limit < 0 else limit
        bridge = max((run.start for run in runs if run.start < limit), default=surface)
        bands.append(min(max((run.end for run in holding), default=surface), bridge))
    base = boundary(geometry, columns.as_drawn(bands), direction)

    toes = np.array([dike.outer_toe, dike.toe]), np.array([dike.outer_toe_level, dike.toe_level])
    halfway = (dike.crest_level + toes[1].max()) / 2
    if np.interp(dike.inner_crest, *base) < halfway:
        return base
    s, z = base
    inside_s, inside_z = lower(between(s, z, *toes[0]), toes)
    before, after = s <= dike.outer_toe, s >= dike.toe
    return np.r_[s[before], inside_s, s[after]], np.r_[z[before], inside_z, z[after]]


def hydrostatic_bands(geometry: Geometry, aquifer: Ints, polder_level: float) -> Ints:
    """That base as the Waternet Creator has it: by layer, from all of the drawing, per strip."""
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
