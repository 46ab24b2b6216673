"""Where to sample: slides in random soils and water, each led to its likeliest point.

The planes come from searches for the lowest factor of safety. The water moves by a compass search,
which takes kinks in its stride, and the strengths by FORM on the slices.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import log_ndtr

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.verification.free_plane import FreePlane
from talud.mechanisms.overtopping import Chance
from talud.probability import RandomVector
from talud.section.water import WATER_LEVEL
from talud.stability.search.scatter import longest_plane
from talud.stability.search.terrains import zones
from talud.stability.settings import Zone

# Searches, and the planes taken from each. A slide that governs a sixth of them is seldom missed.
_STARTS, _MINIMA = 24, 2
# How many slides go on, and the step of their water: down to what a unit normal covers anyway.
_ROUNDS = ((32, 2.0), (14, 1.0), (8, 0.5))
_BEHIND = 10.0  # in −2 ln P: under a hundredth of the likeliest

Part = tuple[FreePlane, Sequence[int]]  # a limit state, and its columns among all variables


@dataclass(frozen=True, eq=False)
class Slide:
    """`cost` is −2 ln of the probability around `u`, but for a constant."""

    plane: Floats
    u: Floats
    cost: float


@dataclass(frozen=True)
class State:
    """Slides count only while the dike is `overtopped`, or only while it is not.

    `columns` are those of the variables of the `chance`. `usual` is a level of that state, as a
    standard normal.
    """

    chance: Chance
    overtopped: bool
    columns: Sequence[int]
    usual: float

    def entered(self, level: float, u: Floats) -> tuple[float, Floats]:
        """ln P of the state at a level, and the point moved to where that is likeliest."""
        variate, u = float(self.chance.variate(np.array([level]))[0]), u.copy()
        u[self.columns] = self.chance.likeliest(level) if self.overtopped else 0
        return float(log_ndtr(variate if self.overtopped else -variate)), u


class Scout:
    """The first part is the future, and the others are the days that were survived."""

    def __init__(
        self, variables: RandomVector, parts: Sequence[Part], state: State | None = None
    ) -> None:
        self._variables, self._parts, self._state = variables, parts, state
        self._water = sorted(
            {columns[n] for each, columns in parts for n in each.slope.stress.tolist()}
        )
        self._soil = np.ones(len(variables))
        self._soil[self._water] = 0

    def slides(self, rng: np.random.Generator, progress: Callable[[float], None]) -> list[Slide]:
        """The likeliest first."""
        (future, columns), slides = self._parts[0], list[Slide]()
        for number in range(_STARTS):
            u = self._random_point(number / _STARTS, rng)
            x = self._variables.from_standard_normal(u)[columns]
            zone = self._random_exit(x, slides, rng) if number % 2 else None
            slides += [self._slide(each, u) for each in future.searched(x, zone)[:_MINIMA]]
            progress(0.5 * (number + 1) / _STARTS)
        # The water of the start may be far out, so each plane is judged at its best level too.
        slides = [self._at_best_level(each) for each in slides]
        for number, (count, step) in enumerate(_ROUNDS, start=1):
            slides = [self._descended(each, step) for each in _distinct(slides)[:count]]
            progress(0.5 + 0.5 * number / len(_ROUNDS))
        return likeliest(slides)

    def _random_point(self, share: float, rng: np.random.Generator) -> Floats:
        """Soils that are weak in random ways, with water from the usual up to the very rare."""
        u = rng.normal(-1.0, 1.2, len(self._soil))
        u[self._water] = rng.normal(0, 1.5, len(self._water))
        if WATER_LEVEL in self._variables.names:
            u[self._variables.names.index(WATER_LEVEL)] = 6 * (1 - share)
        return u

    def _random_exit(self, x: Floats, slides: list[Slide], rng: np.random.Generator) -> Zone | None:
        """A stretch before or beyond where the first plane came up."""
        solver = self._parts[0][0].at(x)
        if not slides or solver.factor(slides[0].plane) == math.inf:
            return None
        ends, allowed = solver.ends(), zones(solver)[1]
        near, far = 0.6 * longest_plane(solver) * (rng.uniform(0.2, 0.9) + np.array([0, 0.12])) ** 2
        low, high = np.clip(np.sort(ends.entry + ends.direction * np.array([near, far])), *allowed)
        return (float(low), float(high)) if high > low else None

    def _at_best_level(self, slide: Slide) -> Slide:
        if WATER_LEVEL not in self._variables.names:
            return slide
        level = np.array(self._variables.names) == WATER_LEVEL
        images = (0, 2, 4, *([self._state.usual] if self._state else []))
        usual = (self._slide(slide.plane, slide.u * self._soil + u * level) for u in images)
        return min((slide, *usual), key=lambda each: each.cost)

    def _descended(self, slide: Slide, step: float) -> Slide:
        future, columns = self._parts[0]
        for _ in range(3):
            start = slide
            x = self._variables.from_standard_normal(slide.u)[columns]
            trial = self._slide(future.improved(x, slide.plane)[0], slide.u)
            slide = min(slide, trial, key=lambda each: each.cost)
            for column, sign in product(self._water, (1, -1)):
                u = slide.u.copy()
                u[column] += sign * step
                if abs(u[column]) < step * 0.7:
                    u[column] = 0
                if u[column] != slide.u[column]:
                    slide = min(slide, self._slide(slide.plane, u), key=lambda each: each.cost)
            if slide.cost > start.cost - step:
                break
        return slide

    def _slide(self, plane: Floats, u: Floats) -> Slide:
        (beta, point), *days = (self._in_strengths(part, plane, u) for part in self._parts)
        log_chance = log_ndtr(-beta)
        if days and beta < math.inf:
            hidden = math.exp(min(log_ndtr(-min(index for index, _ in days)) - log_chance, 0))
            log_chance += math.log(max(1 - hidden, 1e-4))
        if self._state:
            column = self._variables.names.index(WATER_LEVEL)
            level = float(self._variables.from_standard_normal(u)[column])
            log_state, point = self._state.entered(level, point)
            log_chance += log_state
        return Slide(plane, point, float(np.square(u[self._water]).sum() - 2 * log_chance))

    def _in_strengths(self, part: Part, plane: Floats, u: Floats) -> tuple[float, Floats]:
        """β with the water of u held, and the point of failure."""
        (state, columns), variables = part, self._variables
        slope, water, beta = state.slope, u * (1 - self._soil), math.inf
        x = variables.from_standard_normal(u)[columns]
        solver = state.at(x)
        try:
            cut = solver.cut(plane)
        except CalculationError:
            return beta, u
        drained = solver.factor(plane) != state.slope.solver.factor(plane)
        for _ in range(3):
            values, slopes = variables.values_and_slopes(u)
            x, gradient = values[columns], np.zeros(len(u))
            (factor,), by_parameter = cut.solve(slope.parameters(x[None]))
            if factor == math.inf:
                break
            if factor <= 0:
                return -math.inf, water
            model, nearby = (
                slope.if_drained(e) if drained else e for e in x[-1] * np.array([1, 1.001])
            )
            by_model = -math.log(nearby / model) / (0.001 * x[-1])
            gradient[columns] = np.append(by_parameter[slope.columns] / factor, by_model)
            normal = variables.correlate(gradient * slopes) * self._soil
            size = max(float(np.linalg.norm(normal)), 1e-6)
            beta = float(np.clip((math.log(factor / model) - normal @ u) / size, -20, 20))
            u = water - np.clip(beta, 0, 10) * normal / size
        return beta, u


def likeliest(slides: list[Slide]) -> list[Slide]:
    """Those that are worth sampling around, the likeliest first."""
    slides = _distinct(slides)
    return [each for each in slides if each.cost <= slides[0].cost + _BEHIND]


def _distinct(slides: list[Slide]) -> list[Slide]:
    """The likeliest first, without those that its unit normal covers."""
    kept: list[Slide] = []
    for slide in sorted(slides, key=lambda each: each.cost):
        if slide.cost < math.inf and all(np.linalg.norm(slide.u - e.u) > 1 for e in kept):
            kept.append(slide)
    return kept
