"""Proven strength: the fragility curve, given that the slope has survived (CAL E.2, PWP 5.1)."""

import math
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from talud.errors import CalculationError, InputError, suggest
from talud.groundwater import EVENT_PARAMETERS
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.fragility import SlopeFragility, crest_level, refined
from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver, SlopeCase, in_series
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

    def updated(level: AtLevel) -> FragilityPoint:
        system = in_series([_updated(mode, days, own, between) for mode in level.modes])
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
    mode: Mode, days: Sequence[LevelSolver], own: Sequence[AtLevel], between: Mapping[str, float]
) -> Reliability:
    """Each day was survived on its own worst planes, and on this one too."""
    survived = [each.reliability for day in own for each in day.modes]
    for day in days:
        point = mode.reliability.design_point
        try:
            day.slope.use(point)
            survived.append(FixedPlane(day.slope, mode.plane).form(point, day.case.seed))
        except CalculationError:
            continue  # nothing drove this plane on that day, so it proves nothing
    survived = [each for each in survived if each.reliability_index < math.inf]
    if not survived or math.isinf(mode.index):
        return mode.reliability
    present = _present(between, [mode.reliability, *survived])
    result = update_with_survival(mode.reliability, survived, correlations=present)
    return replace(
        mode.reliability,
        reliability_index=result.reliability_index,
        alphas=result.alphas,
        correlations=result.correlations,
    )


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
