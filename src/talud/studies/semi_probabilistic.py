"""The semi-probabilistic verdict: a factor of safety at design values, judged by a rule."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from talud.errors import InputError, at
from talud.groundwater import Seepage
from talud.groundwater.saturated import Saturated, saturated
from talud.groundwater.uplift import RUPTURE_LIMIT
from talud.mechanisms.inner_slope.annual import crest_level
from talud.notices import Notice, placed
from talud.results import Result
from talud.section import Section, Values
from talud.section.values import Kind
from talud.stability import SlopeStability, slope_stability
from talud.standards import Analysis, MaterialFactors, SafetyRule, Target, combine_scenarios
from talud.standards.normal import index_of
from talud.studies import verdicts
from talud.studies.overtopping import (
    SATURATED,
    annual_overtopping,
    points_for_overtopping,
    years_in,
)
from talud.studies.project import Project, Scenario
from talud.threads import side_by_side

CLEARLY_HIGHER = 0.5  # m, of the outside end of the phreatic line


@dataclass(frozen=True, eq=False)
class ScenarioVerdict(Result):
    """`share` is this scenario's part of the failure probability."""

    name: str
    probability: float
    share: float
    factor_of_safety: float
    required_factor_of_safety: float
    model_factor: float
    reliability_index: float
    uplift: bool
    critical: SlopeStability


Judged = tuple[ScenarioVerdict, tuple[str, ...]]  # with its warnings


@dataclass(frozen=True, eq=False, kw_only=True)
class SaturatedCheck(Result):
    """The check of the dike that overtopping has saturated, and the outcome of the other.

    `target` and `given_overtopping` hold in the years with overtopping. The index and the
    probability are per year. It `decides` if that index is the lower of the two checks.
    """

    target: Target
    given_overtopping: "SemiProbabilistic"
    reliability_index: float
    failure_probability: float
    meets_standard: bool
    decides: bool
    dry_reliability_index: float
    dry_meets_standard: bool


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SemiProbabilistic(verdicts.SemiProbabilistic):
    """The factors are those of the scenario with the lowest factor of safety.

    The index is the one that the rule implies, over all scenarios, and decides the verdict.
    With a `saturated` check both must pass, so the index is the lower of the two. The factors
    and the scenarios remain those of the dry dike.
    """

    rule: str
    damage_factor: float
    model_factor: float
    design_water_level: float | None
    scenarios: tuple[ScenarioVerdict, ...]
    warnings: tuple[str, ...]
    saturated: SaturatedCheck | None = None

    @property
    def deciding(self) -> "SemiProbabilistic":
        """The check whose factors and plane go with the index."""
        check = self.saturated
        return check.given_overtopping if check and check.decides else self

    @property
    def critical(self) -> SlopeStability:
        return min(self.scenarios, key=lambda each: each.factor_of_safety).critical

    def __repr__(self) -> str:
        return (
            f"<SemiProbabilistic F={self.factor_of_safety:.3f}, beta={self.reliability_index:.2f}, "
            f"meets_standard={self.meets_standard}>"
        )


def semi_probabilistic(project: Project) -> SemiProbabilistic:
    target, level = project.required().target("inner-slope"), project.design_water_level()
    judged = side_by_side(
        lambda each: _judged(project, each, design_sections(each, level), target), project.scenarios
    )
    dry = _over_scenarios(project, judged, project.weights, target, level)
    return _with_saturated(project, dry, target) if project.overtopping else dry


def _over_scenarios(
    project: Project,
    judged: Sequence[Judged],
    weights: Sequence[float],
    target: Target,
    level: float | None,
) -> SemiProbabilistic:
    combined = combine_scenarios(weights, [verdict.reliability_index for verdict, _ in judged])
    scenarios = tuple(
        replace(verdict, probability=weight, share=share)
        for (verdict, _), weight, share in zip(judged, weights, combined.shares, strict=True)
    )
    lowest = min(scenarios, key=lambda each: each.factor_of_safety)
    return SemiProbabilistic(
        factor_of_safety=lowest.factor_of_safety,
        required_factor_of_safety=lowest.required_factor_of_safety,
        reliability_index=combined.reliability_index,
        failure_probability=combined.failure_probability,
        meets_standard=combined.reliability_index >= target.reliability_index,
        rule=project.rule.name,
        damage_factor=max(project.rule.damage_factor(target.reliability_index), 0.0),
        model_factor=lowest.model_factor,
        design_water_level=level,
        scenarios=scenarios,
        warnings=project.by_scenario([warnings for _, warnings in judged]),
    )


