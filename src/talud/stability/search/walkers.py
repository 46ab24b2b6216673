"""From many tried points to a few minima: walkers descend, and the best of them go on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from talud.arrays import Floats, Ints
from talud.stability.kernels.descent import UNKNOWN, Walkers
from talud.stability.kernels.spaces import Space
from talud.stability.solver import Solver

_NOISE_ROWS = 997
_SMALLEST_STEP = 2e-4  # of the scale
_CANDIDATES = 400

Minima = list[tuple[Floats, float]]  # planes and their factors of safety
Rounds = Sequence[tuple[int, int]]  # how many walkers, and how many steps for each


@dataclass(frozen=True, eq=False)
class Terrain:
    """A space, and the size of a sizeable step along each of its axes, for points (n, d)."""

    space: Space
    plane_size: int
    scales: Callable[[Floats], Floats]
    # Points of a polyline also move alone, since most of them soon rest on a layer boundary.
    sparse: bool = False

    def scaled(self, share: float) -> "Terrain":
        return replace(self, scales=lambda points: share * self.scales(points))

    def noise(self, rng: np.random.Generator, steps: int) -> Floats:
        dimension = len(self.space.lower)
        noise = rng.standard_normal((min(steps + 1, _NOISE_ROWS), dimension))
        if self.sparse:
            rows = noise[::2]
            near = rng.integers(dimension, size=(len(rows), 1)) - np.arange(dimension)
            reach = rng.integers(1, 5, size=(len(rows), 1))
            rows *= ((near >= 0) & (near < reach)) * rng.lognormal(0.5, 0.7, reach.shape)
        return noise


def start(terrain: Terrain, points: Floats, size: float) -> Walkers:
    """Walkers at points, with first steps of `size` times the scale."""
    count, dimension = points.shape
    return Walkers(
        np.array(points, dtype=float, order="C"),
        np.full(count, UNKNOWN),
        np.zeros((count, terrain.plane_size)),
        terrain.scales(points)[:, :, None] * np.eye(dimension),
        np.full(count, float(size)),
        np.empty((0, dimension)),
        np.empty((3, max(dimension, terrain.plane_size))),
    )


def walk(
    solver: Solver, terrain: Terrain, walkers: Walkers, steps: int, rng: np.random.Generator
) -> None:
    noise = terrain.noise(rng, steps * len(walkers.points))
    solver.descend(terrain.space, walkers._replace(noise=noise), steps, _SMALLEST_STEP)


def race(
    solver: Solver,
    terrain: Terrain,
    points: Floats,
    factors: Floats,
    rounds: Rounds,
    rng: np.random.Generator,
) -> Minima:
    """The planes and factors where walkers ended, lowest first. They start far apart."""
    chosen = apart(terrain, points, factors, rounds[0][0], 1.5)
    if not len(chosen):
        return []
    walkers, ended = start(terrain, points[chosen], 0.5), []
    for number, (count, steps) in enumerate(rounds):
        if number:
            distinct = apart(terrain, walkers.points, walkers.factors, len(walkers.points), 0.25)
            ended += [(walkers.planes[i], walkers.factors[i]) for i in distinct[count:]]
            walkers = _subset(walkers, distinct[:count])
            # A walker that has stalled on an edge gets off it with larger steps.
            np.maximum(walkers.sizes, 0.05, out=walkers.sizes)
        walk(solver, terrain, walkers, steps, rng)
    ended += zip(walkers.planes, walkers.factors, strict=True)
    return sorted(ended, key=lambda each: each[1])


def apart(terrain: Terrain, points: Floats, factors: Floats, count: int, distance: float) -> Ints:
    """The best valid points that differ from each better one by `distance` scales or more."""
    order = np.argsort(factors, kind="stable")[:_CANDIDATES]
    order = order[np.isfinite(factors[order])]
    columns, reach = points[order].T.copy(), distance * terrain.scales(points[order])
    free = np.ones(len(order), dtype=bool)
    chosen: list[int] = []
    while len(chosen) < count and free.any():
        best = int(free.argmax())
        chosen.append(best)
        free &= (np.abs(columns - columns[:, best, None]) > reach[best, :, None]).any(axis=0)
    return order[chosen]


def _subset(walkers: Walkers, chosen: Ints) -> Walkers:
    own = ("points", "factors", "planes", "shapes", "sizes")
    return walkers._replace(**{name: getattr(walkers, name)[chosen] for name in own})
