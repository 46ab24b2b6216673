"""A limit state as a function of independent standard normals."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.errors import CalculationError, InputError
from talud.probability.random_vector import RandomVector

# Physical values (n, m), ordered as the variables' names, to Z (n,). Failure is Z < 0.
LimitState = Callable[[Floats], Floats]
# One point (m,) to Z and its derivatives (m,) with respect to the physical values.
Gradient = Callable[[Floats], tuple[float, Floats]]
# A value with its gradient in u.
Tangent = tuple[float, Floats]

# In standard deviations: wide enough to see past the rounding of an iterative solver.
_DIFFERENCE_STEP = 0.01


class StandardSpace:
    """Evaluates and counts. Values are turned by `side` so that the origin is never negative.

    The region beyond the limit state is then the rarer outcome, whatever the sign of β.
    """

    def __init__(
        self, limit_state: LimitState, variables: RandomVector, gradient: Gradient | None = None
    ) -> None:
        self.variables = variables
        self.evaluations = 0
        self.side = 1.0
        self._limit_state, self._gradient = limit_state, gradient
        self.origin = np.zeros(len(variables))
        z, slope = self.tangent(self.origin) if gradient else (self._single(self.origin), None)
        if math.isnan(z):
            raise self._undefined(self.origin)
        self.side = -1.0 if z < 0 else 1.0
        self.origin_value = abs(z)
        self._origin_slope = None if slope is None else self.side * slope

    @cached_property
    def uncertain(self) -> Floats:
        """1 for each variable that varies, 0 for a constant."""
        return np.array([float(each.std > 0) for each in self.variables.variables.values()])

    def values(self, u: Floats) -> Floats:
        """For points (n, m). NaN is passed on."""
        self.evaluations += len(u)
        z = np.asarray(self._limit_state(self.variables.from_standard_normal(u)), dtype=float)
        if z.shape != (len(u),):
            raise InputError(
                f"the limit state returned shape {z.shape} for {len(u)} points. "
                "Return one value for each row."
            )
        return np.asarray(self.side * z)

    def is_rare(self, u: Floats) -> NDArray[np.bool_]:
        """For samples (n, m): whether the outcome is not that of the origin. NaN is an error."""
        values = self.values(u)
        if (undefined := np.isnan(values)).any():
            raise self._undefined(u[undefined][0])
        return self.beyond(values)

    def beyond(self, values: Floats) -> NDArray[np.bool_]:
        # Z = 0 is safe, on whichever side the origin lies.
        return values < 0 if self.side > 0 else values <= 0

    def tangent(self, u: Floats) -> Tangent:
        if self._gradient is None:
            return self.differences(u, _DIFFERENCE_STEP)
        self.evaluations += 1
        x, slopes = self.variables.values_and_slopes(u)
        z, derivatives = self._gradient(x)
        if not math.isfinite(z):
            return self.side * float(z), np.zeros_like(u)
        return self.side * float(z), self.variables.correlate(self.side * slopes * derivatives)

    def origin_tangent(self) -> Tangent:
        if self._origin_slope is None:
            return self.tangent(self.origin)
        return self.origin_value, self._origin_slope

    def differences(self, u: Floats, step: float) -> Tangent:
        """Central differences in one batch. Next to a value that is not finite there is none."""
        axes = self._axes
        z = self.values(u + step * np.concatenate([self.origin[None], axes, -axes]))
        if not np.isfinite(z).all():
            return float(z[0]), np.zeros_like(u)
        return float(z[0]), (z[1 : len(axes) + 1] - z[len(axes) + 1 :]) @ axes / (2 * step)

    @cached_property
    def _axes(self) -> Floats:
        return np.eye(len(self.origin))[self.uncertain > 0]

    def _single(self, u: Floats) -> float:
        return float(self.values(u[None])[0])

    def _undefined(self, u: Floats) -> CalculationError:
        x = self.variables.from_standard_normal(u)
        extreme = np.argsort(-np.abs(u), kind="stable")[:6]
        place = ", ".join(f"{self.variables.names[i]} = {x[i]:.4g}" for i in extreme)
        return CalculationError(
            f"the limit state is NaN at {place}, so that point is neither safe nor failed. "
            "Check that the distributions allow only physical values."
        )