def _with_saturated(project: Project, dry: SemiProbabilistic, target: Target) -> SemiProbabilistic:
    """The saturated dike against ω P / (N · P(q ≥ 1 l/s/m)), as the cover is (COV equation 4)."""
    _require_inner_slope(project, dry)
    joint = [a * b for a, b in zip(project.weights, annual_overtopping(project), strict=True)]
    chance, allowed = min(sum(joint), 1.0), target.failure_probability
    allowed = allowed / chance if chance > allowed else 1.0
    given = replace(
        target,
        failure_probability=allowed,
        reliability_index=index_of(allowed),
        overtopping_probability=chance,
    )
    level, judged = _saturated_level(project), []
    for scenario in project.scenarios:
        points = points_for_overtopping(project, scenario)
        sections = [saturated(each, points) for each in design_sections(scenario, level)]
        judged.append(_judged(project, scenario, sections, given))
    weights = [each / sum(joint) for each in joint] if chance else project.weights
    wet = _over_scenarios(project, judged, weights, given, level)
    annual = chance * wet.failure_probability
    check = SaturatedCheck(
        target=given,
        given_overtopping=wet,
        reliability_index=index_of(annual),
        failure_probability=annual,
        meets_standard=wet.meets_standard,
        decides=annual > dry.failure_probability,
        dry_reliability_index=dry.reliability_index,
        dry_meets_standard=dry.meets_standard,
    )
    # Where any factor will do, nothing that is doubtful in it counts.
    own = [each for each in wet.warnings if each not in dry.warnings and allowed < 1]
    warnings = [*dry.warnings, *(placed(SATURATED, each) for each in own)]
    if check.decides:
        text = (
            f"The rule's index is that of the saturated dike, with F = {wet.factor_of_safety:.3f}. "
            f"The factor of {dry.factor_of_safety:.3f} is that of the dry dike."
        )
        warnings.append(Notice("saturated-decides", text))
    worst = check if check.decides else dry
    return replace(
        dry,
        reliability_index=worst.reliability_index,
        failure_probability=worst.failure_probability,
        meets_standard=dry.meets_standard and check.meets_standard,
        saturated=check,
        warnings=tuple(warnings),
    )


def _require_inner_slope(project: Project, dry: SemiProbabilistic) -> None:
    for scenario, verdict in zip(project.scenarios, dry.scenarios, strict=True):
        if verdict.critical.direction != points_for_overtopping(project, scenario).direction:
            raise InputError(
                "The critical plane slides towards the side that the waves come from, and "
                "overtopping is for the inner slope. Give water_side, or search on the other side."
            )


def _saturated_level(project: Project) -> float | None:
    """The design level, unless the water is mostly higher when the dike is overtopped."""
    level = project.design_water_level()
    follows = all(isinstance(each.section.water, Seepage) for each in project.scenarios)
    if level is None or project.water_level is None or not follows:
        return level
    years = [years_in(project, each) for each in project.scenarios]
    usual = [min(it.overtopped.quantile(0.5), it.chance.crest) for it in years if it.probability]
    return float(max([level, *usual]))


def design_sections(scenario: Scenario, level: float | None) -> list[Section]:
    """The section at a level, once for each water model that has to be tried."""
    section = scenario.section
    if not isinstance(section.water, Seepage):
        return [section]
    water = section.water if level is None else section.water.at_level(level)
    return [section.changed(water=each) for each in water.semi_probabilistic()]


