"""The normal distribution, cut off at one or both ends."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from talud.arrays import Floats
from talud.errors import InputError
from talud.expected import expect
from talud.probability.distributions import Distribution, check_spread
from talud.probability.normal import check_finite, log_density


@dataclass(frozen=True)
class TruncatedNormal(Distribution):
    """`location` and `scale` are the mean and standard deviation before truncation."""

    kind = "truncated_normal"
    location: float
    scale: float
    lower: float = -math.inf
    upper: float = math.inf

    def __post_init__(self) -> None:
        owner = "a truncated normal distribution"
        check_finite(owner, location=self.location)
        check_spread(owner, "standard deviation", self.scale)
        for name, bound in (("lower", self.lower), ("upper", self.upper)):
            expect(f"the {name} bound of {owner}", bound, Real, "Give a number.")
        if not self.lower < self.upper:
            raise InputError(
                f"the bounds of {owner} are {self.lower:g} and {self.upper:g}. "
                "Give a lower bound that is below the upper one."
            )
        if not self.scale and not self.lower <= self.location <= self.upper:
            raise InputError(
                f"{owner} with a standard deviation of 0 is the constant {self.location:g}, "
                "which is outside its bounds. Widen the bounds."
            )

    @property
    def mean(self) -> float:
        return self.location + self.scale * self._moments[0]

    @property
    def std(self) -> float:
        return self.scale * self._moments[1]

    @cached_property
    def _bounds(self) -> Floats:
        return np.asarray((np.array([self.lower, self.upper]) - self.location) / self.scale)

    @cached_property
    def _log_mass(self) -> float:
        return float(_log_between(*self._bounds))

    @cached_property
    def _moments(self) -> tuple[float, float]:
        if not self.scale:
            return 0.0, 0.0
        at_lower, at_upper = np.exp(log_density(self._bounds) - self._log_mass)
        a, b = np.where(np.isfinite(self._bounds), self._bounds, 0.0)
        mean = float(at_lower - at_upper)
        return mean, math.sqrt(max(1 + a * at_lower - b * at_upper - mean**2, 0.0))

    def _value(self, u: Floats) -> Floats:
        if not self.scale:
            return np.full_like(u, self.location)
        a, b = self._bounds
        below = np.logaddexp(log_ndtr(a), log_ndtr(u) + self._log_mass)
        above = np.logaddexp(log_ndtr(-b), log_ndtr(-u) + self._log_mass)
        value = self.location + self.scale * _from_smaller_tail(below, above)
        return np.clip(value, self.lower, self.upper)

    def _standard(self, x: Floats) -> Floats:
        a, b = self._bounds
        t = np.clip((x - self.location) / self.scale, a, b)
        below, above = _log_between(a, t), _log_between(t, b)
        return _from_smaller_tail(below - self._log_mass, above - self._log_mass)

    def _density(self, x: Floats) -> Floats:
        log_value = log_density((x - self.location) / self.scale) - self._log_mass
        return np.where((x >= self.lower) & (x <= self.upper), np.exp(log_value) / self.scale, 0.0)


def _from_smaller_tail(log_below: Floats, log_above: Floats) -> Floats:
    return np.where(log_below < log_above, 1, -1) * ndtri_exp(np.minimum(log_below, log_above))


def _log_between(a: Floats, b: Floats) -> Floats:
    """ln(Φ(b) − Φ(a)), mirrored into the lower tail, where no digits are lost."""
    low, high = log_ndtr(np.minimum(a, -b)), log_ndtr(np.minimum(b, -a))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(a == b, -np.inf, high + np.log(-np.expm1(low - high)))
