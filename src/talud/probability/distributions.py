"""Distributions of one variable, each defined by its map from a standard normal variable u.

Working through u keeps both tails accurate where a cumulative probability would round to 1.
"""

import dataclasses
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from talud.arrays import Floats
from talud.errors import InputError
from talud.expected import described, is_number
from talud.probability.normal import (
    Values,
    check_finite,
    check_probability,
    elementwise,
    log_density,
)
from talud.results import plain


@dataclass(frozen=True)
class Distribution(ABC):
    """Base of all distributions. Methods take a number or an array, and return the same."""

    kind: ClassVar[str]

    if TYPE_CHECKING:  # Fields in some subclasses, properties in others.

        @property
        def mean(self) -> float: ...

        @property
        def std(self) -> float: ...

    def from_standard_normal(self, u: Values) -> Values:
        """The value whose cumulative probability is Φ(u)."""
        return elementwise(self._value, u)

    def to_standard_normal(self, x: Values) -> Values:
        """Φ⁻¹ of the cumulative probability of x; infinite outside the range of the variable."""
        return elementwise(self._standard if self.std else self._step, x)

    def cdf(self, x: Values) -> Values:
        """P(X ≤ x)."""
        return elementwise(ndtr, self.to_standard_normal(x))

    def exceedance(self, x: Values) -> Values:
        """P(X > x)."""
        return elementwise(ndtr, -self.to_standard_normal(x))

    def pdf(self, x: Values) -> Values:
        """The density. That of a constant is infinite at its value and zero elsewhere."""
        return elementwise(self._density if self.std else self._spike, x)

    def quantile(self, p: Values) -> Values:
        """The value that is not exceeded with probability p."""
        check_probability(p)
        return self.from_standard_normal(elementwise(ndtri, p))

    def to_dict(self) -> dict[str, Any]:
        """The kind and the parameters, as plain JSON values."""
        return {"kind": self.kind, **plain(dataclasses.asdict(self))}

    @abstractmethod
    def _value(self, u: Floats) -> Floats: ...

    @abstractmethod
    def _standard(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _density(self, x: Floats) -> Floats: ...

    def _step(self, x: Floats) -> Floats:
        return np.where(x >= self.mean, np.inf, np.where(x < self.mean, -np.inf, np.nan))

    def _spike(self, x: Floats) -> Floats:
        return np.where(x == self.mean, np.inf, 0.0)


@dataclass(frozen=True)
class Normal(Distribution):
    """The normal distribution. A standard deviation of 0 makes it a constant."""

    kind = "normal"
    mean: float
    std: float

    def __post_init__(self) -> None:
        check_finite("a normal distribution", mean=self.mean)
        check_spread("a normal distribution", "standard deviation", self.std)

    def _value(self, u: Floats) -> Floats:
        return self.mean + scaled(self.std, u)

    def _standard(self, x: Floats) -> Floats:
        return (x - self.mean) / self.std

    def _density(self, x: Floats) -> Floats:
        return np.exp(log_density(self._standard(x))) / self.std


@dataclass(frozen=True)
class Lognormal(Distribution):
    """ln(X − shift) is normal. The mean and standard deviation are those of X itself."""

    kind = "lognormal"
    mean: float
    std: float
    shift: float = 0.0

    def __post_init__(self) -> None:
        check_finite("a lognormal distribution", mean=self.mean, shift=self.shift)
        check_spread("a lognormal distribution", "standard deviation", self.std)
        if self.mean <= self.shift:
            raise InputError(
                f"the mean of a lognormal distribution must be above {self.shift:g}, but is "
                f"{self.mean:g}. Raise the mean, or use a constant or a normal distribution."
            )

    @property
    def log_std(self) -> float:
        """The standard deviation of ln(X − shift)."""
        return math.sqrt(math.log1p((self.std / (self.mean - self.shift)) ** 2))

    @property
    def log_mean(self) -> float:
        """The mean of ln(X − shift)."""
        return math.log(self.mean - self.shift) - 0.5 * self.log_std**2

    def _value(self, u: Floats) -> Floats:
        if not self.std:
            return np.full_like(u, self.mean)
        return self.shift + np.exp(self.log_mean + self.log_std * u)

    def _standard(self, x: Floats) -> Floats:
        return (np.log(np.maximum(x - self.shift, 0.0)) - self.log_mean) / self.log_std

    def _density(self, x: Floats) -> Floats:
        distance = np.where(x > self.shift, x - self.shift, 1.0)
        return np.exp(log_density(self._standard(x))) / (self.log_std * distance)


@dataclass(frozen=True)
class Gumbel(Distribution):
    """The Gumbel distribution of maxima: P(X ≤ x) = exp(−exp(−(x − mode)/scale))."""

    kind = "gumbel"
    mode: float
    scale: float

    def __post_init__(self) -> None:
        check_finite("a Gumbel distribution", mode=self.mode)
        check_spread("a Gumbel distribution", "scale", self.scale)

    @classmethod
    def from_design_level(
        cls, level: float, decimation_height: float, exceedance_probability: float
    ) -> "Gumbel":
        """From a level, its exceedance probability, and the rise that makes that 10 times less."""
        check_finite("a Gumbel distribution", level=level)
        check_spread("a Gumbel distribution", "decimation height", decimation_height)
        if not is_number(exceedance_probability):
            raise InputError(
                "the exceedance probability of the design level is "
                f"{described(exceedance_probability)}. Give a number, such as 1 / 3000."
            )
        if not 0 < exceedance_probability < 1:
            raise InputError(
                f"the exceedance probability of the design level is {exceedance_probability:g}. "
                "Give a value between 0 and 1, such as 1/3000."
            )
        scale = decimation_height / math.log(10)
        return cls(level + scale * math.log(-math.log1p(-exceedance_probability)), scale)

    @property
    def mean(self) -> float:
        return self.mode + np.euler_gamma * self.scale

    @property
    def std(self) -> float:
        return self.scale * math.pi / math.sqrt(6)

    def _value(self, u: Floats) -> Floats:
        return self.mode + scaled(self.scale, to_gumbel_variate(u))

    def _standard(self, x: Floats) -> Floats:
        return from_gumbel_variate((x - self.mode) / self.scale)

    def _density(self, x: Floats) -> Floats:
        return gumbel_density((x - self.mode) / self.scale) / self.scale


@dataclass(frozen=True)
class Uniform(Distribution):
    """Equally likely between two bounds."""

    kind = "uniform"
    lower: float
    upper: float

    def __post_init__(self) -> None:
        check_finite("a uniform distribution", lower=self.lower, upper=self.upper)
        if self.lower > self.upper:
            raise InputError(
                f"the lower bound of a uniform distribution, {self.lower:g}, is above the upper "
                f"bound, {self.upper:g}. Swap them."
            )

    @property
    def mean(self) -> float:
        return 0.5 * (self.lower + self.upper)

    @property
    def std(self) -> float:
        return (self.upper - self.lower) / math.sqrt(12)

    def _value(self, u: Floats) -> Floats:
        inset = (self.upper - self.lower) * ndtr(-np.abs(u))
        return np.where(u < 0, self.lower + inset, self.upper - inset)

    def _standard(self, x: Floats) -> Floats:
        inset = np.maximum(np.minimum(x - self.lower, self.upper - x), 0.0)
        return np.copysign(ndtri(inset / (self.upper - self.lower)), x - self.mean)

    def _density(self, x: Floats) -> Floats:
        return np.where((x >= self.lower) & (x <= self.upper), 1 / (self.upper - self.lower), 0.0)


class WithoutClosedForm(Distribution):
    """Its mean and standard deviation come from an integral."""

    @property
    def mean(self) -> float:
        return self._moments[0]

    @property
    def std(self) -> float:
        return self._moments[1]

    @cached_property
    def _moments(self) -> tuple[float, float]:
        u = np.linspace(-9, 9, 3601)
        weights, x = np.exp(log_density(u)), self._value(u)
        mean = float(np.average(x, weights=weights))
        return mean, float(np.sqrt(np.average((x - mean) ** 2, weights=weights)))


def check_spread(owner: str, name: str, value: float) -> None:
    check_finite(owner, **{name: value})
    if value < 0:
        raise InputError(
            f"the {name} of {owner} is negative ({value:g}). Give a positive value, or 0 for a "
            "constant."
        )


def scaled(scale: float, values: Floats) -> Floats:
    """The product, in which a scale of zero also cancels infinity."""
    return scale * values if scale else np.zeros_like(values)


def to_gumbel_variate(u: Floats) -> Floats:
    """−ln(−ln Φ(u)). Far out, −ln Φ(u) equals Φ(−u), whose logarithm does not underflow."""
    return np.where(u < 9, -np.log(-log_ndtr(u)), -log_ndtr(-u))


def from_gumbel_variate(y: Floats) -> Floats:
    return np.where(y < 40, ndtri_exp(-np.exp(-y)), -ndtri_exp(-np.abs(y)))


def gumbel_density(y: Floats) -> Floats:
    y = np.maximum(y, -700.0)
    return np.exp(-y - np.exp(-y))
