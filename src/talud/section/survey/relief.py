"""One side of a dike, read as slopes between level stretches, up to the first hollow.

The method is in docs/theory/characteristic-points.md. Lines run from the top outwards.
"""

from typing import NamedTuple

import numpy as np

from talud.arrays import Floats
from talud.section.landward import Line, between, first_at_level
from talud.section.survey.hollows import Corners, Hollows

LOWEST_DIKE = 0.5  # m

_UPPER_SLOPE = 2.5  # m of fall that give the dike's own gradient
_SLOPE_SHARE = 0.4  # of that gradient; what is flatter is no slope
_SLOPE_LIMITS = (1 / 20, 1 / 10)
_STEEPEST_FOOT = 1 / 8
_ROUGHNESS = 0.1  # m
_LOWEST_SLOPE = 0.3  # m
_LOWEST_STEP = 0.5  # m that the slope under a berm falls
_STEP_SHARE = 1 / 4  # of the height above it, that a berm and its slope fall
_WIDEST_BERM = 15.0  # times the height of the dike
_BERM_SHARE = 0.6  # of the gradient of the slopes above and below it
_SHORTEST_BERM = 2.0  # m
_LOWEST_BERM = 0.25  # m
_LEAST_HELD = 0.35  # m that a berm falls less than the slope would
_MOST_BERM_POINTS = 300


class Side(NamedTuple):
    """Widths in m. Wider level ground is the polder or the foreland."""

    widest_berm: float
    widest_hollow_at_toe: float


LAND, WATER = Side(70.0, 30.0), Side(15.0, 15.0)


class Reading(NamedTuple):
    crest: float
    toe: float
    berm: tuple[float, float] | None
    ditch: Corners | None


class Relief:
    def __init__(self, s: Floats, z: Floats, side: Side) -> None:
        self._line, self._side, self._hollows = (s, z), side, Hollows(s, z)

    def read(self, strictness: float = 1.0) -> Reading | None:
        """None without a slope. A strict reading takes less of the ground for the dike."""
        s, z = self._line
        if ditch := self._hollows.first(self._side.widest_hollow_at_toe, strictness):
            s, z = between(s, z, s[0], ditch[0])
        if (fall := z[0] - z.min()) < LOWEST_DIKE:
            return None
        own = _own_gradient(s, z, min(fall, _UPPER_SLOPE))
        flattest = strictness * float(np.clip(_SLOPE_SHARE * own, *_SLOPE_LIMITS))
        if not (slopes := _slopes(s, z, flattest)):
            return None
        toe = _toe((s, z), slopes, self._side.widest_berm, strictness)
        crest = _crest(s[: toe + 1], z[: toe + 1], strictness)
        berm = _berm(s[crest : toe + 1], z[crest : toe + 1], strictness**0.5)
        return Reading(float(s[crest]), float(s[toe]), berm, ditch)


def _toe(line: Line, slopes: list[slice], widest: float, strictness: float) -> int:
    """The foot of the last slope that carries the dike on, or that ends a berm."""
    s, z = line
    toe, *feet = (each.start + _foot(s[each], z[each], strictness) for each in slopes)
    for slope, foot in zip(slopes[1:], feet, strict=True):
        top, drop = slope.start, z[toe] - z[foot]
        carries_on = drop / (s[foot] - s[toe]) / _STEEPEST_FOOT
        ends_berm = min(drop / (z[0] - z[toe]) / _STEP_SHARE, (z[top] - z[foot]) / _LOWEST_STEP)
        is_near = (s[top] - s[toe]) * strictness <= min(widest, _WIDEST_BERM * (z[0] - z[foot]))
        if is_near and max(carries_on, ends_berm) >= strictness:
            toe = foot
    return int(toe)


def _foot(s: Floats, z: Floats, strictness: float) -> int:
    """A slope that flattens out ends where it has lost most of its own gradient."""
    gradient = min(_SLOPE_SHARE * _own_gradient(s, z, z[0] - z[-1]), _STEEPEST_FOOT)
    return int((z + strictness * gradient * s).round(9).argmin())


def _crest(s: Floats, z: Floats, strictness: float) -> int:
    """Where the line gets half as steep as the upper part of its slope."""
    drop = min((z[0] - z[-1]) / 3, 2.0)
    halfway, below = (first_at_level(s, z, z[0] - share * drop) for share in (0.5, 1.0))
    gradient = drop / 2 / max(below - halfway, 1e-3)
    return int(np.where(s < below, z + strictness * gradient / 2 * s, -np.inf).argmax())


def _own_gradient(s: Floats, z: Floats, fall: float) -> float:
    """The median over equal bands of level, to which level ground adds nothing. At most 1."""
    levels = z[0] - fall * np.linspace(0.01, 0.99, 10)
    i = np.searchsorted(-np.minimum.accumulate(z), -levels)
    at = s[i] - (s[i] - s[i - 1]) * (levels - z[i]) / (z[i - 1] - z[i])
    band = levels[0] - levels[1]
    return float(band / max(np.median(np.diff(at)), band))


def _slopes(s: Floats, z: Floats, flattest: float) -> list[slice]:
    """The tops and feet of the stretches that together fall most beyond the flattest gradient.

    Each stretch costs the roughness. The optimum is where that fall turns by more than this.
    """
    falls = (-z - flattest * s).tolist()
    turns, extreme, sign = [], 0, -1
    for i, fall in enumerate([*falls, -np.inf]):
        if (beyond := sign * (fall - falls[extreme])) < -_ROUGHNESS:
            turns.append(extreme)
            extreme, sign = i, -sign
        elif beyond > 1e-9:
            extreme = i
    return [
        slice(top, foot + 1)
        for top, foot in zip(turns[::2], turns[1::2], strict=True)
        if z[top] - z[foot] >= _LOWEST_SLOPE and z[0] - z[foot] >= LOWEST_DIKE
    ]


def _berm(s: Floats, z: Floats, strictness: float) -> tuple[float, float] | None:
    """The stretch whose own gradient explains most of the slope, by least squares."""
    between_slopes = np.flatnonzero((z <= z[0] - _LOWEST_BERM) & (z >= z[-1] + _LOWEST_BERM))
    at = between_slopes[:: 1 + len(between_slopes) // _MOST_BERM_POINTS]
    if len(at) < 2:
        return None
    own = _own_gradient(s, z, z[0] - z[-1])
    above, below = (np.minimum((z[i] - z[at]) / (s[at] - s[i]), 1.0) for i in (0, -1))
    width, fall = s[at] - s[at, None], z[at, None] - z[at]
    is_flat = fall * strictness < _BERM_SHARE * np.minimum(above[:, None], below) * width
    held = np.where(is_flat & (width > 0), np.maximum(own * width - fall, 0.0), 0.0)
    i, j = np.unravel_index((held**2 / np.maximum(width, 1.0)).argmax(), held.shape)
    if held[i, j] < _LEAST_HELD * strictness:
        return None
    start, end, berm = at[i], at[j], fall[i, j] / width[i, j]
    # Each corner lies where the gradient passes the mean of those that meet there.
    start += (z + (above[i] + berm) / 2 * s)[start:end].argmin()
    end = start + (z + (below[j] + berm) / 2 * s)[start : end + 1].argmax()
    if s[end] - s[start] < _SHORTEST_BERM - 1e-6:
        return None
    return float(s[start]), float(s[end])
