"""The coordinates in which planes are searched, and how a point in them becomes a plane.

GIVEN     the numbers of the plane itself
CHORD     entry x, exit x, and half the angle of the arc between them
ARC       entry x, the angle of the arc there, and its lowest level
TWO_ARCS  as ARC, then the exit x and the angle of the passive arc there
CHORDS    as TWO_ARCS; the plane is the polyline of their chords
BAND      for each point, its share of the way from one line to another
NODES     left x, right x, then x and z of each point between; the plane is their lower hull
"""

import math
from typing import NamedTuple

from talud.arrays import Floats
from talud.stability.kernels.jit import kernel
from talud.stability.kernels.layout import INTERFACE, Model
from talud.stability.kernels.stress import find_cell, find_strip, top_of
from talud.stability.kernels.tracing import surface_level

GIVEN, CHORD, ARC, TWO_ARCS, CHORDS, BAND, NODES = range(7)
ACTIVE_CHORDS, PASSIVE_CHORDS = 5, 3
_SNAP = 0.1  # m
_LEAST_RISE = 2e-3
_SHORTEST_BAR = 1e-6  # its sign says which arc is the active one


class Space(NamedTuple):
    kind: int
    direction: float
    lower: Floats
    upper: Floats
    band: Floats  # (points, 4): x and z on either line; for BAND only


@kernel
def decode(model: Model, space: Space, point: Floats, plane: Floats) -> bool:
    """Write the plane of a point, and return whether there is one."""
    if space.kind == GIVEN:
        for n in range(len(point)):
            plane[n] = point[n]
        return True
    if space.kind == CHORD:
        return _chord(model, space.direction, point, plane)
    if space.kind == BAND:
        return _band(model, space.band, point, plane)
    if space.kind == NODES:
        return _nodes(model, point, plane)
    exists = _arcs(model, space, point, plane)
    if exists and space.kind == CHORDS:
        _chords(model, space.direction, point, plane)
    return exists


@kernel
def _snapped(model: Model, x: float, z: float) -> float:
    """Lift a level just under a layer boundary onto it, and stretch what lies below to match.

    The worst plane often runs along the bottom of a weak layer, with a jump in F right under it.
    This gives the search a ledge to find in place of an edge.
    """
    strip = model.strips[find_strip(model.strips, model.stages[len(model.stages) - 1], x)]
    cells, offset = model.cells, x - strip["left"]
    first = last = find_cell(cells, strip, 0, offset, z)
    if first == strip["last_cell"]:
        return top_of(cells[first], offset)
    while first > strip["first_cell"] and cells[first - 1]["layer"] == cells[last]["layer"]:
        first -= 1
    while cells[last]["layer"] == cells[first]["layer"]:
        last += 1
    top = top_of(cells[first], offset)
    ledge = min(_SNAP, (top - top_of(cells[last], offset)) / 3)
    if first == strip["first_cell"] or top - z > 2 * ledge:
        return z
    depth = 2 * (top - z - ledge)
    # Just under it the weaker soil still counts, which a plane should not come to rely on.
    return top - depth if depth > 5 * INTERFACE else top


@kernel
def _chord(model: Model, direction: float, point: Floats, plane: Floats) -> bool:
    run = point[1] - point[0]
    entry, exit_ = surface_level(model.surface, point[0]), surface_level(model.surface, point[1])
    away = 0.5 / math.tan(point[2])
    plane[0] = point[0] + run / 2 - direction * (exit_ - entry) * away
    plane[1] = (entry + exit_) / 2 + abs(run) * away
    plane[2] = math.sqrt(run**2 + (exit_ - entry) ** 2) / (2 * math.sin(point[2]))
    return bool(run * direction > 0)


