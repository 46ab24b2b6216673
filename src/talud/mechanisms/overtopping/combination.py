"""P(F | h) = (1 − w) Φ(−β_dry) + w Φ(−β_saturated), as one fragility curve (CAL 10.3 B)."""

from itertools import pairwise

import numpy as np
from scipy.special import log_ndtr, ndtr

from talud.arrays import Floats
from talud.mechanisms.overtopping.chance import OVERTOPPING, Chance
from talud.probability import FragilityCurve, FragilityPoint
from talud.probability.linearised import Planes
from talud.probability.load_integral import CERTAIN
from talud.probability.mixture import mixed_index, normalised
from talud.probability.normal import log_density

_SAG = 0.004  # in β, that the curve may lie from the line between its points
_STEP = 1e-4  # m between the two points of a jump
_ALONG = np.array([0.25, 0.5, 0.75])


def combined_curve(
    dry: FragilityCurve, saturated: FragilityCurve, chance: Chance, lowest: float
) -> FragilityCurve:
    """From the `lowest` level on, with as many points as it takes for β to be linear between."""

    def index(level: float) -> float:
        return combined_index(dry, saturated, chance, level)

    def refined(low: float, high: float) -> list[float]:
        """The levels after `low`."""
        chord = index(low) + _ALONG * (index(high) - index(low))
        found = [index(low + each * (high - low)) for each in _ALONG.tolist()]
        if high - low < 2 * _STEP or np.abs(found - chord).max() <= _SAG:
            return [high]
        return [*refined(low, (low + high) / 2), *refined((low + high) / 2, high)]

    known = {point.level for curve in (dry, saturated) for point in curve.points}
    known |= {*chance.breaks, chance.crest + 1}
    for level in chance.breaks:
        sides = (level - _STEP, level + _STEP)
        known |= {each for each in sides if abs(index(each) - index(level)) > _SAG}
    first, *_ = knots = sorted({min(lowest, *known), *known})
    levels = [first, *(each for pair in pairwise(knots) for each in refined(*pair))]
    return FragilityCurve(_point(dry, saturated, chance, each) for each in levels)


def combined_index(
    dry: FragilityCurve, saturated: FragilityCurve, chance: Chance, level: float
) -> float:
    betas = np.array([each.reliability_index_at(level) for each in (dry, saturated)])
    return float(np.clip(mixed_index(_log_weights(chance, level), betas), -CERTAIN, CERTAIN))


def saturated_share(
    dry: FragilityCurve, saturated: FragilityCurve, chance: Chance, level: float
) -> float:
    """Of the failures at one level."""
    betas = np.array([each.reliability_index_at(level) for each in (dry, saturated)])
    return float(normalised(_log_weights(chance, level) + log_ndtr(-betas))[1])


def _log_weights(chance: Chance, level: float) -> Floats:
    return np.asarray(log_ndtr(chance.variate(np.array([level])) * [-1, 1]))


def _point(
    dry: FragilityCurve, saturated: FragilityCurve, chance: Chance, level: float
) -> FragilityPoint:
    """The alphas point to the mean of the failures, with a variable that decides on overtopping."""
    planes = Planes([dry.at(level), saturated.at(level)])
    gap = float(np.diff(ndtr(-planes.betas))[0])
    with np.errstate(divide="ignore"):
        by_waves = log_density(chance.variate(np.array([level]))) + np.log(abs(gap))
    moments = normalised(np.r_[_log_weights(chance, level) + log_density(planes.betas), by_waves])
    mean = np.append(moments[:2] @ planes.alphas, -np.sign(gap) * moments[2])
    mean /= np.linalg.norm(mean) or 1
    alphas = planes.named(mean[:-1]) | {OVERTOPPING: float(mean[-1]) + 0.0}
    index = combined_index(dry, saturated, chance, level)
    return FragilityPoint(level, index, alphas, planes.correlations)
