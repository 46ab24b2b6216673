"""Few of the points of a dense survey, with a level that stays within 2 cm of it."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.section.lines import Points, as_line

TOLERANCE = 0.02  # m

_WITHIN = TOLERANCE - 1e-7  # so that rounding does not decide on levels in whole centimetres
_SAME_X = 1e-6
_MOST_CORNERS = 50
_CANDIDATES = 24


def thinned(points: Points | Floats, keep: Iterable[float] = ()) -> Points:
    """A subset of a line, from left to right, whose level is everywhere within `TOLERANCE`.

    The ends and vertical steps stay. So does the point at each x in `keep`, or else both of its
    neighbours. Noise beyond the tolerance stays too, so a rough survey keeps many points.
    """
    line = np.array(as_line(points, "The surface", 2))
    line = line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]
    x, z = line.T
    steps, wanted = np.flatnonzero(np.diff(x) == 0), np.fromiter(keep, dtype=float)
    before = np.searchsorted(x, wanted + _SAME_X) - 1
    after = np.searchsorted(x, wanted - _SAME_X)
    fixed = np.unique(np.r_[0, steps, steps + 1, before, after, len(x) - 1].clip(0, len(x) - 1))
    kept = np.zeros(len(x), dtype=bool)
    kept[fixed] = True
    for first, last in pairwise(fixed):
        if last > first + 1:
            part = slice(first, last + 1)
            kept[part] = _either_way(x[part], z[part])
    return as_line(line[kept].tolist(), "The surface")


def _either_way(x: Floats, z: Floats) -> NDArray[np.bool_]:
    """Which points stay. A line and its mirror image are worked through from the same end."""
    widths = np.diff(x)
    lopsided = np.r_[z - z[::-1], widths - widths[::-1]]
    lopsided = lopsided[np.abs(lopsided) > 1e-8]
    if len(lopsided) == 0 and np.abs(z - z[0]).max() > _WITHIN:
        half = (len(x) + 1) // 2
        left = _one_way(x[:half], z[:half])
        return np.concatenate((left, left[::-1][len(x) % 2 :]))
    if len(lopsided) and lopsided[0] > 0:
        return _one_way(-x[::-1], z[::-1])[::-1]
    return _one_way(x, z)


def _one_way(x: Floats, z: Floats) -> NDArray[np.bool_]:
    kept = np.zeros(len(x), dtype=bool)
    kept[_corners(x, z) or _fewest(x.tolist(), z.tolist())] = True
    return kept


def _corners(x: Floats, z: Floats) -> list[int] | None:
    """Douglas and Peucker's points, if they are few. They are true corners, or peaks of noise."""
    kept, open_parts = [0, len(x) - 1], [(0, len(x) - 1)]
    while open_parts and len(kept) <= _MOST_CORNERS:
        first, last = open_parts.pop()
        ends, part = [first, last], slice(first, last + 1)
        off = np.abs(z[part] - np.interp(x[part], x[ends], z[ends]))
        if off.max() > _WITHIN:
            worst = first + int(off.round(8).argmax())
            kept.append(worst)
            open_parts += [(first, worst), (worst, last)]
    return None if open_parts else kept


def _fewest(x: list[float], z: list[float]) -> list[int]:
    """The shortest path over chords that stay within the tolerance (Imai and Iri).

    Each round goes on from only the farthest points that it has reached, which keeps it linear.
    """
    last, came_from, front = len(x) - 1, {0: 0}, [0]
    while last not in came_from:
        reached = []
        for start in front:
            x0, z0, low, high = x[start], z[start], -math.inf, math.inf
            for end in range(start + 1, last + 1):
                width = x[end] - x0
                gradient, play = (z[end] - z0) / width, _WITHIN / width
                if low <= gradient <= high and end not in came_from:
                    came_from[end] = start
                    reached.append(end)
                if gradient - play > low:
                    low = gradient - play
                if gradient + play < high:
                    high = gradient + play
                if low > high:
                    break
        front = sorted(reached, reverse=True)[:_CANDIDATES]
    path = [last]
    while path[-1]:
        path.append(came_from[path[-1]])
    return path
