"""The spaces in which any plane of a method can be reached, and a plane's place in them."""

import math

import numpy as np

from talud.arrays import Floats
from talud.section.lines import level_at
from talud.stability.kernels import spaces
from talud.stability.planes import Method
from talud.stability.search.walkers import Terrain, start, walk
from talud.stability.solver import Ends, Solver

# A polyline has so many more numbers that it takes this many times the steps of an arc.
SPENCER_STEPS = 6

_FLATTEST, _UPRIGHT = 0.02, math.pi / 2 - 1e-6
_LEAST_NODES = 11
_NO_BAND = np.empty((0, 0))
_ANGLE_SCALE = 0.2


def zones(solver: Solver) -> tuple[tuple[float, float], tuple[float, float]]:
    """Where a plane may enter and exit, within the model."""
    rules, (left, right) = solver.rules, solver.section.surface[[0, -1], 0].tolist()
    return (
        (max(rules.entry_from, left), min(rules.entry_to, right)),
        (max(rules.exit_from, left), min(rules.exit_to, right)),
    )


def chord(solver: Solver, direction: float) -> Terrain:
    def scales(points: Floats) -> Floats:
        length = np.abs(points[:, 1] - points[:, 0]) + 0.1
        return _columns(0.1 * length, 0.1 * length, _ANGLE_SCALE)

    bounds = [*zones(solver), (_FLATTEST, _UPRIGHT)]
    return Terrain(_space(spaces.CHORD, direction, bounds), 3, scales)


def arc(solver: Solver, direction: float) -> Terrain:
    def scales(points: Floats) -> Floats:
        height = np.abs(level_at(solver.section.surface, points[:, 0]) - points[:, 2]) + 0.1
        return _columns(0.3 * height, _ANGLE_SCALE, 0.1 * height)

    bounds = [zones(solver)[0], (_FLATTEST, _UPRIGHT), (-math.inf, math.inf)]
    return Terrain(_space(spaces.ARC, direction, bounds), 3, scales)


def two_arcs(solver: Solver, direction: float) -> Terrain:
    def scales(points: Floats) -> Floats:
        height = np.abs(level_at(solver.section.surface, points[:, 0]) - points[:, 2]) + 0.1
        length = np.abs(points[:, 3] - points[:, 0]) + 0.1
        return _columns(0.3 * height, _ANGLE_SCALE, 0.07 * height, 0.1 * length, 2 * _ANGLE_SCALE)

    (entry, exit_), angle = zones(solver), (_FLATTEST, _UPRIGHT)
    bounds = [entry, angle, (-math.inf, math.inf), exit_, angle]
    return Terrain(_space(spaces.TWO_ARCS, direction, bounds), 5, scales)


def chords(solver: Solver, direction: float) -> Terrain:
    """Polylines in the shape of two arcs and a bar: five numbers in place of twenty."""
    arcs, size = two_arcs(solver, direction), 2 * (spaces.ACTIVE_CHORDS + spaces.PASSIVE_CHORDS + 2)
    return Terrain(arcs.space._replace(kind=spaces.CHORDS), size, arcs.scales)


def nodes(solver: Solver, direction: float, count: int) -> Terrain:
    """Convex polylines with `count` points between their ends."""

    def scales(points: Floats) -> Floats:
        length = points[:, 1] - points[:, 0] + 0.1
        return np.outer(np.abs(length) / (count + 1), [0.3, 0.3] + [0.3, 0.1] * count)

    bounds = [*zones(solver)[:: int(direction)]] + [(-math.inf, math.inf)] * 2 * count
    return Terrain(_space(spaces.NODES, direction, bounds), 2 * count + 4, scales, sparse=True)


def nodes_of(plane: Floats, ends: Ends, count: int) -> Floats:
    """A polyline as a point of `nodes`. Its longest parts are halved to make up the number."""
    left, right = sorted(ends[:2])
    xs, zs = plane[::2], plane[1::2]
    along = [left, *dict.fromkeys(x for x in xs.tolist() if left + 1e-3 < x < right - 1e-3), right]
    while len(along) < count + 2:
        longest = int(np.argmax(np.hypot(np.diff(along), np.diff(np.interp(along, xs, zs)))))
        along.insert(longest + 1, (along[longest] + along[longest + 1]) / 2)
    inner = np.array(along[1:-1])
    return np.append([left, right], np.column_stack([inner, np.interp(inner, xs, zs)]))


def polish(
    solver: Solver, plane: Floats, steps: int, rng: np.random.Generator, size: float = 0.15
) -> tuple[Floats, float]:
    """The best plane that a walker finds from this one, or the plane itself."""
    factor = solver.factor(plane)
    passes = 2 if solver.method is Method.BISHOP else 1
    for number in range(passes if math.isfinite(factor) else 0):
        if number:
            solver.factor(plane)
        terrain, point = placed(solver, plane, solver.ends(), number)
        walkers = start(terrain, point[None], size)
        walk(solver, terrain, walkers, steps // passes, rng)
        if walkers.factors[0] < factor:
            plane, factor = walkers.planes[0], float(walkers.factors[0])
    return plane, factor


def placed(solver: Solver, plane: Floats, ends: Ends, number: int = 0) -> tuple[Terrain, Floats]:
    """A circle has two terrains: its lowest level can rest on a layer, and its exit on a toe."""
    entry, exit_, direction = ends
    if solver.method is Method.SPENCER:
        point = nodes_of(plane, ends, max(len(plane) // 2 - 2, _LEAST_NODES))
        return nodes(solver, direction, len(point) // 2 - 1), point
    if solver.method is Method.UPLIFT_VAN:
        active_x, active_z, passive_x, passive_z, bar = solver.active_first(plane)
        active = _angle(active_x - entry, active_z - bar, direction)
        passive = _angle(exit_ - passive_x, passive_z - bar, direction)
        return two_arcs(solver, direction), np.array([entry, active, bar, exit_, passive])
    x, z, radius = plane
    at_entry, at_exit = _angle(x - entry, radius, direction), _angle(exit_ - x, radius, direction)
    if number:
        return chord(solver, direction), np.array([entry, exit_, (at_entry + at_exit) / 2])
    return arc(solver, direction), np.array([entry, at_entry, z - radius])


def _angle(run: float, radius: float, direction: float) -> float:
    return math.asin(min(max(direction * run / radius, -1), 1))


def _space(kind: int, direction: float, bounds: list[tuple[float, float]]) -> spaces.Space:
    lower, upper = np.array(bounds, dtype=float).T.copy()
    return spaces.Space(kind, float(direction), lower, upper, _NO_BAND)


def _columns(*columns: Floats | float) -> Floats:
    table = np.empty((np.size(columns[0]), len(columns)))
    for number, column in enumerate(columns):
        table[:, number] = column
    return table
