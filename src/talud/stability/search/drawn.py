"""The searches of D-Stability, in a grid, in areas or in a band that the user draws."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.section.lines import MAX_X, MAX_Z, Point, Points, as_point, as_points
from talud.section.values import check_range
from talud.stability.kernels.spaces import BAND, GIVEN, Space
from talud.stability.planes import MAX_POINTS, Method
from talud.stability.search.base import NEARBY, Found, Search, gathered
from talud.stability.search.terrains import SPENCER_STEPS, polish
from talud.stability.search.walkers import Minima, Terrain, race, start, walk
from talud.stability.settings import Constraints
from talud.stability.solver import Solver

MAX_GRID_CIRCLES = 2_000_000
_MAX_GRID_MOVES = 50
_RIVALS = 8
# How far D-Stability's swarm is seen to leave its areas, as a share of their size: for x and z of
# the active centre, x and z of the passive one, and the bar.
_REACH = np.array([0.5, 0.5, 0.8, 0.5, 0.8])
_CLOSE = 1.03

Area = tuple[Point, Point]


@dataclass(frozen=True)
class GridSearch(Search):
    """Every circle with its centre on a grid and its lowest point on a tangent line.

    The grid has `columns` by `rows` centres, from `corner` at the bottom left. With `moves`, the
    grid and the lines follow a minimum that lies on their edge.
    """

    corner: Point
    columns: int
    rows: int
    spacing: float
    lowest_tangent: float
    tangents: int
    tangent_spacing: float
    _: KW_ONLY
    moves: bool = True
    constraints: Constraints = field(default_factory=Constraints)
    method: Method = field(default=Method.BISHOP, init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "corner", as_point(self.corner, "The corner of the grid"))
        check_range("The spacing of the grid", self.spacing, 1e-3, MAX_X, "m")
        check_range("The spacing of the tangent lines", self.tangent_spacing, 1e-3, MAX_Z, "m")
        check_range("The lowest tangent line", self.lowest_tangent, -MAX_Z, MAX_Z, "m")
        counts = (self.columns, self.rows, self.tangents)
        if min(counts) < 1 or math.prod(counts) > MAX_GRID_CIRCLES:
            raise InputError(
                f"The grid has {' by '.join(map(str, counts))} circles. "
                f"Give it from 1 to {MAX_GRID_CIRCLES:,} in all."
            )

    def find(self, solver: Solver) -> Found:
        solver, counts = self.limited(solver), np.array([self.columns, self.rows, self.tangents])
        grid, offset = np.indices(counts.tolist()).reshape(3, -1).T, np.zeros(3, dtype=int)
        best: tuple[Floats, float] = (np.zeros(3), math.inf)
        for _ in range(_MAX_GRID_MOVES):
            planes = self._circles(grid + offset)
            factors = solver.factors(planes)
            lowest = int(factors.argmin())
            improved, best = factors[lowest] < best[1], (planes[lowest], factors[lowest])
            edge = ((grid[lowest] == counts - 1).astype(int) - (grid[lowest] == 0)) * (counts > 1)
            if not (self.moves and edge.any() and improved):
                break
            offset += edge * np.clip((counts - 1) // 2, 1, 2)
        on_edge = edge.any() and (improved or not self.moves)
        warnings = (
            Notice(
                "search-at-edge",
                "The critical circle lies on the edge of the grid. Move it, or make it larger.",
            ),
        )
        # The best circle on each tangent line stands for the rival planes.
        by_line = factors.reshape(-1, self.tangents).argmin(axis=0) * self.tangents
        minima = [(planes[i], factors[i]) for i in by_line + np.arange(self.tangents)]
        remedy = "Check the grid, the tangent lines and the constraints."
        return gathered(minima, [(planes, factors)], remedy, warnings if on_edge else ())

    def improve(
        self,
        solver: Solver,
        plane: Floats,
        steps: int,
        rng: np.random.Generator,
        size: float = NEARBY,
    ) -> tuple[Floats, float]:
        """Goes from neighbour to neighbour on the grid."""
        x, z, radius = plane
        place = np.round((np.array([x, z, z - radius]) - self._origin) / self._steps)
        around = np.indices((3, 3, 3)).reshape(3, -1).T - 1
        last = np.array([self.columns, self.rows, self.tangents]) - 1
        factor = solver.factor(plane)
        for _ in range(steps // len(around) + 1):
            places = place + around * (last > 0)
            places = places if self.moves else np.clip(places, 0, last)
            factors = solver.factors(self._circles(places))
            if factors.min() >= factor:
                break
            place, factor = places[factors.argmin()], float(factors.min())
            plane = self._circles(place[None])[0]
        return plane, factor

    @property
    def _origin(self) -> Floats:
        return np.array([*self.corner, self.lowest_tangent])

    @property
    def _steps(self) -> Floats:
        return np.array([self.spacing, self.spacing, self.tangent_spacing])

    def _circles(self, places: np.ndarray) -> Floats:
        circles: Floats = self._origin + places * self._steps
        circles[:, 2] = circles[:, 1] - circles[:, 2]
        return circles


@dataclass(frozen=True)
class AreaSearch(Search):
    """Uplift-Van planes with their centres in two areas, each given by two opposite corners.

    As in D-Stability, the areas are no hard limit. Where a minimum lies on an edge, they widen.
    With a slicing like D-Stability's, either area may hold the active centre.
    """

    active_area: Area
    passive_area: Area
    bar_levels: tuple[float, float]
    _: KW_ONLY
    constraints: Constraints = field(default_factory=Constraints)
    seed: int = 0
    method: Method = field(default=Method.UPLIFT_VAN, init=False)

    def __post_init__(self) -> None:
        for name in ("active_area", "passive_area"):
            one, other = getattr(self, name)
            object.__setattr__(self, name, as_points((one, other), name, 2))
        for level in self.bar_levels:
            check_range("bar_levels", level, -MAX_Z, MAX_Z, "m")

    def limited(self, solver: Solver) -> Solver:
        return solver.constrained(self.constraints, self._box(np.ones(5, dtype=bool)))

    def find(self, solver: Solver) -> Found:
        rng, widened = np.random.default_rng(self.seed), np.zeros(5, dtype=bool)
        minima: Minima = []
        tried = []
        while True:
            box = self._box(widened)
            boxed = solver.constrained(self.constraints, box)
            more, planes, factors = _swarm(boxed, rng)
            if solver.slicing.force_at_bar:
                # F jumps up at the switch, so no walker finds its way back from the other side.
                more += _swarm(boxed.short_of_switch(), rng)[0]
            more = [(_in_order_of(box, plane), factor) for plane, factor in more]
            minima = sorted(minima + more, key=lambda each: each[1])
            tried.append((planes, factors))
            close = [plane for plane, factor in minima if factor <= _CLOSE * minima[0][1]]
            pressed = np.any([_on_edge(plane, box) for plane in close], axis=0) & ~widened
            if not pressed.any():
                break
            widened |= pressed
        found = gathered(minima, tried, "Check the areas and the constraints.")
        return replace(found, warnings=self._edge_warnings(found.planes[0], box))

    def improve(
        self,
        solver: Solver,
        plane: Floats,
        steps: int,
        rng: np.random.Generator,
        size: float = NEARBY,
    ) -> tuple[Floats, float]:
        return polish(solver, plane, steps, rng, size)

    def _box(self, widened: NDArray[np.bool_]) -> Floats:
        """The lowest and highest value of each number of the plane, with shape (5, 2)."""
        box = np.sort(np.column_stack([self.active_area, self.passive_area, self.bar_levels]).T)
        return np.asarray(box + np.outer(widened * _REACH * (box[:, 1] - box[:, 0]), [-1, 1]))

    def _edge_warnings(self, plane: Floats, box: Floats) -> tuple[str, ...]:
        drawn = self._box(np.zeros(5, dtype=bool))
        if (_on_edge(plane, box) & (box[:, 1] > box[:, 0])).any():
            return (
                Notice(
                    "search-at-edge",
                    "The critical plane lies at the limit of how far the search areas may be "
                    "left, so a worse one lies beyond. Move the areas, or search automatically.",
                ),
            )
        if np.any((plane < drawn[:, 0]) | (plane > drawn[:, 1])):
            return (
                Notice(
                    "outside-search-areas",
                    "The critical plane lies outside the search areas as they were drawn.",
                ),
            )
        return ()


def _swarm(solver: Solver, rng: np.random.Generator) -> tuple[Minima, Floats, Floats]:
    """The minima within the solver's bounds, and the planes and factors that it started from."""
    lower, upper = solver.rules.bounds.T.copy()
    scale = (upper - lower + 1e-3) * [0.2, 0.3, 0.1, 0.3, 0.07]
    space = Space(GIVEN, 0.0, lower, upper, np.empty((0, 0)))
    terrain = Terrain(space, 5, lambda points: np.tile(scale, (len(points), 1)))
    points = rng.uniform(lower, upper, (3000, 5))
    factors, planes = solver.evaluate(space, points, 5)
    minima = race(solver, terrain, points, factors, [(32, 60), (12, 150)], rng)
    for count, size in ((8, 0.15), (3, 0.05)):
        minima[:count] = [polish(solver, plane, 250, rng, size) for plane, _ in minima[:count]]
        minima.sort(key=lambda each: each[1])
    return minima, planes, factors


