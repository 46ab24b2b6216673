"""Series and parallel systems of linearised limit states, each reduced to one equivalent plane."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from talud.arrays import Floats
from talud.probability.correlation import Correlations
from talud.probability.linearised import CorrelatedPlanes, Linearised
from talud.probability.multinormal import intersection, log_pair_slopes, pair_index
from talud.probability.normal import log_density
from talud.probability.reliability import summary
from talud.results import INTERNAL, Result


@dataclass(frozen=True, repr=False)
class SystemReliability(Result):
    """The equivalent plane, with β for independent and for fully dependent components.

    Those two bound the result as long as no two components correlate negatively.
    """

    reliability_index: float
    failure_probability: float
    alphas: dict[str, float]
    independent_index: float
    dependent_index: float
    warnings: tuple[str, ...] = ()
    correlations: Correlations = field(default_factory=dict, metadata=INTERNAL)

    def __repr__(self) -> str:
        bounds = f"independent {self.independent_index:.3f}, dependent {self.dependent_index:.3f}"
        return summary(self, self.reliability_index, self.warnings, bounds)


def series_system(
    components: Sequence[Linearised], *, correlations: Mapping[str, float] | None = None
) -> SystemReliability:
    """Fails if any component fails.

    `correlations` gives, by variable, its correlation between components. The default is 1.
    """
    planes = CorrelatedPlanes(components, correlations)
    # A series system survives if all survive: a parallel system of the mirrored planes.
    beta, weights = _merge_pairwise(-planes.betas, planes.matrix)
    return _result(planes, beta, weights, -1.0)


def parallel_system(
    components: Sequence[Linearised], *, correlations: Mapping[str, float] | None = None
) -> SystemReliability:
    """Fails if all components fail. `correlations` is as in `series_system`."""
    planes = CorrelatedPlanes(components, correlations)
    if len(components) > 2 and planes.betas.max() > -1:
        # Merging in pairs is poor in a far corner, so integrate over all planes at once.
        log_probability, weights = intersection(planes.betas, planes.matrix)
        beta = max(-float(ndtri_exp(log_probability)), float(planes.betas.max()))
    else:
        beta, weights = _merge_pairwise(planes.betas, planes.matrix)
    return _result(planes, beta, weights, 1.0)


def _merge_pairwise(betas: Floats, matrix: Floats) -> tuple[float, Floats]:
    """All failing: replace the two most correlated planes by one, until one is left."""
    blends = np.eye(len(betas))
    left = np.flatnonzero(np.isfinite(betas))
    if np.isposinf(betas).any() or not left.size:
        return float(betas.max()), np.zeros(len(betas))
    betas, rho = betas.copy(), matrix.copy()
    # A merged β moves less than its plane suggests; this keeps the alphas true sensitivities.
    log_gains = np.zeros(len(betas))
    while left.size > 1:
        among = rho[np.ix_(left, left)] - 3 * np.eye(left.size)
        i, j = left[list(divmod(int(among.argmax()), left.size))]
        pair = float(betas[i]), float(betas[j]), float(rho[i, j])
        betas[i], slopes = pair_index(*pair), log_pair_slopes(*pair) + log_gains[[i, j]]
        if math.isinf(betas[i]):
            return math.inf, np.zeros(len(betas))
        first, second = np.exp(slopes - slopes.max())
        # Opposed planes of equal weight cancel, and leave a plane that correlates with nothing.
        length = math.sqrt(max(first**2 + second**2 + 2 * first * second * pair[2], 1e-12))
        log_gains[i] = slopes.max() + math.log(length) - log_density(betas[i])
        blends[i] = (first * blends[i] + second * blends[j]) / length
        rho[i] = rho[:, i] = np.clip((first * rho[i] + second * rho[j]) / length, -1, 1)
        rho[i, i] = 1.0
        left = left[left != j]
    return float(betas[left[0]]), blends[left[0]]


def _result(
    planes: CorrelatedPlanes, beta: float, weights: Floats, mirror: float
) -> SystemReliability:
    betas = mirror * planes.betas
    return SystemReliability(
        reliability_index=mirror * beta,
        failure_probability=float(ndtr(-mirror * beta)),
        alphas=planes.blended_alphas(weights),
        independent_index=-mirror * float(ndtri_exp(log_ndtr(-betas).sum())),
        dependent_index=mirror * float(betas.max()),
        warnings=planes.warnings,
        correlations=planes.correlations,
    )
