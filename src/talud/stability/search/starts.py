"""Planes of each method, through given ends and down to a given level."""

from collections.abc import Iterator

import numpy as np

from talud.arrays import Floats
from talud.stability.planes import Method
from talud.stability.search import terrains
from talud.stability.search.scatter import Scatter, on_boundary
from talud.stability.search.walkers import Terrain
from talud.stability.solver import Solver


def starts(
    solver: Solver, ends: Scatter, level: Floats, direction: float, rng: np.random.Generator
) -> Iterator[tuple[Terrain, Floats]]:
    """The points of the planes, in each terrain of the solver's method."""
    count = len(level)
    steep, flat = rng.triangular(0.3, 1.1, 1.57, count), rng.uniform(0.4, 1.5, count)
    if solver.method is Method.SPENCER:
        yield terrains.nodes(solver, direction, 2), _blocks(solver, ends, level, direction, rng)
    elif solver.method is Method.UPLIFT_VAN:
        columns = [ends.entry, steep, level, ends.exit, flat]
        yield terrains.two_arcs(solver, direction), np.column_stack(columns)
    else:
        # The lowest point that a circle through both ends has at that level, nearly.
        high, low = (np.sqrt(np.abs(each - level)) + 1e-3 for each in ends[2:])
        reach = np.abs(ends.exit - ends.entry) * high / (high + low)
        columns = [ends.entry, 2 * np.arctan2(high**2, reach), level]
        yield terrains.arc(solver, direction), np.column_stack(columns)
        columns = [ends.entry, ends.exit, rng.uniform(0.1, 1.2, count)]
        yield terrains.chord(solver, direction), np.column_stack(columns)


def _blocks(
    solver: Solver, ends: Scatter, level: Floats, direction: float, rng: np.random.Generator
) -> Floats:
    """Three-part planes. The middle part is level, follows a layer, or hangs under the chord."""
    count = len(level)
    shares = rng.uniform(0.05, 0.45, count), rng.uniform(0.55, 0.97, count)
    kind, sag = rng.integers(3, size=count), rng.uniform(0.02, 0.25, count)
    points = []
    for share in shares:
        x = ends.between(share)
        chord = ends.entry_level + share * (ends.exit_level - ends.entry_level)
        hanging = chord - sag * np.abs(ends.exit - ends.entry)
        following = on_boundary(solver.section, x, hanging, rng)
        points.append(np.column_stack([x, np.choose(kind, [level, following, hanging])]))
    step = int(direction)
    return np.column_stack([*[ends.entry, ends.exit][::step], *points[::step]])
