"""The first ditch or canal beside a dike. Lines run from the top of the dike outwards."""

from typing import NamedTuple, TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.section.landward import Line

Corners: TypeAlias = tuple[float, float, float, float]

_SHALLOWEST = 0.4  # m
_SHAPE = 24.0  # the most width for each metre of mean depth
_DEPTH_PLAY = 0.1  # m of mean depth
_HINTERLAND = 50.0  # m
_BANK = 1 / 7  # the gradient at which the side of a hollow starts and ends
_BANK_SHARE = 1 / 4  # of the dike's height; a bank that rises more above its rim is the dike
_SPOIL_SHARE = 1 / 2  # of the depth; a far bank that rises more above the rim is a ridge
_BEFORE_RIM = 1.5  # heights of the dike, within which its slope lies straight above a hollow
_EDGE_PLAY = 1.0  # m
_DIP = 0.075  # m that a bank may lag behind its gradient and still go on


class _Pool(NamedTuple):
    start: float
    end: float
    level: float


class Hollows:
    """Each pool that is level with a point of the line, but for those high up in the dike."""

    def __init__(self, s: Floats, z: Floats) -> None:
        mirrored = [(-end, -start, level) for start, end, level in _pools(-s[::-1], z[::-1])]
        pools = np.array([*_pools(s, z), *mirrored]).reshape(-1, 3)
        _, end, level = pools.T
        whole_height = z[0] - _mean_level(s, z, end, end + _HINTERLAND)
        start, end, level = pools[z[0] - level >= np.maximum(whole_height / 2, _SHALLOWEST)].T
        height = z[0] - level
        at_toe = np.interp(start - _BEFORE_RIM * height, s, z) > level + _BANK_SHARE * height
        # Ground that falls again behind it shows the far bank to be a ridge, such as a road. A pool
        # against the dike has no edge of its own to go by, so it needs more of that ground.
        behind = _mean_level(s, z, end, end + np.where(at_toe, 4.0, 1.5) * (end - start))
        self._mean_depth = np.minimum(level, behind) - _mean_level(s, z, start, end)
        self._line, self._start, self._end, self._at_toe = (s, z), start, end, at_toe

    def first(self, widest_at_toe: float, strictness: float) -> Corners | None:
        """A wider pool straight under the slope is the river, or the polder itself."""
        start, end = self._start, self._end
        fit = self._mean_depth - (end - start) / (_SHAPE * strictness)
        is_too_wide = self._at_toe & (end - start > widest_at_toe * strictness**2)
        fits = (fit > -_DEPTH_PLAY) & ~is_too_wide
        if not fits.any():
            return None
        # One hollow occurs at many levels. Of those around the nearest, the best fit is its rim.
        best = np.where(fits & (start < end[fits].min()), fit, -np.inf).argmax()
        return _corners(*self._line, float(start[best]), float(end[best]))


def _pools(s: Floats, z: Floats) -> list[_Pool]:
    """From each point back to where the line was last as high, if that is deep enough."""
    along, levels = s.tolist(), z.tolist()
    pools = []
    rims: list[tuple[int, float]] = []  # each with the lowest level since the rim before it
    for end, level in enumerate(levels):
        lowest = level
        while rims and levels[rims[-1][0]] < level:
            lowest = min(lowest, rims.pop()[1])
        if rims and level - lowest >= _SHALLOWEST - 1e-9:
            i = rims[-1][0]
            share = (levels[i] - level) / (levels[i] - levels[i + 1])
            pools.append(_Pool(along[i] + share * (along[i + 1] - along[i]), along[end], level))
        rims.append((end, lowest))
    return pools


def _mean_level(s: Floats, z: Floats, start: Floats, end: Floats) -> Floats:
    """The line runs on horizontally past its end."""
    areas = np.r_[0, np.diff(s) * (z[1:] + z[:-1]) / 2].cumsum()
    both = np.array([start, end])
    i = np.searchsorted(s, both, side="right") - 1
    first, last = areas[i] + (both - s[i]) * (z[i] + np.interp(both, s, z)) / 2
    return np.asarray((last - first) / (end - start))


def _corners(s: Floats, z: Floats, start: float, end: float) -> Corners:
    """Both edges of a hollow, and the ends of its bottom between them."""
    inside = np.flatnonzero((s > start) & (s < end))
    lowest, rim = inside[z[inside].argmin()], np.interp(start, s, z)
    gradient, more = min(_BANK, (rim - z[lowest]) / (end - start)), _BANK_SHARE * (z[0] - rim)
    foot, edge = _bank((-s[lowest::-1], z[lowest::-1]), -start, gradient, more)
    spoil = min(more, _SPOIL_SHARE * (rim - z[lowest]))
    return -edge, -foot, *_bank((s[lowest:], z[lowest:]), end, gradient, spoil)


def _bank(line: Line, rim: float, gradient: float, more: float) -> tuple[float, float]:
    """The foot and the edge of a bank that rises from the lowest point of a hollow.

    One that rises `more` than this above the rim is a dike or a ridge, and ends at the rim.
    """
    s, z = line
    rise = z - gradient * s
    foot = int(np.where(s < rim, rise, np.inf).argmin())
    past = np.where(s >= max(rim - _EDGE_PLAY, s[foot]), rise, -np.inf)
    has_ended = np.maximum.accumulate(past) - _DIP > past
    edge = int(np.where(np.maximum.accumulate(has_ended), -np.inf, past).argmax())
    return float(s[foot]), float(s[edge]) if z[edge] <= np.interp(rim, s, z) + more else rim
