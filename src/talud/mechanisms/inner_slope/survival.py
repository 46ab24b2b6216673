"""The days that a slope has survived, and their variables beside those of the future."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from talud.errors import InputError, suggest
from talud.groundwater import EVENT_PARAMETERS
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.probability import RandomVector
from talud.section import Section
from talud.section.values import Kind


@dataclass(frozen=True)
class Observation:
    """The section as it was on a day that it survived."""

    level: float
    section: Section
    correlations: Mapping[str, float]


def joint_variables(
    future: UncertainSlope, days: Sequence[UncertainSlope], observations: Sequence[Observation]
) -> tuple[RandomVector, list[list[int]]]:
    """The future's variables and then the days' own, and the columns that each day takes."""
    between, columns = _between_events(future, days, observations), []
    variables = dict(future.variables.variables)
    correlations = dict(future.variables.correlations)
    copies = {name: [name] if name in variables else [] for name in between}
    for number, day in enumerate(days):
        own = day.variables
        alias = {name: f"day {number}: {name}" if name in between else name for name in own.names}
        for name, each in own.variables.items():
            variables.setdefault(alias[name], each)
            if between.get(name):
                correlations |= {(other, alias[name]): between[name] for other in copies[name]}
                copies[name].append(alias[name])
        correlations |= {(alias[a], alias[b]): rho for (a, b), rho in own.correlations.items()}
        columns.append([list(variables).index(alias[name]) for name in own.names])
    return RandomVector(variables, correlations), columns


def _between_events(
    future: UncertainSlope, days: Sequence[UncertainSlope], observations: Sequence[Observation]
) -> dict[str, float]:
    """The correlation of each variable between events, where it need not be 1."""
    kinds = ChainMap(future.kinds, *(each.kinds for each in days))
    given: dict[str, float] = {}
    for each in observations:
        for name, value in each.correlations.items():
            if name not in kinds:
                raise InputError(f"A survived level correlates '{name}'. {suggest(name, kinds)}")
            if given.setdefault(name, value) != value:
                raise InputError(f"The survived levels give '{name}' two correlations.")
    new = [name for name, kind in kinds.items() if name in EVENT_PARAMETERS or kind is Kind.LOAD]
    return dict.fromkeys(new, 0.0) | given
