"""The overtopping of a project: how likely it is on each scenario's dike, and that dike full."""

from collections.abc import Iterator
from dataclasses import replace

from talud.errors import InputError, at
from talud.groundwater.saturated import saturated
from talud.mechanisms.overtopping import Chance, chance_of
from talud.mechanisms.overtopping.chance import ByCurve, ByLoadLevels
from talud.mechanisms.overtopping.outer_slope import OuterSlope, outer_slope_of
from talud.mechanisms.overtopping.years import Years
from talud.notices import Notice
from talud.section import CharacteristicPoints
from talud.studies.project import Project, Scenario

SATURATED = "Saturated by overtopping"  # in front of a warning
CODES = {"overtopping-curve-ends", "overtopping-table-ends", "overtopping-under-water"}
_OTHER_CREST = 0.5  # m; settlement or a low wall explains less
_GOVERNING_SHARE = 0.25


def saturated_scenario(project: Project, scenario: Scenario) -> Scenario:
    """With the same planes, and each of its sections saturated."""
    points = points_for_overtopping(project, scenario)
    return replace(
        scenario,
        section=saturated(scenario.section, points),
        following=scenario.following and saturated(scenario.following, points),
        at_levels=[(level, saturated(each, points)) for level, each in scenario.at_levels],
        where=project.where_in(scenario),
    )


def points_for_overtopping(project: Project, scenario: Scenario) -> CharacteristicPoints:
    if (points := project.points_of(scenario)) is None:
        raise InputError(
            "Overtopping needs the toes and the crest of the dike. Give its points, or let them "
            "be detected: remove `points = false`, or use CharacteristicPoints.detect(surface)."
        )
    return points


def measured(project: Project, scenario: Scenario | None) -> OuterSlope | None:
    """What the surface says. A project for only the cover has no scenario."""
    assert project.overtopping is not None
    if scenario is None:
        return project.origins.outer_slope
    points = points_for_overtopping(project, scenario)
    return outer_slope_of(scenario.section.surface, points, project.overtopping.wave_height)


def chance_in(project: Project, scenario: Scenario | None) -> Chance:
    given = project.overtopping
    assert given is not None
    own, crest = measured(project, scenario), _crest(project, scenario)
    slope = given.outer_slope or (own.slope if own else None)
    with at("overtopping"):
        return chance_of(given, crest, slope, project.water_level)


def years_in(project: Project, scenario: Scenario | None) -> Years:
    if project.water_level is None:
        raise InputError(
            "The annual probability of overtopping needs water level statistics. Give them, or "
            "give the overtopping as load_levels."
        )
    return Years(chance_in(project, scenario), project.water_level)


def annual_overtopping(project: Project) -> list[float]:
    """P(q ≥ 1 l/s/m) per year, for each scenario."""
    assert project.overtopping is not None
    if project.water_level is None and (table := project.overtopping.load_levels):
        return [float(table.exceedance(_crest(project, each))) for each in dikes_of(project)]
    return [years_in(project, each).probability for each in dikes_of(project)]


def overtopping_probability(project: Project) -> float:
    """Over all scenarios."""
    pairs = zip(
        project.weights if project.scenarios else [1.0], annual_overtopping(project), strict=True
    )
    return min(sum(weight * each for weight, each in pairs), 1.0)


def dikes_of(project: Project) -> list[Scenario | None]:
    return [*project.scenarios] or [None]


def overtopping_doubts(project: Project) -> Iterator[Notice]:
    """Raises InputError on what cannot be. Statistics may still come, from a flag or a row."""
    if (given := project.overtopping) is None:
        return
    yield from given.doubts()
    for scenario in dikes_of(project):
        crest, own = _crest(project, scenario), measured(project, scenario)
        if own and abs(crest - own.crest) > _OTHER_CREST:
            yield Notice(
                "unusual-level",
                f"overtopping.crest_level is {crest:g}, but the crest of the surface lies at "
                f"{own.crest:.2f}. Check its datum.",
            )
        if (table := given.load_levels) and table.is_extended(crest):
            yield Notice(
                "overtopping-table-ends",
                f"The crest at {crest:g} m is outside the load levels, {table.levels[0]:g} to "
                f"{table.levels[-1]:g} m, so overtopping is extrapolated. Give a longer table.",
            )
        if table is None or project.water_level is not None:
            yield from _chance_doubts(project, chance_in(project, scenario))


def _crest(project: Project, scenario: Scenario | None) -> float:
    assert project.overtopping is not None
    if project.overtopping.crest_level is not None:
        return project.overtopping.crest_level
    if (own := measured(project, scenario)) is None:
        raise InputError(
            "overtopping: the crest is missing. Add crest_level, or the dike's surface."
        )
    return own.crest


def _chance_doubts(project: Project, chance: Chance) -> Iterator[Notice]:
    if isinstance(chance, ByLoadLevels) and chance.threshold > chance.crest + 0.01:
        yield Notice(
            "overtopping-under-water",
            "By the statistics, the water itself passes the crest more often than the load levels "
            "do. That counts as overtopping. Check that both are of this place and this year.",
        )
    if not isinstance(chance, ByCurve):
        return
    (first, *_, last), (least, *_, most) = chance.levels, chance.chances
    if first >= chance.crest:
        raise InputError(
            f"overtopping.curve starts at {first:g} m, which is not under the crest at "
            f"{chance.crest:.2f}. Give water levels, above the datum of the surface."
        )
    if most < 0.99 and last < chance.crest:
        yield Notice(
            "overtopping-curve-ends",
            f"overtopping.curve ends at {last:g} m with {most:g}. Above that, overtopping is taken "
            "as certain. Continue the curve to 1, or to the crest.",
        )
    if least and (load := project.water_level):
        below = least * float(load.cdf(first))
        if below > _GOVERNING_SHARE * Years(chance, load).probability:
            yield Notice(
                "overtopping-curve-ends",
                f"overtopping.curve starts at {first:g} m with {least:g}. That is taken for all "
                "lower levels, where much of the overtopping then comes from. Add a lower level.",
            )
