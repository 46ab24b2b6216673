"""Finding the regions of failure without trusting the gradient at the origin."""

import math

import numpy as np

from talud.arrays import Floats
from talud.probability.design_point import Search
from talud.probability.standard_space import StandardSpace

_SPREADS = (1.0, 2.0, 4.0, 8.0, 16.0)
_RIVAL_SEARCHES = 6
_BISECTIONS = 8
# A centre for sampling need not be as exact as a design point.
_SLACK = 10.0


def scatter(space: StandardSpace, spread: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Points and their values. In any dimension, a sixth passes a plane at distance `spread`."""
    count = max(100, 4 * int(space.uncertain.sum()))
    u = spread * rng.standard_normal((count, len(space.origin))) * space.uncertain
    return u, space.values(u)


def probe(space: StandardSpace, rng: np.random.Generator) -> Floats | None:
    """Points (n, m) just beyond the limit state, nearest first. None if Z never varies."""
    flat, found = True, np.empty((0, len(space.origin)))
    for spread in _SPREADS:
        u, values = scatter(space, spread, rng)
        flat = flat and bool((values == space.origin_value).all())
        found = np.concatenate([found, u[space.beyond(values)]])
        if len(found) >= 10:
            break
    if not len(found):
        return None if flat else found
    # In many dimensions each point is mostly noise, which their mean cancels.
    mean = found.mean(axis=0) * np.array([[1.0], [2.0]])
    found = np.concatenate([mean[space.beyond(space.values(mean))], found[:20]])
    return _pull_in(space, found)


def sampling_centres(space: StandardSpace, rng: np.random.Generator) -> Floats:
    """Design points (n, m) of each region that can be found, or else points on their edges."""
    first = Search(space, slack=_SLACK).run(space.origin)
    if first is not None and math.isfinite(first.distance):
        return _with_rivals(space, first.u, rng)
    edge = probe(space, rng)
    if edge is None or not len(edge):
        return np.empty((0, len(space.origin)))
    first = Search(space, slack=_SLACK).run(edge[0])
    if first is not None and math.isfinite(first.distance):
        return _with_rivals(space, first.u, rng)
    return edge[:8]


def _with_rivals(space: StandardSpace, first: Floats, rng: np.random.Generator) -> Floats:
    """Search again from scattered failures that the planes found so far do not explain."""
    centres = first[None]
    u, values = scatter(space, max(float(np.linalg.norm(first)), 1.0), rng)
    u = u[space.beyond(values)]
    misses = 0
    for _ in range(_RIVAL_SEARCHES):
        u = u[(u @ centres.T <= 0.75 * (centres * centres).sum(axis=1)).all(axis=1)]
        if not len(u) or misses > 1:
            break
        pick = int((u @ centres.T).max(axis=1).argmin())
        start, u = _pull_in(space, u[pick][None])[0], np.delete(u, pick, axis=0)
        rival = Search(space, slack=_SLACK).run(start)
        found = rival.u if rival is not None and math.isfinite(rival.distance) else start
        is_new = np.linalg.norm(centres - found, axis=1).min() > 0.5
        if is_new:
            centres = np.vstack([centres, found])
        misses += rival is None or not is_new
    return centres


def _pull_in(space: StandardSpace, u: Floats) -> Floats:
    """Bisect from points beyond the limit state towards the origin."""
    low, high = np.zeros(len(u)), np.ones(len(u))
    for _ in range(_BISECTIONS):
        middle = 0.5 * (low + high)
        beyond = space.beyond(space.values(middle[:, None] * u))
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    edge = high[:, None] * u
    return edge[np.argsort((edge * edge).sum(axis=1))]
