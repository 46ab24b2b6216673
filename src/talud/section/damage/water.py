"""The water in a damaged profile, and the loss of strength that its lines carry."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.section.berm.building import FollowsProfile
from talud.section.damage.movement import Movement, without_steps
from talud.section.landward import as_drawn, between, landward, lower, upper
from talud.section.lines import MAX_X, Points
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.values import Parameter, Value
from talud.section.water import Numbers, Rupture, Water, WaterLines, WaterModel


@dataclass(frozen=True)
class Disturbed(WaterModel):
    """Water whose lines also put `factor` on the strength of all soil above `floor`."""

    water: WaterModel | WaterLines
    factor: float
    floor: Points

    def parameters(self) -> list[Parameter]:
        return self.water.parameters()

    def bind(self, section: Section) -> Callable[[Numbers], WaterLines]:
        water = self.water
        if isinstance(water, WaterLines):
            return lambda _: self._weakened(water)
        draw = water.bind(section)
        return lambda numbers: self._weakened(draw(numbers))

    def at_level(self, level: Value) -> "Disturbed":
        water = self.water
        return replace(
            self, water=water.at_level(level) if isinstance(water, WaterModel) else water
        )

    def _weakened(self, lines: WaterLines) -> WaterLines:
        """Lines hold one zone. Where the blanket ruptures too, both losses act on all of it."""
        if lines.rupture is None:
            return replace(lines, rupture=Rupture([(0.0, self.factor)], self.floor))
        x, left = np.array([(-MAX_X, 1.0), *lines.rupture.factor, (MAX_X, 1.0)]).T
        left[[0, -1]] = left[[1, -2]]
        floor = landward(self.floor, 1)
        if (weak := np.flatnonzero(left < 1)).size:
            ends = x[max(weak[0] - 1, 0)], x[min(weak[-1] + 1, len(x) - 1)]
            start, end = np.clip(ends, floor[0][0], floor[0][-1])
            blanket = between(*landward(lines.rupture.bottom, 1), start, end)
            s, z = lower(between(*floor, start, end), blanket)
            before, after = between(*floor, floor[0][0], start), between(*floor, end, floor[0][-1])
            floor = np.r_[before[0], s, after[0]], np.r_[before[1], z, after[1]]
        factor = [(at, share * self.factor) for at, share in lines.rupture.factor]
        return replace(lines, rupture=Rupture(factor, as_drawn(*floor, 1)))


def water_after(
    water: Water, movement: Movement, surface: Floats, points: CharacteristicPoints, loss: float
) -> Water:
    """The water of the damaged profile that has this surface and these points."""
    floor = movement.floor
    if isinstance(water, Disturbed):
        floor = lower(floor, landward(water.floor, movement.direction))
        loss, water = max(loss, 1 - water.factor), water.water
    if isinstance(water, WaterLines):
        water = _under_ground(water, movement, surface)
    elif isinstance(water, WaterModel) and isinstance(water, FollowsProfile):
        water = water.with_points(points)
    else:
        raise CalculationError("The water cannot follow a damaged profile. Give a dike type.")
    return Disturbed(water, 1 - loss, as_drawn(*floor, movement.direction)) if loss else water


def _under_ground(water: WaterLines, movement: Movement, surface: Floats) -> WaterLines:
    """Drawn lines stay, but water runs off the slide down to the level at its foot."""
    if water.phreatic is None:
        return water
    direction, ends = movement.direction, (movement.entry, movement.reach)
    ground = without_steps(*landward(surface, direction))
    s, z = without_steps(*landward(water.phreatic, direction))
    at_foot = np.interp(movement.reach, s, z)
    ceiling = upper(between(*ground, *ends), (np.array(ends), np.full(2, at_foot)))
    new_s, new_z = lower(between(s, z, *ends), ceiling)
    before, after = between(s, z, ground[0][0], ends[0]), between(s, z, ends[1], ground[0][-1])
    line = np.r_[before[0], new_s, after[0]], np.r_[before[1], new_z, after[1]]
    return replace(water, phreatic=as_drawn(np.maximum.accumulate(line[0]), line[1], direction))
