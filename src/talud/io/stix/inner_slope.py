"""The automatic search in a .stix file, which does not say which slope is the inner one."""

from contextlib import suppress
from dataclasses import replace

from talud.errors import InputError, TaludError
from talud.io.stix.file import StixCalculation
from talud.io.stix.following import read_seepage
from talud.notices import Notice
from talud.section import CharacteristicPoints, Section
from talud.stability import AutomaticSearch, Method, Slicing, SlopeStability
from talud.stability.analysis import zones_as_in
from talud.stability.settings import LEAST_SLIDE
from talud.studies.calculation import Calculation
from talud.studies.plausible.outside_level import phreatic_ends
from talud.studies.semi_probabilistic import CLEARLY_HIGHER

_DIRECTIONS = {"left": 1, "right": -1}  # of a slide, by the side of the water
_REMEDY = (
    "Say where the outside water is: --water-side left or right, or water_side in Python or in the "
    "row of a trajectory."
)


def searched_inner_slope(
    chosen: StixCalculation, method: Method, water_side: str | None
) -> tuple[Calculation, CharacteristicPoints | None]:
    """The calculation with a search towards the land, and the points of the dike if it has any.

    With those a project takes only planes from the crest, as it does for a project file.
    """
    section, own = chosen.section(), _own_critical(chosen)
    points = _stated_points(chosen, section)
    if water_side is not None:
        direction = _direction_from(water_side)
    else:
        direction = points.direction if points else _evident_direction(section, own)
    if points is None or points.direction != direction:
        points = _detected_points(section, direction)
    constraints = replace(chosen.constraints(), direction=direction)
    warnings = []
    if own and own.direction != direction:
        constraints = replace(constraints, entry_zone=None, exit_zone=None)
        warnings.append(_left_out(own, "slides towards the water"))
    elif own and (constraints.entry_zone or constraints.exit_zone):
        constraints = zones_as_in(own, constraints)
    elif own and points and _misses_crest(own, points):
        warnings.append(_left_out(own, "does not pass under the inner crest line"))
    calculation = chosen.load(AutomaticSearch(method, constraints))
    return replace(
        calculation, slicing=Slicing(), warnings=(*calculation.warnings, *warnings)
    ), points


def _own_critical(chosen: StixCalculation) -> SlopeStability | None:
    with suppress(TaludError):
        return chosen.load().stability()
    return None


def _stated_points(chosen: StixCalculation, section: Section) -> CharacteristicPoints | None:
    with suppress(InputError):  # the project warns of settings that cannot be used
        if seepage := read_seepage(chosen, section):
            return seepage.points
    return None


def _detected_points(section: Section, direction: int) -> CharacteristicPoints | None:
    with suppress(InputError):  # a lone slope has no crest line
        return CharacteristicPoints.detect(section.surface, direction=direction)
    return None


def _direction_from(water_side: str) -> int:
    if (side := str(water_side).strip().casefold()) not in _DIRECTIONS:
        raise InputError(f"The side of the water is '{water_side}'. Give left or right.")
    return _DIRECTIONS[side]


def _evident_direction(section: Section, own: SlopeStability | None) -> int:
    """By the water and the file's own plane. The lie of the land misleads too often."""
    signs = {own.direction} if own else set()
    left, right = phreatic_ends(section) or (0.0, 0.0)
    if abs(left - right) >= CLEARLY_HIGHER:
        signs.add(1 if left > right else -1)
    if len(signs) == 1:
        return signs.pop()
    cause = (
        "the file's own plane slides towards the higher water"
        if signs
        else "the file has no plane of its own, and no water that is clearly higher on one side"
    )
    raise InputError(f"It is not clear which slope is the inner one: {cause}. {_REMEDY}")


def _misses_crest(own: SlopeStability, points: CharacteristicPoints) -> bool:
    start, end = sorted((own.entry[0], own.exit[0]))
    return own.depth >= LEAST_SLIDE and not start <= points.inner_crest <= end


def _left_out(own: SlopeStability, cause: str) -> Notice:
    return Notice(
        "own-plane-left-out",
        f"The file's own plane, from x = {own.entry[0]:.1f} to {own.exit[0]:.1f} with a factor of "
        f"{own.factor_of_safety:.3f}, {cause}. The search of the inner slope leaves it out.",
    )
