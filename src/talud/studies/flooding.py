"""The probability of flooding by slides, beside that of a first slide (RET)."""

import time
from collections.abc import Iterator, Set
from dataclasses import dataclass, field

from talud.assumptions import Assumption
from talud.errors import InputError
from talud.mechanisms.flooding import FloodingAtLevel, SlideSettings
from talud.mechanisms.flooding.fragility import FloodingFragility, flooding_fragility
from talud.notices import Notice
from talud.probability import FragilityCurve, scenario_mixture
from talud.results import INTERNAL, Result
from talud.section import CharacteristicPoints
from talud.stability import SlopeStability
from talud.stability.warm_up import load_kernels
from talud.standards import Target
from talud.studies import verdicts
from talud.studies.assumed.profile import side_of
from talud.studies.assumed.slope import slope_assumptions
from talud.studies.plausible import checked
from talud.studies.probabilistic import (
    combined,
    curve_points,
    fragilities_of,
    missing_for_probability,
    slope_case,
)
from talud.studies.project import Project, Scenario, as_project
from talud.studies.semi_probabilistic import semi_probabilistic

_DAMAGE = {
    "subsidence": (
        "The head of a slide sinks by half the height of the dike.",
        "a slide sinks half the dike's height",
    ),
    "strength_loss": ("Soil keeps all its strength after it has slid.", "no loss of strength"),
    "minimum_crest_width": (
        "Any width of crest above the water holds it back.",
        "any crest width holds",
    ),
}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ModeReliability(verdicts.Probabilistic):
    """One mode per year, over all scenarios."""

    curve: FragilityCurve = field(metadata=INTERNAL)

    def __repr__(self) -> str:
        return f"<beta={self.reliability_index:.2f}, P={self.failure_probability:.3g}>"


@dataclass(frozen=True, eq=False)
class FloodingScenario(Result):
    """The annual flooding of one scenario, and its `share` of the whole.

    `design_level` is the water level at which it most likely floods.
    """

    name: str
    probability: float
    share: float
    reliability_index: float
    design_level: float
    crest_level: float
    levels: tuple[FloodingAtLevel, ...] = field(repr=False)
    curves: dict[str, FragilityCurve] = field(metadata=INTERNAL, repr=False)

    @property
    def governing(self) -> FloodingAtLevel:
        """The computed level nearest to the design level."""
        return min(self.levels, key=lambda each: abs(each.water_level - self.design_level))


@dataclass(frozen=True, eq=False, repr=False)
class FloodingAssessment(Result):
    """`flooding` is `successive` or `direct`, and decides the verdict.

    `fully_dependent` and `independent` are the bounds on `successive`.
    """

    name: str
    meets_standard: bool
    target: Target
    first_slide: ModeReliability
    successive: ModeReliability
    fully_dependent: ModeReliability
    independent: ModeReliability
    direct: ModeReliability
    flooding: ModeReliability
    settings: SlideSettings
    scenarios: tuple[FloodingScenario, ...]
    seed: int
    warnings: tuple[str, ...]
    seconds: float
    project: Project = field(metadata=INTERNAL)
    water_side: str | None = None
    assumptions: tuple[Assumption, ...] = ()

    def __repr__(self) -> str:
        return (
            f"<FloodingAssessment {self.name!r}: beta={self.flooding.reliability_index:.2f}, "
            f"first slide {self.first_slide.reliability_index:.2f}, "
            f"target {self.target.reliability_index:.2f}, {len(self.warnings)} warnings>"
        )


def assess_flooding(project: Project) -> FloodingAssessment:
    """The annual probability that slides of the inner slope bring the crest under water."""
    project = checked(as_project(project))
    project.refuse_estimate("the probability of flooding")
    target, weights = project.required().target("inner-slope"), project.weights
    if (missing := missing_for_probability(project)) or project.water_level is None:
        raise InputError(f"A probability of flooding needs {'; and '.join(missing)}. Add that.")
    load_kernels()
    start, settings = time.process_time(), project.flooding or SlideSettings()
    semi = semi_probabilistic(project)
    pairs = zip(project.scenarios, semi.scenarios, strict=True)
    points = [_points(project, scenario, verdict.critical) for scenario, verdict in pairs]
    firsts = fragilities_of(project)
    found = [
        flooding_fragility(
            slope_case(project, scenario),
            first,
            scenario.at_levels,
            own,
            settings,
            project.water_level,
        )
        for scenario, first, own in zip(project.scenarios, firsts, points, strict=True)
    ]
    factors = [each.model_factor for each in combined(project, firsts).scenarios]
    modes = {mode: _mode(mode, found, weights, target) for mode in found[0].annual}
    shares = scenario_mixture([each.annual["flooding"] for each in found], weights).shares
    warnings = [*project.warnings, *target.warnings]
    warnings += project.by_scenario([each.warnings for each in found])
    if project.survived:
        warnings.append(
            Notice(
                "survival-not-counted",
                "The survived levels are not used here, so no proven strength is counted.",
            )
        )
    return FloodingAssessment(
        name=project.name,
        meets_standard=modes["flooding"].meets_standard,
        target=target,
        **modes,
        settings=settings,
        scenarios=tuple(
            FloodingScenario(
                name=scenario.name,
                probability=weight,
                share=share,
                reliability_index=each.annual["flooding"].reliability_index,
                design_level=each.annual["flooding"].design_level,
                crest_level=each.crest_level,
                levels=each.levels,
                curves=each.curves,
            )
            for scenario, each, weight, share in zip(
                project.scenarios, found, weights, shares, strict=True
            )
        ),
        seed=getattr(project.where, "seed", 0),
        warnings=tuple(dict.fromkeys(warnings)),
        seconds=time.process_time() - start,
        project=project,
        water_side=side_of(points[0].direction),
        assumptions=(
            *slope_assumptions(project, semi, factors, points),
            *_damage(settings, project.origins.stated),
        ),
    )


def _damage(settings: SlideSettings, stated: Set[str]) -> Iterator[Assumption]:
    for name, (message, brief) in _DAMAGE.items():
        key = f"flooding.{name}"
        if getattr(settings, name) == getattr(SlideSettings(), name) and key not in stated:
            yield Assumption(key, message, brief=brief)


def _points(project: Project, scenario: Scenario, critical: SlopeStability) -> CharacteristicPoints:
    case = slope_case(project, scenario)
    direction = critical.direction
    points = getattr(case.section.water, "points", None) or project.points_of(scenario)
    points = points or CharacteristicPoints.detect(case.section.surface, direction=direction)
    if points.direction != direction:
        raise InputError(
            "The slip plane slides towards the water, and flooding follows the inner slope. "
            "Let the plane or search slide towards the land."
        )
    return points


def _mode(
    mode: str, found: list[FloodingFragility], weights: tuple[float, ...], target: Target
) -> ModeReliability:
    mixed = scenario_mixture([each.annual[mode] for each in found], weights)
    curve = FragilityCurve.mixture([each.curves[mode] for each in found], weights)
    return ModeReliability(
        reliability_index=mixed.reliability_index,
        failure_probability=mixed.failure_probability,
        meets_standard=mixed.reliability_index >= target.reliability_index,
        influence=dict(sorted(mixed.influence.items(), key=lambda each: -each[1])),
        fragility=curve_points(curve, max(each.crest_level for each in found)),
        curve=curve,
    )
