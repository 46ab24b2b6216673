"""The search for the point of the limit state that is nearest to the origin."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats
from talud.probability.polyhedron import nearest_point_multipliers
from talud.probability.standard_space import StandardSpace, Tangent

# No probability can be told from zero this many standard deviations out.
HORIZON = 100.0

_NEWTON_STEPS = 20
_BUNDLE_STEPS = 100
_RECENT_TANGENTS = 6
_HALVINGS = 10
_NUDGE = 0.02
# The error in β is of the order of the square of the step that is left.
_STEP_TOLERANCE = 5e-3
_DISTANCE_TOLERANCE = 1e-3
# A tangent taken a distance d away is trusted to within this times d², in standard deviations.
_CURVATURE_ALLOWANCE = 0.01


class DesignPoint(NamedTuple):
    """A converged point, at −distance · normal. `kinked` means that it lies on a sharp edge."""

    distance: float
    normal: Floats
    kinked: bool = False

    @property
    def u(self) -> Floats:
        return -self.distance * self.normal


class _Point(NamedTuple):
    u: Floats
    value: float
    slope: Floats
    steepness: float

    @property
    def usable(self) -> bool:
        return math.isfinite(self.value) and 0 < self.steepness < math.inf


class Search:
    """Hasofer-Lind steps with a line search, and a bundle of tangents once those stall."""

    def __init__(
        self,
        space: StandardSpace,
        tangent: Callable[[Floats], Tangent] | None = None,
        slack: float = 1.0,
    ) -> None:
        self._space, self._own_tangent, self._slack = space, tangent, slack
        self.last = space.origin

    def run(self, start: Floats) -> DesignPoint | None:
        """The design point, or None if the search does not converge."""
        self.last = start
        point = self._evaluate(start)
        return self._newton(point) if point.usable else None

    def _evaluate(self, u: Floats) -> _Point:
        if self._own_tangent:
            value, slope = self._own_tangent(u)
        elif u is self._space.origin:
            value, slope = self._space.origin_tangent()
        else:
            value, slope = self._space.tangent(u)
        return _Point(u, value, slope, math.sqrt(slope @ slope))

    def _on_surface(self, value: float, steepness: float) -> bool:
        # A difference across a jump is steep, so a short distance alone proves nothing.
        distance = abs(value) / steepness
        vanished = abs(value) <= 0.01 * self._slack * self._space.origin_value or distance < 1e-7
        return vanished and distance < _DISTANCE_TOLERANCE * self._slack

    def _newton(self, point: _Point) -> DesignPoint | None:
        setbacks, previous_length = 0, math.inf
        for _ in range(_NEWTON_STEPS):
            normal = point.slope / point.steepness
            distance = point.value / point.steepness - float(normal @ point.u)
            step = -distance * normal - point.u
            length = math.sqrt(step @ step)
            settled = length < _STEP_TOLERANCE * self._slack
            if settled and self._on_surface(point.value, point.steepness):
                # A negative distance is the far side of the region, which faces away from us.
                return DesignPoint(distance, normal) if distance > -_STEP_TOLERANCE else None
            setbacks += length > 0.7 * previous_length and length < 2
            if setbacks > 1:
                break
            if point.u is self._space.origin:
                step += self._nudge(normal, length)
            moved = self._line_search(point, step, length, distance)
            if moved is None:
                break
            point, previous_length, self.last = moved, length, moved.u
            if point.value > 0 and point.u @ point.u > HORIZON**2:
                return DesignPoint(math.inf, point.slope / point.steepness)
        return self._bundle(point)

    def _nudge(self, normal: Floats, length: float) -> Floats:
        """A sideways part for the first step. On a line of symmetry we would stop at a saddle."""
        uneven = np.cos(2.4 * np.arange(len(normal)) + 1) * self._space.uncertain
        return _NUDGE * min(length, 3.0) * (uneven - (uneven @ normal) * normal)

    def _line_search(
        self, point: _Point, step: Floats, length: float, distance: float
    ) -> _Point | None:
        """Halve the step until ½|u|² + c|Z| falls (Zhang and Der Kiureghian)."""
        square = float(point.u @ point.u)
        radius = math.sqrt(square)
        penalty = 2 * max(radius, abs(distance)) / point.steepness
        merit = 0.5 * square + penalty * abs(point.value)
        share = min(1.0, max(6.0, radius) / length) if length else 1.0
        for _ in range(_HALVINGS):
            trial = self._evaluate(point.u + share * step)
            if trial.usable and 0.5 * (trial.u @ trial.u) + penalty * abs(trial.value) < merit:
                return trial
            share /= 2
        return None

    def _bundle(self, point: _Point) -> DesignPoint | None:
        """A proximal bundle method: on a kink, the tangents of both sides hold the point."""
        bundle, damping = [point], 0.0
        for _ in range(_BUNDLE_STEPS):
            normals, steepness, gaps = _cuts(bundle, point)
            centre = point.u * damping / (1 + damping)
            offsets = point.value / steepness - gaps + normals @ (centre - point.u)
            multipliers = nearest_point_multipliers(normals, offsets)
            pull = multipliers @ normals
            if found := self._settled(point, (1 + damping) * multipliers, normals, steepness, gaps):
                return found
            step = centre - pull - point.u
            trial = self._evaluate(point.u + step * 3 / max(3.0, math.sqrt(step @ step)))
            penalty = 2 * max(
                (1 + damping) * float(multipliers @ (1 / steepness)),
                math.sqrt(point.u @ point.u) / point.steepness,
            )
            if trial.usable and _merit(trial, penalty) < _merit(point, penalty):
                point, damping, self.last = trial, damping / 2, trial.u
            else:
                damping = min(1.5 * damping + 0.25, 1e3)
            multipliers[-_RECENT_TANGENTS:] = 1
            kept = zip(bundle, multipliers, strict=True)
            bundle = [each for each, used in kept if used or each is point] + [trial] * trial.usable
        return None

    def _settled(
        self, point: _Point, multipliers: Floats, normals: Floats, steepness: Floats, gaps: Floats
    ) -> DesignPoint | None:
        """Converged when a blend of nearby normals points from the surface to the origin."""
        pull = multipliers @ normals
        size, residual = math.sqrt(pull @ pull), pull + point.u
        if not size or math.sqrt(residual @ residual) > 4 * _STEP_TOLERANCE * self._slack:
            return None
        blended_steepness = size / float(multipliers @ (1 / steepness))
        if multipliers @ gaps > size * _DISTANCE_TOLERANCE * self._slack:
            return None
        if not self._on_surface(point.value, blended_steepness):
            return None
        distance = math.sqrt(point.u @ point.u) + point.value / blended_steepness
        return DesignPoint(distance, pull / size, kinked=bool(size < 0.95 * multipliers.sum()))


def _merit(point: _Point, penalty: float) -> float:
    return 0.5 * float(point.u @ point.u) + penalty * max(point.value, 0.0)


def _cuts(bundle: list[_Point], point: _Point) -> tuple[Floats, Floats, Floats]:
    """Unit normals, steepness, and how far each tangent may be off at the current point."""
    u, values, slopes, steepness = (np.array(column) for column in zip(*bundle, strict=True))
    away = point.u - u
    errors = np.abs(point.value - values - (slopes * away).sum(axis=1)) / steepness
    gaps = np.maximum(errors, _CURVATURE_ALLOWANCE * (away * away).sum(axis=1))
    return slopes / steepness[:, None], steepness, gaps
