"""Points and lines in the plane of a cross-section: x along it, z up, both in metres."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError

Point: TypeAlias = tuple[float, float]
Points: TypeAlias = Sequence[Point]

# Wide enough for national grid coordinates, and small enough to keep millimetres exact.
MAX_X = 1e6
MAX_Z = 1e4


class _Line(tuple[Point, ...]):
    """Marks a line as checked. A water model hands in the same lines for every sample."""

    __slots__ = ()


def as_points(points: Iterable[Iterable[float]], name: str, at_least: int) -> tuple[Point, ...]:
    """Checked points, as tuples that nobody can change afterwards."""
    try:
        checked = tuple([(float(x), float(z)) for x, z in points])
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of points, each as [x, z].") from None
    if len(checked) < at_least:
        raise InputError(f"{name} has {len(checked)} points. Give at least {at_least}.")
    for x, z in checked:
        if not (-MAX_X <= x <= MAX_X and -MAX_Z <= z <= MAX_Z):
            raise InputError(
                f"{name} has the point ({x:g}, {z:g}). Give coordinates in metres, "
                f"with x within {MAX_X:,.0f} and z within {MAX_Z:,.0f} of zero."
            )
    return checked


def as_point(point: Iterable[float], name: str) -> Point:
    return as_points([point], name, 1)[0]


def as_line(points: Iterable[Iterable[float]], name: str, at_least: int = 1) -> tuple[Point, ...]:
    """A checked line from left to right. It may have vertical steps, but may not turn back."""
    if type(points) is _Line and len(points) >= at_least:
        return points
    line = as_points(points, name, at_least)
    if line[0][0] > line[-1][0]:
        line = line[::-1]
    for (before, _), (x, z) in pairwise(line):
        if x < before:
            raise InputError(
                f"{name} turns back at ({x:g}, {z:g}). Give its points in the order of x."
            )
    return _Line(line)


def level_at(line: Points | Floats, x: Floats | float) -> Floats:
    """The level of a line, which runs on horizontally past its ends."""
    points = np.asarray(line, dtype=float)
    return np.asarray(np.interp(x, points[:, 0], points[:, 1]))
