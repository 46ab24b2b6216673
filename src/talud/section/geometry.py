"""The layers of a section as vertical strips, within which every boundary is straight."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from talud.arrays import Floats, Ints
from talud.errors import InputError
from talud.section.polygons import GAP

VOID = -1  # no soil, with soil above it
BELOW = -2  # under the model; its top closes each strip
_SAME_X = 1e-6


@dataclass(frozen=True, eq=False)
class Geometry:
    """Strip i lies between x[i] and x[i + 1], and has the bands first[i] to first[i + 1].

    Bands run from the surface down. Each has the level of its top at the left of the strip, the
    slope of that top, and the index of its layer.
    """

    x: Floats
    first: Ints
    top: Floats
    slope: Floats
    layer: Ints

    @classmethod
    def of(cls, shapes: Sequence[shapely.Geometry]) -> "Geometry":
        """Cut shapes that do not overlap into strips. Shape i is layer i."""
        starts, ends, owners, parts = _edges(shapes)
        x = np.unique(np.concatenate([starts[:, 0], ends[:, 0]]))
        x = x[np.append(True, np.diff(x) > _SAME_X)]
        begin = np.searchsorted(x, starts[:, 0], side="right") - 1
        count = np.searchsorted(x, ends[:, 0], side="right") - 1 - begin
        edge = np.repeat(np.arange(len(count)), count)
        strip = np.arange(len(edge)) - np.repeat(np.cumsum(count) - count - begin, count)
        run = (ends - starts)[edge]
        slope = run[:, 1] / run[:, 0]
        left = starts[edge, 1] + slope * (x[strip] - starts[edge, 0])
        middle = left + slope * np.diff(x)[strip] / 2

        # Going down through one polygon, its edges are a top and a bottom in turn.
        order = np.lexsort((-middle, parts[edge], strip))
        tops, bottoms = order[::2], order[1::2]
        thick = middle[tops] - middle[bottoms] > 1e-9
        tops, bottoms = tops[thick], bottoms[thick]
        order = np.lexsort((-(middle[tops] + middle[bottoms]), strip[tops]))
        tops, bottoms = tops[order], bottoms[order]

        last = np.append(np.diff(strip[tops]) > 0, True)
        hollow = middle[bottoms] - np.append(middle[tops][1:], 0) > GAP
        keep = np.column_stack([np.ones_like(last), last | hollow]).ravel()
        bands = np.column_stack([tops, bottoms]).ravel()[keep]
        layer = np.column_stack([owners[edge[tops]], np.where(last, BELOW, VOID)]).ravel()[keep]
        first = np.searchsorted(strip[bands], np.arange(len(x)))
        if (empty := np.flatnonzero(np.diff(first) == 0)).size:
            raise InputError(
                f"There is no soil between x = {x[empty[0]]:g} and {x[empty[0] + 1]:g}. "
                "Make the layers meet."
            )
        return cls(x, first, left[bands], slope[bands], layer.astype(np.int64))

    @cached_property
    def strip(self) -> Ints:
        """The strip of each band."""
        return np.repeat(np.arange(len(self.x) - 1), np.diff(self.first))

    @cached_property
    def surface(self) -> Floats:
        """The corners of the ground surface from left to right, with shape (n, 2)."""
        return self.outline(self.first[:-1])

    @cached_property
    def bottom(self) -> Floats:
        """The corners of the underside of the model."""
        return self.outline(self.first[1:] - 1)

    def outline(self, bands: Ints) -> Floats:
        """The line along the tops of bands, one per strip from left to right, with its steps."""
        strips = self.strip[bands]
        left, right = self.x[strips], self.x[strips + 1]
        top = self.top[bands]
        points = np.column_stack([left, top, right, top + self.slope[bands] * (right - left)])
        points = points.reshape(-1, 2)
        points = points[np.append(True, np.abs(np.diff(points, axis=0)).sum(axis=1) > 1e-7)]
        run = np.diff(points, axis=0)
        heading = np.arctan2(run[:, 1], run[:, 0])
        bends = np.concatenate([[True], np.abs(np.diff(heading)) > 1e-9, [True]])
        return np.compress(bends, points, axis=0)

    def column(self, x: float) -> tuple[Floats, Ints]:
        """The boundaries on the vertical at x from the surface down, and the layers between."""
        strip = int(np.clip(np.searchsorted(self.x, x, side="right") - 1, 0, len(self.x) - 2))
        bands = slice(self.first[strip], self.first[strip + 1])
        return self.top[bands] + self.slope[bands] * (x - self.x[strip]), self.layer[bands][:-1]


def _edges(shapes: Sequence[shapely.Geometry]) -> tuple[Floats, Floats, Ints, Ints]:
    """The left end, right end, shape and polygon of every edge."""
    polygons, shape_of_polygon = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    if not len(rings):
        raise InputError("No soil is left in the section. Check its layers and excavations.")
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[:-1] == ring[1:]
    one, other = points[:-1][joined], points[1:][joined]
    rightward = (one[:, 0] <= other[:, 0])[:, None]
    polygon = polygon_of_ring[ring[:-1][joined]]
    starts, ends = np.where(rightward, one, other), np.where(rightward, other, one)
    return starts, ends, shape_of_polygon[polygon], polygon
