"""From layers as people draw them to shapes that neither overlap nor leave slits."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import GeometryCollection, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from talud.errors import InputError
from talud.section.lines import MAX_Z, Points

# Gaps up to this width are slips of the hand. They get the soil beside them.
GAP = 0.02
_NO_AREA = 1e-9


def checked_polygon(points: Points) -> BaseGeometry:
    """A valid shape. A spike or a repeated point has no area and goes; a crossing is refused."""
    polygon = Polygon(points)
    if polygon.is_valid:
        return polygon
    repaired = _areas(shapely.make_valid(polygon))
    if repaired.area <= _NO_AREA:
        raise InputError("Its polygon has no area. Give at least three points not in one line.")
    # A loop that crosses over counts negative in the signed area, and positive once repaired.
    if abs(repaired.area - polygon.area) > GAP:
        place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
        where = f" near ({float(place[0]):.2f}, {float(place[1]):.2f})" if place else ""
        raise InputError(f"Its polygon crosses itself{where}. Give the points in order around it.")
    return repaired


def above(line: Points) -> BaseGeometry:
    """Everything above a line, between its ends."""
    sky = 2 * MAX_Z
    return _areas(shapely.make_valid(Polygon([*line, (line[-1][0], sky), (line[0][0], sky)])))


def rings(shape: BaseGeometry) -> list[Points]:
    """The outlines of a shape's polygons. What fills a hole is smaller, and so still holds."""
    outlines = shapely.get_exterior_ring(shapely.get_parts(_areas(shape)))
    return [[(x, z) for x, z in ring.coords[:-1]] for ring in outlines]


def tidy(shapes: Sequence[BaseGeometry], excavations: Sequence[Points]) -> list[BaseGeometry]:
    """The part of each shape that holds: where two overlap, the smaller one."""
    kept = list(shapes)
    areas = shapely.area(kept)
    for larger, smaller in shapely.STRtree(kept).query(kept, predicate="intersects").T:
        if (areas[larger], -larger) <= (areas[smaller], -smaller):
            continue
        if shapely.intersection(shapes[larger], shapes[smaller]).area > _NO_AREA:
            kept[larger] = _areas(shapely.difference(kept[larger], shapes[smaller]))
    for gap in _gaps(kept):
        reach = gap.buffer(GAP)
        nearest = int(np.argmax(shapely.area(shapely.intersection(kept, reach))))
        kept[nearest] = MultiPolygon([*shapely.get_parts(kept[nearest]), gap])
    for line in excavations:
        cut = above(line)
        kept = [
            _areas(GeometryCollection([part - cut for part in shapely.get_parts(shape)]))
            for shape in kept
        ]
    return kept


def _gaps(shapes: Sequence[BaseGeometry]) -> list[Polygon]:
    whole = shapely.union_all(shapes)
    closed = whole.buffer(GAP / 2, join_style="mitre").buffer(-GAP / 2, join_style="mitre")
    parts = shapely.get_parts(_areas(shapely.difference(closed, whole)))
    # The round trip leaves hairlines along the outline, which are no gaps.
    return [part for part in parts if part.area > 1e-5 * part.length]


def _areas(shape: BaseGeometry) -> BaseGeometry:
    """The polygons of a shape, without its loose lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = parts[shapely.area(parts) > _NO_AREA]
    return MultiPolygon(list(polygons))
