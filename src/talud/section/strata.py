"""Layers from a surface line and the top level of each soil."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from talud.errors import InputError, at
from talud.expected import expect, expect_each
from talud.section import polygons
from talud.section.landward import as_drawn, between, landward
from talud.section.lines import MAX_X, MAX_Z, Points, as_line
from talud.section.material import Material
from talud.section.profile import CharacteristicPoints
from talud.section.section import MAX_VERTICES, Layer, check_size
from talud.section.soils import Soil
from talud.section.state import STATE_REMEDY, State

_LAST_THICKNESS = 10.0  # m, when no bottom is given
_LEAST_THICKNESS = 1.0  # m, under a hollow far from the dike
_SOIL_REMEDY = "Give a Soil(name, unit_weight, strength), or default_soil(name, unit_weight)."


@dataclass(frozen=True)
class Stratum:
    """A soil from its `top`, a level or a line, down to the next one.

    Under the dike it may have another soil or state. Only the numbers that differ there are
    variables of their own. A default soil brings its states, unless they are given. `name` names
    its layers, on both sides and below; the default is the name of `soil`.
    """

    soil: Soil | Material
    top: float | Points
    _: KW_ONLY
    state: State | None = None
    soil_below_dike: Soil | None = None
    state_below_dike: State | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        expect("The soil of a stratum", self.soil, Soil | Material, _SOIL_REMEDY)
        expect("soil_below_dike", self.soil_below_dike, Soil | None, "Give a Soil.")
        for key in ("state", "state_below_dike"):
            expect(key, getattr(self, key), State | None, STATE_REMEDY)

    def material(self) -> Material:
        given = self.soil
        if isinstance(given, Soil):
            given = Material(given, None, given, None)
        return Material.of(
            given.soil,
            self.state or given.state,
            self.soil_below_dike or given.soil_below,
            self.state_below_dike or self.state or given.state_below,
        )

    @property
    def label(self) -> str:
        return self.name or (self.soil if isinstance(self.soil, Soil) else self.soil.soil).name


def layers_from_strata(
    surface: Points,
    strata: Sequence[Stratum],
    *,
    points: CharacteristicPoints,
    dike_soil: Soil | Material,
    dike_state: State | None = None,
    bottom: float | None = None,
) -> list[Layer]:
    """The layers under a surface, from strata that are listed from the top down.

    The dike body is what lies between the toes and above the first stratum. Beside the dike that
    stratum reaches the surface. Without a `bottom` the last stratum is 10 m thick.
    """
    surface = as_line(surface, "The surface", 2)
    check_size("vertices", len(surface), MAX_VERTICES)
    expect("points", points, CharacteristicPoints, "Give CharacteristicPoints.detect(surface).")
    strata = expect_each("strata", strata, Stratum, "Give a Stratum(soil, top).")
    expect("dike_soil", dike_soil, Soil | Material, _SOIL_REMEDY)
    expect("bottom", bottom, Real | None, "Give the level of the underside of the model.")
    if isinstance(dike_soil, Material):
        dike_state = dike_state or dike_soil.state_below
        dike_soil = dike_soil.soil_below
    points.check_on(surface)
    if not strata:
        raise InputError("There are no layers under the dike. Give at least one, with its top.")
    left, right = surface[0][0], surface[-1][0]
    tops = [_top_line(stratum, left, right) for stratum in strata]
    lowest = min(z for line in (surface, *tops) for _, z in line)
    if bottom is None:
        bottom = min(_default_bottom(surface, strata, points), lowest - _LEAST_THICKNESS)
    elif not -MAX_Z <= bottom < lowest:
        raise InputError(f"The bottom is {bottom:g}. Put it under the last layer, at {lowest:g}.")
    rest = shapely.box(left, bottom, right, MAX_Z) - polygons.above(surface)
    body = rest & polygons.above(tops[0]) & _zone(points.outer_toe, points.inner_toe)
    layers = [Layer(dike_soil, ring, state=dike_state) for ring in polygons.rings(body)]
    if not layers:
        raise InputError("The first layer reaches above the crest. Lower its top to the ground.")
    rest -= body
    below = _zone(*_below_dike(points))
    elsewhere = [dike_soil, *(each.soil for each in strata)]
    for stratum, base in zip(strata, [*tops[1:], None], strict=True):
        shape = rest & polygons.above(base) if base else rest
        rest = rest - polygons.above(base) if base else rest
        layers += _layers(stratum, shape, below, elsewhere)
    return layers


def _top(stratum: Stratum) -> Points:
    top: Any = stratum.top
    with at(f"layer '{stratum.label}'"):
        return as_line([(-MAX_X, float(top))] if isinstance(top, Real) else top, "Its top")


def _top_line(stratum: Stratum, left: float, right: float) -> Points:
    return as_drawn(*between(*landward(_top(stratum), 1), left - 1, right + 1), 1)


def _default_bottom(
    surface: Points, strata: Sequence[Stratum], points: CharacteristicPoints
) -> float:
    """From the levels at the dike, so that it is the same however far the drawing reaches."""
    while len(strata) > 1 and replace(strata[-1], top=0.0) == replace(strata[-2], top=0.0):
        strata = strata[:-1]
    start, *_, end = sorted(points.named().values())
    lines = (surface, *map(_top, strata))
    return (
        min(float(between(*landward(each, 1), start, end)[1].min()) for each in lines)
        - _LAST_THICKNESS
    )


def _below_dike(points: CharacteristicPoints) -> tuple[float, float]:
    """Two thirds down each slope (CAL C.2.1). The inner slope ends where a berm starts."""
    foot = points.inner_toe if points.berm_start is None else points.berm_start
    return (points.outer_crest + 2 * points.outer_toe) / 3, (points.inner_crest + 2 * foot) / 3


def _zone(one: float, other: float) -> BaseGeometry:
    return shapely.box(min(one, other), -2 * MAX_Z, max(one, other), 2 * MAX_Z)


def _layers(
    stratum: Stratum, shape: BaseGeometry, below: BaseGeometry, elsewhere: Sequence[Soil | Material]
) -> list[Layer]:
    name = stratum.label
    if not polygons.rings(shape):
        raise InputError(
            f"Layer '{name}' has no thickness. List the layers from the top down, each with a "
            "top that is lower than the one before, and lower than the surface."
        )
    material = stratum.material()
    if (other := stratum.soil_below_dike) and other != material.soil and other in elsewhere:
        # A soil that has a layer of its own keeps its variables, here too.
        state = stratum.state_below_dike or material.state
        material = replace(material, soil_below=other, state_below=state)
    parts = [(shape, *material.where(False))]
    if material.differs_below:
        parts = [(shape - below, *material.where(False)), (shape & below, *material.where(True))]
    return [
        Layer(soil, ring, state=state, name=name)
        for part, soil, state in parts
        for ring in polygons.rings(part)
    ]
