"""Proven strength: the fragility curve, given that the slope has survived (CAL E.2, PWP 5.1).

A day and the future often correlate above 0.99. The update then hangs on the little that differs,
and two linearised limit states get that wrong. So at each level the failures are sampled, on
planes that are cut once, to find the share of them that would have survived the days.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.fixed_plane import Anchored
from talud.mechanisms.inner_slope.fragility import SlopeFragility, crest_level, refined
from talud.mechanisms.inner_slope.levels import AtLevel, SlopeCase
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.modes import Mode
from talud.mechanisms.inner_slope.survival import Observation, SurvivedDays
from talud.probability import (
    Distribution,
    FragilityCurve,
    FragilityPoint,
    IntegratedReliability,
    series_system,
)
from talud.section.water import WATER_LEVEL

# Below this, the model says that the dike should have failed on that day.
_UNLIKELY = 0.05
_SAMPLES = 10_000
# What is new each time is sampled this much wider, since it has to be extreme twice.
_WIDER = 1.5


@dataclass(frozen=True, eq=False)
class ProvenStrength:
    curve: FragilityCurve
    annual: IntegratedReliability
    survival_probability: float
    warnings: tuple[str, ...]


def proven_strength(
    case: SlopeCase, prior: SlopeFragility, observations: Sequence[Observation], load: Distribution
) -> ProvenStrength:
    days = SurvivedDays(case, observations)
    log_survival = _log_survival(days, prior.slope_at(prior.levels[0].water_level))

    @cache
    def updated(level: AtLevel) -> FragilityPoint:
        if math.isinf(level.reliability_index):
            return level.point
        share = _share_surviving(prior.slope_at(level.water_level), level.modes, days, case.seed)
        log_failure = log_ndtr(-level.reliability_index) + min(math.log(share) - log_survival, 0)
        return replace(level.point, reliability_index=-float(ndtri_exp(log_failure)))

    if solver := prior.solver:
        crest = crest_level(case.section)
        first = [each.water_level for each in prior.levels]
        first += [min(each.level, crest) for each in observations]
        curve, _ = refined(lambda level: updated(solver.at(level)), first, load, crest)
    else:
        curve = FragilityCurve(updated(level) for level in prior.levels)
    annual, survival = curve.integrate(load, load_name=WATER_LEVEL), math.exp(log_survival)
    warnings = [each for each in annual.warnings if "rises with the load" not in each]
    if survival < _UNLIKELY:
        warnings.append(
            f"By the model, the dike had a chance of {survival:.1%} to survive what it did. The "
            "update rests on that, so check the soils and the conditions of that day."
        )
    return ProvenStrength(curve, annual, survival, tuple(warnings))


def _log_survival(days: SurvivedDays, future: UncertainSlope) -> float:
    between = days.correlations(future)
    each_day = [series_system([mode.reliability for mode in modes]) for modes in days.modes]
    present = {k: rho for k, rho in between.items() if any(k in each.alphas for each in each_day)}
    return float(log_ndtr(series_system(each_day, correlations=present).reliability_index))


def _share_surviving(
    future: UncertainSlope, modes: Sequence[Mode], days: SurvivedDays, seed: int
) -> float:
    """P(all days survived | failure). One sample more counts as surviving, so it is never 0."""
    variables, columns = days.joint(future)
    between, count = days.correlations(future), len(future.variables)
    new = [i >= count or name in between for i, name in enumerate(variables.names)]
    # With failure more likely than not, the origin is in the midst of it.
    points = [mode.reliability.design_point if mode.index > 0 else {} for mode in modes]
    centres = np.array([variables.to_standard_normal(point) for point in points])
    u, log_weights = _around(centres, np.where(new, _WIDER, 1.0), np.random.default_rng(seed))
    x = variables.from_standard_normal(u)
    failed = _lowest(future, modes, x[:, :count]) < 0
    x, log_weights = x[failed], log_weights[failed]
    if not len(x):
        return 1.0
    survived = np.ones(len(x), dtype=bool)
    for solver, own, taken in zip(days.solvers, days.modes, columns, strict=True):
        # A day was survived on its own worst planes, and on those of the future too.
        survived &= _lowest(solver.slope, [*own, *modes], x[:, taken]) > 0
    weights = np.exp(log_weights - logsumexp(log_weights))
    return float(weights[survived].sum() + 1 / len(weights))


def _around(centres: Floats, spread: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Samples from a mixture of normals, and the logarithms of their relative weights."""
    noise = rng.standard_normal((_SAMPLES, len(spread)))
    u = centres[np.arange(_SAMPLES) % len(centres)] + spread * noise
    drawn = logsumexp(
        [-0.5 * (((u - centre) / spread) ** 2).sum(axis=1) for centre in centres], axis=0
    )
    return u, -0.5 * (u**2).sum(axis=1) - drawn


def _lowest(slope: UncertainSlope, modes: Sequence[Mode], x: Floats) -> Floats:
    """Z over the planes of some modes. A plane without equilibrium proves nothing."""
    lowest = np.full(len(x), np.inf)
    for mode in modes:
        try:
            anchor = slope.vector(mode.reliability.design_point)
            lowest = np.fmin(lowest, Anchored(slope, mode.plane, anchor).tabulated()(x))
        except CalculationError:
            continue
    return lowest
