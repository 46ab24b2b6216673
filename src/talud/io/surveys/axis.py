"""From a surveyed line to a profile: projected on its own axis, or with the distances it has."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise
from statistics import covariance
from typing import Literal, NamedTuple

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
_SCATTER = 0.05  # of the length; further beside the axis, the order of points is not clear
_ANOTHER_LINE = 10.0  # m beside the axis

Point = tuple[float, float]


@dataclass(frozen=True)
class Profile:
    """A surface as (x, z) in m, with x rising. `named_points` has those of POINT_NAMES present.

    Of a line in a grid, x runs from 0 at `start` to `end`, and `turned` says that the file has it
    from the land to the water. Distances in a file are kept: then there is no `start` or `end`.
    """

    name: str
    points: tuple[Point, ...]
    named_points: Mapping[str, Point]
    start: Point | None
    end: Point | None
    warnings: tuple[str, ...] = ()
    turned: bool = False

    @property
    def water_side(self) -> Literal["left", "right"] | None:
        """Left is the side of the lowest x. None if the named points do not show it."""
        along = [x for x, _ in self.named_points.values()]
        if len(set(along)) < 2:
            return None
        return "right" if along[0] > along[-1] else "left"


class Surveyed(NamedTuple):
    """A point in grid coordinates, in m."""

    east: float
    north: float
    level: float


@dataclass(frozen=True)
class Line:
    """A profile as its file has it. Unless it is `in_grid`, east is the distance and north is 0.

    `rows` has the row of each point, if each has its own. In a grid those may be in any order.
    """

    points: Sequence[Surveyed]
    named: Mapping[str, Surveyed] = field(default_factory=dict)
    in_grid: bool = True
    rows: Sequence[int] = ()
    warnings: tuple[str, ...] = ()


class _Axis(NamedTuple):
    start: Surveyed
    end: Surveyed

    def project(self, point: Surveyed) -> tuple[float, float]:
        """The distance of a point along this axis, and beside it."""
        east, north = self.end.east - self.start.east, self.end.north - self.start.north
        length = math.hypot(east, north)
        if length < _ROUNDING:
            raise InputError(
                "the line ends where it starts. Give it from one side to the other, in metres "
                "and not in degrees."
            )
        dx, dy = point.east - self.start.east, point.north - self.start.north
        return (dx * east + dy * north) / length, abs(dx * north - dy * east) / length


_ALONG_X = _Axis(Surveyed(0, 0, 0), Surveyed(1, 0, 0))


def profile_of(name: str, line: Line) -> Profile:
    named = {key: line.named[key] for key in POINT_NAMES if key in line.named}
    build = _projected if line.in_grid else _as_given
    profile = build(name, replace(line, named=named))
    warnings = (placed(f"profile {name}", each) for each in (*line.warnings, *profile.warnings))
    return replace(profile, warnings=tuple(warnings))


def _projected(name: str, line: Line) -> Profile:
    surveyed, warnings = _in_order(line.points) if line.rows else (line.points, [])
    axis = _Axis(surveyed[0], surveyed[-1])
    along = [axis.project(point)[0] for point in line.named.values()]
    if turned := bool(along and along[0] > along[-1]):
        surveyed, axis = surveyed[::-1], _Axis(surveyed[-1], surveyed[0])
        text = "its characteristic points show that it starts on land, so it is reversed."
        warnings.append(Notice("profile-reversed", text))
    distances, beside = zip(*map(axis.project, surveyed), strict=True)
    if line.rows:  # in order by now, but for rounding
        distances = tuple(accumulate(distances, max))
    elif back := _first_step_back(distances):
        raise InputError(
            f"point {back[0] + 1} lies {back[1]:.2f} m back along the profile. "
            "Put the points in order, from the water to the land."
        )
    points = _rising(distances, surveyed)
    if (bend := max(beside)) > _OFF_THE_AXIS:
        text = f"it bends {bend:.1f} m away from the straight axis it is projected on."
        warnings.append(Notice("profile-bends", text))
    named = {key: (axis.project(point)[0], point.level) for key, point in line.named.items()}
    warnings += _misplaced(line.named, axis, points, 1)
    return Profile(name, points, named, axis.start[:2], axis.end[:2], tuple(warnings), turned)


def _as_given(name: str, line: Line) -> Profile:
    """A distance that runs back is a typing error or a second profile, so it is not sorted."""
    steps = [b.east - a.east for a, b in pairwise(line.points)]
    sign = -1 if sum(step < 0 for step in steps) > sum(step > 0 for step in steps) else 1
    if back := _first_step_back([sign * point.east for point in line.points]):
        place = f"row {line.rows[back[0]]}" if line.rows else f"point {back[0] + 1}"
        raise InputError(
            f"{place} lies {back[1]:.2f} m back along the profile. Put the points in order of "
            "distance. If there are several profiles, name them in a column 'profile'."
        )
    surveyed = line.points[::sign]
    points = _rising([point.east for point in surveyed], surveyed)
    if points[-1][0] - points[0][0] < _ROUNDING:
        raise InputError("all its points are at one distance. Give it from one side to the other.")
    named = {key: (point.east, point.level) for key, point in line.named.items()}
    profile = Profile(name, points, named, None, None)
    landward = -1 if profile.water_side == "right" else 1
    return replace(profile, warnings=tuple(_misplaced(line.named, _ALONG_X, points, landward)))


def on_distances(named: Mapping[str, Surveyed], line: Line) -> dict[str, Surveyed]:
    """Points in a grid, for a line that has only distances. Its ends and levels must fit them."""
    if not any(point.north for point in named.values()):
        return dict(named)
    ends = [named[key] for key in ("outer_end", "inner_end") if key in named]
    surface = shapely.LineString([(point.east, point.level) for point in line.points])
    low, _, high, _ = surface.bounds
    fits = []
    for origin, sign in ((low, 1), (high, -1)) if len(ends) == 2 else ():
        laid = {
            key: Surveyed(origin + sign * _Axis(*ends).project(point)[0], 0, point.level)
            for key, point in named.items()
        }
        off = max(surface.distance(shapely.Point(each.east, each.level)) for each in laid.values())
        if off <= _OFF_THE_SURFACE:
            fits.append(laid)
    if len(fits) != 1:
        raise InputError(
            "it has distances, but its characteristic points have grid coordinates, and their "
            "two points 'Maaiveld' do not show how they lie on it. Give the survey as x, y and "
            "z, or give the points their distance as X, and 0 as Y."
        )
    return fits[0]


def _in_order(given: Sequence[Surveyed]) -> tuple[Sequence[Surveyed], list[str]]:
    """Each point once, along the line, in the direction that most of the file has."""
    points = list(dict.fromkeys(given))
    one_end = _furthest(points, points[0])
    axis = _Axis(one_end, _furthest(points, one_end))
    along, beside = zip(*map(axis.project, points), strict=True)
    if covariance(range(len(along)), along) < 0:
        along = tuple(-each for each in along)
    if not _first_step_back(along) and max(beside) <= _ANOTHER_LINE:
        return points, []
    ordered: list[Surveyed] = []
    by_distance = sorted(zip(along, points, strict=True))
    for _, group in groupby(by_distance, lambda each: each[0]):
        # A vertical step starts at the end that is nearest to the ground before it.
        before = ordered[-1].level if ordered else 0
        ordered += sorted((each for _, each in group), key=lambda each: abs(each.level - before))
    in_runs = sum(b < a for a, b in pairwise(along)) < len(along) / 10
    scatter = min(max(_OFF_THE_AXIS, _SCATTER * (max(along) - min(along))), _ANOTHER_LINE)
    if max(beside) > scatter or (in_runs and _climb(ordered) > 1.5 * _climb(points) + 1):
        raise InputError(
            "its points do not make one line, also when they are sorted. If there "
            "are several profiles, give each its own name in a column 'profile'."
        )
    text = (
        "its points are out of order, so they are sorted along the line from "
        "({:.2f}, {:.2f}) to ({:.2f}, {:.2f}).".format(*ordered[0][:2], *ordered[-1][:2])
    )
    return ordered, [Notice("profile-sorted", text)]


def _furthest(points: Sequence[Surveyed], origin: Surveyed) -> Surveyed:
    return max(points, key=lambda point: math.dist(point[:2], origin[:2]))


def _climb(points: Sequence[Surveyed]) -> float:
    """Up and down together. Two lines that are sorted into one make a saw, which has much."""
    return sum(abs(b.level - a.level) for a, b in pairwise(points))


def _first_step_back(distances: Sequence[float]) -> tuple[int, float] | None:
    """The index of the first point that lies back by more than rounding, and by how much."""
    behind = (far - own for far, own in zip(accumulate(distances, max), distances, strict=True))
    return next(((index, back) for index, back in enumerate(behind) if back > _ROUNDING), None)


def _rising(distances: Sequence[float], line: Sequence[Surveyed]) -> tuple[Point, ...]:
    """The line as (x, z), with x never falling and no point given twice."""
    points = [(x, point.level) for x, point in zip(accumulate(distances, max), line, strict=True)]
    return (points[0], *(point for previous, point in pairwise(points) if point != previous))


def _misplaced(
    named: Mapping[str, Surveyed], axis: _Axis, points: tuple[Point, ...], landward: int
) -> Iterator[Notice]:
    surface = shapely.LineString(points)
    for key, point in named.items():
        x, beside = axis.project(point)
        off_the_line = surface.distance(shapely.Point(x, point.level))
        if beside > _OFF_THE_AXIS or off_the_line > _OFF_THE_SURFACE:
            text = f"the point '{POINT_NAMES[key]}' does not lie on the surface line."
            yield Notice("point-misplaced", text)
    on_the_surface = [key for key in named if not key.startswith("traffic")]
    for outer, inner in pairwise(on_the_surface):
        if landward * (axis.project(named[outer])[0] - axis.project(named[inner])[0]) > _ROUNDING:
            text = f"the point '{POINT_NAMES[outer]}' lies landward of '{POINT_NAMES[inner]}'."
            yield Notice("point-misplaced", text)
