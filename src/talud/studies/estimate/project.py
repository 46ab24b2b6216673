"""From a project with design values to one that gives an estimate."""

from collections.abc import Iterator
from dataclasses import replace

from talud.assumptions import Assumption, merged
from talud.errors import InputError, suggest
from talud.groundwater.two_stages import TwoStages
from talud.notices import Notice
from talud.section import MohrCoulomb, Section, Values
from talud.section.soils import Strength
from talud.section.values import distribution_of, mean_of
from talud.section.water import WaterModel
from talud.studies.estimate.soils import Randomiser
from talud.studies.estimate.spreads import SoilSpreads, Spreads, checked_spreads
from talud.studies.project import Estimate, Project, Scenario, as_project


def estimated(project: Project, spreads: Spreads | None = None) -> Project:
    """The project with what it lacks for an annual probability, which is then an estimate.

    Each plain strength and state becomes the 5% value of a lognormal distribution. Drawn water
    follows the outside level between its stages. `spreads` replaces the default ones by soil, as
    in {"clay": {"strength_ratio": 0.15}, "peat": {"like": "veen kleiig"}}.
    """
    project, given = as_project(project), checked_spreads(spreads)
    for name in given.keys() - soil_names(project):
        raise InputError(
            f"A spread is given for '{name}', which is no soil here. "
            f"{suggest(name, soil_names(project))}"
        )
    if project.values is Values.MEAN or not project.scenarios:
        raise InputError("An estimate starts from an inner slope with characteristic values.")
    taken = SoilSpreads(given)
    # With distributions of the author's own, the single values beside them stay in force.
    keep = project.values is Values.DETERMINISTIC and any(map(_is_uncertain, _sections(project)))
    randomiser = Randomiser(taken, project.values, keep)
    scenarios = [_scenario(each, randomiser) for each in project.scenarios]
    named = [(it.name or str(n), _water(it)) for n, it in enumerate(scenarios, start=1)]
    before = project.estimate or Estimate()
    assumptions = {it.key: it for it in (*before.assumptions, *_soils(taken), *merged(named))}
    return replace(
        project,
        scenarios=scenarios,
        values=project.values if keep else Values.CHARACTERISTIC,
        estimate=Estimate(tuple(assumptions.values())),
        warnings=tuple(dict.fromkeys([*project.warnings, *_doubts(project, taken)])),
    )


def soil_names(project: Project) -> list[str]:
    soils = (layer.soil for each in _sections(project) for layer in each.layers)
    return list({name: None for soil in soils for name in (soil.name, soil.family)})


def _sections(project: Project) -> Iterator[Section]:
    return (stage for each in project.scenarios for stage in each.section.stages)


def _is_uncertain(section: Section) -> bool:
    return any(distribution_of(each.value) for each in section.parameters.values())


def _scenario(scenario: Scenario, randomiser: Randomiser) -> Scenario:
    """Water that is drawn for other levels is better than a blend. That of a model beside the
    drawn water is not, as only a blend has the file's own factor of safety."""
    section = randomiser.section(scenario.section)
    following = scenario.following and randomiser.section(scenario.following)
    at_levels = [(level, randomiser.section(each)) for level, each in scenario.at_levels]
    if not isinstance(section.water, WaterModel):
        try:
            blend = TwoStages.of(section)
        except InputError:
            if not following and len(at_levels) < 2:
                raise
        else:
            if {level for level, _ in at_levels} <= {blend.daily_level, blend.high_level}:
                following, at_levels = section.changed(water=blend), []
    return replace(scenario, section=section, following=following, at_levels=at_levels)


def _soils(taken: SoilSpreads) -> Iterator[Assumption]:
    if taken.soils:
        yield Assumption(
            "estimate.spreads",
            "For the estimate, each strength and state is the 5% value of a lognormal "
            "distribution, and the states of one soil move together. Unless you gave them, the "
            "coefficients of variation are those of CAL's default soils, chosen by name or else "
            f"by weight. {taken.described()}.",
            brief=f"5% values, with estimated spreads for {len(taken.soils)} soil"
            + "s" * (len(taken.soils) > 1),
        )


def _water(scenario: Scenario) -> Iterator[Assumption]:
    section = scenario.following
    if section is None:
        return
    if not isinstance(water := section.water, TwoStages):
        text = "There is no daily stage, so the estimate takes the Waternet Creator settings."
        yield Assumption("estimate.water", text, brief="water from the file's settings")
        return
    low, high = f"{water.daily_level:.2f}", f"{water.high_level:.2f}"
    yield Assumption(
        "estimate.water",
        f"For the estimate, heads move in proportion to the outside level, as between the stages "
        f"at {low} and {high} m. They have no spread of their own. Loads and soils are at every "
        "level those of the high water.",
        brief=f"water from the stages at {low} and {high} m",
    )
    if water.lifts(section):
        text = (
            f"The ground lifts at {high} m, and the stages do not say from which level on. For "
            "the estimate, that head rises as fast as under the dike until it does."
        )
        yield Assumption("estimate.uplift", text, brief="uplift from a lower level on")
    else:
        text = f"For the estimate, a head rises above {high} m only until it lifts the ground."
        yield Assumption("estimate.uplift", text, brief="heads limited by uplift")


def _doubts(project: Project, taken: SoilSpreads) -> Iterator[str]:
    soils = {it.soil.name: it.soil for each in _sections(project) for it in each.layers}
    for soil in soils.values():
        for key in taken.idle(soil):
            yield Notice(
                "no-effect",
                f"The spread '{soil.family}.{key}' has no effect: that soil has no such number, "
                "or it is 0, or it has a distribution already.",
            )
        below, above = (_is_strengthless(soil.strength_where(side)) for side in (False, True))
        if above or below:
            place = "" if above and below else f" {'above' if above else 'below'} the phreatic line"
            yield Notice(
                "estimate-without-strength",
                f"The soil '{soil.name}' has no strength{place}. If that was meant for the high "
                "water alone, the estimate is too low, as it holds at every level.",
            )


def _is_strengthless(strength: Strength) -> bool:
    if not isinstance(strength, MohrCoulomb):
        return False
    return mean_of(strength.cohesion) == mean_of(strength.friction_angle) == 0
