"""The probabilistic verdict: the annual probability of a slide, over all scenarios."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from talud.errors import InputError
from talud.mechanisms.inner_slope.annual import (
    ABOVE_CREST,
    SlopeFragility,
    drawn_fragility,
    slope_fragility,
)
from talud.mechanisms.inner_slope.levels import NO_EQUILIBRIUM, AtLevel
from talud.mechanisms.inner_slope.limit_state import MODEL_FACTORS, SlopeCase, UncertainSlope
from talud.mechanisms.inner_slope.peaks import NOTABLE
from talud.mechanisms.inner_slope.reliability import design_point_on
from talud.mechanisms.overtopping.chance import OVERTOPPING
from talud.notices import Notice, code_of, placed
from talud.probability import (
    Distribution,
    FragilityCurve,
    FragilityPoint,
    IntegratedReliability,
    scenario_mixture,
)
from talud.results import INTERNAL, Result
from talud.section.values import Kind, distribution_of
from talud.section.water import WATER_LEVEL, WaterModel
from talud.stability import SlopeStability
from talud.studies import verdicts
from talud.studies.overtopping import SATURATED, saturated_scenario, years_in
from talud.studies.project import Project, Scenario
from talud.studies.under_overtopping import (
    Both,
    Curve,
    UnderOvertopping,
    mixed_error,
    under_overtopping,
)
from talud.studies.verdicts import LevelReliability


@dataclass(frozen=True, eq=False)
class ScenarioReliability(Result):
    """`share` is this scenario's part of the failure probability.

    `critical` is the governing plane at the computed level nearest to the design point, and
    `model_factor` is that plane's. Under overtopping, `fragility` has the computed levels of the
    dry dike and `saturated_fragility` the others; `saturated` is the state at the design point.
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
    saturated_fragility: tuple[AtLevel, ...] = ()
    saturated: bool = False


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Probabilistic(verdicts.Probabilistic):
    """Per year. `influence` holds α² by variable, with the water level, and sums to 1.

    `design_point` is that of the scenario with the largest share. `fragility` is over all
    scenarios. `standard_error` is that of the index, by sampling. With `overtopping`, all is
    of the dry and the saturated dike together.
    """

    influence_by_kind: dict[str, float]
    design_point: dict[str, float]
    scenarios: tuple[ScenarioReliability, ...]
    warnings: tuple[str, ...]
    curve: FragilityCurve = field(metadata=INTERNAL)
    water_level: Distribution = field(metadata=INTERNAL)
    standard_error: float = 0.0
    overtopping: UnderOvertopping | None = None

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
    assert project.water_level is not None
    dry = _fragility(project, scenario, project.water_level, like)
    if not project.overtopping or not (years := years_in(project, scenario)).probability:
        return dry
    # Over the years with overtopping, so that the levels and samples go where w(h) f(h) is.
    full = saturated_scenario(project, scenario)
    return replace(
        dry, saturated=_fragility(project, full, years.overtopped, like and like.saturated)
    )


def _fragility(
    project: Project, scenario: Scenario, load: Distribution, like: SlopeFragility | None
) -> SlopeFragility:
    case = slope_case(project, scenario)
    if isinstance(case.section.water, WaterModel):
        return slope_fragility(case, load, like)
    return drawn_fragility(case, scenario.at_levels, load, like)


def fragilities_of(project: Project) -> list[SlopeFragility]:
    return [fragility_of(project, each) for each in project.scenarios]


def combined(project: Project, fragilities: Sequence[SlopeFragility]) -> Probabilistic:
    if project.water_level is None:
        raise InputError("There are no water level statistics. Give them.")
    weights = project.weights
    states = [_states(project, *pair) for pair in zip(project.scenarios, fragilities, strict=True)]
    totals = [
        both.together() if both and each.saturated else _curve(each)
        for both, each in zip(states, fragilities, strict=True)
    ]
    mixed = scenario_mixture([each.annual for each in totals], weights)
    curve = FragilityCurve.mixture([each.curve for each in totals], weights)
    scenarios = tuple(
        map(_scenario, project.scenarios, fragilities, states, totals, weights, mixed.shares)
    )
    solved = [it for each in fragilities for it in (each, each.saturated) if it]
    kinds = {name: kind for each in solved for name, kind in each.kinds.items()}
    crests = [each.years.chance.crest for each in states if each]
    points = curve_points(curve, max([*(each.levels[-1].water_level for each in solved), *crests]))
    target, overtopping = project.required().target("inner-slope"), None
    if project.overtopping:
        parts = [share * mixed.failure_probability for share in mixed.shares]
        levels = [each.water_level for each in points]
        overtopping = under_overtopping(list(filter(None, states)), weights, parts, levels)
    return Probabilistic(
        reliability_index=mixed.reliability_index,
        failure_probability=mixed.failure_probability,
        meets_standard=mixed.reliability_index >= target.reliability_index,
        influence=_largest_first(mixed.influence),
        influence_by_kind=_by_kind(mixed.influence, kinds | {OVERTOPPING: Kind.OVERTOPPING}),
        design_point=max(scenarios, key=lambda each: each.share).design_point,
        fragility=points,
        scenarios=scenarios,
        warnings=project.by_scenario(list(map(_warnings, fragilities, states, totals))),
        curve=curve,
        water_level=project.water_level,
        standard_error=mixed_error(
            weights,
            [each.reliability_index for each in scenarios],
            [each.standard_error for each in scenarios],
            mixed.reliability_index,
        ),
        overtopping=overtopping,
    )


