"""One check of all the numbers of a project, whether it came from a file or from Python."""

from collections.abc import Iterator
from dataclasses import astuple, fields, replace

from talud.errors import at
from talud.groundwater import Seepage
from talud.mechanisms.cover.plausible import cover_doubts
from talud.mechanisms.inner_slope.annual import crest_level
from talud.mechanisms.piping.plausible import piping_doubts
from talud.notices import Notice, code_of, placed
from talud.probability.plausible import statistics_doubts
from talud.ranges import refuse_no_data, unusual
from talud.section import Section, WaterLines
from talud.section.lines import level_at
from talud.section.plausible import DRY_MARGIN, check_level, unsure_points, value_doubts
from talud.section.survey.sides import ground_levels, sign_of_other_side
from talud.section.values import mean_of
from talud.stability import AutomaticSearch
from talud.standards import SafetyRule
from talud.studies import overtopping
from talud.studies.plausible import place as places
from talud.studies.plausible.section import section_doubts, water_doubts
from talud.studies.project import Project, Scenario, Survival

# Of the warnings that `checked` makes. Nothing else may put these in a project.
CODES = (
    places.CODES
    | overtopping.CODES
    | {
        "unusual-value",
        "unusual-spread",
        "unusual-level",
        "exchanged-values",
        "water-side",
        "points-unsure",
        "stray-point",
    }
)
_USUAL_NORM = 1e-3  # for a project that has statistics but no requirement
_OVER_THE_CREST = 1.0  # m; a dike that is somewhat too low is still worth assessing
_CLEAR_FALL = 0.5  # m, of a drawn phreatic line from one toe to the other


def checked(project: Project) -> Project:
    """The project with a warning on each unusual number. Raises InputError on an impossible one.

    The warnings of an earlier check are replaced, so none comes twice or outlives its cause.
    """
    kept = [each for each in project.warnings if code_of(each) not in CODES]
    warnings = tuple(dict.fromkeys([*kept, *_doubts(project)]))
    return project if warnings == project.warnings else replace(project, warnings=warnings)


def side_doubt(project: Project, scenario: Scenario) -> str | None:
    """What speaks against the side of the water, if that side is only a default."""
    points, water = project.points_of(scenario), scenario.section.water
    if points is None or not points.side_assumed:
        return None
    if isinstance(water, Seepage):
        return sign_of_other_side(scenario.section.surface, points, mean_of(water.polder_level))
    where = scenario.where or project.where
    if not isinstance(where, AutomaticSearch) or where.constraints.direction:
        return None  # the plane or the search says which slope is meant
    if not isinstance(water, WaterLines):
        return None
    if water.phreatic:
        outside, inside = (
            level_at(water.phreatic, x) for x in (points.outer_toe, points.inner_toe)
        )
        if outside > inside + _CLEAR_FALL:
            return None
    return sign_of_other_side(scenario.section.surface, points)


def _doubts(project: Project) -> Iterator[Notice]:
    if project.water_level is not None:
        yield from statistics_doubts("water.level", project.water_level)
    for scenario in project.scenarios:
        yield from _scenario_doubts(project, scenario)
    if project.requirement:
        key = "trajectory_length"
        yield from unusual(key, project.requirement.trajectory_length, key)
    yield from value_doubts("analysis.model_factor", project.model_factor, "model_factor")
    yield from _rule_doubts(project.rule)
    for key in ("subsidence", "minimum_crest_width"):
        yield from value_doubts(f"flooding.{key}", getattr(project.flooding, key, None), key)
    yield from overtopping.overtopping_doubts(project)
    if project.cover:
        yield from cover_doubts(project.cover)
    for path in project.piping:
        with at(f"piping, {path.name}" if path.name else "piping"):
            yield from piping_doubts(path, _design_level(project))


def _design_level(project: Project) -> float | None:
    level = _level_at_norm(project) if project.design_level is None else project.design_level
    if level is not None:
        refuse_no_data("the design level", level)
    return level


def _level_at_norm(project: Project) -> float | None:
    norm = project.requirement.norm if project.requirement else _USUAL_NORM
    return None if project.water_level is None else float(project.water_level.quantile(1 - norm))


def _scenario_doubts(project: Project, scenario: Scenario) -> Iterator[Notice]:
    section = scenario.section
    yield from section_doubts(section)
    if sign := side_doubt(project, scenario):
        text = (
            f"The water is taken to be on the left, but {sign}. Give detect() a direction: 1 if "
            "the water is on the left, and -1 if it is on the right."
        )
        yield Notice("water-side", text)
    if (level := _level_at_norm(project)) is not None:
        check_level("the design level of water.level", level, section, under=DRY_MARGIN)
        for other in (scenario.following, *(each for _, each in scenario.at_levels)):
            yield from water_doubts(other) if other else ()
    if isinstance(section.water, Seepage):
        level = _design_level(project)
        level = mean_of(section.water.level) if level is None else level
        yield from _design_level_doubts(level, section.water, section)
        yield from unsure_points(section.water.points)
        yield from places.corner_doubts(section, section.water.points)
        yield from places.foreland_doubts(section, section.water, level)
    yield from places.traffic_doubts(section, project.points_of(scenario))
    if project.survived:
        yield from places.works_doubts(section)
    if constraints := getattr(scenario.where or project.where, "constraints", None):
        yield from unusual("analysis.constraints.min_depth", constraints.min_depth, "min_depth")
    for number, survival in enumerate(project.survived, start=1):
        with at(place := f"survived[{number}]"):
            check_level("level", survival.level, section, under=DRY_MARGIN)
            yield from (placed(place, each) for each in _of_the_day(survival, scenario))
        if survival.level > (crest := crest_level(section)):
            text = (
                f"{place}: level is {survival.level:g}, which is above the crest, at {crest:g}. "
                "A level that is too high proves strength that is not there. Check its datum."
            )
            yield Notice("unusual-level", text)


def _of_the_day(survival: Survival, scenario: Scenario) -> list[Notice]:
    """What is unusual on a survived day, and not in the future too."""
    future = scenario.following or scenario.section
    if not isinstance(future.water, Seepage) and not isinstance(survival.water, WaterLines):
        return []  # there is no such day, which the analysis says if it needs one
    always = section_doubts(future)
    return [each for each in section_doubts(survival.section(future)) if each not in always]


def _design_level_doubts(level: float, water: Seepage, section: Section) -> Iterator[Notice]:
    check_level("the design level", level, section, under=DRY_MARGIN)
    crest, land = crest_level(section), ground_levels(section.surface, water.points)[1]
    if level > crest + _OVER_THE_CREST:
        doubt = f"{level - crest:.1f} m above the crest"
    elif level < land:
        doubt = f"under the ground on the land side, at {land:.1f}, so the dike holds no water"
    else:
        return
    yield Notice(
        "unusual-level",
        f"the design level is {level:.2f}, which is {doubt}. Give it in metres, above the datum "
        "of the surface.",
    )


def _rule_doubts(rule: SafetyRule) -> Iterator[Notice]:
    for factors in rule.model_factors.values():
        for factor in filter(None, astuple(factors)):
            yield from unusual("rule.model_factor", factor, "partial_factor")
    for materials in (rule.materials, *rule.materials_by_soil.values()):
        for each in fields(materials):
            key = f"rule.material_factors.{each.name}"
            yield from unusual(key, getattr(materials, each.name), "partial_factor")
