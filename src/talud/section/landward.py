"""Lines as two arrays, s and z, with s rising from the water to the land on either side."""

from typing import TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.section.lines import Points

Line: TypeAlias = tuple[Floats, Floats]


def landward(line: Points | Floats, direction: int) -> Line:
    """A line as s = direction · x, which rises towards the land, and z."""
    x, z = np.asarray(line, dtype=float)[::direction].T
    return direction * x, z.copy()


def as_drawn(s: Floats, z: Floats, direction: int) -> Points:
    """The reverse of `landward`."""
    if direction < 0:
        s, z = -s[::-1], z[::-1]
    return list(zip(s.tolist(), z.tolist(), strict=True))


def between(s: Floats, z: Floats, start: float, end: float) -> Line:
    """The part of a line from start to end."""
    inside = (s > start) & (s < end)
    first, last = np.interp([start, end], s, z)
    return np.r_[start, s[inside], end], np.r_[first, z[inside], last]


def first_at_level(s: Floats, z: Floats, level: float) -> float:
    """Where a line first comes down to a level; its end if it never does."""
    i = int((z <= level).argmax())
    if i == 0:
        return float(s[0] if z[0] <= level else s[-1])
    return float(s[i] + (s[i - 1] - s[i]) * (level - z[i]) / (z[i - 1] - z[i]))


def lower(one: Line, other: Line) -> Line:
    """The lower of two lines, with no more corners than it needs."""
    (s, z), (other_s, other_z) = one, other
    over = z - np.interp(s, other_s, other_z)
    other_over = np.interp(other_s, s, z) - other_z
    if over.max() <= 1e-9 and other_over.max() <= 1e-9:
        return s, z
    all_s = np.concatenate((s, other_s))
    order = all_s.argsort(kind="stable")
    keep = np.concatenate((over <= 1e-9, other_over > 1e-9))[order]
    all_s, over = all_s[order], np.concatenate((over, other_over))[order]
    corners = np.concatenate((all_s[keep], zeros(all_s, over)))
    corners.sort()
    return corners, np.minimum(np.interp(corners, s, z), np.interp(corners, other_s, other_z))


def zeros(s: Floats, value: Floats) -> Floats:
    """Where a line changes its sign."""
    positive = value > 1e-9
    i = (positive[:-1] != positive[1:]).nonzero()[0]
    before, start = value[i], s[i]
    share = np.minimum(np.maximum(before / (before - value[i + 1]), 0.0), 1.0)
    return np.asarray(start + (s[i + 1] - start) * share)


def upper(one: Line, other: Line) -> Line:
    s, z = lower((one[0], -one[1]), (other[0], -other[1]))
    return s, -z
