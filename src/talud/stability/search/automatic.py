"""The search that needs nothing drawn."""

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.section.values import check_range
from talud.stability.planes import Method
from talud.stability.search import terrains
from talud.stability.search.base import NEARBY, Found, Search, gathered
from talud.stability.search.cover import cover
from talud.stability.search.scatter import levels, other_exits, scatter
from talud.stability.search.starts import starts
from talud.stability.search.walkers import Minima, Rounds, Terrain, race, start, walk
from talud.stability.settings import Constraints
from talud.stability.solver import Solver

# Without cohesion the worst plane has no depth at all. Grains that roll are not a slide.
MIN_DEPTH = 0.1
# A sharper kink cannot move without shearing the mass, which Spencer's method does not see.
MIN_SPENCER_ANGLE = 110.0

# How many planes to scatter, and the rounds of the race, per terrain and direction.
_PLANS: dict[Method, tuple[int, Rounds]] = {
    Method.BISHOP: (400, [(8, 30), (4, 60), (2, 100)]),
    Method.UPLIFT_VAN: (1500, [(28, 45), (10, 120), (4, 200)]),
    Method.SPENCER: (2000, [(24, 60), (10, 150), (6, 250)]),
}
# Polylines then get more points: how many polylines, their points between the ends, and steps.
_REFINEMENTS = [(5, 5, 500), (3, 8, 1000), (2, 12, 1500), (1, 16, 2000)]
# Arcs are polished: how many of the best, and the size of the first steps.
_POLISH = {Method.BISHOP: [(1, 0.05)], Method.UPLIFT_VAN: [(6, 0.3), (3, 0.15), (1, 0.05)]}
_SAME_ARC = 0.03  # of the radius
_RIVAL = 1.03  # times the lowest factor, up to which a plane is polished
# The best Uplift-Van plane is tried with this many other exits.
_OTHER_ENDS = 700
_EXIT_ROUNDS = [(20, 40), (8, 60), (4, 100)]
_STRETCHES = (9, 25)  # of exits to the length of a plane, in each pass
# A direction whose best scattered plane is this much safer than the other's is not pursued.
_HOPELESS = 1.6
# Nor, after the race, is one that is this far behind.
_BEHIND = 1.15


