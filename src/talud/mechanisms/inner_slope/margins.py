"""The margins of planes against the strengths, in one state of the water.

Here the water stands for all that changes the stresses: also unit weights and loads.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats, Ints
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.probability.conditioning import Split
from talud.section.water import WATER_LEVEL
from talud.stability import Search, SlopeStability
from talud.stability.analysis import PlaneOrSearch
from talud.stability.kernels import margins as kernels
from talud.stability.kernels.margins import FARTHEST, Goal
from talud.stability.planes import stacked
from talud.stability.result import describe

_IMAGES = np.linspace(-FARTHEST, FARTHEST, int(2 * FARTHEST * kernels.PER_DEVIATION) + 1)


@dataclass(frozen=True, eq=False)
class Plane:
    """The `numbers` of a slip plane, and the images of the strengths at which it was found."""

    numbers: Floats
    start: Floats


class Linear(NamedTuple):
    """FORM in the strengths on the planes that have an equilibrium, the likeliest first."""

    planes: list[Plane]
    numbers: Floats
    facts: Floats
    alphas: Floats

    @property
    def betas(self) -> Floats:
        return self.facts[:, kernels.INDEX]


class Margins:
    """A slope whose variables are the `columns` of a split. It serves one water at a time."""

    def __init__(
        self, slope: UncertainSlope, where: PlaneOrSearch, split: Split, columns: Sequence[int]
    ) -> None:
        self.slope, self._split, self._columns = slope, split, np.array(columns)
        self.search = where if isinstance(where, Search) else None
        inner = np.setdiff1d(np.arange(len(columns)), slope.stress)
        self._by_outer = split.by_outer[self._columns[inner]]
        self._by_inner = split.by_inner[self._columns[inner]]
        self.medians = np.zeros(len(inner))
        self._goal = _goal(slope, inner[:-1], self._by_inner)
        self._centre = self._goal.rows[kernels.CENTRE, : len(inner)]
        limited = self.search.limited(slope.solver) if self.search else slope.solver
        self._solver = limited.aiming(self._goal)

    def set_water(self, outer: Floats, level: float | None) -> None:
        if level is not None and WATER_LEVEL in self.slope.kinds:
            self.slope.hold(WATER_LEVEL, level)
        self._outer, self._centre[:] = outer, self._by_outer @ outer
        self.slope.use(self._split.values(outer)[self._columns])

    def images(self, inner: Floats) -> Floats:
        return np.asarray(self._centre + inner @ self._by_inner.T)

    def linear(self, planes: Sequence[Plane]) -> Linear:
        facts, alphas = np.empty((len(planes), 6)), np.empty((len(planes), self._split.inner_size))
        if not planes:
            return Linear([], facts, facts, alphas)
        numbers = stacked([each.numbers for each in planes])
        starts = np.array([self._start_of(each) for each in planes])
        self._solver.run(kernels.linearise, numbers, starts, facts, alphas)
        betas = facts[:, kernels.INDEX]
        order = betas.argsort(kind="stable")[: np.count_nonzero(betas < math.inf)]
        return Linear([planes[k] for k in order], numbers[order], facts[order], alphas[order])

    def first_failures(
        self, linear: Linear, through: Floats, direction: Floats
    ) -> tuple[Floats, Ints]:
        """How far along each line the first plane fails, and which one; −1 if none does.

        A plane without equilibrium drops out. If all do, their linear margins stand in.
        """
        roots, winners = np.full(len(through), FARTHEST), np.full(len(through), -1)
        cosines = -linear.alphas @ direction
        if not len(ahead := np.flatnonzero(cosines >= 0)):
            return roots, winners
        cosines = np.maximum(cosines[ahead], 1e-9)
        guesses = (linear.betas[ahead, None] + linear.alphas[ahead] @ through.T) / cosines[:, None]
        falls = cosines * linear.facts[ahead, kernels.STEEPNESS]
        lines = np.vstack([self.images(through), self._by_inner @ direction])
        numbers = linear.numbers[ahead]
        self._solver.run(kernels.first_failures, numbers, guesses, falls, lines, roots, winners)
        if (open_ := (winners < 0) & (guesses.min(axis=0) < FARTHEST / 2)).any():
            roots[open_] = np.maximum(guesses.min(axis=0), -FARTHEST)[open_]
            winners[open_] = guesses.argmin(axis=0)[open_]
        return roots, np.where(winners < 0, -1, ahead[winners])

    def cover(self, rng: np.random.Generator) -> list[Plane]:
        """Planes of every kind, chosen by their first-order index."""
        assert self.search
        start = self.images(np.zeros(self._split.inner_size))
        self._goal.rows[kernels.START, : len(start)] = start
        found = self.search.cover(self._solver, rng)
        return self._from_design_points([Plane(each, start) for each in found])

    def likelier(self, plane: Plane, steps: int, size: float, rng: np.random.Generator) -> Plane:
        """The plane nearby with the lowest first-order index."""
        assert self.search
        self._goal.rows[kernels.START, : len(self.medians)] = self._start_of(plane)
        numbers, _ = self.search.improve(self._solver, plane.numbers, steps, rng, size)
        return next(iter(self._from_design_points([Plane(numbers, plane.start)])), plane)

    def weaker(
        self, plane: Plane, inner: Floats, steps: int, rng: np.random.Generator
    ) -> tuple[Plane, float]:
        """The plane nearby with the lowest margin at given strengths, and what it gains."""
        assert self.search
        x = self._split.values(self._outer, inner)[self._columns]
        gain = x[-1] / self.slope.if_drained(x[-1])
        solver = self._solver.aiming(kernels.LOWEST_FACTOR._replace(drained_gain=float(gain)))
        self._use_strengths(x)
        before = solver.factor(plane.numbers)
        if not 0 < before < math.inf:
            return plane, 0.0
        numbers, after = self.search.improve(solver, plane.numbers, steps, rng)
        return Plane(numbers, self.images(inner)), math.log(before / max(after, 1e-9))

    def described(self, plane: Plane, inner: Floats) -> SlopeStability:
        self._use_strengths(self._split.values(self._outer, inner)[self._columns])
        return describe(self.slope.solver, plane.numbers)

    def _start_of(self, plane: Plane) -> Floats:
        """A plane may come from a like slope with other variables."""
        return plane.start if len(plane.start) == len(self.medians) else self.medians

    def _use_strengths(self, x: Floats) -> None:
        """The water stays to the last digit, so that it is not drawn again."""
        stress = self.slope.stress
        x[stress] = self.slope.solver.parameters[self.slope.columns[stress]]
        self.slope.use(x)

    def _from_design_points(self, planes: list[Plane]) -> list[Plane]:
        linear = self.linear(planes)
        starts = self.images(design_points(linear))
        return [Plane(e.numbers, start) for e, start in zip(linear.planes, starts, strict=True)]


def design_points(linear: Linear) -> Floats:
    return np.asarray(-np.clip(linear.betas, -FARTHEST / 2, FARTHEST / 2)[:, None] * linear.alphas)


def _goal(slope: UncertainSlope, strengths: Ints, by_inner: Floats) -> Goal:
    distributions = list(slope.variables.variables.values())
    tables = [distributions[each].from_standard_normal(_IMAGES) for each in strengths]
    tables += [
        np.log(np.maximum(each.from_standard_normal(_IMAGES), 1e-3))
        for each in (slope.model_factor, slope.drained_factor)
    ]
    rows, columns = np.nonzero(by_inner)
    return Goal(
        True,
        1.0,
        slope.columns[strengths],
        np.clip(tables, -1e12, 1e12),
        np.column_stack([rows, columns, by_inner[rows, columns]]),
        np.zeros((7, max(len(slope.solver.names), *by_inner.shape))),
    )
