"""Proven strength: the fragility curve, given that the slope has survived (CAL E.2, PWP 5.1).

A day and the future often correlate above 0.99, so the update hangs on the little that differs.
Both are therefore followed along the same lines, on the same planes: what counts is the stretch
of a line on which the future fails and the day does not yet.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from talud.mechanisms.inner_slope.annual import SlopeFragility, crest_level
from talud.mechanisms.inner_slope.given_water import Event
from talud.mechanisms.inner_slope.levels import Effort, Levels, LevelSolver
from talud.mechanisms.inner_slope.limit_state import SlopeCase, UncertainSlope
from talud.mechanisms.inner_slope.margins import Margins
from talud.mechanisms.inner_slope.over_levels import over_drawn_levels, over_levels
from talud.mechanisms.inner_slope.over_water import MOST_SAMPLES, WaterSampler
from talud.mechanisms.inner_slope.peaks import Peaks
from talud.mechanisms.inner_slope.pool import Pool
from talud.mechanisms.inner_slope.survival import Observation, joint_variables
from talud.notices import Notice, code_of
from talud.probability import (
    Distribution,
    FragilityCurve,
    IntegratedReliability,
    failure_probability,
)
from talud.probability.conditioning import Split
from talud.probability.fragility_curve import RISING
from talud.section.water import WATER_LEVEL
from talud.stability.analysis import PlaneOrSearch

# Below this, the model says that the dike should have failed on that day.
_LEAST_SURVIVAL = 0.05
UNLIKELY = "unlikely-survival"


@dataclass(frozen=True, eq=False)
class ProvenStrength:
    curve: FragilityCurve
    annual: IntegratedReliability
    standard_error: float
    survival_probability: float
    warnings: tuple[str, ...]


def proven_strength(
    case: SlopeCase,
    prior: SlopeFragility,
    observations: Sequence[Observation],
    load: Distribution,
    trial: Effort | None = None,
) -> ProvenStrength:
    """A `trial` has an effort of its own, and leaves the planes of the `prior` as they are."""
    pool, effort = prior.at_design_point.pool, trial or prior.at_design_point.effort
    pool = Pool(pool.planes) if trial else pool
    rng = np.random.default_rng(case.seed)
    days = [LevelSolver(replace(case, section=e.section), pool, effort) for e in observations]
    survival = _survival(case, days, observations, rng)
    slopes, crest = [each.slope for each in days], crest_level(case.section)

    def given_survival(future: UncertainSlope) -> Levels:
        event = joint_event(case, future, slopes, observations)
        return Levels(lambda level: replace(event, level=level), pool, rng, effort, survival)

    if prior.solver:
        survived = [min(each.level, crest) for each in observations]
        first = [crest, prior.annual.design_level, *survived, float(load.quantile(0.5))]
        first = [min(each, crest) for each in first]
        annual = over_levels(given_survival(prior.solver.slope), first, load, crest)
    else:
        owners = {level: given_survival(each.slope) for level, each in prior.solvers.items()}
        annual = over_drawn_levels(owners, load, crest)
    # The days' own variables mean nothing outside this update, so the alphas stay the prior's.
    curve = FragilityCurve(
        replace(prior.curve.at(each.level), reliability_index=each.reliability_index)
        for each in annual.curve.points
    )
    warnings = [each for each in annual.warnings if code_of(each) != RISING]
    if survival < _LEAST_SURVIVAL:
        warnings.append(
            Notice(
                UNLIKELY,
                f"By the model, the dike had a chance of {survival:.1%} to survive what it did. "
                "The update rests on that, so check the soils and the conditions of that day.",
            )
        )
    integral = curve.integrate(load, load_name=WATER_LEVEL)
    return ProvenStrength(curve, integral, annual.standard_error, survival, tuple(warnings))


def joint_event(
    case: SlopeCase,
    future: UncertainSlope,
    days: Sequence[UncertainSlope],
    observations: Sequence[Observation],
    where: PlaneOrSearch | None = None,
) -> Event:
    """`where` is the future's plane or search, if that is not the one of the days."""
    variables, columns = joint_variables(future, days, observations)
    slopes, columns = [future, *days], [list(range(len(future.variables))), *columns]
    pairs = list(zip(slopes, columns, strict=True))
    split = Split(variables, sorted({own[n] for slope, own in pairs for n in slope.stress}))
    first = Margins(future, where or case.where, split, columns[0])
    others = [Margins(slope, case.where, split, own) for slope, own in pairs[1:]]
    levels = [each.level for each in observations]
    return Event(split, first, None, list(zip(others, levels, strict=False)))


def _survival(
    case: SlopeCase,
    days: Sequence[LevelSolver],
    observations: Sequence[Observation],
    rng: np.random.Generator,
) -> float:
    """Each day alone bounds the probability of surviving them all."""
    pool, effort = days[0].pool, days[0].effort
    alone = [
        failure_probability(-day.at(each.level, effort.error).reliability_index)
        for day, each in zip(days, observations, strict=True)
    ]
    most, least = max(min(alone), 1e-60), sum(alone) - len(alone) + 1
    if most - least <= effort.error * most:
        return most
    *others, last = (each.slope for each in days)
    event = replace(joint_event(case, last, others, observations), level=observations[-1].level)
    sampler = WaterSampler(Peaks(event, pool, rng, fails=False), pool, rng, effort.pairs)
    while sampler.scatter > effort.error and sampler.samples < MOST_SAMPLES:
        sampler.add_batch()
    return min(max(sampler.chance, least, 1e-60), most)
