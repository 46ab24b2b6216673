"""The layers of a stage as D-Stability has them: clockwise, and without overlaps or holes."""

from typing import NamedTuple

import shapely

from talud.section import Layer, Section, polygons
from talud.section.lines import Points

_SAME_POINT = 1e-7  # m


class Piece(NamedTuple):
    """A layer, or a part of one that others cut."""

    index_of_layer: int
    layer: Layer
    outline: Points
    is_whole: bool


def pieces_of(stage: Section) -> list[Piece]:
    """Layer by layer, the largest piece first. Pieces that touch share their corners."""
    resolved = polygons.without_overlaps([layer.shape for layer in stage.layers])
    found = []
    for index, (layer, shape) in enumerate(zip(stage.layers, resolved, strict=True)):
        parts = sorted(polygons.without_holes(shape), key=lambda part: -part.area)
        whole = shape is layer.shape and len(parts) == 1
        rings = [[(x, z) for x, z in part.exterior.coords] for part in parts]
        found += [Piece(index, layer, ring, whole) for ring in rings]
    corners = shapely.MultiPoint(sorted({each for piece in found for each in piece.outline}))
    return [piece._replace(outline=_clockwise(piece.outline, corners)) for piece in found]


def _clockwise(ring: Points, corners: shapely.MultiPoint) -> Points:
    line = shapely.snap(shapely.LineString(ring), corners, _SAME_POINT)
    closed = shapely.get_coordinates(shapely.remove_repeated_points(line))
    return [(x, z) for x, z in closed[:: -1 if shapely.is_ccw(line) else 1][:-1].tolist()]
