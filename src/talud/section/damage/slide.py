"""The profile that a slide of the inner slope leaves behind (RET 2.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.section import polygons
from talud.section.damage.movement import Movement, outlines
from talud.section.damage.state import history, moved_history
from talud.section.damage.water import water_after
from talud.section.lines import Points, as_line
from talud.section.loads import LineLoad, Load, among, fitted, traffic_load
from talud.section.profile import CharacteristicPoints
from talud.section.section import Layer, Section, names_of
from talud.section.values import check_range
from talud.section.water import PressureMesh

_NARROWEST_LOAD = 0.01  # m


@dataclass(frozen=True)
class Damaged:
    """A section after a slide, whose mass has travelled `displacement` m towards the land."""

    section: Section
    points: CharacteristicPoints
    displacement: float
    warnings: tuple[str, ...] = ()


def after_slide(
    section: Section,
    points: CharacteristicPoints,
    plane: Points | Floats,
    *,
    subsidence: float,
    strength_loss: float = 0.0,
) -> Damaged:
    """Let the soil above a plane slide until its head has sunk by `subsidence`.

    `plane` runs from surface to surface, as `slices.base` of a stability result does. The soil that
    moved keeps its yield stress and its variables, and loses the share `strength_loss` of its
    strength. Clay and peat have not consolidated under what is heaped on them.
    """
    check_range("subsidence", subsidence, 0.01, 100, "m")
    check_range("strength_loss", strength_loss, 0, 1)
    points.check_on(section.surface)
    if any(isinstance(stage.water, PressureMesh) for stage in section.stages):
        raise CalculationError(
            "A pressure mesh cannot follow a slide. Draw water lines, or give a dike type."
        )
    section = section.with_fixed_history()
    line = as_line(plane, "The slip plane", 2)
    movement = Movement.of(section.surface, line, points.direction, subsidence)
    new_points = _moved_points(points, movement)
    previous, warnings = moved_history(history(section), movement)
    layers = list(_layers(section, movement))
    names = names_of(layers)
    damaged = replace(
        section,
        layers=[replace(each, consolidation=among(each.consolidation, names)) for each in layers],
        loads=fitted(_remaining_loads(section, movement), names),
        state_lines=(),
        excavations=(),
        correlations={},
        previous=previous,
    )
    water = water_after(section.water, movement, damaged.surface, new_points, strength_loss)
    damaged = damaged.changed(water=water)
    kept = {
        pair: value
        for pair, value in section.correlations.items()
        if set(pair) <= damaged.parameters.keys()
    }
    return Damaged(damaged.changed(correlations=kept), new_points, movement.distance, warnings)


def _layers(section: Section, movement: Movement) -> Iterator[Layer]:
    air = polygons.above([(x, z) for x, z in section.surface])
    # A slide is as sudden as traffic.
    sudden = traffic_load(0.0, 1, [layer.soil for layer in section.layers]).consolidation
    for layer, shape in zip(section.layers, section.shapes, strict=True):
        staying, moved = movement.split(shape)
        for ring in staying:
            yield replace(layer, polygon=ring, state=None)
        for part in map(shapely.make_valid, map(shapely.Polygon, moved)):
            for ring in outlines(part - air):
                yield replace(layer, polygon=ring, state=None, has_slid=True)
            for ring in outlines(part & air):
                degrees = {**layer.consolidation, **sudden}
                yield replace(layer, polygon=ring, state=None, consolidation=degrees, has_slid=True)


def _remaining_loads(section: Section, movement: Movement) -> Iterator[Load]:
    """What stood on the slide is gone. A load keeps its name, and so stays the same variable."""
    direction = movement.direction
    for load in section.loads:
        if isinstance(load, LineLoad):
            if not movement.entry < direction * load.at[0] < movement.reach:
                yield load
            continue
        start, end = sorted((direction * load.start, direction * load.end))
        if start < movement.entry:
            end = min(end, movement.entry)
        else:
            start = max(start, movement.reach)
        if end - start > _NARROWEST_LOAD:
            left, right = sorted((direction * start, direction * end))
            name = load.parameter().name.removesuffix(".magnitude")
            yield replace(load, start=left, end=right, name=name)


def _moved_points(points: CharacteristicPoints, movement: Movement) -> CharacteristicPoints:
    """The crest ends at the scarp. A berm or ditch that the slide touches no longer drains."""
    direction, entry = points.direction, movement.entry
    if entry <= direction * points.outer_toe:
        raise CalculationError("The slide takes the whole dike, so no profile is left.")
    toe = direction * points.inner_toe
    if entry < toe < movement.reach:
        toe = min(toe + movement.distance, movement.reach)

    def untouched(*xs: float | None) -> bool:
        s = direction * np.array([x for x in xs if x is not None])
        return bool(np.all(s >= movement.reach) or np.all(s <= entry))

    berm = untouched(points.berm_start, points.berm_end)
    return CharacteristicPoints(
        points.outer_toe,
        direction * min(direction * points.outer_crest, entry),
        direction * min(direction * points.inner_crest, entry),
        direction * toe,
        berm_start=points.berm_start if berm else None,
        berm_end=points.berm_end if berm else None,
        ditch=points.ditch if untouched(*points.ditch or ()) else None,
    )
