"""Water that follows the outside level, from Waternet Creator settings that still hold.

Settings stay in a file when its lines are redrawn, and D-Stability computes with the lines alone.
"""

import math
from dataclasses import replace

import numpy as np

from talud.errors import CalculationError, InputError
from talud.groundwater import Seepage
from talud.io.stix.creator import read_creator
from talud.io.stix.file import StixCalculation
from talud.io.stix.no_soil import lacks_soil
from talud.io.stix.stages import creator_settings, layer_names
from talud.notices import Notice
from talud.section import CharacteristicPoints, Section, Shansep, SuTable, WaterLines
from talud.section.lines import level_at
from talud.section.values import distribution_of
from talud.stability.analysis import stresses_at
from talud.studies.calculation import Calculation

# Past the first of each pair there is a warning, and past the second the settings are not used.
# talud draws a few lines otherwise than the Waternet Creator, which is worth up to 2.3% in F.
_SAME_FACTOR, _OTHER_FACTOR = 0.01, 0.03  # on the critical plane
_SAME_PRESSURE, _OTHER_PRESSURE = 3.0, 10.0  # kPa, in the soil that a slide may reach
_REACH = 20.0  # m past the inner toe, or past the ditch
_GRID = 80  # points on a side
# Lines that are alike differ greatly in a thin band, where one has a step beside the other's.
_NARROW = 0.02  # of the points


def read_seepage(chosen: StixCalculation, section: Section) -> Seepage | None:
    """The model in the settings of the last stage, if it has any. It need not fit the lines."""
    archive, stage = chosen.archive, chosen.stages[-1]
    if not isinstance(section.water, WaterLines):
        return None
    settings = creator_settings(archive, stage)
    names = layer_names(archive.by_id("geometries", stage["GeometryId"])["Layers"])
    if not settings.keys():
        return None
    seepage = read_creator(settings.value, names, section.water.unit_weight)
    if seepage:
        seepage.lines(section)
    return seepage


def following_section(
    chosen: StixCalculation, calculation: Calculation
) -> tuple[Section | None, list[str]]:
    """The section with the model of its settings, if that reproduces the drawn water."""
    section = calculation.section
    try:
        if (seepage := read_seepage(chosen, section)) is None:
            return None, []
        if lacks_soil(section):
            raise InputError("that takes the weight of all layers, and one has no soil.")
        if line := getattr(section.water, "phreatic", None):
            # The level in the settings does not matter, as the statistics replace it.
            seepage = seepage.at_level(line[:: seepage.points.direction][0][1])
        following = _with_model(section, seepage)
        excess, x, z = _largest_difference(section, following, seepage.points)
    except InputError as error:
        text = f"The water cannot follow the outside level: {error}"
        return None, [Notice("water-cannot-follow", text)]
    change, found = _change_of_factor(calculation, following)
    used = change <= _OTHER_FACTOR and abs(excess) <= _OTHER_PRESSURE
    differences = [found] if change > _SAME_FACTOR else []
    if abs(excess) > _SAME_PRESSURE:
        differences.append(
            f"a pore pressure that is {abs(excess):.1f} kPa {'higher' if excess > 0 else 'lower'} "
            f"at x = {x:.1f}, z = {z:.1f}"
        )
    # Only an annual probability takes the settings, and without distributions there is none.
    uncertain = any(distribution_of(each.value) for each in section.parameters.values())
    warnings = [_differing(" and ".join(differences), used)] if differences and uncertain else []
    return following if used else None, warnings


def _differing(difference: str, used: bool) -> str:
    if used:
        return Notice(
            "settings-differ",
            "An annual probability takes its water from the Waternet Creator settings. They come "
            f"close to the drawn water, but give {difference}.",
        )
    return Notice(
        "water-redrawn",
        f"The Waternet Creator settings do not reproduce the drawn water: they give {difference}. "
        "The drawn water holds, and the settings are not used. For an annual probability, bring "
        "them in line, or draw a scenario for each of several water levels.",
    )


def _with_model(section: Section, seepage: Seepage) -> Section:
    """A state keeps the yield stress that it has in the water that is drawn."""
    if section.gives_state:
        return section.next_stage(water=seepage)
    following = section.changed(water=seepage)
    strengths = [
        each.soil.strength_where(above) for each in section.layers for above in (False, True)
    ]
    if section.previous is None and any(isinstance(each, Shansep | SuTable) for each in strengths):
        # The file has no history, so a derived daily stage would add strength that it lacks.
        return following.next_stage(water=seepage)
    return following


def _largest_difference(
    drawn: Section, following: Section, points: CharacteristicPoints
) -> tuple[float, float, float]:
    """How far the model's pore pressure exceeds the drawn one, and the x and z of that."""
    surface, bottom = drawn.surface, drawn.geometry.bottom
    last = points.ditch[-1] if points.ditch else points.inner_toe
    ends = np.clip([points.outer_crest, last + points.direction * _REACH], *surface[[0, -1], 0])
    shares = (np.arange(_GRID) + 0.5) / _GRID
    x = np.repeat(ends[0] + shares * (ends[1] - ends[0]), _GRID)
    top = level_at(surface, x)
    # Closer together near the surface, so that a deep model does not hide the dike.
    z = top - np.tile(shares**2, _GRID) * (top - level_at(bottom, x))
    grid = list(zip(x.tolist(), z.tolist(), strict=True))
    excess = stresses_at(following, grid)[1] - stresses_at(drawn, grid)[1]
    worst = np.argsort(-np.abs(excess))[int(_NARROW * len(grid))]
    return float(excess[worst]), float(x[worst]), float(z[worst])


def _change_of_factor(calculation: Calculation, following: Section) -> tuple[float, str]:
    """On the plane that is critical in the drawn water: as a share, and in words."""
    try:
        drawn = calculation.stability()
    except CalculationError:
        return 0.0, ""  # the assessment reports that
    try:
        other = replace(calculation, section=following, where=drawn.plane).stability()
    except CalculationError:
        return math.inf, "no equilibrium on the critical plane"
    before, after = drawn.factor_of_safety, other.factor_of_safety
    change = abs(after - before) / max(before, 1e-9)
    return change, f"a factor of {after:.3f} instead of {before:.3f} on the critical plane"
