"""What survived days prove for the slides of a chain.

On such a day the intact dike did not slide. It says nothing about a damaged profile as such, but
it rules out the weak soils, and those are the same in every slide.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.mechanisms.inner_slope.levels import FULL, Levels, LevelSolver
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.mechanisms.inner_slope.pool import Pool, together
from talud.mechanisms.inner_slope.proven import joint_event, proven_strength
from talud.mechanisms.inner_slope.survival import Observation, joint_variables
from talud.probability import Distribution, FragilityPoint, Linearised, parallel_system
from talud.probability.linearised import LinearLimitState
from talud.probability.systems import SystemReliability

# The standard error of β for one slide. Above this index it is not worth more than one batch.
_ERROR, _NEGLIGIBLE, _MOST_SAMPLES = 0.04, 8.0, 400


class Proof:
    """`first` is the first slide given the survival, as `talud assess` has it."""

    def __init__(
        self,
        case: SlopeCase,
        prior: SlopeFragility,
        observations: Sequence[Observation],
        load: Distribution,
    ) -> None:
        self.first = proven_strength(case, prior, observations, load)
        self.levels = [each.level for each in observations]
        self._case, self._observations = case, observations
        self._pool, self._rng = prior.at_design_point.pool, np.random.default_rng(case.seed)
        days = [LevelSolver(replace(case, section=e.section), self._pool) for e in observations]
        self._days = [each.slope for each in days]
        joint, columns = joint_variables(prior.slope, self._days, observations)
        self._held = [
            _held(day.at(level, _ERROR).point, [joint.names[n] for n in own], joint.correlations)
            for day, level, own in zip(days, self.levels, columns, strict=True)
        ]

    def index(self, solver: LevelSolver, level: float) -> float:
        """β of one slide given the survival, along the same lines as the days (CAL E.2)."""
        known = {name for each in (solver.slope, *self._days) for name in each.kinds}
        # A load that has gone with a slide has no correlation left.
        observations = [
            replace(each, correlations={k: v for k, v in each.correlations.items() if k in known})
            for each in self._observations
        ]
        event = joint_event(self._case, solver.slope, self._days, observations, solver.case.where)
        pool = Pool(together(solver.pool.planes, self._pool.planes))
        survival = self.first.survival_probability
        levels = Levels(lambda at: replace(event, level=at), pool, self._rng, FULL, survival)
        sampler = levels.sampler(level)
        while (
            sampler.error > _ERROR
            and sampler.index < _NEGLIGIBLE
            and sampler.samples < _MOST_SAMPLES
        ):
            sampler.add_batch()
        return sampler.index

    def all_of(self, priors: Sequence[Linearised], indices: Sequence[float]) -> SystemReliability:
        """A chain of slides, each of which has one of these `indices` given the survival.

        P(all | S) = P(slide k | S) P(the others | slide k, S). Planes give the last factor only,
        in which the error of a plane that nearly coincides with a day's cancels. That holds for
        any k, and the highest probability is taken.
        """
        system, own = parallel_system(priors), log_ndtr(-np.array(indices))
        every = _log_chance([*priors, *self._held])
        others = [every - _log_chance([each, *self._held]) for each in priors]
        chances = own + [each if math.isfinite(each) else 0.0 for each in others]
        return replace(
            system,
            reliability_index=-float(ndtri_exp(min(chances.max(), own.min()))),
            dependent_index=max(indices),
            independent_index=-float(ndtri_exp(own.sum())),
        )


def _held(
    day: FragilityPoint, names: Sequence[str], correlations: dict[tuple[str, str], float]
) -> LinearLimitState:
    """The plane beyond which a day held. `names` are its variables beside those of the future."""
    alphas = {}
    for (name, alpha), own in zip(day.alphas.items(), names, strict=True):
        rho = 1.0 if own == name else correlations.get((name, own), 0.0)
        alphas[own] = -alpha * math.sqrt(1 - rho**2)
        alphas[name] = -alpha * rho
    return LinearLimitState(-day.reliability_index, alphas, day.correlations)


def _log_chance(planes: Sequence[Linearised]) -> float:
    return float(log_ndtr(-parallel_system(planes).reliability_index))
