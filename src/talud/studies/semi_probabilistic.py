"""The semi-probabilistic verdict: a factor of safety at design values, judged by a rule."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from talud.errors import InputError, at
from talud.groundwater import Seepage
from talud.groundwater.uplift import RUPTURE_LIMIT
from talud.mechanisms.inner_slope.fragility import crest_level
from talud.notices import Notice
from talud.results import Result
from talud.section import Section, Values
from talud.section.values import Kind
from talud.stability import SlopeStability, slope_stability
from talud.standards import Analysis, MaterialFactors, SafetyRule, Target, combine_scenarios
from talud.studies import verdicts
from talud.studies.project import Project, Scenario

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


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SemiProbabilistic(verdicts.SemiProbabilistic):
    """The factors are those of the scenario with the lowest factor of safety.

    The index is the one that the rule implies, over all scenarios, and decides the verdict.
    """

    rule: str
    damage_factor: float
    model_factor: float
    design_water_level: float | None
    scenarios: tuple[ScenarioVerdict, ...]
    warnings: tuple[str, ...]

    @property
    def critical(self) -> SlopeStability:
        return min(self.scenarios, key=lambda each: each.factor_of_safety).critical

    def __repr__(self) -> str:
        return (
            f"<SemiProbabilistic F={self.factor_of_safety:.3f}, beta={self.reliability_index:.2f}, "
            f"meets_standard={self.meets_standard}>"
        )


def semi_probabilistic(project: Project) -> SemiProbabilistic:
    target, weights = project.required().target("inner-slope"), project.weights
    judged = [_judged(project, scenario, target) for scenario in project.scenarios]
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
        damage_factor=project.rule.damage_factor(target.reliability_index),
        model_factor=lowest.model_factor,
        design_water_level=project.design_water_level(),
        scenarios=scenarios,
        warnings=project.by_scenario([warnings for _, warnings in judged]),
    )


def design_sections(project: Project, scenario: Scenario) -> list[Section]:
    """The section at the design level, once for each water model that has to be tried."""
    section, level = scenario.section, project.design_water_level()
    if not isinstance(section.water, Seepage):
        return [section]
    water = section.water if level is None else section.water.at_level(level)
    return [section.changed(water=each) for each in water.semi_probabilistic()]


def _judged(
    project: Project, scenario: Scenario, target: Target
) -> tuple[ScenarioVerdict, tuple[str, ...]]:
    rule, level = project.rule, project.design_water_level()
    values = Values.MEAN if rule.strengths == "mean" else project.values
    results, notes = [], list[str]()
    for section in design_sections(project, scenario):
        numbers = _factored(section, values, rule, notes)
        where = project.where_in(scenario)
        results.append(
            slope_stability(section, where, values=values, numbers=numbers, slicing=project.slicing)
        )
    critical = min(results, key=lambda each: each.factor_of_safety)
    analysis = Analysis(
        critical.method,
        undrained_share=critical.undrained_share,
        uplift=_has_uplift(critical),
        overtopping=level is not None and level > crest_level(critical.section),
    )
    verdict = rule.check(critical.factor_of_safety, target, analysis)
    return ScenarioVerdict(
        name=scenario.name,
        probability=scenario.probability,
        share=1.0,
        factor_of_safety=critical.factor_of_safety,
        required_factor_of_safety=verdict.required_factor_of_safety,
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
    section: Section, values: Values, rule: SafetyRule, notes: list[str]
) -> dict[str, float]:
    """The parameters that the rule's material factors change."""
    if rule.materials == MaterialFactors() and not rule.materials_by_soil:
        return {}
    numbers, factored = section.numbers(values), {}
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
    return factored


def _factors_for(rule: SafetyRule, category: str | None) -> MaterialFactors:
    if category is None and rule.materials_by_soil:
        raise InputError(
            f"the material factors of {rule.name} depend on whether it is clay, peat or sand. "
            "Give its category, or in D-Stability put just one of those words in its name."
        )
    return rule.material_factors(category)


def _has_uplift(critical: SlopeStability) -> bool:
    """With drawn water, it shows as drained soil on the plane that water nearly lifts."""
    if isinstance(water := critical.section.water, Seepage):
        uplift = water.uplift(critical.section)
        return uplift is not None and uplift.occurs
    slices = critical.slices
    covered = np.isnan(slices.yield_stress) & (slices.top - slices.z > 1)
    return bool(np.any(covered & (slices.total_stress < RUPTURE_LIMIT * slices.pore_pressure)))
