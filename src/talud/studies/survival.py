"""The annual probability of a project, given the water levels that it has survived."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from talud.errors import CalculationError
from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.mechanisms.inner_slope.levels import Effort
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.mechanisms.inner_slope.proven import UNLIKELY, ProvenStrength, proven_strength
from talud.mechanisms.inner_slope.survival import Observation
from talud.notices import code_of
from talud.probability import Distribution, FragilityCurve, scenario_mixture
from talud.results import INTERNAL, Result
from talud.studies.overtopping import saturated_scenario, years_in
from talud.studies.probabilistic import Probabilistic, curve_points, saturated_warnings, slope_case
from talud.studies.project import Project, Scenario
from talud.studies.under_overtopping import Both, Curve, mixed_error
from talud.studies.verdicts import LevelReliability


@dataclass(frozen=True, eq=False)
class Updated(Result):
    """The annual probability, given the survived levels. These reweigh the scenarios too."""

    reliability_index: float
    failure_probability: float
    meets_standard: bool
    prior_reliability_index: float
    survival_probability: float
    scenario_probabilities: tuple[float, ...]
    fragility: tuple[LevelReliability, ...] = field(repr=False)
    curve: FragilityCurve = field(metadata=INTERNAL, repr=False)
    standard_error: float = 0.0
    warnings: tuple[str, ...] = field(default=(), metadata=INTERNAL)


def after_survival(
    project: Project,
    fragilities: Sequence[SlopeFragility],
    prior: Probabilistic,
    trial: Effort | None = None,
) -> Updated:
    """A `trial` is a quicker one, from the planes already found."""
    proven = [
        _proven(project, scenario, fragility, prior.water_level, trial)
        for scenario, fragility in zip(project.scenarios, fragilities, strict=True)
    ]
    weights, survival = reweighed(project, [each.survival_probability for each in proven])
    mixed = scenario_mixture([each.annual for each in proven], weights)
    curve = FragilityCurve.mixture([each.curve for each in proven], weights)
    index, target = mixed.reliability_index, project.required().target("inner-slope")
    indices = [each.annual.reliability_index for each in proven]
    return Updated(
        reliability_index=index,
        failure_probability=mixed.failure_probability,
        meets_standard=index >= target.reliability_index,
        prior_reliability_index=prior.reliability_index,
        survival_probability=survival,
        scenario_probabilities=weights,
        fragility=curve_points(curve),
        curve=curve,
        standard_error=mixed_error(weights, indices, [e.standard_error for e in proven], index),
        warnings=project.by_scenario([each.warnings for each in proven]),
    )


def _proven(
    project: Project,
    scenario: Scenario,
    prior: SlopeFragility,
    load: Distribution,
    trial: Effort | None,
) -> ProvenStrength:
    """The survived days are dry, also for a future that is saturated: that proves the least."""
    case = slope_case(project, scenario)
    days = observations(project, case)
    dry = proven_strength(case, prior, days, load, trial)
    if prior.saturated is None:
        return dry
    years, full = years_in(project, scenario), saturated_scenario(project, scenario)
    wet = proven_strength(slope_case(project, full), prior.saturated, days, years.overtopped, trial)
    both = Both(years, *(Curve(it.curve, it.annual, it.standard_error) for it in (dry, wet)))
    own = [each for each in wet.warnings if code_of(each) != UNLIKELY]
    warnings = (*dry.warnings, *saturated_warnings(own, dry.warnings, both))
    return ProvenStrength(*both.together(), dry.survival_probability, warnings)


def observations(project: Project, case: SlopeCase) -> list[Observation]:
    return [
        Observation(each.level, each.section(case.section), each.correlations)
        for each in project.survived
    ]


def reweighed(project: Project, survivals: Sequence[float]) -> tuple[tuple[float, ...], float]:
    """Bayes: a scenario that would hardly have survived has become less likely."""
    joint = [weight * each for weight, each in zip(project.weights, survivals, strict=True)]
    if (total := sum(joint)) < 1e-12:
        raise CalculationError("By the model, the dike cannot have survived. Check that day.")
    return tuple(each / total for each in joint), total
