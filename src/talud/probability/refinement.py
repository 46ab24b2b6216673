"""Where a fragility curve needs its next point for the integral to settle."""

import math
from itertools import pairwise

import numpy as np

from talud.arrays import Floats
from talud.probability.load_integral import CERTAIN, LoadIntegral

# The part of the failure probability that may lie beyond either end of the points.
_OUTSIDE_SHARE = 0.03
# Even between points in a line, β may sag by this part of its change over a segment.
_LEAST_SAG = 0.03
# A segment this many times steeper than the next may hide a jump.
_CLIFF_RATIO = 4.0


def level_outside(
    integral: LoadIntegral, levels: Floats, betas: Floats, bounds: tuple[float, float], gap: float
) -> float | None:
    """A level that brings the bulk of the failure probability within the points."""
    above = integral.levels > levels[-1]
    if integral.shares[above].sum() > _OUTSIDE_SHARE and bounds[1] > levels[-1] + gap:
        level = _level_at_share(integral.levels, integral.shares, 1 - _OUTSIDE_SHARE / 5)
        return min(max(level, levels[-1] + gap), bounds[1])
    # Below the points the worst case is that β rises no further.
    below = integral.levels < levels[0]
    shares = integral.shares_with(np.where(below, betas[0], integral.betas))
    if shares[below].sum() > _OUTSIDE_SHARE and bounds[0] < levels[0] - gap:
        level = _level_at_share(integral.levels, shares, _OUTSIDE_SHARE / 5)
        return max(min(level, levels[0] - gap), bounds[0])
    return None


def level_inside(
    integral: LoadIntegral,
    levels: Floats,
    betas: Floats,
    bounds: tuple[float, float],
    gap: float,
    tolerance: float,
) -> float | None:
    """A level in the segment whose possible sag would change the integrated β most."""
    errors = []
    sags, cliffs = _sags(levels, betas), _cliffs(levels, betas)
    for i, (left, right) in enumerate(pairwise(levels)):
        low, high = max(left, bounds[0]), min(right, bounds[1])
        along = np.clip((integral.levels - left) / (right - left), 0, 1)
        sagged = integral.betas - 4 * sags[i] * along * (1 - along)
        if cliffs[i]:
            sagged = np.where((along > 0) & (along < 1), betas[i + 1], sagged)
        error = integral.reliability_index - integral.index_with(sagged)
        shares = integral.shares_with(sagged) * along * (1 - along)
        if high - low > 2 * gap and math.isfinite(error) and shares.any():
            margin = 0.25 * (high - low)
            centre = float(np.average(integral.levels, weights=shares))
            errors.append((error, min(max(centre, low + margin), high - margin)))
    return max(errors)[1] if sum(error for error, _ in errors) > tolerance else None


def _sags(levels: Floats, betas: Floats) -> Floats:
    """How far β may lie from each chord, w² |β''| / 8, with β'' from the bends at its ends."""
    widths, changes = np.diff(levels), np.diff(betas)
    if len(widths) < 2:
        return 0.5 * np.abs(changes)
    bends = np.pad(2 * np.abs(np.diff(changes / widths)) / (widths[:-1] + widths[1:]), 1)
    sags = np.maximum(bends[:-1], bends[1:]) * widths**2 / 8
    return np.asarray(np.clip(sags, _LEAST_SAG * np.abs(changes), np.abs(changes)))


def _cliffs(levels: Floats, betas: Floats) -> list[bool]:
    """The segments whose whole drop may lie at their start."""
    drops = -np.diff(betas) / np.diff(levels)
    steeper = np.append(drops[:-1] > _CLIFF_RATIO * np.abs(drops[1:]), False)
    return list(steeper | (betas[:-1] >= CERTAIN))


def _level_at_share(levels: Floats, shares: Floats, share: float) -> float:
    return float(np.interp(share, np.cumsum(shares), levels))
