"""How far a slide must reach to flood. Positions are s, which rises towards the land."""

import math

import numpy as np

from talud.arrays import Floats
from talud.section import CharacteristicPoints
from talud.section.landward import between, first_at_level, landward
from talud.section.survey.stray import without_stray


class Crest:
    """The intact dike. Soil that has slid holds back no water, however high it still lies."""

    def __init__(self, surface: Floats, points: CharacteristicPoints) -> None:
        direction = points.direction
        ground = landward(without_stray(surface), direction)
        s, z = between(*ground, direction * points.outer_toe, direction * points.inner_crest)
        self._outer_slope = s, z
        self.level = float(z.max())
        self.height = self.level - float(np.interp(direction * points.inner_toe, *ground))

    def flooding_limit(self, water_level: float, minimum_width: float) -> float:
        """A slide floods if it enters the ground here, or nearer to the water."""
        if water_level >= self.level:
            return math.inf
        s, z = self._outer_slope
        # The waterline; where the crest is uneven, the one that lies furthest towards the land.
        top = int(z.argmax())
        return first_at_level(s[top::-1], z[top::-1], water_level) + minimum_width
