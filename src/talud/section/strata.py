"""Layers from a surface line and the top level of each soil."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from talud.errors import InputError, at
from talud.section import polygons
from talud.section.landward import as_drawn, between, landward
from talud.section.lines import MAX_Z, Points, as_line
from talud.section.profile import CharacteristicPoints
from talud.section.section import Layer
from talud.section.soils import Soil
from talud.section.state import State

_LAST_THICKNESS = 10.0  # m, when no bottom is given


@dataclass(frozen=True)
class Stratum:
    """A soil from its `top`, a level or a line, down to the next one.

    Under the dike it may have another soil or state. `name` names its layers, on both sides and
    below; the default is the name of `soil`.
    """

    soil: Soil
    top: float | Points
    _: KW_ONLY
    state: State | None = None
    soil_below_dike: Soil | None = None
    state_below_dike: State | None = None
    name: str | None = None


def layers_from_strata(
    surface: Points,
    strata: Sequence[Stratum],
    *,
    points: CharacteristicPoints,
    dike_soil: Soil,
    dike_state: State | None = None,
    bottom: float | None = None,
) -> list[Layer]:
    """The layers under a surface, from strata that are listed from the top down.

    The dike body is what lies between the toes and above the first stratum. Beside the dike that
    stratum reaches the surface. Without a `bottom` the last stratum is 10 m thick.
    """
    surface = as_line(surface, "The surface", 2)
    points.check_on(surface)
    if not strata:
        raise InputError("There are no layers under the dike. Give at least one, with its top.")
    left, right = surface[0][0], surface[-1][0]
    tops = [_top_line(stratum, left, right) for stratum in strata]
    lowest = min(z for line in (surface, *tops) for _, z in line)
    if bottom is None:
        bottom = lowest - _LAST_THICKNESS
    elif not -MAX_Z <= bottom < lowest:
        raise InputError(f"The bottom is {bottom:g}. Put it under the last layer, at {lowest:g}.")
    rest = shapely.box(left, bottom, right, MAX_Z) - polygons.above(surface)
    body = rest & polygons.above(tops[0]) & _zone(points.outer_toe, points.inner_toe)
    layers = [Layer(dike_soil, ring, state=dike_state) for ring in polygons.rings(body)]
    if not layers:
        raise InputError("The first layer reaches above the crest. Lower its top to the ground.")
    rest -= body
    below = _zone(*_below_dike(points))
    for stratum, base in zip(strata, [*tops[1:], None], strict=True):
        shape = rest & polygons.above(base) if base else rest
        rest = rest - polygons.above(base) if base else rest
        layers += _layers(stratum, shape, below)
    return layers


def _top_line(stratum: Stratum, left: float, right: float) -> Points:
    top = stratum.top
    with at(f"layer '{stratum.name or stratum.soil.name}'"):
        line = as_line([(left, float(top))] if isinstance(top, int | float) else top, "Its top")
    return as_drawn(*between(*landward(line, 1), left - 1, right + 1), 1)


def _below_dike(points: CharacteristicPoints) -> tuple[float, float]:
    """Two thirds down each slope (CAL C.2.1). The inner slope ends where a berm starts."""
    foot = points.inner_toe if points.berm_start is None else points.berm_start
    return (points.outer_crest + 2 * points.outer_toe) / 3, (points.inner_crest + 2 * foot) / 3


def _zone(one: float, other: float) -> BaseGeometry:
    return shapely.box(min(one, other), -2 * MAX_Z, max(one, other), 2 * MAX_Z)


def _layers(stratum: Stratum, shape: BaseGeometry, below: BaseGeometry) -> list[Layer]:
    name = stratum.name or stratum.soil.name
    if not polygons.rings(shape):
        raise InputError(
            f"Layer '{name}' has no thickness. List the layers from the top down, each with a "
            "top that is lower than the one before, and lower than the surface."
        )
    parts = [(shape, stratum.soil, stratum.state)]
    if stratum.soil_below_dike or stratum.state_below_dike:
        soil = stratum.soil_below_dike or stratum.soil
        state = stratum.state_below_dike or stratum.state
        if state and state != stratum.state and soil.name == stratum.soil.name and not state.name:
            state = replace(state, name=f"{soil.name} below the dike")
        parts = [(shape - below, stratum.soil, stratum.state), (shape & below, soil, state)]
    return [
        Layer(soil, ring, state=state, name=name)
        for part, soil, state in parts
        for ring in polygons.rings(part)
    ]
