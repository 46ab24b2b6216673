"""Whether a profile looks as if the water is on its other side.

A lower water side proves nothing by itself: it may be the bed of a canal or of the sea. What tells
the sides apart is that a polder has a ditch, and that its level lies just under its ground.
"""

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.section.landward import landward
from talud.section.profile import CharacteristicPoints

_REACH = 50.0  # m from a toe, over which the level of the ground is taken
_CLEARLY_LOWER = 0.5  # m
_LOWER_DESPITE_DITCH = 1.5  # m; a ditch on the land side speaks for the side that is taken
WET_GROUND = 0.25  # m that a polder level may stand above uneven ground
_ROUNDING = 1e-6


def ground_levels(surface: Floats, points: CharacteristicPoints) -> tuple[float, float]:
    """The level of the ground on the water side and on the land side. A ditch hardly counts."""
    s, z = landward(surface, points.direction)
    outer, inner = (points.direction * x for x in (points.outer_toe, points.inner_toe))
    stretches = ((max(s[0], outer - _REACH), outer), (inner, min(s[-1], inner + _REACH)))
    water, land = (float(np.median(np.interp(np.linspace(*each), s, z))) for each in stretches)
    return water, land


def sign_of_other_side(
    surface: Floats, points: CharacteristicPoints, polder_level: float | None = None
) -> str | None:
    """What speaks against the side that `points` have the water on, if anything does."""
    side, other = ("left", "right")[:: points.direction]
    try:
        ditch = CharacteristicPoints.detect(surface, direction=-points.direction).ditch
    except InputError:
        ditch = None
    if ditch:
        return f"there is a ditch on the {side}, at x = {(ditch[1] + ditch[2]) / 2:.1f}"
    water, land = ground_levels(surface, points)
    if polder_level is not None and polder_level > water + WET_GROUND:
        return None  # as a polder, the water side would be flooded
    if land - water > (_LOWER_DESPITE_DITCH if points.ditch else _CLEARLY_LOWER) - _ROUNDING:
        return f"the ground on the {side} is {land - water:.1f} m lower than on the {other}"
    if polder_level is not None and polder_level - land > _CLEARLY_LOWER - _ROUNDING:
        return (
            f"the polder_level of {polder_level:g} is above the ground on the {other}, at "
            f"{land:.1f}, and would fit the {side}"
        )
    return None
