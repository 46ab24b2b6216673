"""The assumptions of a verdict on the inner slope."""

from collections.abc import Iterator, Sequence

from talud.assumptions import Assumption, merged
from talud.groundwater import Seepage
from talud.probability import Distribution
from talud.section import CharacteristicPoints, Section
from talud.stability import AutomaticSearch, SlopeStability
from talud.standards.published_rules import RULES
from talud.studies.assumed.overtopping import overtopping_assumptions
from talud.studies.assumed.profile import default_side, detected_points, side_by_plane, side_of
from talud.studies.assumed.soils import classic_soils, soil_assumptions, tabled_soils
from talud.studies.assumed.water import water_assumptions
from talud.studies.everywhere import drawn_search
from talud.studies.project import Project, Scenario
from talud.studies.semi_probabilistic import ScenarioVerdict, SemiProbabilistic

MODEL_FACTOR = "model_factor"


def slope_assumptions(
    project: Project,
    semi: SemiProbabilistic,
    model_factors: Sequence[Distribution | None] | None,
    points: Sequence[CharacteristicPoints | None] | None = None,
    given: Project | None = None,
) -> tuple[Assumption, ...]:
    """`model_factors` are those of each scenario's annual probability, if that is the verdict.

    `points` are those of each scenario as they were found, if the study detected or moved them.
    `given` is the project as it was before the study changed it.
    """
    annual, stated = model_factors is not None, project.origins.stated
    found = []
    for number, scenario in enumerate(project.scenarios):
        section, verdict = judged_section(scenario, annual), semi.scenarios[number]
        own = points[number] if points else project.points_of(scenario)
        source = given or project
        listed = [*_side(source, source.scenarios[number], verdict.critical), *detected_points(own)]
        if isinstance(section.water, Seepage):
            listed += water_assumptions(section.water, section, stated, annual)
        if model_factors is None:
            listed += _factor_of_rule(project, verdict)
        else:
            listed += _model_factor(project, model_factors[number])
        found.append((scenario.name or str(number + 1), [*listed, *_planes(project, scenario)]))
    sections = [judged_section(each, annual) for each in project.scenarios]
    classic = {name: None for each in sections for name in classic_soils(each)}
    tabled = {name: None for each in sections for name in tabled_soils(each, stated)}
    soils = soil_assumptions(list(classic), list(tabled))
    waves = overtopping_assumptions(project, slope=True)
    ground = (given or project).origins.assumed_for(piping=False)
    return (*merged(found), *ground, *drawn_search(project), *soils, *waves)


def judged_section(scenario: Scenario, annual: bool) -> Section:
    return (scenario.following or scenario.section) if annual else scenario.section


def water_side(project: Project, semi: SemiProbabilistic) -> str:
    """Left or right, in the scenario with the lowest factor of safety."""
    pairs = zip(project.scenarios, semi.scenarios, strict=True)
    scenario, verdict = min(pairs, key=lambda pair: pair[1].factor_of_safety)
    points = project.points_of(scenario)
    if points is None or _plane_decides(project, scenario, points):
        return side_of(verdict.critical.direction)
    return side_of(points.direction)


def _plane_decides(project: Project, scenario: Scenario, points: CharacteristicPoints) -> bool:
    """Drawn water takes no side, so a default gives way to a plane or search that has one."""
    where = scenario.where or project.where
    free = isinstance(where, AutomaticSearch) and not where.constraints.direction
    return points.side_assumed and not free and not isinstance(scenario.section.water, Seepage)


def _side(project: Project, scenario: Scenario, critical: SlopeStability) -> Iterator[Assumption]:
    points = project.points_of(scenario)
    if points is None or _plane_decides(project, scenario, points):
        yield side_by_plane(critical.direction)
    elif points.side_assumed:
        yield default_side(points.direction)


def _model_factor(project: Project, factor: Distribution | None) -> Iterator[Assumption]:
    if project.model_factor is None and factor is not None:
        yield Assumption(
            MODEL_FACTOR,
            f"The model factor on the governing plane has a mean of {factor.mean:g} and a standard "
            f"deviation of {factor.std:g}, as published for its method and strength (CAL 3.3).",
            brief=f"model factor {factor.mean:g} (std {factor.std:g})",
        )


def _factor_of_rule(project: Project, verdict: ScenarioVerdict) -> Iterator[Assumption]:
    rule, factor = project.rule, verdict.model_factor
    published = rule.name in RULES and RULES[rule.name].model_factors == rule.model_factors
    if published and "rule.model_factor" not in project.origins.stated:
        message = f"The model factor is {factor:g}, as {rule.name} has it for this plane."
        yield Assumption(MODEL_FACTOR, message, brief=f"model factor {factor:g}")


def _planes(project: Project, scenario: Scenario) -> Iterator[Assumption]:
    given, taken = scenario.where or project.where, project.where_in(scenario)
    if not (isinstance(given, AutomaticSearch) and isinstance(taken, AutomaticSearch)):
        return
    if (depth := taken.constraints.min_depth) != given.constraints.min_depth:
        yield Assumption(
            "analysis.constraints.min_depth",
            f"A slide counts if it is at least {depth:g} m deep. Less is the cover sliding.",
            brief=f"slides from {depth:g} m deep",
        )
    if taken.constraints.entry_zone != given.constraints.entry_zone:
        message = "A slide counts if it enters at or outside the crest line of its slope"
        if taken.constraints.exit_zone != given.constraints.exit_zone:
            message += ", and passes under that line"
        brief = "slides from the crest"
        yield Assumption("analysis.constraints.entry_zone", f"{message}.", brief=brief)
