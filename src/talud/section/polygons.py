"""From layers as people draw them to shapes that neither overlap nor leave slits."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import GeometryCollection, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from talud.errors import InputError
from talud.section.lines import MAX_Z, Points

# Gaps up to this width are slips of the hand. They get the soil beside them.
GAP = 0.02
_NO_AREA, _GRID = 1e-9, 1e-9
# Repairing a tangle takes time and memory by the square of its size.
_MOST_CROSSINGS = 200


def checked_polygon(points: Points) -> BaseGeometry:
    """A valid shape. A spike or a repeated point has no area and goes; a crossing is refused."""
    polygon = Polygon(shapely.LinearRing(np.array(points)))
    if polygon.is_valid:
        return polygon
    if not _tangled(points):
        repaired = _areas(shapely.make_valid(polygon))
        if repaired.area <= _NO_AREA:
            raise InputError("Its polygon has no area. Give at least three points not in one line.")
        # A loop that crosses over counts negative in the signed area, and positive once repaired.
        if abs(repaired.area - polygon.area) <= GAP:
            return repaired
    place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
    where = f" near ({float(place[0]):.2f}, {float(place[1]):.2f})" if place else ""
    raise InputError(f"Its polygon crosses itself{where}. Give the points in order around it.")


def clashes(shapes: Sequence[BaseGeometry]) -> Iterator[tuple[int, int]]:
    """The smaller and the larger of shapes that coincide, or of which one cuts into the other."""
    areas = shapely.area(shapes)
    for larger, smaller in _meeting(shapes):
        common = shapely.intersection(shapes[larger], shapes[smaller])
        inside = common.area > 0.99 * areas[smaller] and common.area < 0.99 * areas[larger]
        if not inside and common.area > _NO_AREA and not common.buffer(-GAP).is_empty:
            yield smaller, larger


def above(line: Points) -> BaseGeometry:
    """Everything above a line, between its ends."""
    sky = 2 * MAX_Z
    return _areas(shapely.make_valid(Polygon([*line, (line[-1][0], sky), (line[0][0], sky)])))


def rings(shape: BaseGeometry) -> list[Points]:
    """The outlines of a shape's polygons. What fills a hole is smaller, and so still holds."""
    outlines = shapely.get_exterior_ring(shapely.get_parts(_areas(shape)))
    return [[(x, z) for x, z in ring.coords[:-1]] for ring in outlines]


def without_overlaps(shapes: Sequence[BaseGeometry]) -> list[BaseGeometry]:
    """Where two overlap, the smaller one holds. A shape that loses nothing is kept as is."""
    kept = list(shapes)
    for larger, smaller in _meeting(shapes):
        if shapely.intersection(shapes[larger], shapes[smaller]).area > _NO_AREA:
            rest = _areas(shapely.difference(kept[larger], shapes[smaller]))
            if not rest.is_valid:  # edges that nearly coincide can defeat GEOS, but not on a grid
                rest = _areas(shapely.difference(kept[larger], shapes[smaller], grid_size=_GRID))
            kept[larger] = rest
    return kept


def without_holes(shape: BaseGeometry) -> list[Polygon]:
    """The polygons of a shape, cut along the verticals through both ends of each hole."""
    found = []
    for part in shapely.get_parts(_areas(shape)):
        left, bottom, right, top = part.bounds
        cuts = sorted({left, right, *(x for hole in part.interiors for x in hole.bounds[::2])})
        bands = [shapely.box(start, bottom - 1, end, top + 1) for start, end in pairwise(cuts)]
        for each in shapely.intersection(part, bands) if part.interiors else [part]:
            found += list(shapely.get_parts(_areas(each)))
    return found


def tidy(shapes: Sequence[BaseGeometry], excavations: Sequence[Points]) -> list[BaseGeometry]:
    """The part of each shape that holds, with the gaps beside it and without what is dug away."""
    kept = without_overlaps(shapes)
    # With a gap beside it a shape is no valid polygon, so all are measured without theirs.
    bare = list(kept)
    for gap in _gaps(bare):
        nearest = int(np.argmax(shapely.area(shapely.intersection(bare, gap.buffer(GAP)))))
        kept[nearest] = MultiPolygon([*shapely.get_parts(kept[nearest]), gap])
    for line in excavations:
        cut = above(line)
        kept = [
            _areas(GeometryCollection([part - cut for part in shapely.get_parts(shape)]))
            for shape in kept
        ]
    return kept


def joined(shapes: Sequence[BaseGeometry], kinds: Sequence[Hashable]) -> list[BaseGeometry]:
    """Shapes of one kind that share an edge as one, in the place of the first. None is no kind."""
    kept = list(shapes)
    alike: dict[Hashable, list[int]] = {}
    for index, kind in enumerate(kinds):
        alike.setdefault(kind, []).append(index)
    for kind, indices in alike.items():
        if kind is None or len(indices) < 2:
            continue
        parts, owners = shapely.get_parts([shapes[each] for each in indices], return_index=True)
        bodies = shapely.get_parts(shapely.union_all(parts))
        if len(bodies) >= len(parts):
            continue
        inside = shapely.point_on_surface(parts)
        owned: dict[int, list[Polygon]] = {each: [] for each in indices}
        for body in bodies:
            first = indices[owners[np.argmin(shapely.distance(body, inside))]]
            # Where the seam met the outline it leaves a vertex, which would start a slice.
            owned[first].extend(shapely.get_parts(shapely.normalize(body).simplify(_NO_AREA)))
        for index, own in owned.items():
            kept[index] = MultiPolygon(own)
    return kept


def _meeting(shapes: Sequence[BaseGeometry]) -> Iterator[tuple[int, int]]:
    """The larger and the smaller of each two that touch. Of equals, the first is the larger."""
    areas = shapely.area(shapes)
    for one, other in shapely.STRtree(shapes).query(shapes, predicate="intersects").T.tolist():
        if (areas[one], -one) > (areas[other], -other):
            yield one, other


def _tangled(points: Points) -> bool:
    edges = np.asarray(shapely.linestrings(np.stack([points, np.roll(points, 1, axis=0)], axis=1)))
    tree, crossings = shapely.STRtree(edges), 0
    for start in range(0, len(edges), 8):
        crossings += tree.query(edges[start : start + 8], predicate="crosses").shape[1]
        if crossings > 2 * _MOST_CROSSINGS:
            return True
    return False


def _gaps(shapes: Sequence[BaseGeometry]) -> list[Polygon]:
    whole = shapely.union_all(shapes)
    with np.errstate(divide="ignore", invalid="ignore"):  # GEOS passes these on a needle's mitre
        closed = whole.buffer(GAP / 2, join_style="mitre").buffer(-GAP / 2, join_style="mitre")
    parts = shapely.get_parts(_areas(shapely.difference(closed, whole)))
    # The round trip leaves hairlines along the outline, which are no gaps.
    return [part for part in parts if part.area > 1e-5 * part.length]


def _areas(shape: BaseGeometry) -> BaseGeometry:
    """The polygons of a shape, without its loose lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = parts[shapely.area(parts) > _NO_AREA]
    return MultiPolygon(list(polygons))
