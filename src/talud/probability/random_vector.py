"""Named variables with their correlations, as a map from independent standard normals."""

import math
from collections.abc import Mapping

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError, suggest
from talud.probability.correlation import Correlations, correlation_matrix, square_roots
from talud.probability.distributions import Distribution, Lognormal, Normal

_STEP = 1e-5
_STENCIL = np.array([0.0, -_STEP, _STEP])
# Where a start on or past the bound of a variable is put, in standard deviations.
_FAR = 8.0


class RandomVector:
    """Variables joined by a Gaussian copula.

    A correlation is that of the variables' standard normal images, and may be 1 or −1. With R
    the correlation matrix, independent u gives the images √R u, and those give the values x.
    """

    def __init__(
        self, variables: Mapping[str, Distribution], correlations: Correlations | None = None
    ) -> None:
        for name, each in variables.items():
            if not isinstance(each, Distribution):
                raise InputError(
                    f"variable '{name}' is {each!r}, not a distribution. "
                    "Write a constant as Normal(value, 0)."
                )
        self.variables = dict(variables)
        self.names = tuple(variables)
        self.correlations = self._effective(correlations) if correlations else {}
        self._roots = square_roots(self.names, self.correlations) if self.correlations else None
        rows = np.array([_coefficients(each) for each in variables.values()]).reshape(-1, 4)
        self._offset, self._std, self._median, self._log_std = np.ascontiguousarray(rows.T)
        self._others = [
            (column, each)
            for column, each in enumerate(variables.values())
            if each.std and not isinstance(each, Normal | Lognormal)
        ]

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"RandomVector({self.variables}, {self.correlations})"

    def from_standard_normal(self, u: Floats) -> Floats:
        """Physical values for independent standard normals, of shape (m,) or (n, m)."""
        images = self.correlate(u)
        x = self._offset + self._std * images + self._median * np.exp(self._log_std * images)
        for column, each in self._others:
            x[..., column] = each.from_standard_normal(images[..., column])
        return np.asarray(x)

    def to_standard_normal(self, point: Mapping[str, float]) -> Floats:
        """The u nearest to physical values by name. A variable left out is at its median."""
        for name, value in point.items():
            if name not in self.variables:
                raise InputError(f"'{name}' is not a variable. {suggest(name, self.names)}")
            if math.isnan(value):
                raise InputError(f"the value of '{name}' is NaN. Give a number.")
        images = np.array(
            [
                _image(each, point[name]) if name in point and each.std else 0.0
                for name, each in self.variables.items()
            ]
        )
        return images if self._roots is None else images @ self._roots[1]

    def correlate(self, u: Floats) -> Floats:
        """√R u. The root is symmetric, so this also takes a gradient from the images to u."""
        return u if self._roots is None else u @ self._roots[0]

    def values_and_slopes(self, u: Floats) -> tuple[Floats, Floats]:
        """For one point: the physical values, and the derivative of each to its own image."""
        images = self.correlate(u)
        growth = self._median * np.exp(self._log_std * images)
        x = self._offset + self._std * images + growth
        slopes = self._std + self._log_std * growth
        for column, each in self._others:
            x[column], below, above = each.from_standard_normal(images[column] + _STENCIL)
            slopes[column] = (above - below) / (2 * _STEP)
        return x, slopes

    def _effective(self, correlations: Correlations) -> dict[tuple[str, str], float]:
        """The pairs that matter, once each. A constant correlates with nothing."""
        matrix = correlation_matrix(self.names, correlations)
        return {
            (self.names[i], self.names[j]): float(matrix[i, j])
            for i, j in np.argwhere(np.triu(matrix, 1))
            if self.variables[self.names[i]].std and self.variables[self.names[j]].std
        }


def _coefficients(distribution: Distribution) -> tuple[float, float, float, float]:
    """(a, b, c, d) of x = a + b y + c exp(d y), which covers normal, lognormal and constant."""
    if isinstance(distribution, Lognormal) and distribution.std:
        return distribution.shift, 0.0, math.exp(distribution.log_mean), distribution.log_std
    return distribution.mean, distribution.std, 0.0, 0.0


def _image(distribution: Distribution, value: float) -> float:
    # Warm starts come here for every variable, so the common kinds avoid numpy's overhead.
    if isinstance(distribution, Lognormal) and distribution.shift < value < math.inf:
        return (math.log(value - distribution.shift) - distribution.log_mean) / distribution.log_std
    image = distribution.to_standard_normal(value)
    return image if math.isfinite(image) else math.copysign(_FAR, image)
