"""A limit state along a line: how much likelier a stretch is to fail than one point of it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

# Under this index ΔL grows so fast that a weaker stretch would come out safer.
_LOWEST_INDEX = 1.0
# Beyond this index the terms of the integral underflow.
_HIGHEST_INDEX = 30.0
_NODES = np.linspace(-12, 12, 961)


@dataclass(frozen=True)
class Autocorrelation:
    """ρ(Δx) = residual + (1 − residual) exp(−(Δx/length)²). The default never varies."""

    length: float = math.inf
    residual: float = 0.0

    @property
    def varies(self) -> bool:
        return self.residual < 1 and math.isfinite(self.length)


def of_limit_state(variables: Iterable[tuple[float, Autocorrelation]]) -> Autocorrelation:
    """ρZ and dZ, from each variable's α² and its own autocorrelation."""
    pairs = list(variables)
    total = math.fsum(share for share, _ in pairs)
    varying = [(share * (1 - it.residual), it.length) for share, it in pairs if it.varies]
    variance = math.fsum(part for part, _ in varying)
    curvature = math.fsum(part / length**2 for part, length in varying)
    if not curvature:
        return Autocorrelation(residual=1.0)
    return Autocorrelation(math.sqrt(variance / curvature), max(1 - variance / total, 0.0))


def independent_length(reliability_index: float, field: Autocorrelation) -> float:
    """ΔL: the length that is as likely to fail as one point."""
    if not field.varies:
        return math.inf
    beta = min(max(reliability_index, _LOWEST_INDEX), _HIGHEST_INDEX)
    return field.length / beta * math.sqrt(math.pi / (1 - field.residual))


def length_factor(reliability_index: float, field: Autocorrelation, length: float) -> float:
    """The probability that a stretch fails anywhere, over that of one point.

    Given the part v that the stretch shares, the rest crosses into failure at Rice's rate.
    """
    beyond = length - independent_length(reliability_index, field)
    if beyond <= 0:
        return 1.0
    index = min(reliability_index, _HIGHEST_INDEX)
    beta = max(index, 0.0)  # crossings are most frequent at 0, and a weaker stretch is no safer
    shared, own = math.sqrt(field.residual), math.sqrt(1 - field.residual)
    # The integrand is a bell around v = √ρZ β, with a width of √(1 − ρZ).
    v, conditional = shared * beta + own * _NODES, own * beta - shared * _NODES
    crossings = beyond / (math.sqrt(2) * math.pi * field.length) * np.exp(-(conditional**2) / 2)
    density = np.exp(-(v**2) / 2 - log_ndtr(-index)) / math.sqrt(2 * math.pi)
    step = own * (_NODES[1] - _NODES[0])
    return float(1 + ndtr(index) * step * (-np.expm1(-crossings) @ density))
