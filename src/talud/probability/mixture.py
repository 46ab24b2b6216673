"""Scenarios that exclude each other, weighted by their probabilities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from talud.arrays import Floats
from talud.errors import InputError
from talud.probability.correlation import Correlations
from talud.probability.linearised import Linearised, Planes
from talud.probability.multinormal import log_sum
from talud.probability.normal import check_probability, log_density
from talud.probability.reliability import summary
from talud.results import INTERNAL, Result


@dataclass(frozen=True, repr=False)
class MixedReliability(Result):
    """`shares` are the scenarios' parts of the failure probability.

    `influence` is their α² weighted by those shares. `alphas` are those of the equivalent plane.
    """

    reliability_index: float
    failure_probability: float
    alphas: dict[str, float]
    influence: dict[str, float]
    shares: tuple[float, ...]
    correlations: Correlations = field(default_factory=dict, metadata=INTERNAL)

    def __repr__(self) -> str:
        return summary(self, self.reliability_index, (), f"{len(self.shares)} scenarios")


def scenario_mixture(
    scenarios: Sequence[Linearised], probabilities: Sequence[float]
) -> MixedReliability:
    """P = Σ P(scenario) Φ(−β)."""
    planes = Planes(scenarios)
    weights = np.array(probabilities, dtype=float)
    check_probability(weights)
    if len(weights) != len(scenarios) or abs(weights.sum() - 1) > 1e-6:
        raise InputError(
            f"{len(scenarios)} scenarios have {len(weights)} probabilities that sum to "
            f"{weights.sum():g}. Give one for each, with a sum of 1."
        )
    with np.errstate(divide="ignore"):
        log_weights = np.log(weights / weights.sum())
    beta = mixed_index(log_weights, planes.betas)
    shares = normalised(log_weights + log_ndtr(-planes.betas))
    slopes = normalised(log_weights + log_density(planes.betas))
    return MixedReliability(
        reliability_index=beta,
        failure_probability=float(ndtr(-beta)),
        alphas=planes.named(blend(slopes, planes.alphas)),
        influence=planes.named(shares @ planes.alphas**2),
        shares=tuple(shares.tolist()),
        correlations=planes.correlations,
    )


def mixed_index(log_weights: Floats, betas: Floats) -> float:
    """β of Σ w Φ(−β), from the smaller of that sum and its complement."""
    failure = log_sum(log_weights + log_ndtr(-betas))
    if failure < math.log(0.5):
        return -float(ndtri_exp(failure))
    return float(ndtri_exp(log_sum(log_weights + log_ndtr(betas))))


def normalised(logarithms: Floats) -> Floats:
    """Shares that sum to 1, or zeros if there is nothing to share."""
    total = log_sum(logarithms)
    return np.exp(logarithms - total) if math.isfinite(total) else np.zeros_like(logarithms)


def blend(weights: Floats, alphas: Floats) -> Floats:
    """The weighted mean of rows of alphas, at their mean length: a mean of directions is short."""
    mean = weights @ alphas
    length = float(np.linalg.norm(mean))
    return mean * float(weights @ np.linalg.norm(alphas, axis=1)) / length if length else mean
