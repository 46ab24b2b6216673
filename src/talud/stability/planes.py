"""Slip planes, and the method that goes with each."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import Any, ClassVar, TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError, suggest
from talud.section.lines import MAX_X, MAX_Z, Point, Points, as_line, as_point
from talud.section.values import check_range

MAX_POINTS = 1000


class Method(StrEnum):
    BISHOP = "bishop"
    UPLIFT_VAN = "uplift-van"
    SPENCER = "spencer"

    @classmethod
    def named(cls, name: str) -> "Method":
        try:
            return cls(str(name).strip().casefold().replace("_", "-").replace(" ", "-"))
        except ValueError:
            raise InputError(f"Unknown method '{name}'. {suggest(name, cls)}") from None

    @property
    def label(self) -> str:
        return self.value.title()


@dataclass(frozen=True)
class Circle:
    """Bishop's plane."""

    centre: Point
    radius: float
    method: ClassVar[Method] = Method.BISHOP

    def __post_init__(self) -> None:
        object.__setattr__(self, "centre", as_point(self.centre, "The centre of the circle"))
        check_range("The radius of the circle", self.radius, 1e-3, MAX_X, "m")

    def numbers(self) -> Floats:
        return np.array([*self.centre, self.radius])

    def level_at(self, x: Floats) -> Floats:
        return _arc(self.centre, self.radius, x)

    def to_dict(self) -> dict[str, Any]:
        return {"method": self.method.value, "centre": list(self.centre), "radius": self.radius}


@dataclass(frozen=True)
class UpliftVanPlane:
    """An active circle and a passive one, joined by a horizontal bar that touches both."""

    active_centre: Point
    passive_centre: Point
    bar_level: float
    method: ClassVar[Method] = Method.UPLIFT_VAN

    def __post_init__(self) -> None:
        for name in ("active_centre", "passive_centre"):
            object.__setattr__(self, name, as_point(getattr(self, name), name))
        check_range("bar_level", self.bar_level, -MAX_Z, MAX_Z, "m")
        if min(self.active_centre[1], self.passive_centre[1]) <= self.bar_level:
            raise InputError("Both centres of an Uplift-Van plane must lie above its bar.")

    def numbers(self) -> Floats:
        return np.array([*self.active_centre, *self.passive_centre, self.bar_level])

    def level_at(self, x: Floats) -> Floats:
        left, right = sorted([self.active_centre, self.passive_centre], key=lambda each: each[0])
        return np.maximum(
            _arc(left, left[1] - self.bar_level, np.minimum(x, left[0])),
            _arc(right, right[1] - self.bar_level, np.maximum(x, right[0])),
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method.value,
            "active_centre": list(self.active_centre),
            "passive_centre": list(self.passive_centre),
            "bar_level": self.bar_level,
        }


@dataclass(frozen=True)
class Polyline:
    """Spencer's plane. Its ends lie on the surface or above it."""

    points: Points
    method: ClassVar[Method] = Method.SPENCER

    def __post_init__(self) -> None:
        points = tuple(dict.fromkeys(as_line(self.points, "The slip plane", 2)))
        if not 2 <= len(points) <= MAX_POINTS:
            raise InputError(f"Give the slip plane from 2 to {MAX_POINTS} different points.")
        for before, after in pairwise(points):
            if before[0] == after[0]:
                raise InputError(f"The slip plane is vertical at x = {after[0]:g}. Tilt that part.")
        object.__setattr__(self, "points", points)

    def numbers(self) -> Floats:
        return np.array(self.points).ravel()

    def level_at(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, *np.array(self.points).T))

    def to_dict(self) -> dict[str, Any]:
        return {"method": self.method.value, "points": [list(point) for point in self.points]}


SlipPlane: TypeAlias = Circle | UpliftVanPlane | Polyline


def plane_from(method: Method, numbers: Floats) -> SlipPlane:
    """The inverse of a plane's `numbers`."""
    each = numbers.tolist()
    if method is Method.BISHOP:
        return Circle((each[0], each[1]), each[2])
    if method is Method.UPLIFT_VAN:
        return UpliftVanPlane((each[0], each[1]), (each[2], each[3]), each[4])
    return Polyline(list(zip(each[::2], each[1::2], strict=True)))


def stacked(planes: list[Floats]) -> Floats:
    """Planes as the rows of one array. Shorter polylines repeat their last point."""
    if len(sizes := set(map(len, planes))) == 1:
        return np.array(planes)
    rows = np.empty((len(planes), max(sizes)))
    for row, plane in zip(rows, planes, strict=True):
        row[: len(plane)] = plane
        row[len(plane) :: 2], row[len(plane) + 1 :: 2] = plane[-2:]
    return rows


def _arc(centre: Point, radius: float, x: Floats) -> Floats:
    return centre[1] - np.sqrt(np.maximum(radius**2 - (x - centre[0]) ** 2, 0))
