"""The outline of a berm, and the ditch that makes way. Positions are s, which rises to the land."""

from dataclasses import replace

import numpy as np

from talud.errors import InputError, at
from talud.section.landward import Line, between, first_at_level, landward
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.values import check_range


def berm_room(
    section: Section, points: CharacteristicPoints, length: float, height: float, slope: float
) -> tuple[bool, float]:
    """Without building it: whether the section is long enough, and how far the ditch moves."""
    ground = landward(section.surface, points.direction)
    with at("berm"):
        outline = berm_outline(ground, points, length, height, slope)
    shift = ditch_shift(points, outline)
    return _ground_needed(ground, moved_points(points, outline, shift)) <= ground[0][-1], shift


def berm_outline(
    ground: Line, points: CharacteristicPoints, length: float, height: float, slope: float
) -> Line:
    """From the inner slope along the top of the berm, and down to the ground."""
    crest, toe = points.direction * points.inner_crest, points.direction * points.inner_toe
    crest_level, toe_level = np.interp([crest, toe], *ground)
    check_range("length", length, 0, 1000, "m")
    check_range("height", height, 0.01, round(crest_level - toe_level, 6), "m")
    check_range("slope", slope, 0.5, 100, "m per m of height")
    level = toe_level + height
    start = first_at_level(*between(*ground, crest, toe), level)
    edge = start + length
    reach = max(ground[0][-1], edge) + 100 * slope
    s, z = between(*without_ditch(ground, points), edge, reach)
    above_ground = level - (s - edge) / slope - z
    # A berm without a top starts in the surface, and may still be flatter than the slope.
    skip = int(above_ground[0] < 1e-9 < above_ground[1])
    foot = first_at_level(s[skip:], above_ground[skip:], 1e-12)
    return np.array([start, edge, foot]), np.array([level, level, level - (foot - edge) / slope])


def ditch_of(points: CharacteristicPoints) -> list[float]:
    return [points.direction * x for x in points.ditch or ()]


def without_ditch(ground: Line, points: CharacteristicPoints) -> Line:
    if not points.ditch:
        return ground
    start, _, _, end = ditch_of(points)
    near, far = between(*ground, ground[0][0], start), between(*ground, end, ground[0][-1])
    return np.r_[near[0], far[0]], np.r_[near[1], far[1]]


def ditch_shift(points: CharacteristicPoints, outline: Line) -> float:
    """How far the ditch moves: as far as the toe, if the berm would reach into it."""
    foot = float(outline[0][-1])
    if not points.ditch or foot <= ditch_of(points)[0] + 1e-6:
        return 0.0
    return foot - points.direction * points.inner_toe


def moved_points(points: CharacteristicPoints, outline: Line, shift: float) -> CharacteristicPoints:
    direction = points.direction
    start, edge, foot = outline[0].tolist()
    if points.berm_start is not None:
        start = min(start, direction * points.berm_start)
    a, b, c, d = (x + direction * shift for x in points.ditch or (0, 0, 0, 0))
    toe = max(foot, direction * points.inner_toe)
    if points.ditch:
        toe = min(toe, direction * a)  # against rounding, when the ditch lies at the toe
    return replace(
        points,
        berm_start=direction * start,
        berm_end=direction * min(edge, toe),
        inner_toe=direction * toe,
        ditch=(a, b, c, d) if points.ditch else None,
    )


def _ground_needed(ground: Line, points: CharacteristicPoints) -> float:
    """A slip plane needs ground to come up in: at least the height of the dike past the toe."""
    direction = points.direction
    toe = direction * points.inner_toe
    crest_level, toe_level = np.interp([direction * points.inner_crest, toe], *ground)
    return float(max([toe + crest_level - toe_level, *ditch_of(points)]))


def check_room(ground: Line, points: CharacteristicPoints) -> None:
    direction = points.direction
    if (needed := _ground_needed(ground, points)) > ground[0][-1]:
        raise InputError(
            f"It needs ground up to x = {direction * needed:.1f}, but the section ends at "
            f"{direction * ground[0][-1]:g}. Lengthen the section on the land side."
        )


def new_ditch(old: Line, filled: Line, points: CharacteristicPoints, shift: float) -> Line:
    """The old ditch moved, with its bottom at the same level and its edges in the new ground."""
    start, _, _, end = ditch_of(points)
    s, z = between(*old, start, end)
    s = s + shift
    z[[0, -1]] = np.interp(s[[0, -1]], *filled)
    return s, z
