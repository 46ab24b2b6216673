"""A surveyed line in grid coordinates, projected on its own axis."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import shapely

from talud.errors import InputError
from talud.notices import Notice, placed

# From the water to the land.
POINT_NAMES = {
    "outer_end": "Maaiveld buitenwaarts",
    "channel_bottom": "Teen geul",
    "channel_edge": "Insteek geul",
    "outer_toe": "Teen dijk buitenwaarts",
    "outer_berm_edge": "Kruin buitenberm",
    "outer_berm_start": "Insteek buitenberm",
    "outer_crest": "Kruin buitentalud",
    "traffic_start": "Verkeersbelasting kant buitenwaarts",
    "traffic_end": "Verkeersbelasting kant binnenwaarts",
    "inner_crest": "Kruin binnentalud",
    "inner_berm_start": "Insteek binnenberm",
    "inner_berm_edge": "Kruin binnenberm",
    "inner_toe": "Teen dijk binnenwaarts",
    "ditch_start": "Insteek sloot dijkzijde",
    "ditch_bottom_start": "Slootbodem dijkzijde",
    "ditch_bottom_end": "Slootbodem polderzijde",
    "ditch_end": "Insteek sloot polderzijde",
    "inner_end": "Maaiveld binnenwaarts",
}

_ROUNDING = 0.02  # m; grid coordinates come in centimetres
_OFF_THE_SURFACE = 0.1  # m
_OFF_THE_AXIS = 1.0  # m

Point = tuple[float, float]


@dataclass(frozen=True)
class Profile:
    """A surface as (x, z) in m, with x along the axis from the end at the water side.

    `named_points` has those of POINT_NAMES that are present. `start` and `end` are the grid
    coordinates of the axis. `turned` says that the file has the line from the land to the water.
    """

    name: str
    points: tuple[Point, ...]
    named_points: Mapping[str, Point]
    start: Point
    end: Point
    warnings: tuple[str, ...] = ()
    turned: bool = False


class Surveyed(NamedTuple):
    """A point in grid coordinates, in m."""

    east: float
    north: float
    level: float


class _Axis(NamedTuple):
    start: Surveyed
    end: Surveyed

    def project(self, point: Surveyed) -> tuple[float, float]:
        """The distance of a point along this axis, and beside it."""
        east, north = self.end.east - self.start.east, self.end.north - self.start.north
        length = math.hypot(east, north)
        if length < _ROUNDING:
            raise InputError("the line ends where it starts. Give it from one side to the other.")
        dx, dy = point.east - self.start.east, point.north - self.start.north
        return (dx * east + dy * north) / length, abs(dx * north - dy * east) / length


def project_profile(name: str, line: list[Surveyed], named: dict[str, Surveyed]) -> Profile:
    """The profile of a surveyed line. `named` is in the order of POINT_NAMES."""
    warnings: list[str] = []
    axis = _Axis(line[0], line[-1])
    along = [axis.project(point)[0] for point in named.values()]
    if turned := bool(along and along[0] > along[-1]):
        line, axis = line[::-1], _Axis(line[-1], line[0])
        text = "its characteristic points show that it starts on land, so it is reversed."
        warnings.append(Notice("profile-reversed", text))
    points = _along(axis, line)
    if (bend := max(axis.project(point)[1] for point in line)) > _OFF_THE_AXIS:
        text = f"it bends {bend:.1f} m away from the straight axis it is projected on."
        warnings.append(Notice("profile-bends", text))
    warnings += (Notice("point-misplaced", text) for text in _misplaced(named, axis, points))
    return Profile(
        name=name,
        points=points,
        named_points={key: (axis.project(point)[0], point.level) for key, point in named.items()},
        start=axis.start[:2],
        end=axis.end[:2],
        warnings=tuple(placed(f"profile {name}", warning) for warning in warnings),
        turned=turned,
    )


def _along(axis: _Axis, line: list[Surveyed]) -> tuple[Point, ...]:
    """The line as (x, z), with x never falling and no point given twice."""
    distances = [axis.project(point)[0] for point in line]
    furthest = list(accumulate(distances, max))
    for number, (distance, reached) in enumerate(zip(distances, furthest, strict=True), start=1):
        if reached - distance > _ROUNDING:
            raise InputError(
                f"point {number} lies {reached - distance:.2f} m back along the profile. "
                "Put the points in order, from the water to the land."
            )
    points = [(x, point.level) for x, point in zip(furthest, line, strict=True)]
    return (points[0], *(point for previous, point in pairwise(points) if point != previous))


def _misplaced(named: dict[str, Surveyed], axis: _Axis, points: tuple[Point, ...]) -> Iterator[str]:
    surface = shapely.LineString(points)
    for key, point in named.items():
        x, beside = axis.project(point)
        off_the_line = surface.distance(shapely.Point(x, point.level))
        if beside > _OFF_THE_AXIS or off_the_line > _OFF_THE_SURFACE:
            yield f"the point '{POINT_NAMES[key]}' does not lie on the surface line."
    on_the_surface = [key for key in named if not key.startswith("traffic")]
    for outer, inner in pairwise(on_the_surface):
        if axis.project(named[outer])[0] > axis.project(named[inner])[0] + _ROUNDING:
            yield f"the point '{POINT_NAMES[outer]}' lies landward of '{POINT_NAMES[inner]}'."
