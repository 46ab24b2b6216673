"""One side of a dike, read as slopes between level stretches, up to the first hollow.

The method is in docs/theory/characteristic-points.md. Lines run from the top outwards.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.section.landward import Line, between

LOWEST_DIKE = 0.5  # m
WIDEST_DITCH = 15.0  # m; a wider hollow is a canal

_SHALLOWEST_HOLLOW = 0.4  # m
_HOLLOW_SHAPE = 24.0  # the most width for each metre of mean depth
_HOLLOW_PLAY = 0.1  # m of mean depth
_BANK = 1 / 7  # the gradient at which the side of a hollow starts and ends
_BANK_SHARE = 1 / 4  # of the dike's height; a bank that rises more above its rim is the dike
_BEFORE_RIM = 1.5  # heights of the dike, within which its slope lies straight above a hollow
_EDGE_PLAY = 1.0  # m
_HINTERLAND = 50.0  # m
_SLOPE_SHARE = 0.4  # of the dike's own gradient; what is flatter is no slope
_SLOPE_LIMITS = (1 / 20, 1 / 8)
_UPPER_SLOPE = 2.5  # m of fall that give the dike's own gradient
_ROUGHNESS = 0.15  # m
_LOWEST_SLOPE = 0.3  # m
_LOWEST_STEP = 0.4  # m that a lower slope must fall to belong to the dike
_HIGHEST_STEP = 4.0  # m; more fall than this speaks no more for that
_BERM_SHARE = 0.6  # of the gradient of the slopes above and below it
_SHORTEST_BERM = 2.0  # m
_LOWEST_BERM = 0.25  # m
_LEAST_HELD = 0.35  # m that a berm falls less than the slope would
_MOST_BERM_POINTS = 300


class Side(NamedTuple):
    """`shelf` is the width of level ground that takes one more metre of fall to be a berm.

    A hollow straight under the slope that is wider than `widest_at_toe` is not beside the dike:
    it is the river, or the polder itself. The slope then runs on to its bed.
    """

    shelf: float
    widest_at_toe: float


LAND, WATER = Side(40.0, 2 * WIDEST_DITCH), Side(12.0, WIDEST_DITCH)


@dataclass(frozen=True)
class Reading:
    crest: float
    toe: float
    berm: tuple[float, float] | None
    ditch: tuple[float, float, float, float] | None


class _Hollows(NamedTuple):
    start: Floats
    end: Floats
    mean_depth: Floats
    at_toe: NDArray[np.bool_]


class Relief:
    def __init__(self, s: Floats, z: Floats, side: Side) -> None:
        self._s, self._z, self._side = s, z, side
        self._hollows = _hollows(s, z)

    def read(self, strictness: float = 1.0) -> Reading | None:
        """None without a slope. A strict reading takes less of the ground for the dike."""
        s, z = self._s, self._z
        ditch = self._first_hollow(strictness)
        if ditch:
            s, z = between(s, z, s[0], ditch[0])
        if (fall := z[0] - z.min()) < LOWEST_DIKE:
            return None
        own = _own_gradient(s, z, min(fall, _UPPER_SLOPE))
        flattest = float(np.clip(_SLOPE_SHARE * own, *_SLOPE_LIMITS))
        tops, feet = _slopes(s, z, strictness * flattest)
        if len(tops) == 0:
            return None
        falls = np.minimum(np.minimum(z[tops[1:]], z[feet[:-1]]) - z[feet[1:]], _HIGHEST_STEP)
        away = s[tops[1:]] - s[feet[0]]
        costs = _LOWEST_STEP * np.arange(1, len(tops)) + (away / self._side.shelf) ** 2
        toe = feet[np.r_[0, falls.cumsum() - strictness * costs].argmax()]
        first = slice(tops[0], feet[0])
        crest = tops[0] + (z[first] + strictness * max(flattest, _SLOPE_SHARE * own) * s[first]).argmax()
        berm = _berm(s[crest : toe + 1], z[crest : toe + 1], strictness**0.5)
        return Reading(float(s[crest]), float(s[toe]), berm, ditch)

    def _first_hollow(self, strictness: float) -> tuple[float, float, float, float] | None:
        start, end, mean_depth, at_toe = self._hollows
        width = end - start
        fit = mean_depth - width / (_HOLLOW_SHAPE * strictness)
        is_too_wide = at_toe & (width > self._side.widest_at_toe * strictness**2)
        fits = (fit > -_HOLLOW_PLAY) & ~is_too_wide
        if not fits.any():
            return None
        # One hollow occurs at many levels. Of those around the nearest, the best fit is its rim.
        best = np.where(fits & (start < end[fits].min()), fit, -np.inf).argmax()
        return _corners(self._s, self._z, float(start[best]), float(end[best]))


def _hollows(s: Floats, z: Floats) -> _Hollows:
    """Each pool that is level with a point of the line, but for those high up in the dike."""
    mirrored = [(-end, -start, level) for start, end, level in _pools(-s[::-1], z[::-1])]
    pools = np.array([*_pools(s, z), *mirrored]).reshape(-1, 3)
    _, end, level = pools.T
    whole_height = z[0] - _mean_level(s, z, end, end + _HINTERLAND)
    start, end, level = pools[z[0] - level >= np.maximum(whole_height / 2, LOWEST_DIKE)].T
    height = z[0] - level
    at_toe = np.interp(start - _BEFORE_RIM * height, s, z) > level + _BANK_SHARE * height
    # Ground that falls again behind it shows the far bank to be a ridge, such as a road. A pool
    # against the dike has no edge of its own to go by, so it needs more of that ground.
    behind = _mean_level(s, z, end, end + np.where(at_toe, 4.0, 1.5) * (end - start))
    return _Hollows(start, end, np.minimum(level, behind) - _mean_level(s, z, start, end), at_toe)


def _pools(s: Floats, z: Floats) -> list[tuple[float, float, float]]:
    """From each point back to where the line was last as high, if that is deep enough."""
    along, levels = s.tolist(), z.tolist()
    pools = []
    rims: list[tuple[int, float]] = []  # each with the lowest level since the rim before it
    for end, level in enumerate(levels):
        lowest = level
        while rims and levels[rims[-1][0]] < level:
            lowest = min(lowest, rims.pop()[1])
        if rims and level - lowest >= _SHALLOWEST_HOLLOW - 1e-9:
            i = rims[-1][0]
            share = (levels[i] - level) / (levels[i] - levels[i + 1])
            pools.append((along[i] + share * (along[i + 1] - along[i]), along[end], level))
        rims.append((end, lowest))
    return pools


def _mean_level(s: Floats, z: Floats, start: Floats, end: Floats) -> Floats:
    """The line runs on horizontally past its end."""
    areas = np.r_[0, np.diff(s) * (z[1:] + z[:-1]) / 2].cumsum()
    both = np.array([start, end])
    i = np.searchsorted(s, both, side="right") - 1
    first, last = areas[i] + (both - s[i]) * (z[i] + np.interp(both, s, z)) / 2
    return np.asarray((last - first) / (end - start))


def _corners(s: Floats, z: Floats, start: float, end: float) -> tuple[float, float, float, float]:
    """Both edges of a hollow, and the ends of its bottom between them."""
    inside = np.flatnonzero((s > start) & (s < end))
    lowest, rim = inside[z[inside].argmin()], np.interp(start, s, z)
    gradient, more = min(_BANK, (rim - z[lowest]) / (end - start)), _BANK_SHARE * (z[0] - rim)
    foot, edge = _bank((-s[lowest::-1], z[lowest::-1]), -start, gradient, more)
    return -edge, -foot, *_bank((s[lowest:], z[lowest:]), end, gradient, more)


def _bank(line: Line, rim: float, gradient: float, more: float) -> tuple[float, float]:
    """The foot and the edge of a bank that rises from the lowest point of a hollow.

    One that rises `more` than this above the rim is a dike's slope, and ends at the rim.
    """
    s, z = line
    rise = z - gradient * s
    foot = int(np.where(s < rim, rise, np.inf).argmin())
    past = np.where(s >= max(rim - _EDGE_PLAY, s[foot]), rise, -np.inf)
    has_ended = np.maximum.accumulate(past) - _ROUGHNESS / 2 > past
    edge = int(np.where(np.maximum.accumulate(has_ended), -np.inf, past).argmax())
    return float(s[foot]), float(s[edge]) if z[edge] <= np.interp(rim, s, z) + more else rim


def _own_gradient(s: Floats, z: Floats, fall: float) -> float:
    """The median over equal bands of level, to which level ground adds nothing. At most 1."""
    levels = z[0] - fall * np.linspace(0.01, 0.99, 10)
    i = np.searchsorted(-np.minimum.accumulate(z), -levels)
    at = s[i] - (s[i] - s[i - 1]) * (levels - z[i]) / (z[i - 1] - z[i])
    band = levels[0] - levels[1]
    return float(band / max(np.median(np.diff(at)), band))


def _slopes(s: Floats, z: Floats, flattest: float) -> tuple[list[int], list[int]]:
    """The tops and feet of the stretches that together fall most beyond the flattest gradient.

    Each stretch costs the roughness. The optimum is where that fall turns by more than this.
    """
    falls = (-z - flattest * s).tolist()
    turns, extreme, sign = [], 0, -1
    for i, fall in enumerate([*falls, -np.inf]):
        if (beyond := sign * (fall - falls[extreme])) < -_ROUGHNESS:
            turns.append(extreme)
            extreme, sign = i, -sign
        elif beyond > 0:
            extreme = i
    slopes = [
        (top, foot)
        for top, foot in zip(turns[::2], turns[1::2], strict=True)
        if z[top] - z[foot] >= _LOWEST_SLOPE and z[0] - z[foot] >= LOWEST_DIKE
    ]
    return [top for top, _ in slopes], [foot for _, foot in slopes]


def _berm(s: Floats, z: Floats, strictness: float) -> tuple[float, float] | None:
    """The stretch whose own gradient explains most of the slope, by least squares.

    Of two berms it is the upper one.
    """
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
    return _berm(s[: start + 1], z[: start + 1], strictness) or (float(s[start]), float(s[end]))
