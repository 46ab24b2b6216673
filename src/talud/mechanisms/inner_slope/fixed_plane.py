"""The limit state on one plane, and FORM on it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.probability import LimitState, Reliability, form
from talud.stability.kernels.layout import NOT_DRIVEN
from talud.stability.solver import CutPlane

# Water lines have kinks, and move the edges of slices. Differences this wide, in standard
# deviations, give the slope that matters for the probability.
_STEP = 0.3
# The stresses have settled when no variable moves more than this many standard deviations.
_SETTLED = 0.08
# A variable with a smaller α keeps its slope, and need not settle.
_SLIGHT = 0.03
_FARTHEST = 3.0  # standard deviations in one round
_ROUNDS = 14
_NODES = np.linspace(-4.0, 4.0, 9)  # of a table, in standard deviations


class FixedPlane:
    """Z on one plane. It is cut once if only strengths vary, and else for each sample."""

    def __init__(self, slope: UncertainSlope, plane: Floats) -> None:
        self._slope, self._plane = slope, plane
        self._once = None if len(slope.stress) else Anchored(slope, plane, slope.vector(None))

    def __call__(self, x: Floats) -> Floats:
        if self._once:
            return self._once(x)
        factors = [_factor(self._slope, self._plane, each) for each in self._slope.parameters(x)]
        return np.asarray(factors / x[:, -1] - 1)

    def gradient(self, x: Floats) -> tuple[float, Floats]:
        """Z and dZ/dx."""
        if self._once:
            return self._once.gradient(x)
        try:
            return Anchored(self._slope, self._plane, x).differenced().gradient(x)
        except CalculationError:
            return float(self(x[None])[0]), np.zeros(len(x))

    def form(self, start: Mapping[str, float] | None = None, seed: int = 0) -> Reliability:
        if not self._once and (result := self._by_rounds(start)):
            return result
        return form(self, self._slope.variables, gradient=self.gradient, start=start, seed=seed)

    def _by_rounds(self, start: Mapping[str, float] | None) -> Reliability | None:
        """FORM with the stresses anchored, again and again until the anchor is the design point.

        That draws the water a few dozen times, where plain FORM does so at every trial step.
        """
        slope, stress = self._slope, self._slope.stress
        x, stds = slope.vector(start), slope.stds[stress]
        slopes, matters = np.zeros(len(stress)), np.ones(len(stress), dtype=bool)
        share, before, evaluations = 1.0, np.zeros(len(stress)), 0
        for number in range(_ROUNDS):
            try:
                state = Anchored(slope, self._plane, x).differenced(slopes, matters)
                result = form(
                    state, slope.variables, gradient=state.gradient, start=start, fallback=False
                )
            except CalculationError:
                return None
            start, slopes = result.design_point, state.slopes
            evaluations += result.evaluations + 2 * int(matters.sum())
            target = slope.vector(start)
            move = np.clip((target - x)[stress] / stds, -_FARTHEST, _FARTHEST)
            if np.isinf(result.reliability_index):
                return None
            if np.abs(move).max() * share <= _SETTLED and (number or np.allclose(target, x, 0.1)):
                return replace(result, evaluations=evaluations)
            alphas = np.array([result.correlated_alphas[slope.variables.names[i]] for i in stress])
            # From far away a variable may seem to do nothing, so each gets a second look.
            matters = (np.abs(alphas) > _SLIGHT) | (np.abs(target - x) > slope.stds).any()
            # On a kink the point jumps from side to side, and closes in by halving.
            share = share / 2 if move @ before < 0 else share
            target[stress] = x[stress] + share * move * stds
            x, before = target, move
        return None


class Anchored:
    """Z with the slices of one point: exact in the strengths, log-linear in the other variables."""

    def __init__(self, slope: UncertainSlope, plane: Floats, x: Floats) -> None:
        self._slope, self._plane, self._anchor = slope, plane, x
        self._parameters = slope.parameters(x[None])[0]
        slope.solver.use(self._parameters)
        self._cut: CutPlane = slope.solver.cut(plane)
        self.slopes = np.zeros(len(slope.stress))  # d ln F/dx

    def differenced(
        self, known: Floats | None = None, again: NDArray[np.bool_] | None = None
    ) -> "Anchored":
        """Find the slopes: those marked `again`, if the others are `known`."""
        slope = self._slope
        for n, variable in enumerate(slope.stress):
            if known is not None and again is not None and not again[n]:
                self.slopes[n] = known[n]
                continue
            step, size = np.zeros(len(self._parameters)), _STEP * slope.stds[variable]
            if slope.variables.variables[slope.variables.names[variable]].cdf(0.0) == 0:
                size = min(size, self._anchor[variable] / 2)
            step[slope.columns[variable]] = size
            up, down = (
                _factor(slope, self._plane, self._parameters + each) for each in (step, -step)
            )
            if not np.isfinite(up + down):
                raise CalculationError("The slip plane has no equilibrium near its design point.")
            self.slopes[n] = (up - down) / (size * (up + down) or 1)
        return self

    def tabulated(self) -> LimitState:
        """Z with the effect of each variable of the stresses from a table, kinks and all."""
        slope, tables = self._slope, []
        own = _factor(slope, self._plane, self._parameters)
        for variable in slope.stress:
            distribution = slope.variables.variables[slope.variables.names[variable]]
            values = np.sort(
                np.append(distribution.from_standard_normal(_NODES), self._anchor[variable])
            )
            trials = np.tile(self._parameters, (len(values), 1))
            trials[:, slope.columns[variable]] = values
            gains = np.array([_factor(slope, self._plane, each) for each in trials]) / (own or 1)
            tables.append((variable, values[np.isfinite(gains)], gains[np.isfinite(gains)]))

        def limit_state(x: Floats) -> Floats:
            gains = [np.interp(x[:, variable], *table) for variable, *table in tables]
            return np.asarray((self(x) + 1) * np.prod(gains, axis=0) - 1)

        return limit_state

    def __call__(self, x: Floats) -> Floats:
        factors = self._cut.solve(self._slope.parameters(x))[0]
        factors[np.isinf(factors)] = np.nan  # no equilibrium, which must not pass for safe
        return np.asarray(factors * self._gain(x) / x[:, -1] - 1)

    def gradient(self, x: Floats) -> tuple[float, Floats]:
        """Z and dZ/dx. One call to the kernel gives the derivatives by all strengths."""
        slope, gradient = self._slope, np.empty(len(x))
        factors, by_parameter = self._cut.solve(slope.parameters(x[None]))
        if factors[0] == np.inf:
            return np.nan, np.zeros(len(x))
        scale = float(self._gain(x)) / x[-1]
        ratio = float(factors[0] * scale)
        gradient[:-1], gradient[-1] = by_parameter[slope.columns] * scale, -ratio / x[-1]
        gradient[slope.stress] = self.slopes * ratio
        return ratio - 1, gradient

    def _gain(self, x: Floats) -> Floats | float:
        if not len(self.slopes):
            return 1.0
        change = (x - self._anchor)[..., self._slope.stress] @ self.slopes
        return np.asarray(np.exp(np.minimum(change, 50.0)))


def _factor(slope: UncertainSlope, plane: Floats, parameters: Floats) -> float:
    """Infinity if nothing drives the plane, and NaN if it has no equilibrium."""
    slope.solver.use(parameters)
    factor = slope.solver.factor(plane)
    if factor == np.inf and slope.solver.work.summary[0]["status"] != NOT_DRIVEN:
        return np.nan
    return factor
