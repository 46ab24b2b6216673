"""A good plane for each stretch of ground that it may come up in, and each layer it may reach.

A search for the lowest F gives up on a kind of plane that is behind. With other water or other
strengths that kind may be first, so this keeps one of each.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from talud.arrays import Floats, Ints
from talud.section.landward import landward
from talud.section.lines import level_at
from talud.stability.kernels.layout import RISE, Z
from talud.stability.kernels.spaces import CHORD
from talud.stability.planes import Method
from talud.stability.search.scatter import Scatter, into, longest_plane, slopes
from talud.stability.search.starts import starts
from talud.stability.search.terrains import chords, zones
from talud.stability.search.walkers import Terrain, start, walk
from talud.stability.settings import Zone
from talud.stability.solver import Solver

_MOST_CORNERS = 10  # of the surface: both slopes, a berm and a ditch
_PLANES = 90  # scattered in each stretch
_WALKERS, _STEPS = 4, 35  # in each stretch
_LEADERS = 2  # exits that get a second round
_UNDER = 0.05  # m that a plane may sink under its layer, to find the bottom of that
# A scattered plane this much safer than the best of all takes no steps. In β that is about 4.
_HOPELESS = 1.45


class _Start(NamedTuple):
    solver: Solver
    terrain: Terrain
    point: Floats
    factor: float


def cover(
    solver: Solver, directions: Sequence[float], effort: float, rng: np.random.Generator
) -> list[Floats]:
    count, fields = math.ceil(_PLANES * effort), list[_Start]()
    for direction in directions:
        for zone in exit_zones(solver, direction):
            confined = solver.exiting(zone, direction)
            ends = _ends(confined, count, rng)
            fields += _best_of_each(confined, ends, *_levels(confined, ends, rng), rng)
    found = _walked(fields, rng)
    # With the exit right, the other layers and entries get a fair chance.
    fields, exits = [], set[float]()
    for _, plane, confined in found:
        if len(exits) == _LEADERS or confined.rules.exit_from in exits:
            continue
        cut = confined.cut(plane)
        exits.add(confined.rules.exit_from)
        ends = _ends(confined, count, rng, cut.ends.exit)
        fields += _best_of_each(confined, ends, *_levels(confined, ends, rng), rng)
        thirds = np.argsort(np.argsort(ends.entry)) * 3 // count
        level = np.full(count, np.min(cut.slices[Z] - np.abs(cut.slices[RISE]) / 2))
        fields += _best_of_each(confined, ends, level, thirds, rng)
    return [plane for _, plane, _ in found + _walked(fields, rng)]


def _best_of_each(
    solver: Solver, ends: Scatter, level: Floats, groups: Ints, rng: np.random.Generator
) -> Iterator[_Start]:
    """The best plane of each group. It may not go deeper than its group does."""
    direction, count = solver.rules.direction, len(level)
    if solver.method is Method.SPENCER:
        angles = rng.uniform(0.6, 1.4, count), rng.uniform(0.3, 1.1, count)
        points = np.column_stack([ends.entry, angles[0], level, ends.exit, angles[1]])
        fields = [(chords(solver, direction), points)]
    else:
        fields = list(starts(solver, ends, level, direction, rng))
    for terrain, points in fields:
        factors = solver.evaluate(terrain.space, points, terrain.plane_size)[0]
        order = np.argsort(factors, kind="stable")
        for best in order[np.sort(np.unique(groups[order], return_index=True)[1])][:_WALKERS]:
            lower = terrain.space.lower.copy()
            if terrain.space.kind != CHORD:
                lower[2] = level[groups == groups[best]].min() - _UNDER
            held = replace(terrain, space=terrain.space._replace(lower=lower))
            yield _Start(solver, held, points[best], factors[best])


def _walked(fields: list[_Start], rng: np.random.Generator) -> list[tuple[float, Floats, Solver]]:
    """The planes after some steps within their stretch, the best first."""
    lowest, found = min((each.factor for each in fields), default=math.inf), []
    for solver, terrain, point, factor in fields:
        if factor <= _HOPELESS * lowest < math.inf:
            walkers = start(terrain, point[None], 0.5)
            walk(solver, terrain, walkers, _STEPS, rng)
            found.append((walkers.factors[0], walkers.planes[0], solver))
    return sorted(found, key=lambda each: each[0])


def exit_zones(solver: Solver, direction: float) -> list[Zone]:
    """Each straight part of the ground, in stretches that start as long as the dike is high."""
    first, last = sorted(direction * np.array(zones(solver)[1]))
    first = max(first, min(direction * np.array(zones(solver)[0])))
    ground = shapely.LineString(np.column_stack(landward(solver.section.surface, int(direction))))
    relief = max(ground.bounds[3] - ground.bounds[1], 1.0)
    tolerance = 0.03 * relief
    while True:
        s, z = shapely.get_coordinates(ground.simplify(tolerance)).T
        corners = s[(s > first) & (s < last)]
        if len(corners) <= _MOST_CORNERS:
            break
        tolerance *= 1.3
    edges = [first]
    for begin, end in pairwise([first, *corners, last]):
        # Along a slope planes differ in size. On the flat, only those that end nearby do.
        sloping = abs(np.diff(np.interp([begin, end], s, z))[0]) > 0.1 * relief
        reach = min(end, begin + longest_plane(solver)) - begin
        count = min(math.ceil(reach / (1.5 * relief)), 5)
        widths = np.linspace(0, reach, count + 1) if sloping else relief * np.array([0, 1, 3, 7])
        edges += [*(begin + widths[(widths > 0) & (widths < 0.8 * reach)]), begin + reach, end]
    stretches = [(a, b) for a, b in pairwise(edges) if 1e-6 < b - a <= longest_plane(solver) + 1]
    bounds = np.sort(direction * np.array(stretches or [(first, max(first, last))]), axis=1)
    return [(low, high) for low, high in bounds.tolist()]


def _ends(solver: Solver, count: int, rng: np.random.Generator, at: float | None = None) -> Scatter:
    """Each plane passes under a point of the ground that falls towards its exit."""
    surface, (entry_zone, exit_zone) = solver.section.surface, zones(solver)
    exit_ = rng.uniform(*exit_zone, count) if at is None else np.full(count, at)
    direction = solver.rules.direction
    begins, ends, weights = slopes(solver.section, direction)
    ahead = direction * (np.mean(exit_zone) - begins)
    weights = np.cumsum(weights * np.where((ahead > 0) & (ahead < longest_plane(solver)), 1, 1e-3))
    chosen = np.searchsorted(weights, rng.random(count) * weights[-1])
    pivot = begins[chosen] + rng.random(count) * (ends - begins)[chosen]
    length = np.abs(exit_ - pivot)
    size = length + np.ptp(surface[:, 1]) + 2 * solver.rules.min_depth + solver.rules.min_length
    entry = into(exit_ - direction * (length + size * rng.random(count) ** 2), entry_zone, rng)
    return Scatter(entry, exit_, level_at(surface, entry), level_at(surface, exit_))


def _levels(solver: Solver, ends: Scatter, rng: np.random.Generator) -> tuple[Floats, Ints]:
    """A level for each plane, and its layer counted from below. A thin layer gets as many as a
    thick one, and most lie on the bottom of theirs."""
    geometry, x = solver.section.geometry, ends.between(0.6)
    ceiling = np.minimum(ends.entry_level, ends.exit_level)[:, None]
    floor = ceiling - 0.4 * np.abs(ends.exit - ends.entry)[:, None] - solver.rules.min_depth
    strip = np.clip(np.searchsorted(geometry.x, x, side="right") - 1, 0, len(geometry.x) - 2)
    upward = np.arange(np.diff(geometry.first).max())
    bands = np.maximum(geometry.first[strip + 1, None] - 1 - upward, geometry.first[strip, None])
    bounds = geometry.top[bands] + geometry.slope[bands] * (x - geometry.x[strip])[:, None]
    bounds = np.clip(bounds, floor, ceiling)
    thickness, rows = np.diff(bounds, axis=1), np.arange(len(x))
    layer = np.argmax((thickness > 1e-3) * rng.random(thickness.shape), axis=1)
    on_bottom = (bounds[rows, layer] > floor[:, 0]) & (layer > 0) & (rng.random(len(x)) < 0.5)
    share = np.where(on_bottom, 0.0, 1 - rng.random(len(x)) ** 1.5)
    return bounds[rows, layer] + share * thickness[rows, layer], layer
