"""A section with a berm, in all its stages. Positions are s, which rises towards the land."""

from dataclasses import dataclass
from typing import Protocol, Self, runtime_checkable

import numpy as np
import shapely

from talud.arrays import Floats
from talud.errors import InputError, at
from talud.section.berm.shape import (
    berm_outline,
    check_room,
    ditch_of,
    ditch_shift,
    moved_points,
    new_ditch,
    without_ditch,
)
from talud.section.landward import Line, as_drawn, between, landward, lower, upper
from talud.section.lines import Points
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.soils import Soil
from talud.section.water import (
    DailyLines,
    ReferenceLine,
    Rupture,
    Water,
    WaterLines,
    WaterModel,
    redrawn,
)

_NO_FILL = 1e-3  # m³/m


@runtime_checkable
class FollowsProfile(Protocol):
    """A water model that can draw its lines in a changed profile."""

    def with_points(self, points: CharacteristicPoints) -> Self: ...


@dataclass(frozen=True)
class Bermed:
    """A section with a berm. Volumes are in m³ per metre of dike.

    `volume` is all fill that stays, that in an old ditch too. `excavated` is dug for the new one.
    """

    section: Section
    points: CharacteristicPoints
    volume: float
    excavated: float


def with_berm(
    section: Section,
    points: CharacteristicPoints,
    length: float,
    height: float,
    slope: float,
    soil: Soil,
) -> Bermed:
    """Build a berm with a level top of `length`, at `height` above the inner toe, and 1:`slope`.

    It is built in daily conditions and has consolidated. If the last stage only changes the water
    and the loads, the stage before it is the daily one, and the last is repeated on the berm.
    """
    points.check_on(section.surface)
    direction = points.direction
    ground = landward(section.surface, direction)
    with at("berm"):
        outline = berm_outline(ground, points, length, height, slope)
        shift = ditch_shift(points, outline)
        new_points = moved_points(points, outline, shift)
        check_room(ground, new_points)
    if _area_between(outline, ground) < _NO_FILL:
        return Bermed(section, points, 0.0, 0.0)

    section = section.stages[-1]
    daily = _daily_stage(section)
    top = outline
    if shift and (foot := outline[0][-1]) < (far_edge := ditch_of(points)[3]):
        rest = between(*without_ditch(ground, points), foot, far_edge)
        top = np.r_[outline[0], rest[0][1:]], np.r_[outline[1], rest[1][1:]]

    def raised(stage: Section) -> Section:
        stage = stage.with_elevation(as_drawn(*top, direction), soil)
        if not shift:
            return stage
        ditch = new_ditch(ground, landward(stage.surface, direction), points, shift)
        return stage.changed(excavations=[as_drawn(*ditch, direction)])

    built = raised(daily)
    # Loads and aquifers refer to layers by name, and a .stix file names them anew in each stage.
    last = built if daily.layer_names == section.layer_names else raised(section)

    def follow(water: Water) -> Water:
        if isinstance(water, FollowsProfile):
            return water.with_points(new_points)
        if isinstance(water, WaterLines):
            return _moved_lines(water, points, shift, built) if shift else water
        raise InputError(
            "A berm changes the flow, which a pressure mesh cannot follow. "
            "Draw water lines, or describe the water by a dike type."
        )

    model = section.water
    moved = follow(model)
    if isinstance(moved, WaterModel) and moved.daily and _is_daily(daily.water, section):
        built = built.changed(water=moved.daily.water(last))
    else:
        built = built.changed(water=follow(daily.water))
    if daily is not section:
        built = section.changed(
            layers=last.layers, excavations=last.excavations, water=moved, previous=built
        )
    surface = landward(built.surface, direction)
    return Bermed(built, new_points, _area_between(surface, ground), _area_between(ground, surface))


def _is_daily(water: Water, section: Section) -> bool:
    """Whether it is the daily water of the section's model, derived or as a copy of its lines."""
    daily = section.water.daily if isinstance(section.water, WaterModel) else None
    if daily is None:
        return False
    return water.model == daily if isinstance(water, DailyLines) else water == daily.lines(section)


def _daily_stage(section: Section) -> Section:
    before = section.previous
    if before is None or section.gives_state:
        return section
    same_soil = [layer.soil for layer in before.layers] == [layer.soil for layer in section.layers]
    if same_soil and np.all(shapely.equals_exact(before.shapes, section.shapes, 1e-9)):
        return before
    return section


def _moved_lines(
    water: WaterLines, points: CharacteristicPoints, shift: float, built: Section
) -> WaterLines:
    """Drawn lines with all that lies past the old toe moved along with the ditch."""
    if water.phreatic is None:
        return water
    direction = points.direction
    toe = direction * points.inner_toe

    def moved(line: Points) -> Points:
        s, z = landward(line, direction)
        near, level = s <= toe, np.interp(toe, s, z)
        s = np.r_[s[near], toe, toe + shift, s[~near] + shift]
        return as_drawn(s, np.r_[z[near], level, level, z[~near]], direction)

    s, z = landward(moved(water.phreatic), direction)
    in_ditch = np.interp(ditch_of(points)[1] + shift, s, z)
    surface = landward(built.surface, direction)
    end = max(s[-1], surface[0][-1])
    ceiling = upper(between(*surface, toe, end), (np.array([toe, end]), np.full(2, in_ditch)))
    far_s, far_z = lower(between(s, z, toe, end), ceiling)
    phreatic = as_drawn(np.r_[s[s <= toe], far_s], np.r_[z[s <= toe], far_z], direction)
    references = [
        ReferenceLine(each.points, moved(each.head), each.head_below and moved(each.head_below))
        for each in water.reference_lines
    ]
    rupture = water.rupture and Rupture(moved(water.rupture.factor), water.rupture.bottom)
    return redrawn(water, phreatic, references, rupture)


def _area_between(over: Line, under: Line) -> float:
    """The area where the first line lies above the second, between the ends of the first."""
    floor = min(over[1].min(), under[1].min()) - 1

    def below(s: Floats, z: Floats) -> shapely.Geometry:
        return shapely.make_valid(
            shapely.Polygon(np.c_[np.r_[s, s[-1], s[0]], np.r_[z, floor, floor]])
        )

    return float(shapely.difference(below(*over), below(*under)).area)
