"""What waves meet of a dike."""

from dataclasses import dataclass

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.section import CharacteristicPoints
from talud.section.landward import between, first_at_level, landward
from talud.section.survey.stray import without_stray

# Waves that overtop a little run up over about this many times their height, under the crest.
_RUN_UP = 3.0
_STEEPEST = 0.01


@dataclass(frozen=True)
class OuterSlope:
    """The level of the `crest`, and a `slope` of 1 in so many."""

    crest: float
    slope: float


def outer_slope_of(
    surface: Floats, points: CharacteristicPoints, wave_height: float | None
) -> OuterSlope:
    """The steeper of the whole slope and its upper part, so that a low berm does not flatter it."""
    s, z = landward(without_stray(surface), points.direction)
    toe, edge, far = points.direction * np.array(
        [points.outer_toe, points.outer_crest, points.inner_crest]
    )
    crest = float(between(s, z, edge, far)[1].max())
    s, z = (each[::-1] for each in between(s, z, toe, edge))
    if (height := float(z[0] - z[-1])) <= 0:
        raise InputError("The outer crest is no higher than the outer toe. Check the points' x.")
    upper = min(_RUN_UP * (wave_height or height), height)
    slopes = (edge - toe) / height, (edge - first_at_level(s, z, z[0] - upper)) / upper
    return OuterSlope(crest, max(float(min(slopes)), _STEEPEST))
