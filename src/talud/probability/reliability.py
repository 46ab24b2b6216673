"""The result of FORM and of the samplers."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr

from talud.arrays import Floats
from talud.probability.correlation import Correlations
from talud.probability.random_vector import RandomVector
from talud.results import INTERNAL, Result


@dataclass(frozen=True, repr=False)
class Reliability(Result):
    """A failure probability, with the plane Z = β + α·u that stands for the limit state.

    `alphas` belong to the independent variables u: positive for a strength, and their squares sum
    to 1. Fully correlated variables share their influence equally. `correlated_alphas` place each
    variable in its own distribution, at Φ(−α β), and are the ones for partial factors. Without
    correlations the two are equal.

    Sampling adds the 95% interval of the failure probability, and the coefficient of variation
    of the rarer outcome: failure, or survival if β is negative.
    """

    reliability_index: float
    failure_probability: float
    method: str
    alphas: dict[str, float]
    correlated_alphas: dict[str, float]
    design_point: dict[str, float]
    evaluations: int
    confidence_interval: tuple[float, float] | None = None
    coefficient_of_variation: float | None = None
    seed: int | None = None
    warnings: tuple[str, ...] = ()
    correlations: Correlations = field(default_factory=dict, metadata=INTERNAL)

    def __repr__(self) -> str:
        return summary(self, self.reliability_index, self.warnings, self.method)


def summary(result: object, beta: float, warnings: tuple[str, ...], detail: str) -> str:
    notes = f", warnings={warnings}" if warnings else ""
    return f"<{type(result).__name__} beta={beta:.3f}, P={ndtr(-beta):.3g}, {detail}{notes}>"


def from_plane(
    variables: RandomVector,
    beta: float,
    alphas: Floats,
    method: str,
    evaluations: int,
    warnings: tuple[str, ...] = (),
) -> Reliability:
    """The result for a plane in standard normal space. An infinite β keeps the medians."""
    u = -beta * alphas if math.isfinite(beta) else np.zeros_like(alphas)

    def named(values: Floats) -> dict[str, float]:
        return dict(zip(variables.names, values.tolist(), strict=True))

    return Reliability(
        reliability_index=beta,
        failure_probability=float(ndtr(-beta)),
        method=method,
        alphas=named(alphas),
        correlated_alphas=named(variables.correlate(alphas)),
        design_point=named(variables.from_standard_normal(u)),
        evaluations=evaluations,
        warnings=warnings,
        correlations=variables.correlations,
    )
