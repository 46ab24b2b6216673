"""From a project to its probability of flooding."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real

from talud.assumptions import Assumption
from talud.errors import InputError
from talud.expected import described, expect_each
from talud.mechanisms.flooding import SlideSettings
from talud.mechanisms.flooding.modes import FloodingFragility, flooding_fragility
from talud.mechanisms.flooding.overtopped import Saturated
from talud.mechanisms.flooding.proof import Proof
from talud.mechanisms.flooding.rules import Rules
from talud.mechanisms.flooding.trees import Trees
from talud.mechanisms.inner_slope.annual import ABOVE_CREST, SlopeFragility
from talud.mechanisms.inner_slope.levels import NO_EQUILIBRIUM
from talud.mechanisms.inner_slope.peaks import NOTABLE
from talud.mechanisms.inner_slope.proven import UNLIKELY, proven_strength
from talud.notices import Notice, code_of, placed
from talud.section import CharacteristicPoints
from talud.section.values import check_range
from talud.stability import SlopeStability
from talud.stability.warm_up import load_kernels
from talud.studies.assumed.profile import side_of
from talud.studies.assumed.slope import slope_assumptions
from talud.studies.flooding.check import verified
from talud.studies.flooding.modes import over_scenarios
from talud.studies.flooding.result import FloodingAssessment, UpdatedModes
from talud.studies.overtopping import SATURATED, saturated_scenario, years_in
from talud.studies.plausible.project import checked
from talud.studies.probabilistic import (
    combined,
    fragilities_of,
    missing_for_probability,
    slope_case,
)
from talud.studies.project import Project, Scenario, as_project
from talud.studies.semi_probabilistic import SemiProbabilistic, semi_probabilistic
from talud.studies.survival import observations, reweighed
from talud.studies.verification import require_verifiable

_NOTABLE_SHARE = 0.25
_LARGE_UPDATE = 0.5  # in β
_UNDER_SURFACE = 10.0  # m, as for the levels of a project file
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


def assess_flooding(
    project: Project,
    *,
    levels: Sequence[float] = (),
    to_the_end: bool = False,
    verify: bool = False,
    progress: Callable[[float], None] | None = None,
) -> FloodingAssessment:
    """The annual probability that slides of the inner slope bring the crest under water.

    `levels` are computed beside those that the curve needs. With `to_the_end`, each chain of slides
    is followed until it floods, also when it no longer matters. `verify` samples whole sequences
    of slides as a check, which is slow. `progress` is told what share of that is done.
    """
    project = checked(as_project(project))
    require_floodable(project)
    chosen = _chosen(project, levels)
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {described(progress)}. Give a function of the share done.")
    if verify:
        require_verifiable(project)
    load_kernels()
    start, semi = time.process_time(), semi_probabilistic(project)
    result = flooding_of(project, semi, chosen, to_the_end)
    if verify:
        result = _checked_by_sampling(result, semi, progress or (lambda _: None))
    return replace(result, seconds=time.process_time() - start)


def require_floodable(project: Project) -> None:
    project.refuse_estimate("the probability of flooding")
    _ = project.required(), project.weights  # each refuses a project without it
    if missing := missing_for_probability(project):
        raise InputError(f"A probability of flooding needs {'; and '.join(missing)}. Add that.")


def flooding_of(
    project: Project,
    semi: SemiProbabilistic,
    chosen: tuple[float, ...] = (),
    to_the_end: bool = False,
) -> FloodingAssessment:
    """For a project that is checked."""
    start, load = time.process_time(), project.water_level
    assert load is not None
    target, rules = project.required().target("inner-slope"), _rules(project, semi)
    firsts = fragilities_of(project)
    trees = [
        Trees(own, first, scenario.at_levels, to_the_end)
        for own, first, scenario in zip(rules, firsts, project.scenarios, strict=True)
    ]
    for each in trees:
        for level in chosen:
            each.check(level)
    # Before any tree adds planes, so that the first slide is updated just as `assess` does it.
    proofs = [
        Proof(own.case, first, observations(project, own.case), load)
        for own, first in zip(rules, firsts, strict=True)
        if project.survived
    ]
    full = list(map(partial(_saturated, project), project.scenarios, firsts))
    found = [flooding_fragility(a, load, chosen, None, b) for a, b in zip(trees, full, strict=True)]
    modes, updated = over_scenarios(project, firsts, found, project.weights), None
    warnings = [*project.warnings, *target.warnings]
    warnings += project.by_scenario(list(map(_warnings, found, full)))
    if proofs:
        full = list(map(partial(_saturated, project, proven=True), project.scenarios, firsts))
        found = [
            flooding_fragility(tree, load, chosen, proof, saturated)
            for tree, proof, saturated in zip(trees, proofs, full, strict=True)
        ]
        weights, survival = reweighed(project, [e.first.survival_probability for e in proofs])
        after = over_scenarios(project, firsts, found, weights)
        index = after["flooding"].reliability_index
        updated = UpdatedModes(**after, reliability_index=index, survival_probability=survival)
        warnings += project.by_scenario(list(map(_warnings, found, full)))
    index = (updated or modes["flooding"]).reliability_index
    factors = [each.model_factor for each in combined(project, firsts).scenarios]
    points = [each.points for each in rules]
    result = FloodingAssessment(
        **modes,
        name=project.name,
        meets_standard=index >= target.reliability_index,
        reliability_index=index,
        target=target,
        updated=updated,
        verification=None,
        settings=project.flooding or SlideSettings(),
        chosen_levels=chosen,
        seed=getattr(project.where, "seed", 0),
        warnings=(),
        seconds=time.process_time() - start,
        project=project,
        water_side=side_of(points[0].direction),
        assumptions=(
            *slope_assumptions(project, semi, factors, points),
            *damage_assumptions(project),
        ),
    )
    return replace(result, warnings=tuple(dict.fromkeys([*warnings, *_doubts(result)])))


def _saturated(
    project: Project, scenario: Scenario, first: SlopeFragility, proven: bool = False
) -> Saturated | None:
    """The survived days are dry, as in `assess`."""
    if first.saturated is None:
        return None
    years = years_in(project, scenario)
    if not proven:
        return Saturated(years, first.saturated)
    days = observations(project, slope_case(project, scenario))
    case = slope_case(project, saturated_scenario(project, scenario))
    return Saturated(years, proven_strength(case, first.saturated, days, years.overtopped))


def _warnings(found: FloodingFragility, saturated: Saturated | None) -> tuple[str, ...]:
    """With those of the saturated dike, if it counts. A missing equilibrium may be why not."""
    counts = found.overtopped >= NOTABLE * found.modes["flooding"].annual.failure_probability
    own = (
        placed(SATURATED, each)
        for each in (saturated.slide.warnings if saturated else ())
        if each not in found.warnings and code_of(each) not in (ABOVE_CREST, UNLIKELY)
        if counts or code_of(each) == NO_EQUILIBRIUM
    )
    return (*found.warnings, *own)


def _chosen(project: Project, levels: Sequence[float]) -> tuple[float, ...]:
    given = expect_each("levels", levels, Real, "Give water levels in m, such as [1.0, 2.0].")
    ground = project.scenarios[0].section.surface[:, 1]
    lowest, highest = ground.min() - _UNDER_SURFACE, ground.max() + _UNDER_SURFACE
    for level in given:
        check_range("A chosen level", level, lowest, highest, "m")
    return tuple(sorted({float(each) for each in given}))


def _rules(project: Project, semi: SemiProbabilistic) -> list[Rules]:
    settings = project.flooding or SlideSettings()
    return [
        Rules(slope_case(project, scenario), _points(project, scenario, verdict.critical), settings)
        for scenario, verdict in zip(project.scenarios, semi.scenarios, strict=True)
    ]


def _checked_by_sampling(
    result: FloodingAssessment, semi: SemiProbabilistic, progress: Callable[[float], None]
) -> FloodingAssessment:
    project, index = result.project, result.reliability_index
    prior, updated = result.flooding.reliability_index, index if result.updated else None
    check, doubts = verified(project, _rules(project, semi), prior, updated, progress)
    if check and not check.agrees:
        after = check.updated_reliability_index
        index = min(index, check.reliability_index if after is None else after)
    return replace(
        result,
        verification=check,
        reliability_index=index,
        meets_standard=index >= result.target.reliability_index,
        warnings=tuple(dict.fromkeys([*result.warnings, *doubts])),
    )


def _doubts(result: FloodingAssessment) -> Iterator[str]:
    deciding, when = result.deciding, " after survival" if result.updated else ""
    if deciding.above_crest.share > _NOTABLE_SHARE:
        yield Notice(
            ABOVE_CREST,
            f"{deciding.above_crest.share:.0%} of the probability of flooding{when} comes from "
            f"water above the crest of {deciding.worst.crest_level:.2f} m, where any slide counts. "
            "Overflow is outside the model, so assess overtopping too.",
        )
    if deciding.overtopped and deciding.overtopped.share > _NOTABLE_SHARE:
        yield Notice(
            "overtopped-slide-floods",
            f"{deciding.overtopped.share:.0%} of the probability of flooding{when} is a first "
            "slide of the dike that overtopping saturates. That counts as a flood, as the water "
            "runs over the scarp and erosion is outside the model.",
        )
    if deciding.flooding.is_bound:
        yield Notice(
            "flooding-is-bound",
            "The index of flooding is only a lower bound: it counts slides as floods that could "
            "not be followed to the water.",
        )
    if (gain := result.reliability_index - result.flooding.reliability_index) > _LARGE_UPDATE:
        yield Notice(
            "large-update",
            f"Survival adds {gain:.2f} to the index of flooding. So large an update hangs on small "
            "differences between that day and the future. Check the conditions of that day.",
        )


def damage_assumptions(project: Project) -> Iterator[Assumption]:
    settings, stated = project.flooding or SlideSettings(), project.origins.stated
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