@kernel
def _arcs(model: Model, space: Space, point: Floats, plane: Floats) -> bool:
    """An arc that rises h to the angle a reaches h / tan(a/2) from its lowest point."""
    entry, entry_level = point[0], surface_level(model.surface, point[0])
    reach = space.direction / math.tan(point[1] / 2)
    bar = _snapped(model, entry + (entry_level - point[2]) * reach, point[2])
    exit_ = exit_level = 0.0
    if space.kind != ARC:
        # On a slope the worst plane may have next to no passive arc. That is a ledge too.
        exit_, exit_level = point[3], surface_level(model.surface, point[3])
        bar = min(bar, exit_level - _LEAST_RISE)
    active = entry + (entry_level - bar) * reach
    if entry_level - bar < _LEAST_RISE:
        return False
    if space.kind == ARC:
        plane[0], plane[2] = active, _radius(active - entry, entry_level - bar)
        plane[1] = bar + plane[2]
        return True
    passive = exit_ - space.direction * (exit_level - bar) / math.tan(point[4] / 2)
    if (passive - active) * space.direction < 0:
        # The arcs overlap: they share what room there is, with next to no bar.
        share = (active - entry) / (active - entry + exit_ - passive)
        active = entry + share * (exit_ - entry)
        passive = active + space.direction * _SHORTEST_BAR
    plane[0], plane[1] = active, bar + _radius(active - entry, entry_level - bar)
    plane[2], plane[3] = passive, bar + _radius(exit_ - passive, exit_level - bar)
    plane[4] = bar
    return bool((exit_ - entry) * space.direction > 0)


@kernel
def _chords(model: Model, direction: float, point: Floats, plane: Floats) -> None:
    """Turn the numbers of two arcs into those of a polyline."""
    active_x, active_z, passive_x, passive_z, bar = plane[0], plane[1], plane[2], plane[3], plane[4]
    count = ACTIVE_CHORDS + PASSIVE_CHORDS + 2
    for n in range(count):
        x, z, end, share = active_x, active_z, point[0], 1 - n / ACTIVE_CHORDS
        if n > ACTIVE_CHORDS:
            x, z, end, share = (
                passive_x,
                passive_z,
                point[3],
                (n - ACTIVE_CHORDS - 1) / PASSIVE_CHORDS,
            )
        angle = share * math.atan2(end - x, z - surface_level(model.surface, end))
        place = 2 * (n if direction > 0 else count - 1 - n)
        plane[place] = x + (z - bar) * math.sin(angle)
        plane[place + 1] = bar + 2 * (z - bar) * math.sin(angle / 2) ** 2


@kernel
def _radius(run: float, rise: float) -> float:
    return (run**2 + rise**2) / (2 * rise)


@kernel
def _band(model: Model, band: Floats, point: Floats, plane: Floats) -> bool:
    for n in range(len(band)):
        x = band[n, 0] + point[n] * (band[n, 2] - band[n, 0])
        z = band[n, 1] + point[n] * (band[n, 3] - band[n, 1])
        at_end = n == 0 or n + 1 == len(band)
        plane[2 * n], plane[2 * n + 1] = x, surface_level(model.surface, x) if at_end else z
    return True


@kernel
def _nodes(model: Model, point: Floats, plane: Floats) -> bool:
    left, right = point[0], point[1]
    plane[0], plane[1] = left, surface_level(model.surface, left)
    n = 2
    for node in range(2, len(point) + 2, 2):
        x, z = right, surface_level(model.surface, right)
        if node < len(point):
            if not plane[n - 2] + 1e-3 < point[node] < right - 1e-3:
                continue
            x, z = point[node], _snapped(model, point[node], point[node + 1])
        while n > 2:
            run, rise = plane[n - 2] - plane[n - 4], plane[n - 1] - plane[n - 3]
            if rise * (x - plane[n - 4]) < (z - plane[n - 3]) * run:
                break
            n -= 2
        plane[n], plane[n + 1] = x, z
        n += 2
    for rest in range(n, len(plane)):
        plane[rest] = plane[rest - 2]
    return bool(right > left)
