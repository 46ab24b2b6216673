"""Proven strength: the fragility curve, given that the slope has survived (CAL E.2, PWP 5.1)."""

import math
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from talud.errors import CalculationError, InputError, suggest
from talud.groundwater import EVENT_PARAMETERS
from talud.mechanisms.inner_slope.fixed_plane import Anchored, FixedPlane
from talud.mechanisms.inner_slope.fragility import SlopeFragility, crest_level, refined
from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver, SlopeCase, in_series
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.modes import Mode
from talud.probability import (
    Distribution,
    FragilityCurve,
    FragilityPoint,
    IntegratedReliability,
    Reliability,
    failure_probability,
    series_system,
    update_with_survival,
)
from talud.section import Section
from talud.section.values import Kind
from talud.section.water import WATER_LEVEL

# Below this, the model says that the dike should have failed on that day.
_UNLIKELY = 0.05
_REACH = 2.0  # standard deviations


@dataclass(frozen=True)
class Observation:
    """The section as it was on a day that it survived."""

    level: float
    section: Section
    correlations: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class ProvenStrength:
    curve: FragilityCurve
    annual: IntegratedReliability
    survival_probability: float
    warnings: tuple[str, ...]


def correlations_in_time(
    kinds: Mapping[str, Kind], observations: Sequence[Observation]
) -> dict[str, float]:
    """The correlation of each variable between events, where it is not 1."""
    found = {
        name: 0.0 for name, kind in kinds.items() if name in EVENT_PARAMETERS or kind is Kind.LOAD
    }
    given: dict[str, float] = {}
    for name, value in (pair for each in observations for pair in each.correlations.items()):
        if name not in kinds:
            raise InputError(f"A survived level correlates '{name}'. {suggest(name, kinds)}")
        if given.setdefault(name, value) != value:
            raise InputError(f"The survived levels give '{name}' two correlations. Give one.")
    return found | given


def proven_strength(
    case: SlopeCase, prior: SlopeFragility, observations: Sequence[Observation], load: Distribution
) -> ProvenStrength:
    days = [LevelSolver(replace(case, section=each.section)) for each in observations]
    own = [day.at(each.level) for day, each in zip(days, observations, strict=True)]
    kinds = ChainMap(prior.kinds, *(day.slope.kinds for day in days))
    between = correlations_in_time(kinds, observations)

    def future(level: AtLevel) -> UncertainSlope | None:
        if prior.solver:
            prior.solver.hold(level.water_level)
        return prior.solver.slope if prior.solver else None

    @cache
    def updated(level: AtLevel) -> FragilityPoint:
        system = in_series(
            [_updated(mode, future(level), days, own, between) for mode in level.modes]
        )
        # Surviving cannot make a dike less safe, whatever two linearisations say.
        beta = max(system.reliability_index, level.reliability_index)
        return FragilityPoint(level.water_level, beta, system.alphas, system.correlations)

    if solver := prior.solver:
        crest = crest_level(case.section)
        first = [each.water_level for each in prior.levels]
        first += [min(each.level, crest) for each in observations]
        curve, _ = refined(lambda level: updated(solver.at(level)), first, load, crest)
    else:
        curve = FragilityCurve(updated(level) for level in prior.levels)
    annual = curve.integrate(load, load_name=WATER_LEVEL)
    modes = [mode.reliability for day in own for mode in day.modes]
    survival = _survival(modes, between)
    warnings = list(annual.warnings)
    if survival < _UNLIKELY:
        warnings.append(
            f"By the model, the dike had a chance of {survival:.1%} to survive what it did. The "
            "update rests on that, so check the soils and the conditions of that day."
        )
    return ProvenStrength(curve, annual, survival, tuple(warnings))


def _updated(
    mode: Mode,
    future: UncertainSlope | None,
    days: Sequence[LevelSolver],
    own: Sequence[AtLevel],
    between: Mapping[str, float],
) -> Reliability:
    """Each day was survived on its own worst planes, and on this one too."""
    survived = [
        _widened(each, day.slope, between, 1)
        for day, level in zip(days, own, strict=True)
        for each in level.modes
    ]
    for day in days:
        point = mode.reliability.design_point
        try:
            day.slope.use(point)
            same = Mode(mode.plane, FixedPlane(day.slope, mode.plane).form(point, day.case.seed))
            survived.append(_widened(same, day.slope, between, 1))
        except CalculationError:
            continue  # nothing drove this plane on that day, so it proves nothing
    survived = [each for each in survived if each.reliability_index < math.inf]
    if not survived or math.isinf(mode.index):
        return mode.reliability
    failing = _widened(mode, future, between, -1) if future else mode.reliability
    present = _present(between, [mode.reliability, *survived])
    result = update_with_survival(failing, survived, correlations=present)
    return replace(
        mode.reliability,
        reliability_index=result.reliability_index,
        alphas=result.alphas,
        correlations=result.correlations,
    )


def _widened(
    mode: Mode, slope: UncertainSlope, between: Mapping[str, float], side: int
) -> Reliability:
    """FORM's result with no less spread in what is new each time than it has further out.

    A slope fails after all when the day was favourable (`side` 1) and the future is not (-1).
    Water lines have kinks, so the slope at the design point can be far too small for that.
    """
    result, variables = mode.reliability, slope.variables
    new = [each for each in slope.stress if between.get(variables.names[each], 1) < 1]
    if not new or math.isinf(mode.index):
        return result
    x, alphas = slope.vector(result.design_point), np.array(list(result.alphas.values()))
    z, gradient = Anchored(slope, mode.plane, x).gradient(x)
    slopes = variables.values_and_slopes(variables.to_standard_normal(result.design_point))[1]
    strengths = np.linalg.norm(np.delete(alphas, slope.stress))
    per_alpha = np.linalg.norm(variables.correlate(gradient * slopes)) / max(strengths, 1e-9)
    for column in new:
        trials = np.tile(x, (2, 1))
        distribution = variables.variables[variables.names[column]]
        trials[:, column] = distribution.from_standard_normal(np.array([-_REACH, _REACH]))
        changes = FixedPlane(slope, mode.plane)(trials) - z
        furthest = int(np.argmax(side * changes))
        run = abs((2 * furthest - 1) * _REACH + mode.index * alphas[column])
        secant = side * changes[furthest] / (max(run, _REACH) * per_alpha)
        if abs(alphas[column]) < secant < math.inf:
            alphas[column] = math.copysign(secant, changes[1] - changes[0])
    alphas /= np.linalg.norm(alphas)
    return replace(result, alphas=dict(zip(result.alphas, alphas.tolist(), strict=True)))


def _survival(modes: Sequence[Reliability], between: Mapping[str, float]) -> float:
    system = (
        modes[0] if len(modes) == 1 else series_system(modes, correlations=_present(between, modes))
    )
    return float(failure_probability(-system.reliability_index))


def _present(between: Mapping[str, float], planes: Sequence[Reliability]) -> dict[str, float]:
    return {
        name: value
        for name, value in between.items()
        if any(name in each.alphas for each in planes)
    }
