"""The line through a cloud of damage factors γ and indices β (CAL 8.2.1, COV 3.3.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from talud.arrays import Floats
from talud.errors import InputError
from talud.results import Result
from talud.studies.calibration.cloud import Point
from talud.studies.calibration.settings import Settings

FEWEST_POINTS, FEWEST_CASES = 6, 3
_QUANTILE = 0.84  # standard errors below the mean: the 20% quantile
_RESAMPLES = 2000
_TAIL = 0.025
_STEEPEST = 2.0

Interval = tuple[float, float]


@dataclass(frozen=True)
class Fit(Result):
    """The rule γ = slope · β + intercept, on whose unsafe side 20% of the points are expected.

    The same slope with `mean_intercept` runs through the middle, and with
    `mean_probability_intercept` meets the reference index in the mean failure probability.
    `standard_error` is in β. `damage_factor` is the rule's at the reference index. The intervals
    hold 95%, from resampling cases.
    """

    slope: float
    intercept: float
    mean_intercept: float
    mean_probability_intercept: float
    standard_error: float
    correlation: float
    damage_factor: float
    slope_interval: Interval
    intercept_interval: Interval
    damage_factor_interval: Interval
    points: int
    cases: int

    def expected_index(self, damage_factor: float) -> float:
        return (damage_factor - self.mean_intercept) / self.slope


def fit_rule(points: Sequence[Point], settings: Settings) -> Fit:
    """Refuses too few points, and points in which β does not clearly rise with γ."""
    names, case = np.unique([each.case for each in points], return_inverse=True)
    if len(points) < FEWEST_POINTS or len(names) < FEWEST_CASES:
        raise InputError(
            f"{len(points)} points of {len(names)} cases are too few for a fit. "
            f"Give at least {FEWEST_POINTS} points of {FEWEST_CASES} cases."
        )
    factor, index = np.array([(each.damage_factor, each.reliability_index) for each in points]).T
    terms = [np.ones_like(index), index, factor, index**2, factor**2, index * factor]
    by_case = np.array([np.bincount(case, each) for each in terms])
    slope, middle, error, correlation = map(float, _lines(by_case.sum(axis=1), settings))
    rng, count = np.random.default_rng(settings.seed), len(names)
    draws = (
        np.bincount(rng.integers(count, size=count), minlength=count) for _ in range(_RESAMPLES)
    )
    slopes, middles, errors, correlations = _lines(
        np.transpose([by_case @ each for each in draws]), settings
    )
    _require_trend(slope, correlation, len(points), correlations)

    reference, rising = settings.reference_index, correlations > 0
    intercept = middle + _QUANTILE * error * slope
    slopes, intercepts = slopes[rising], (middles + _QUANTILE * errors * slopes)[rising]
    residuals = index - (factor - middle) / slope
    return Fit(
        slope=slope,
        intercept=intercept,
        mean_intercept=middle,
        mean_probability_intercept=middle + slope * _margin_for_mean(residuals, reference),
        standard_error=error,
        correlation=correlation,
        damage_factor=slope * reference + intercept,
        slope_interval=_interval(slopes),
        intercept_interval=_interval(intercepts),
        damage_factor_interval=_interval(slopes * reference + intercepts),
        points=len(points),
        cases=count,
    )


def _lines(sums: Floats, settings: Settings) -> tuple[Floats, Floats, Floats, Floats]:
    """The slope, the mean intercept, the error in β and the correlation; NaN without spread.

    CAL regresses β on γ and inverts the line. COV regresses γ on β.
    """
    count, index, factor, index_squared, factor_squared, product = sums
    bb, gg = index_squared - index**2 / count, factor_squared - factor**2 / count
    bg = product - index * factor / count
    spread = (bb > 1e-10 * index_squared) & (gg > 1e-10 * factor_squared) & (count > 2)
    bg = np.where(spread, bg, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = gg / bg if settings.of_slope else bg / bb
        left = np.maximum(bb - 2 * bg / slope + gg / slope**2, 0)
        error, correlation = np.sqrt(left / (count - 2)), bg / np.sqrt(bb * gg)
        return slope, (factor - slope * index) / count, error, correlation


def _require_trend(slope: float, correlation: float, count: int, resampled: Floats) -> None:
    """Student's test on the points; and, as berms of one dike go together, one on the cases."""
    t = float(stdtrit(count - 2, 1 - _TAIL))
    significant = correlation > t / math.sqrt(count - 2 + t**2)
    if not significant or np.mean(resampled <= 0) > _TAIL or slope > _STEEPEST:
        found = "they do not vary" if math.isnan(correlation) else f"correlation {correlation:.2f}"
        raise InputError(
            f"The {count} points show no clear rise of the reliability index with the factor of "
            f"safety ({found}), so no rule is fitted. Add cases over a wider range."
        )


def _margin_for_mean(residuals: Floats, target: float) -> float:
    """How far above the target the mean β has to lie for the mean probability to meet it."""
    low, high = -float(residuals.max()), -float(residuals.min())
    for _ in range(50):
        margin = (low + high) / 2
        too_likely = ndtr(-(target + margin + residuals)).mean() > ndtr(-target)
        low, high = (margin, high) if too_likely else (low, margin)
    return high


def _interval(values: Floats) -> Interval:
    low, high = np.quantile(values, [_TAIL, 1 - _TAIL]).tolist()
    return low, high
