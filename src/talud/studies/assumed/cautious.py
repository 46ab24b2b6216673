"""The reliability index of the inner slope under the cautious choice for an assumption."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from talud.assumptions import TOGETHER, Assumption, listed
from talud.errors import CalculationError, InputError
from talud.groundwater import Seepage
from talud.mechanisms.inner_slope.annual import SlopeFragility, crest_level
from talud.notices import Notice
from talud.section import Section, Soil
from talud.studies.assumed.slope import judged_section
from talud.studies.assumed.soils import DILATANCY, lacks_dilatancy
from talud.studies.assumed.water import DAILY_LEVEL
from talud.studies.everywhere import DRAWN_SEARCH, OUTSIDE, with_all_planes
from talud.studies.probabilistic import fragilities_of
from talud.studies.project import Project
from talud.studies.semi_probabilistic import SemiProbabilistic, semi_probabilistic
from talud.studies.variants import deciding_index, index_of_variant

# Two choices at once are tried if this many times the sum of their losses would use up the margin.
_MOST_JOINT_LOSS = 1.5

Change = Callable[[Section], Section]


def weighed(
    assumptions: Sequence[Assumption],
    project: Project,
    semi: SemiProbabilistic,
    fragilities: Sequence[SlopeFragility] | None,
    index: float,
) -> tuple[tuple[Assumption, ...], list[str]]:
    """The assumptions with their cautious indices, and warnings.

    `index` is that of the verdict. Without `fragilities` it is the rule's, and so are these.
    """
    target, warnings = project.required().target("inner-slope").reliability_index, list[str]()
    sections = [judged_section(each, fragilities is not None) for each in project.scenarios]

    def changed(*changes: Change) -> float:
        variant = reduce(_variant, changes, project)
        if fragilities is None:
            return semi_probabilistic(variant).reliability_index
        return index_of_variant(variant, fragilities)

    def everywhere() -> float:
        variant = with_all_planes(project, semi, annual=fragilities is not None)
        if fragilities is None:
            return min(semi_probabilistic(variant).reliability_index, index)
        return min(deciding_index(variant, fragilities_of(variant)), index)

    def under(assumption: Assumption, choice: str, compute: Callable[[], float]) -> Assumption:
        try:
            found = compute()
        except (CalculationError, InputError) as error:
            text = f"There is no result with {choice}, so the verdict may hang on that: {error}"
            warnings.append(Notice("cautious-choice-failed", text))
            return replace(assumption, cautious_choice=choice)
        turns = found < target <= index
        return replace(
            assumption, reliability_index=found, cautious_choice=choice, turns_verdict=turns
        )

    choices: dict[str, tuple[str, Change]] = {DILATANCY: ("a dilatancy of 0", without_dilatancy)}
    if any(map(_raised_levels, sections)):
        choices[DAILY_LEVEL] = "the daily level at half the dike's height", with_bulge
    found = [
        under(each, choices[each.key][0], partial(changed, choices[each.key][1]))
        if each.key in choices
        else each
        for each in assumptions
    ]
    indices = [each.reliability_index for each in found if each.reliability_index is not None]
    loss = sum(max(index - each, 0) for each in indices)
    if len(indices) > 1 and index - _MOST_JOINT_LOSS * loss < target <= min(index, *indices):
        words, changes = zip(*choices.values(), strict=True)
        message = "No cautious choice turns the verdict by itself, so they are also tried together."
        both = Assumption(TOGETHER, message, brief="both of these")
        found.append(under(both, f"{listed(words)} together", partial(changed, *changes)))
    # The plane with the lowest index need not be that with the lowest factor.
    if fragilities or any(each.critical.factor_of_safety_elsewhere for each in semi.scenarios):
        found = [under(it, OUTSIDE, everywhere) if it.key == DRAWN_SEARCH else it for it in found]
    return tuple(found), warnings


def with_bulge(section: Section) -> Section:
    """Each daily level that is not given, at half the height of the dike if that is higher."""
    changes: dict[str, Any] = {}
    if levels := _raised_levels(section):
        assert isinstance(section.water, Seepage)
        changes["water"] = replace(section.water, **levels)
    # A derived daily stage follows by itself, but a stage that is given may have a model too.
    if section.previous and (before := with_bulge(section.previous)) is not section.previous:
        changes["previous"] = before
    return section.changed(**changes) if changes else section


def without_dilatancy(section: Section) -> Section:
    """Each frictional soil that is given no dilatancy with one of 0, in every stage."""

    @cache
    def changed(soil: Soil) -> Soil:
        strengths = {key: getattr(soil, key) for key in ("strength", "strength_above")}
        new = {
            key: replace(it, dilatancy=0.0) for key, it in strengths.items() if lacks_dilatancy(it)
        }
        return replace(soil, variant_of=soil.variant_of and changed(soil.variant_of), **new)

    def stage(given: Section) -> Section:
        layers = [replace(layer, soil=changed(layer.soil)) for layer in given.layers]
        return given.changed(layers=layers, previous=given.previous and stage(given.previous))

    return stage(section)


def _raised_levels(section: Section) -> dict[str, Any]:
    if not isinstance(water := section.water, Seepage):
        return {}
    toe = float(np.interp(water.points.inner_toe, *section.surface.T))
    half, daily = (toe + crest_level(section)) / 2, water.daily_levels(section)
    sides = {"outer": (daily.outer, daily.outer_source), "inner": (daily.inner, daily.inner_source)}
    return {
        f"daily_{side}_level": half
        for side, (level, source) in sides.items()
        if source == "straight line" and level < half
    }


def _variant(project: Project, change: Change) -> Project:
    scenarios = [
        replace(
            each,
            section=change(each.section),
            following=each.following and change(each.following),
            at_levels=[(level, change(section)) for level, section in each.at_levels],
        )
        for each in project.scenarios
    ]
    return replace(project, scenarios=scenarios)
