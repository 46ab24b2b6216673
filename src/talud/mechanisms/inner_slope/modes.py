"""The planes on which a slope is most likely to fail (CAL appendix B).

The plane with the lowest factor of safety need not have the lowest reliability index. So each
candidate gets FORM, is searched again at its design point, and so on until it settles.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.limit_state import FixedPlane, UncertainSlope
from talud.probability import Reliability, correlation_between, form
from talud.stability import Search
from talud.stability.search.base import factors_of

# A plane whose index is this much higher adds under a few percent to the probability.
_RIVAL_MARGIN = 0.9
# Planes that correlate this well are one way to fail.
_SAME_MODE = 0.97
_MOST_MODES = 4
_MOST_CANDIDATES = 16
_ITERATIONS = 8
_STEPS = 150
# A plane has settled when a search at its design point lowers F by less than this.
_SETTLED = 0.002


@dataclass(frozen=True, eq=False)
class Mode:
    """One way to fail: a plane, and FORM on it."""

    plane: Floats
    reliability: Reliability
    settled: bool = True

    @property
    def index(self) -> float:
        return self.reliability.reliability_index


class ModeFinder:
    """Remembers the planes that it has seen, so that the next water level starts from those."""

    def __init__(self, slope: UncertainSlope, search: Search, seed: int = 0) -> None:
        self._slope, self._search, self._seed = slope, search, seed
        self._solver = search.limited(slope.solver)
        self.candidates: list[Floats] = []

    def modes(self, near: Sequence[Mode] = ()) -> list[Mode]:
        """The distinct modes that matter, most likely first. `near` are those of a like case."""
        slope = self._slope
        start = near[0].reliability.design_point if near else None
        slope.use(start)
        if not near:
            self._remember(self._search.find(slope.solver).planes)
        planes = [*(mode.plane for mode in near), *self.candidates]
        modes = self._extended([], planes, start, most=1)
        # The whole section once more, now that it is known which soils are weak.
        slope.use(modes[0].reliability.design_point if modes else start)
        found = self._search.find(slope.solver)
        if not modes or found.factors[0] < self._solver.factor(modes[0].plane) * (1 - _SETTLED):
            modes = _distinct([*modes, self._settled(found.planes[0], start)])
        self._remember(found.planes)
        planes = [*(mode.plane for mode in near), *self.candidates]
        return self._extended(modes, planes, modes[0].reliability.design_point, _MOST_MODES)

    def _remember(self, planes: list[Floats]) -> None:
        self.candidates = [*planes[:_MOST_CANDIDATES], *self.candidates][: 2 * _MOST_CANDIDATES]

    def _extended(
        self, modes: list[Mode], planes: list[Floats], start: Mapping[str, float] | None, most: int
    ) -> list[Mode]:
        """Settle the planes whose quick estimate rivals the modes so far, and differs from them."""
        self._slope.use(start)
        valid = [
            p for p, f in zip(planes, factors_of(self._solver, planes), strict=True) if f < math.inf
        ]
        known = [self._estimate(mode.plane, start) for mode in modes]
        estimates = sorted(
            filter(None, (self._estimate(p, start) for p in valid)), key=lambda e: e.index
        )
        seen = [each for each in known if each]
        for estimate in estimates:
            if len(seen) >= most or (
                seen and estimate.index > min(e.index for e in seen) + _RIVAL_MARGIN
            ):
                break
            if not any(_same(estimate, each) for each in seen):
                seen.append(estimate)
                point = estimate.reliability.design_point
                modes = _distinct([*modes, self._settled(estimate.plane, point)])
        return modes

    def _estimate(self, plane: Floats, start: Mapping[str, float] | None) -> Mode | None:
        try:
            state = FixedPlane(self._slope, plane, frozen=True)
            variables = self._slope.variables
            return Mode(
                plane, form(state, variables, gradient=state.gradient, start=start, fallback=False)
            )
        except CalculationError:
            return None

    def _settled(self, plane: Floats, start: Mapping[str, float] | None) -> Mode:
        slope = self._slope
        best = Mode(plane, FixedPlane(slope, plane).form(start, self._seed))
        for _ in range(_ITERATIONS):
            point = best.reliability.design_point
            slope.use(point)
            before = self._solver.factor(best.plane)
            plane, factor = self._search.improve(slope.solver, best.plane, _STEPS)
            if not factor < before * (1 - _SETTLED):
                return best
            mode = Mode(plane, FixedPlane(slope, plane).form(point, self._seed))
            if mode.index >= best.index:
                return best
            best = mode
        return Mode(best.plane, best.reliability, settled=False)


def _same(one: Mode, other: Mode) -> bool:
    if math.isinf(one.index) or math.isinf(other.index):
        return True
    return correlation_between(one.reliability, other.reliability) > _SAME_MODE


def _distinct(modes: list[Mode]) -> list[Mode]:
    kept: list[Mode] = []
    for mode in sorted(modes, key=lambda each: each.index):
        if not kept or not any(_same(mode, each) for each in kept):
            kept.append(mode)
    return [mode for mode in kept if mode.index <= kept[0].index + _RIVAL_MARGIN]