def _judged(
    project: Project, scenario: Scenario, sections: Sequence[Section], target: Target
) -> Judged:
    rule, level = project.rule, project.design_water_level()
    values = Values.MEAN if rule.strengths == "mean" else project.values
    results, notes = [], list[str]()
    for section in sections:
        numbers, unfactored = _factored(section, values, rule)
        notes += unfactored
        where = project.where_in(scenario)
        results.append(
            slope_stability(section, where, values=values, numbers=numbers, slicing=project.slicing)
        )
    critical = min(results, key=lambda each: each.factor_of_safety)
    above_crest = level is not None and level > crest_level(critical.section)
    analysis = Analysis(
        critical.method,
        undrained_share=critical.undrained_share,
        uplift=_has_uplift(critical),
        overtopping=above_crest and project.overtopping is None,
    )
    verdict = rule.check(critical.factor_of_safety, target, analysis)
    return ScenarioVerdict(
        name=scenario.name,
        probability=scenario.probability,
        share=1.0,
        factor_of_safety=critical.factor_of_safety,
        required_factor_of_safety=max(verdict.required_factor_of_safety, 0.0),
        model_factor=verdict.model_factor,
        reliability_index=verdict.reliability_index,
        uplift=analysis.uplift,
        critical=critical,
    ), (*notes, *critical.warnings, *_towards_water(critical), *verdict.warnings)


def _towards_water(critical: SlopeStability) -> Iterator[str]:
    line = critical.water.phreatic
    if line and critical.direction * (line[-1][1] - line[0][1]) >= CLEARLY_HIGHER:
        yield Notice(
            "slides-towards-water",
            "The critical plane slides towards the higher water, but the rule and the target are "
            "those of the inner slope. Search on the other side.",
        )


def _factored(
    section: Section, values: Values, rule: SafetyRule
) -> tuple[dict[str, float], list[str]]:
    """The parameters that the rule's material factors change, and warnings on the others."""
    if rule.materials == MaterialFactors() and not rule.materials_by_soil:
        return {}, []
    numbers, factored, notes = section.numbers(values), {}, list[str]()
    for soil in {
        layer.soil.name: layer.soil for each in section.stages for layer in each.layers
    }.values():
        with at(f"soil '{soil.name}'"):
            factors = _factors_for(rule, soil.category)
        for each in (*soil.strength_parameters(False), *soil.strength_parameters(True)):
            number = numbers[each.name]
            if each.kind is Kind.FRICTION_ANGLE:
                tangent = math.tan(math.radians(number)) / factors.friction
                factored[each.name] = math.degrees(math.atan(tangent))
            elif each.kind is Kind.COHESION:
                factored[each.name] = number / factors.cohesion
            elif each.kind is Kind.STRENGTH_RATIO:
                factored[each.name] = number / factors.strength_ratio
            elif each.kind is Kind.STRENGTH_TABLE:
                notes.append(
                    Notice(
                        "no-material-factor",
                        f"The rule {rule.name} has no material factor for '{each.name}'.",
                    )
                )
    for name, each in section.parameters.items():
        if each.kind is Kind.YIELD_STRESS and name.endswith(".pop"):
            factored[name] = numbers[name] / rule.materials.pop
        elif each.kind is Kind.YIELD_STRESS and rule.materials.pop != 1:
            notes.append(
                Notice(
                    "no-material-factor",
                    f"'{name}' is no POP, so it did not get the rule's factor on POP.",
                )
            )
    return factored, notes


def _factors_for(rule: SafetyRule, category: str | None) -> MaterialFactors:
    if category is None and rule.materials_by_soil:
        raise InputError(
            f"the material factors of {rule.name} depend on whether it is clay, peat or sand. "
            "Give its category, or in D-Stability put just one of those words in its name."
        )
    return rule.material_factors(category)


def _has_uplift(critical: SlopeStability) -> bool:
    """With drawn water, it shows as drained soil on the plane that water nearly lifts."""
    water = critical.section.water
    if isinstance(water := water.dry if isinstance(water, Saturated) else water, Seepage):
        uplift = water.uplift(critical.section)
        return uplift is not None and uplift.occurs
    slices = critical.slices
    covered = np.isnan(slices.yield_stress) & (slices.top - slices.z > 1)
    return bool(np.any(covered & (slices.total_stress < RUPTURE_LIMIT * slices.pore_pressure)))
