"""How a sliding mass moves. Positions are s, which rises towards the land.

Every vertical column travels the same distance, and rides on the slip plane and then on the
ground. So areas stay as they are, nothing overhangs, and soil keeps the weight that lay on it.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.section import polygons
from talud.section.landward import Line, as_drawn, between, first_at_level, landward, lower
from talud.section.lines import Point, Points

_SMOOTH = 0.02  # m by which the plane may be straightened, to keep the corners few
_STEP_WIDTH = 1e-3  # m that stand for a vertical step
_SLIVER = 1e-5  # m²
# The head stops short of the plane's lowest point, where the distance has no clear answer.
_DEEPEST_SHARE = 0.9
# The front of the heap gets the gradient of the plane's end, and soil does not stand as a wall.
_STEEPEST_EXIT = 0.5


@dataclass(frozen=True, eq=False)
class Movement:
    """The soil above `floor` between `entry` and `exit` moves landward by `distance`.

    The floor is the slip plane, and the ground beside it.
    """

    floor: Line
    entry: float
    exit: float
    distance: float
    direction: int

    @classmethod
    def of(cls, surface: Floats, plane: Points | Floats, direction: int, subsidence: float) -> Self:
        """The movement that lowers the head of the mass by `subsidence`, if it can sink so far."""
        corners = shapely.get_coordinates(shapely.LineString(plane).simplify(_SMOOTH))
        s, z = landward(corners, direction)
        ground = without_steps(*landward(surface, direction))
        s, z = _with_passive_wedge(s, z, ground)
        entry, exit_ = float(s[0]), float(s[-1])
        s, z = lower((s, z), between(*ground, entry, exit_))
        before, after = ground[0] < entry - _STEP_WIDTH, ground[0] > exit_ + _STEP_WIDTH
        floor = np.r_[ground[0][before], s, ground[0][after]]
        levels = np.r_[ground[1][before], z, ground[1][after]]
        distinct = np.append(True, np.diff(floor) > 1e-6)
        fall = min(subsidence, _DEEPEST_SHARE * float(z[0] - z.min()))
        if fall <= 0:
            raise CalculationError("The slip plane does not go down towards the land.")
        track = floor[distinct], levels[distinct]
        distance = first_at_level(s, z, z[0] - fall) - entry
        distance = _until_at_rest(track, ground, np.linspace(entry, exit_, 100), distance)
        if exit_ + distance >= ground[0][-1]:
            raise CalculationError(
                f"The sliding mass runs out to x = {direction * (exit_ + distance):.1f}, past the "
                "side of the model. Lengthen the section on the land side."
            )
        return cls(track, entry, exit_, distance, direction)

    @property
    def reach(self) -> float:
        """Where the mass ends once it has moved."""
        return self.exit + self.distance

    def split(self, shape: BaseGeometry) -> tuple[list[Points], list[Points]]:
        """The outlines of the parts of a shape that stay, and of those that moved."""
        parts = shapely.get_parts(shape)
        staying = [ring for part in parts for ring in outlines(part - self._mass)]
        moving = [ring for part in parts for ring in outlines(part & self._mass)]
        return staying, [self._moved([*ring, ring[0]])[:-1] for ring in moving]

    def line(self, line: Points) -> Points:
        """The part of a line that runs through the columns, moved with them."""
        part = between(*without_steps(*landward(line, self.direction)), self.entry, self.exit)
        return self._moved(as_drawn(*part, self.direction))

    def point(self, point: Point) -> Point | None:
        """Where a point of the mass goes; None if it is no part of it."""
        return self._moved([point])[0] if self._mass.contains(shapely.Point(point)) else None

    @cached_property
    def _mass(self) -> BaseGeometry:
        plane = between(*self.floor, self.entry, self.exit)
        return polygons.above(as_drawn(*plane, self.direction))

    @cached_property
    def _bends(self) -> Floats:
        """The x of the columns that start or end on a corner of the floor."""
        return np.unique(self.direction * np.r_[self.floor[0], self.floor[0] - self.distance])

    def _moved(self, points: Points) -> Points:
        dense = [points[0]]
        for (x0, z0), (x1, z1) in pairwise(points):
            inside = (self._bends > min(x0, x1) + 1e-7) & (self._bends < max(x0, x1) - 1e-7)
            along = self._bends[inside][:: 1 if x1 > x0 else -1].tolist()
            dense += [*((x, z0 + (z1 - z0) * (x - x0) / (x1 - x0)) for x in along), (x1, z1)]
        x, z = np.array(dense).T
        s = self.direction * x
        z = z + np.interp(s + self.distance, *self.floor) - np.interp(s, *self.floor)
        return list(zip((x + self.direction * self.distance).tolist(), z.tolist(), strict=True))


def _with_passive_wedge(s: Floats, z: Floats, ground: Line) -> Line:
    """A plane that comes up steeply pushes the ground in front of it along."""
    last = int((z - _STEEPEST_EXIT * s).argmin())
    if last in (0, len(s) - 1):
        return s, z
    ahead, level = between(*ground, s[last], ground[0][-1])
    end = first_at_level(ahead, level - _STEEPEST_EXIT * (ahead - s[last]), z[last])
    return np.r_[s[: last + 1], end], np.r_[z[: last + 1], np.interp(end, *ground)]


def _until_at_rest(floor: Line, ground: Line, columns: Floats, furthest: float) -> float:
    """No mass slides uphill: it stops where its centroid is lowest, if that comes sooner."""
    thickness = np.interp(columns, *ground) - np.interp(columns, *floor)
    distances = furthest * np.linspace(0.1, 1, 19)
    heights = np.interp(columns + distances[:, None], *floor) @ thickness
    return float(distances[heights.argmin()])


def outlines(shape: BaseGeometry) -> list[Points]:
    """The rings of a shape, without the slivers that cutting leaves."""
    return [ring for ring in polygons.rings(shape) if shapely.Polygon(ring).area > _SLIVER]


def without_steps(s: Floats, z: Floats) -> Line:
    """A line in which each position has one level."""
    ramp = _STEP_WIDTH * np.arange(len(s))
    return np.maximum.accumulate(s - ramp) + ramp, z