def _curve(fragility: SlopeFragility) -> Curve:
    return Curve(fragility.curve, fragility.annual, fragility.standard_error)


def _states(project: Project, scenario: Scenario, fragility: SlopeFragility) -> Both | None:
    """Where overtopping cannot occur, the dry curve stands in for one that has no weight."""
    if project.overtopping is None:
        return None
    years = years_in(project, scenario)
    assert fragility.saturated or not years.probability
    return Both(years, _curve(fragility), _curve(fragility.saturated or fragility))


def _scenario(
    scenario: Scenario,
    dry: SlopeFragility,
    both: Both | None,
    total: Curve,
    weight: float,
    share: float,
) -> ScenarioReliability:
    level = total.annual.design_level
    state = dry.saturated if dry.saturated and both and both.is_saturated_at(level) else dry
    nearest = min(state.levels, key=lambda each: abs(each.water_level - level))
    slope = state.solvers[nearest.water_level].slope
    return ScenarioReliability(
        name=scenario.name,
        probability=weight,
        share=share,
        reliability_index=total.annual.reliability_index,
        failure_probability=total.annual.failure_probability,
        design_point=_design_point(state.curve.at(level), slope, nearest.drained),
        influence=_largest_first(total.annual.influence),
        fragility=dry.levels,
        critical=nearest.critical,
        curve=total.curve,
        standard_error=total.standard_error,
        model_factor=slope.drained_factor if nearest.drained else slope.model_factor,
        saturated_fragility=dry.saturated.levels if dry.saturated else (),
        saturated=state is not dry,
    )


def _warnings(dry: SlopeFragility, both: Both | None, total: Curve) -> tuple[str, ...]:
    if both is None or dry.saturated is None:
        return dry.warnings
    found = [*dry.warnings, *saturated_warnings(dry.saturated.warnings, dry.warnings, both)]
    found = [each for each in found if code_of(each) != ABOVE_CREST]
    if total.annual.design_level >= (crest := both.years.chance.crest) - 1e-3:
        text = (
            f"The design point lies at or above the crest of {crest:.2f} m. The dike counts as "
            "saturated there, but erosion by the overflow is outside the model."
        )
        found.append(Notice(ABOVE_CREST, text))
    return tuple(found)


def saturated_warnings(own: Sequence[str], dry: Sequence[str], both: Both) -> list[str]:
    """Those that the dry dike has not, if they count. A missing equilibrium may be why not."""
    counts = both.shares[1] >= NOTABLE
    return [
        placed(SATURATED, each)
        for each in own
        if each not in dry and (counts or code_of(each) == NO_EQUILIBRIUM)
    ]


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


def _design_point(point: FragilityPoint, slope: UncertainSlope, drained: bool) -> dict[str, float]:
    """The nearest point of the limit state, from the curve's point at the design level."""
    variables = slope.variables
    beta = float(np.clip(point.reliability_index, -38, 38))
    u = -beta * np.array([point.alphas.get(name, 0.0) for name in variables.names])
    values = dict(zip(variables.names, variables.from_standard_normal(u).tolist(), strict=True))
    return {WATER_LEVEL: point.level, **design_point_on(slope, values, drained)}


def _largest_first(shares: Mapping[str, float]) -> dict[str, float]:
    return dict(sorted(shares.items(), key=lambda each: -each[1]))


def _by_kind(influence: Mapping[str, float], kinds: Mapping[str, Kind]) -> dict[str, float]:
    shares: dict[str, float] = defaultdict(float)
    for name, share in influence.items():
        shares[kinds[name].value] += share
    return _largest_first(shares)
