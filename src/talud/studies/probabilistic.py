"""The probabilistic verdict: the annual probability of a slide, over all scenarios."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from talud.errors import InputError
from talud.mechanisms.inner_slope.fragility import SlopeFragility, drawn_fragility, slope_fragility
from talud.mechanisms.inner_slope.levels import AtLevel
from talud.mechanisms.inner_slope.limit_state import MODEL_FACTORS, SlopeCase
from talud.mechanisms.inner_slope.reliability import design_point_on
from talud.probability import (
    Distribution,
    FragilityCurve,
    IntegratedReliability,
    scenario_mixture,
)
from talud.results import INTERNAL, Result
from talud.section.values import Kind, distribution_of
from talud.section.water import WATER_LEVEL, WaterModel
from talud.stability import SlopeStability
from talud.studies import verdicts
from talud.studies.project import Project, Scenario
from talud.studies.verdicts import LevelReliability


@dataclass(frozen=True, eq=False)
class ScenarioReliability(Result):
    """`share` is this scenario's part of the failure probability.

    `critical` is the governing plane at the computed level nearest to the design point, and
    `model_factor` is that plane's.
    """

    name: str
    probability: float
    share: float
    reliability_index: float
    failure_probability: float
    design_point: dict[str, float]
    influence: dict[str, float]
    fragility: tuple[AtLevel, ...]
    critical: SlopeStability
    curve: FragilityCurve = field(metadata=INTERNAL, repr=False)
    standard_error: float = 0.0
    model_factor: Distribution | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Probabilistic(verdicts.Probabilistic):
    """Per year. `influence` holds α² by variable, with the water level, and sums to 1.

    `design_point` is that of the scenario with the largest share. `fragility` is over all
    scenarios. `standard_error` is that of the index, by sampling.
    """

    influence_by_kind: dict[str, float]
    design_point: dict[str, float]
    scenarios: tuple[ScenarioReliability, ...]
    warnings: tuple[str, ...]
    curve: FragilityCurve = field(metadata=INTERNAL)
    water_level: Distribution = field(metadata=INTERNAL)
    standard_error: float = 0.0

    def __repr__(self) -> str:
        return (
            f"<Probabilistic beta={self.reliability_index:.2f}, P={self.failure_probability:.3g}, "
            f"meets_standard={self.meets_standard}>"
        )


def missing_for_probability(project: Project) -> list[str]:
    """What the project lacks for an annual probability."""
    missing = []
    if project.water_level is None:
        missing.append("water level statistics")
    sections = [each.following or each.section for each in project.scenarios]
    if not all(
        any(p.kind.is_strength and distribution_of(p.value) for p in each.parameters.values())
        for each in sections
    ):
        missing.append("distributions for the strength of the soil")
    if not all(
        isinstance(section.water, WaterModel) or len(scenario.at_levels) > 1
        for section, scenario in zip(sections, project.scenarios, strict=True)
    ):
        missing.append("water that follows the outside level, or water drawn at several levels")
    methods = {project.where_in(each).method for each in project.scenarios}
    if project.model_factor is None and not methods <= MODEL_FACTORS.keys():
        missing.append("a model factor with a standard deviation, as none is published for Bishop")
    return missing


def slope_case(project: Project, scenario: Scenario) -> SlopeCase:
    section, where = scenario.following or scenario.section, project.where_in(scenario)
    seed = getattr(where, "seed", 0)
    return SlopeCase(section, where, project.model_factor, project.slicing, seed)


def fragility_of(
    project: Project, scenario: Scenario, like: SlopeFragility | None = None
) -> SlopeFragility:
    """With that of a `like` scenario, it is a quick one from the planes found there."""
    case, load = slope_case(project, scenario), project.water_level
    assert load is not None
    if isinstance(case.section.water, WaterModel):
        return slope_fragility(case, load, like)
    return drawn_fragility(case, scenario.at_levels, load, like)


def fragilities_of(project: Project) -> list[SlopeFragility]:
    return [fragility_of(project, each) for each in project.scenarios]


def combined(project: Project, fragilities: Sequence[SlopeFragility]) -> Probabilistic:
    if project.water_level is None:
        raise InputError("There are no water level statistics. Give them.")
    weights = project.weights
    mixed = scenario_mixture([each.annual for each in fragilities], weights)
    curve = FragilityCurve.mixture([each.curve for each in fragilities], weights)
    scenarios = tuple(
        ScenarioReliability(
            name=scenario.name,
            probability=weight,
            share=share,
            reliability_index=each.annual.reliability_index,
            failure_probability=each.annual.failure_probability,
            design_point=_design_point(each),
            influence=_largest_first(each.annual.influence),
            fragility=each.levels,
            critical=each.governing.critical,
            curve=each.curve,
            standard_error=each.standard_error,
            model_factor=each.slope.drained_factor
            if each.governing.drained
            else each.slope.model_factor,
        )
        for scenario, each, weight, share in zip(
            project.scenarios, fragilities, weights, mixed.shares, strict=True
        )
    )
    kinds = {name: kind for each in fragilities for name, kind in each.kinds.items()}
    highest = max(each.levels[-1].water_level for each in fragilities)
    target = project.required().target("inner-slope")
    return Probabilistic(
        reliability_index=mixed.reliability_index,
        failure_probability=mixed.failure_probability,
        meets_standard=mixed.reliability_index >= target.reliability_index,
        influence=_largest_first(mixed.influence),
        influence_by_kind=_by_kind(mixed.influence, kinds),
        design_point=max(scenarios, key=lambda each: each.share).design_point,
        fragility=curve_points(curve, highest),
        scenarios=scenarios,
        warnings=project.by_scenario([each.warnings for each in fragilities]),
        curve=curve,
        water_level=project.water_level,
        standard_error=mixed_error(
            weights,
            [each.reliability_index for each in scenarios],
            [each.standard_error for each in scenarios],
            mixed.reliability_index,
        ),
    )


def from_curve(curve: FragilityCurve, load: Distribution, target_index: float) -> Probabilistic:
    """The verdict on a fragility curve that was computed elsewhere."""
    annual: IntegratedReliability = curve.integrate(load, load_name=WATER_LEVEL)
    return Probabilistic(
        reliability_index=annual.reliability_index,
        failure_probability=annual.failure_probability,
        meets_standard=annual.reliability_index >= target_index,
        influence=_largest_first(annual.influence),
        influence_by_kind={},
        design_point={WATER_LEVEL: annual.design_level},
        fragility=curve_points(curve),
        scenarios=(),
        warnings=annual.warnings,
        curve=curve,
        water_level=load,
    )


def curve_points(curve: FragilityCurve, highest: float = np.inf) -> tuple[LevelReliability, ...]:
    return tuple(
        LevelReliability(each.level, each.reliability_index)
        for each in curve.points
        if each.level <= highest
    )


def _design_point(fragility: SlopeFragility) -> dict[str, float]:
    """The nearest point of the limit state: the design level, and the curve's point there."""
    level, slope = fragility.annual.design_level, fragility.slope
    point, variables = fragility.curve.at(level), slope.variables
    beta = float(np.clip(point.reliability_index, -38, 38))
    u = -beta * np.array([point.alphas.get(name, 0.0) for name in variables.names])
    values = dict(zip(variables.names, variables.from_standard_normal(u).tolist(), strict=True))
    return {WATER_LEVEL: level, **design_point_on(slope, values, fragility.governing.drained)}


def mixed_error(
    weights: Sequence[float], indices: Sequence[float], errors: Sequence[float], mixed: float
) -> float:
    """The standard error of β over all scenarios. They share a seed, so theirs may add up."""
    return sum(
        weight * error * math.exp(min((mixed**2 - index**2) / 2, -math.log(weight)))
        for weight, index, error in zip(weights, indices, errors, strict=True)
        if weight
    )


def _largest_first(shares: Mapping[str, float]) -> dict[str, float]:
    return dict(sorted(shares.items(), key=lambda each: -each[1]))


def _by_kind(influence: Mapping[str, float], kinds: Mapping[str, Kind]) -> dict[str, float]:
    shares: dict[str, float] = defaultdict(float)
    for name, share in influence.items():
        shares[kinds[name].value] += share
    return _largest_first(shares)
