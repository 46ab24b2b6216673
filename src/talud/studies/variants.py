"""The annual index of a project with another choice in it, from the planes already found."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.mechanisms.inner_slope.shifted import shifted_curve
from talud.mechanisms.overtopping.combination import combined_curve
from talud.probability import FragilityCurve, scenario_mixture
from talud.studies.overtopping import saturated_scenario, years_in
from talud.studies.probabilistic import combined, fragilities_of, fragility_of, slope_case
from talud.studies.project import Project, Scenario
from talud.studies.survival import after_survival

# An estimate this near the target is computed in full, as it may turn the verdict.
_CLOSE = 0.05


def index_of_variant(variant: Project, known: Sequence[SlopeFragility]) -> float:
    """`known` are the curves of the project itself, which has the same scenarios and geometry.

    Survived levels count, as they do for the verdict.
    """
    assert variant.water_level is not None
    pairs = list(zip(variant.scenarios, known, strict=True))
    curves = (_shifted_total(variant, *pair) for pair in pairs if not variant.survived)
    annuals = [each.integrate(variant.water_level) for each in takewhile(bool, curves) if each]
    if len(annuals) == len(pairs):
        estimate = scenario_mixture(annuals, variant.weights).reliability_index
    else:
        estimate = deciding_index(variant, [fragility_of(variant, *pair) for pair in pairs])
    if abs(estimate - variant.required().target("inner-slope").reliability_index) > _CLOSE:
        return estimate
    return deciding_index(variant, fragilities_of(variant))


def _shifted_total(
    variant: Project, scenario: Scenario, known: SlopeFragility
) -> FragilityCurve | None:
    dry = _shifted(variant, scenario, known)
    if dry is None or known.saturated is None:
        return dry
    wet = _shifted(variant, saturated_scenario(variant, scenario), known.saturated)
    years = years_in(variant, scenario)
    return wet and combined_curve(dry, wet, years.chance, years.lowest)


def _shifted(variant: Project, scenario: Scenario, known: SlopeFragility) -> FragilityCurve | None:
    case = slope_case(variant, scenario)
    if known.solver:
        return shifted_curve(known, dict.fromkeys(known.solvers, case))
    drawn = {level: replace(case, section=section) for level, section in scenario.at_levels}
    return shifted_curve(known, drawn)


def deciding_index(project: Project, fragilities: Sequence[SlopeFragility]) -> float:
    prior = combined(project, fragilities)
    deciding = after_survival(project, fragilities, prior) if project.survived else prior
    return deciding.reliability_index