@dataclass(frozen=True)
class AutomaticSearch(Search):
    """Scatters planes over the whole section, and descends from the best that differ.

    `effort` scales the number of planes. Spencer's planes are convex.
    """

    method: Method = Method.UPLIFT_VAN
    constraints: Constraints = field(default_factory=Constraints)
    _: KW_ONLY
    seed: int = 0
    effort: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Method.named(self.method))
        check_range("effort", self.effort, 0.1, 100)
        check_range("seed", self.seed, 0, 2**63)

    def limited(self, solver: Solver) -> Solver:
        given = self.constraints
        depth, angle = max(given.min_depth, MIN_DEPTH), given.min_angle or MIN_SPENCER_ANGLE
        return solver.constrained(replace(given, min_depth=depth, min_angle=angle), one_way=True)

    def find(self, solver: Solver) -> Found:
        solver, rng = self.limited(solver), np.random.default_rng(self.seed)
        count, rounds = _PLANS[self.method][0], self._scaled(_PLANS[self.method][1])
        fields = [
            (terrain, points, *solver.evaluate(terrain.space, points, terrain.plane_size))
            for direction in self._directions(solver)
            for terrain, points in self._scattered(solver, direction, count, rng)
        ]
        lowest = min((factors.min() for _, _, factors, _ in fields), default=math.inf)
        raced = [
            race(solver, terrain, points, factors, rounds, rng)
            for terrain, points, factors, _ in fields
            if factors.min() <= _HOPELESS * lowest < math.inf
        ]
        lowest = min((each[0][1] for each in raced), default=math.inf)
        minima: Minima = []
        for each in raced:
            minima += self._finished(solver, each, rng) if each[0][1] <= _BEHIND * lowest else each
        tried = [(planes, factors) for _, _, factors, planes in fields]
        return gathered(minima, tried, "Loosen the constraints, and check that there is a slope.")

    def cover(self, solver: Solver, rng: np.random.Generator) -> list[Floats]:
        solver = self.limited(solver)
        return cover(solver, self._directions(solver), self.effort, rng)

    def improve(
        self,
        solver: Solver,
        plane: Floats,
        steps: int,
        rng: np.random.Generator,
        size: float = NEARBY,
    ) -> tuple[Floats, float]:
        if self.method is Method.SPENCER:
            steps *= terrains.SPENCER_STEPS
        return terrains.polish(solver, plane, steps, rng, size)

    def _scattered(
        self, solver: Solver, direction: float, count: int, rng: np.random.Generator
    ) -> Iterator[tuple[Terrain, Floats]]:
        ends = scatter(solver, direction, int(count * self.effort), rng)
        level = levels(solver.section, ends, ends.between(0.5), rng)
        return starts(solver, ends, level, direction, rng)

    def _scaled(self, rounds: Rounds) -> Rounds:
        return [(math.ceil(walkers * self.effort), steps) for walkers, steps in rounds]

    def _directions(self, solver: Solver) -> list[float]:
        entry, exit_ = terrains.zones(solver)
        if entry[0] > entry[1] or exit_[0] > exit_[1]:
            return []
        return [float(self.constraints.direction)] if self.constraints.direction else [1.0, -1.0]

    def _finished(self, solver: Solver, minima: Minima, rng: np.random.Generator) -> Minima:
        if self.method is Method.SPENCER:
            minima = sorted(
                minima + self._from_circles(solver, minima[0][0]), key=lambda each: each[1]
            )
            return self._refined(solver, minima, rng)
        if self.method is Method.UPLIFT_VAN:
            for stretches in _STRETCHES[: math.ceil(len(_STRETCHES) * self.effort)]:
                minima = self._with_other_ends(solver, minima, stretches, rng)
        return self._polished(solver, minima, rng)

    def _polished(self, solver: Solver, minima: Minima, rng: np.random.Generator) -> Minima:
        """Walkers that start afresh get further than those that have learnt a narrow valley."""
        for count, size in _POLISH[self.method]:
            minima = _without_repeats(minima)
            for number, (plane, factor) in enumerate(minima[: math.ceil(count * self.effort)]):
                if factor <= _RIVAL * minima[0][1]:
                    minima[number] = terrains.polish(solver, plane, 200, rng, size)
            minima.sort(key=lambda each: each[1])
        return minima

    def _with_other_ends(
        self, solver: Solver, minima: Minima, stretches: int, rng: np.random.Generator
    ) -> Minima:
        """Along a bar F changes little, and every dip in the ground is a minimum of its own."""
        count, found = int(_OTHER_ENDS * self.effort), list(minima)
        for plane, _ in minima[: math.ceil(self.effort)]:
            solver.factor(plane)
            ends = solver.ends()
            terrain, point = terrains.placed(solver, plane, ends)
            points = other_exits(solver.section, point, count, rng)
            points = np.clip(points, terrain.space.lower, terrain.space.upper)
            factors, _ = solver.evaluate(terrain.space, points, terrain.plane_size)
            # Only the best of each stretch of exits races, or the present one would fill the field.
            order = np.argsort(factors, kind="stable")
            stretch = np.round(stretches * (points[order, 3] - point[3]) / (ends.exit - ends.entry))
            best = order[np.unique(stretch, return_index=True)[1]]
            rounds = self._scaled(_EXIT_ROUNDS)
            found += race(
                solver, terrain.scaled(6 / stretches), points[best], factors[best], rounds, rng
            )
        return sorted(found, key=lambda each: each[1])

    def _from_circles(self, solver: Solver, like: Floats) -> Minima:
        """Polylines along the critical circles of the same direction, which are cheap to find."""
        solver.factor(like)
        one_way = replace(self.constraints, direction=int(solver.ends().direction))
        circles, planes = solver.on_circles(), []
        try:
            found = replace(self, method=Method.BISHOP, constraints=one_way, effort=0.5).find(
                circles
            )
        except CalculationError:
            return []
        for circle in found.planes[:2]:
            circles.factor(circle)
            (left, right), (x, z, radius) = sorted(circles.ends()[:2]), circle
            first, last = np.arcsin(np.clip([(left - x) / radius, (right - x) / radius], -1, 1))
            angles = np.linspace(first, last, 7)
            # A little deeper than the circle, so that the chords keep its depth.
            reach = np.r_[
                radius, np.full(5, radius / math.cos((angles[1] - angles[0]) / 2)), radius
            ]
            planes.append(
                np.column_stack([x + reach * np.sin(angles), z - reach * np.cos(angles)]).ravel()
            )
        factors = solver.factors(np.array(planes))
        return [
            (plane, each) for plane, each in zip(planes, factors, strict=True) if each < math.inf
        ]

    def _refined(self, solver: Solver, minima: Minima, rng: np.random.Generator) -> Minima:
        for kept, count, steps in _REFINEMENTS:
            for number, (plane, factor) in enumerate(minima[: math.ceil(kept * self.effort)]):
                solver.factor(plane)
                ends = solver.ends()
                terrain = terrains.nodes(solver, ends.direction, count)
                walkers = start(terrain, terrains.nodes_of(plane, ends, count)[None], 0.2)
                walk(solver, terrain, walkers, steps, rng)
                if walkers.factors[0] < factor:
                    minima[number] = (walkers.planes[0], walkers.factors[0])
            minima.sort(key=lambda each: each[1])
        return minima


def _without_repeats(minima: Minima) -> Minima:
    """Of arcs that are nearly the same, the first."""
    planes = np.array([plane for plane, _ in minima])
    radii = planes[:, 2] if planes.shape[1] == 3 else planes[:, 1] - planes[:, 4]
    near = np.abs(planes[:, None] - planes).max(axis=2) < _SAME_ARC * radii
    return [
        each
        for each, repeat in zip(minima, np.tril(near, -1).any(axis=1), strict=True)
        if not repeat
    ]
