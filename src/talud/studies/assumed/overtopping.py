"""What is assumed of overtopping."""

from collections.abc import Iterator

from talud.assumptions import Assumption, merged
from talud.mechanisms.overtopping.chance import ByLoadLevels
from talud.studies.overtopping import chance_in, dikes_of, measured
from talud.studies.project import Project, Scenario


def overtopping_assumptions(project: Project, *, slope: bool = False) -> tuple[Assumption, ...]:
    """With `slope`, also those that only the inner slope rests on."""
    if project.overtopping is None:
        return ()
    named = [
        ((each and each.name) or str(number), [*_load(project, each), *_tie(project, each, slope)])
        for number, each in enumerate(dikes_of(project), start=1)
    ]
    return (*merged(named), *(_saturation(project) if slope else ()))


def _load(project: Project, scenario: Scenario | None) -> Iterator[Assumption]:
    given, own = project.overtopping, measured(project, scenario)
    assert given is not None
    if own and given.crest_level is None:
        message = f"For overtopping, the crest is that of the surface: {own.crest:.2f} m."
        yield Assumption("overtopping.crest_level", message, brief=f"crest {own.crest:.2f} m")
    if given.wave_height is None:
        return
    if own and given.outer_slope is None:
        yield Assumption(
            "overtopping.outer_slope",
            f"The waves meet a slope of 1:{own.slope:.1f} without a berm: the steeper of the whole "
            "outer slope and its upper part.",
            brief=f"outer slope 1:{own.slope:.1f}",
        )
    if given.roughness is None:
        message = "The outer slope is as smooth as grass or asphalt: a roughness factor of 1."
        yield Assumption("overtopping.roughness", message, brief="smooth slope")
    if given.angle is None:
        yield Assumption("overtopping.angle", "The waves come head-on.", brief="waves head-on")


def _tie(project: Project, scenario: Scenario | None, slope: bool) -> Iterator[Assumption]:
    if not slope or project.water_level is None:
        return
    if isinstance(chance := chance_in(project, scenario), ByLoadLevels):
        level = f"{min(chance.threshold, chance.crest):.2f} m"
        yield Assumption(
            "overtopping.load_levels",
            "The load level and the water level of a year are equally rare, so the dike is "
            f"overtopped whenever the water reaches {level}.",
            brief=f"overtopped from {level}",
        )


def _saturation(project: Project) -> Iterator[Assumption]:
    message = (
        "At 1 l/s/m the dike is saturated at once: the phreatic line follows its surface from toe "
        "to toe. The heads in the aquifers and the yield stress stay as they are."
    )
    message += " On a survived day it was not saturated." if project.survived else ""
    yield Assumption("overtopping", message, brief="saturated from 1 l/s/m")
