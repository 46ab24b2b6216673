"""A stability berm against the inner slope. Positions are s, which rises towards the land."""

from dataclasses import dataclass, replace
from typing import Protocol, Self, runtime_checkable

import numpy as np
import shapely

from talud.arrays import Floats
from talud.errors import InputError, at
from talud.section.landward import Line, as_drawn, between, first_at_level, landward, lower, upper
from talud.section.lines import Points
from talud.section.profile import CharacteristicPoints
from talud.section.section import Section
from talud.section.soils import Soil
from talud.section.values import check_range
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
        outline = _outline(ground, points, length, height, slope)
        shift = _ditch_shift(points, outline)
        new_points = _moved(points, outline, shift)
        _check_room(ground, new_points)
    if _area_between(outline, ground) < _NO_FILL:
        return Bermed(section, points, 0.0, 0.0)

    section = section.stages[-1]
    daily = _daily_stage(section)
    top = outline
    if shift and (foot := outline[0][-1]) < (far_edge := _ditch(points)[3]):
        rest = between(*_without_ditch(ground, points), foot, far_edge)
        top = np.r_[outline[0], rest[0][1:]], np.r_[outline[1], rest[1][1:]]

    def raised(stage: Section) -> Section:
        stage = stage.with_elevation(as_drawn(*top, direction), soil)
        if not shift:
            return stage
        ditch = _new_ditch(ground, landward(stage.surface, direction), points, shift)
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


def berm_room(
    section: Section, points: CharacteristicPoints, length: float, height: float, slope: float
) -> tuple[bool, float]:
    """Without building it: whether the section is long enough, and how far the ditch moves."""
    ground = landward(section.surface, points.direction)
    with at("berm"):
        outline = _outline(ground, points, length, height, slope)
    shift = _ditch_shift(points, outline)
    return _ground_needed(ground, _moved(points, outline, shift)) <= ground[0][-1], shift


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


def _outline(
    ground: Line, points: CharacteristicPoints, length: float, height: float, slope: float
) -> Line:
    """From the inner slope along the top of the berm, and down to the ground."""
    crest, toe = points.direction * points.inner_crest, points.direction * points.inner_toe
    crest_level, toe_level = np.interp([crest, toe], *ground)
    check_range("length", length, 0, 1000, "m")
    check_range("height", height, 0.01, round(crest_level - toe_level, 6), "m")
    check_range("slope", slope, 0.5, 100, "m per m of height")
    level = toe_level + height
    start = first_at_level(*between(*ground, crest, toe), level)
    edge = start + length
    reach = max(ground[0][-1], edge) + 100 * slope
    s, z = between(*_without_ditch(ground, points), edge, reach)
    above_ground = level - (s - edge) / slope - z
    # A berm without a top starts in the surface, and may still be flatter than the slope.
    skip = int(above_ground[0] < 1e-9 < above_ground[1])
    foot = first_at_level(s[skip:], above_ground[skip:], 1e-12)
    return np.array([start, edge, foot]), np.array([level, level, level - (foot - edge) / slope])


def _ditch(points: CharacteristicPoints) -> list[float]:
    return [points.direction * x for x in points.ditch or ()]


def _without_ditch(ground: Line, points: CharacteristicPoints) -> Line:
    if not points.ditch:
        return ground
    start, _, _, end = _ditch(points)
    near, far = between(*ground, ground[0][0], start), between(*ground, end, ground[0][-1])
    return np.r_[near[0], far[0]], np.r_[near[1], far[1]]


def _ditch_shift(points: CharacteristicPoints, outline: Line) -> float:
    """How far the ditch moves: as far as the toe, if the berm would reach into it."""
    foot = float(outline[0][-1])
    if not points.ditch or foot <= _ditch(points)[0] + 1e-6:
        return 0.0
    return foot - points.direction * points.inner_toe


def _moved(points: CharacteristicPoints, outline: Line, shift: float) -> CharacteristicPoints:
    direction = points.direction
    start, edge, foot = outline[0].tolist()
    if points.berm_start is not None:
        start = min(start, direction * points.berm_start)
    a, b, c, d = (x + direction * shift for x in points.ditch or (0, 0, 0, 0))
    toe = max(foot, direction * points.inner_toe)
    if points.ditch:
        toe = min(toe, direction * a)  # against rounding, when the ditch lies at the toe
    return replace(
        points,
        berm_start=direction * start,
        berm_end=direction * min(edge, toe),
        inner_toe=direction * toe,
        ditch=(a, b, c, d) if points.ditch else None,
    )


def _ground_needed(ground: Line, points: CharacteristicPoints) -> float:
    """A slip plane needs ground to come up in: at least the height of the dike past the toe."""
    direction = points.direction
    toe = direction * points.inner_toe
    crest_level, toe_level = np.interp([direction * points.inner_crest, toe], *ground)
    return float(max([toe + crest_level - toe_level, *_ditch(points)]))


def _check_room(ground: Line, points: CharacteristicPoints) -> None:
    direction = points.direction
    if (needed := _ground_needed(ground, points)) > ground[0][-1]:
        raise InputError(
            f"It needs ground up to x = {direction * needed:.1f}, but the section ends at "
            f"{direction * ground[0][-1]:g}. Lengthen the section on the land side."
        )


def _new_ditch(old: Line, filled: Line, points: CharacteristicPoints, shift: float) -> Line:
    """The old ditch moved, with its bottom at the same level and its edges in the new ground."""
    start, _, _, end = _ditch(points)
    s, z = between(*old, start, end)
    s = s + shift
    z[[0, -1]] = np.interp(s[[0, -1]], *filled)
    return s, z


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
    in_ditch = np.interp(_ditch(points)[1] + shift, s, z)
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
