"""The planes on which a slope is most likely to fail (CAL appendix B).

The plane with the lowest factor of safety need not have the lowest reliability index. So each
candidate gets FORM, is searched again at its design point, and so on until it settles.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from talud.arrays import Floats
from talud.mechanisms.inner_slope.fixed_plane import Anchored, FixedPlane
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.probability import Reliability, correlation_between
from talud.stability import Search
from talud.stability.search.base import factors_of

# A plane whose index is this much higher adds under a few percent to the probability.
_RIVAL_MARGIN = 0.9
# Planes that correlate this well are one way to fail.
_SAME_MODE = 0.97
_MOST_MODES = 4
_MOST_CANDIDATES = 12
_ITERATIONS = 8
_STEPS = 150
# A plane has settled when a search at its design point lowers F by less than this.
_SETTLED = 0.002
# A variable with a smaller α is probed at these shares of β, on this many planes. A probe is
# followed up when it is at most this much further from the origin than the mode itself.
_IDLE, _PROBES, _PROBED_PLANES, _HIDDEN_MARGIN = 0.15, (-0.7, -0.35, 0.35, 0.7), 3, 0.25


@dataclass(frozen=True, eq=False)
class Mode:
    """One way to fail: a plane, and FORM on it."""

    plane: Floats
    reliability: Reliability
    settled: bool = True

    @property
    def index(self) -> float:
        return self.reliability.reliability_index


class _Estimate(NamedTuple):
    beta: float
    alphas: Floats
    plane: Floats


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
        # With all soils weak alike, the search favours no mode over another.
        slope.use(start, characteristic=True)
        self._remember(self._search.find(slope.solver).planes)
        modes: list[Mode] = []
        for mode in near:
            modes = self.with_mode(modes, mode)
        modes = modes or [self._settled(self._estimates(self.candidates, start)[0].plane, start)]
        modes = self._with_hidden(self._with_nearest(modes) if near else modes)
        # The whole section once more, now that it is known which soils are weak.
        point = modes[0].reliability.design_point
        slope.use(point)
        found = self._search.find(slope.solver)
        if found.factors[0] < self._solver.factor(modes[0].plane) * (1 - _SETTLED):
            modes = _distinct([*modes, self._settled(found.planes[0], point)])
        self._remember(found.planes)
        return self._with_rivals(modes)

    def with_mode(self, modes: Sequence[Mode], other: Mode) -> list[Mode]:
        """The modes, with one of a like case if its plane is valid here."""
        point = other.reliability.design_point
        self._slope.use(point)
        if self._solver.factor(other.plane) == math.inf:
            return list(modes)
        return _distinct([*modes, self._settled(other.plane, point)])

    def _with_nearest(self, modes: list[Mode]) -> list[Mode]:
        """FORM that starts far out can stay there, so look from the medians too."""
        best = modes[0]
        here = self._estimates([best.plane], best.reliability.design_point)
        fresh = self._estimates([best.plane, *self.candidates[:_PROBED_PLANES]], None)
        if not (here and fresh) or fresh[0].beta > best.index + _HIDDEN_MARGIN:
            return modes
        if fresh[0].alphas @ here[0].alphas > _SAME_MODE:
            return modes
        return _distinct([*modes, self._settled(fresh[0].plane, None)])

    def _with_hidden(self, modes: list[Mode]) -> list[Mode]:
        """Look far out along the variables of the stresses that FORM found no slope in.

        A water line that is held at its daily level, or a blanket that does not rupture yet, hides
        a way to fail from a method that only looks nearby.
        """
        slope, best = self._slope, modes[0].reliability
        names = [slope.variables.names[each] for each in slope.stress]
        idle = [name for name in names if abs(best.correlated_alphas[name]) < _IDLE]
        if not idle or best.reliability_index <= 0:
            return modes
        planes = [modes[0].plane, *self.candidates[:_PROBED_PLANES]]
        base = {name: best.design_point[name] for name in names}
        lowest, hidden = self._through(base, planes)[0] + _HIDDEN_MARGIN, None
        for name, share in product(idle, _PROBES):
            distance = math.copysign(min(max(abs(share) * best.reliability_index, 2.0), 5.0), share)
            point = base | {name: slope.variables.variables[name].from_standard_normal(distance)}
            index, plane = self._through(point, planes)
            if index < lowest:
                lowest, hidden = index, (plane, point)
        return _distinct([*modes, self._settled(*hidden)]) if hidden else modes

    def _through(self, point: Mapping[str, float], planes: list[Floats]) -> tuple[float, Floats]:
        """The distance to failure by way of given stresses, and the plane on which that is."""
        estimates = self._estimates(planes, point)
        if not estimates:
            return math.inf, planes[0]
        u = self._slope.variables.to_standard_normal(point)
        return math.hypot(max(estimates[0].beta, 0), *u), estimates[0].plane

    def _remember(self, planes: list[Floats]) -> None:
        self.candidates = [*planes[:_MOST_CANDIDATES], *self.candidates][: 3 * _MOST_CANDIDATES]

    def _with_rivals(self, modes: list[Mode]) -> list[Mode]:
        """Settle the planes whose estimate comes near the modes so far, and differs from them."""
        point = modes[0].reliability.design_point
        seen = self._estimates([mode.plane for mode in modes], point)
        for estimate in self._estimates(self.candidates, point):
            if len(seen) >= _MOST_MODES or (seen and estimate.beta > seen[0].beta + _RIVAL_MARGIN):
                break
            if all(estimate.alphas @ each.alphas <= _SAME_MODE for each in seen):
                seen.append(estimate)
                modes = _distinct([*modes, self._settled(estimate.plane, point)])
        return modes

    def _estimates(
        self, planes: list[Floats], point: Mapping[str, float] | None
    ) -> list[_Estimate]:
        """Lowest first: one FORM step from a point, on ln(F/md), which is nearly linear."""
        slope, variables, found = self._slope, self._slope.variables, []
        u = variables.to_standard_normal(
            {n: x for n, x in (point or {}).items() if n in variables.variables}
        )
        x, slopes = variables.values_and_slopes(u)
        slope.solver.use(slope.parameters(x[None])[0])
        for plane, factor in zip(planes, factors_of(self._solver, planes), strict=True):
            if factor < math.inf:
                z, gradient = Anchored(slope, plane, x).gradient(x)
                normal = variables.correlate(gradient * slopes) / max(z + 1, 1e-9)
                size = max(math.sqrt(normal @ normal), 1e-9)
                index = (math.log(max(z + 1, 1e-9)) - normal @ u) / size
                found.append(_Estimate(float(index), normal / size, plane))
        return sorted(found, key=lambda each: each.beta)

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


def alike(one: Mode, other: Mode, correlation: float = _SAME_MODE) -> bool:
    if math.isinf(one.index) or math.isinf(other.index):
        return True
    return correlation_between(one.reliability, other.reliability) > correlation


def _distinct(modes: list[Mode]) -> list[Mode]:
    kept: list[Mode] = []
    for mode in sorted(modes, key=lambda each: each.index):
        if not kept or not any(alike(mode, each) for each in kept):
            kept.append(mode)
    return [mode for mode in kept if mode.index <= kept[0].index + _RIVAL_MARGIN]