def _in_order_of(box: Floats, plane: Floats) -> Floats:
    """With each centre in the area that holds it."""
    orders = np.array([plane, plane[[2, 3, 0, 1, 4]]])
    outside = np.abs(orders - np.clip(orders, *box.T)).max(axis=1)
    return np.asarray(orders[int(outside[1] < outside[0] - 1e-5)])


def _on_edge(plane: Floats, box: Floats) -> NDArray[np.bool_]:
    margin = 0.02 * (box[:, 1] - box[:, 0])
    return (plane <= box[:, 0] + margin) | (plane >= box[:, 1] - margin)


@dataclass(frozen=True)
class BandSearch(Search):
    """Spencer planes with each point between the matching points of two lines."""

    one: Points
    other: Points
    _: KW_ONLY
    constraints: Constraints = field(default_factory=Constraints)
    seed: int = 0
    method: Method = field(default=Method.SPENCER, init=False)

    def __post_init__(self) -> None:
        for name in ("one", "other"):
            line = as_points(getattr(self, name), "A line of the search band", 2)
            object.__setattr__(self, name, line if line[0] < line[-1] else line[::-1])
        if not len(self.one) == len(self.other) <= MAX_POINTS // 10:
            raise InputError(
                f"The lines of the search band have {len(self.one)} and {len(self.other)} points. "
                f"Give them the same number, at most {MAX_POINTS // 10}."
            )

    def find(self, solver: Solver) -> Found:
        solver, rng, terrain = self.limited(solver), np.random.default_rng(self.seed), self._terrain
        # Smooth planes are the likely ones, so the share wanders slowly from point to point.
        along = np.linspace(0, 1, len(self.one))
        shapes = np.array([(1 - along) ** 2, 2 * along * (1 - along), along**2])
        points = rng.uniform(-0.1, 1.1, (3000, 3)) @ shapes
        points += rng.normal(size=points.shape) * rng.uniform(0, 0.15, (len(points), 1))
        factors, planes = solver.evaluate(terrain.space, points, terrain.plane_size)
        rounds = [(16, 200), (_RIVALS, 500), (3, 1500)]
        minima = race(solver, terrain, points, factors, rounds, rng)
        return gathered(minima, [(planes, factors)], "Check the band and the constraints.")

    def improve(
        self,
        solver: Solver,
        plane: Floats,
        steps: int,
        rng: np.random.Generator,
        size: float = NEARBY,
    ) -> tuple[Floats, float]:
        terrain = self._terrain
        origin, run = terrain.space.band[:, :2], np.subtract(self.other, self.one)
        run[[0, -1], 1] = 0  # the ends follow the surface
        shares = np.sum((plane.reshape(-1, 2) - origin) * run, axis=1) / (np.sum(run**2, 1) + 1e-30)
        walkers = start(terrain, shares[None], size)
        walk(solver, terrain, walkers, SPENCER_STEPS * steps, rng)
        factor = float(walkers.factors[0])
        return walkers.planes[0] if math.isfinite(factor) else plane, factor

    @property
    def _terrain(self) -> Terrain:
        count = len(self.one)
        band = np.column_stack([self.one, self.other])
        space = Space(BAND, 0.0, np.zeros(count), np.ones(count), band)
        return Terrain(space, 2 * count, lambda points: np.full(points.shape, 0.12), sparse=True)
