"""The limit state on one plane, and FORM on it."""

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.probability import Reliability, form
from talud.stability.kernels.layout import NOT_DRIVEN
from talud.stability.solver import CutPlane

# Water lines have kinks, and move the edges of slices. Differences this wide, in standard
# deviations, give the slope that matters for the probability.
_STEP = 0.3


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

    def form(self, seed: int = 0) -> Reliability:
        return form(self, self._slope.variables, gradient=self.gradient, seed=seed)


class Anchored:
    """Z with the slices of one point: exact in the strengths, log-linear in the other variables."""

    def __init__(self, slope: UncertainSlope, plane: Floats, x: Floats) -> None:
        self._slope, self._plane, self._anchor = slope, plane, x
        self._parameters = slope.parameters(x[None])[0]
        slope.solver.use(self._parameters)
        self._cut: CutPlane = slope.solver.cut(plane)
        self.slopes = np.zeros(len(slope.stress))  # d ln F/dx

    def differenced(self) -> "Anchored":
        """Find the slopes."""
        slope = self._slope
        for n, variable in enumerate(slope.stress):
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
