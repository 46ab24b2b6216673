"""Integration of a conditional reliability index over the distribution of a load."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr

from talud.arrays import Floats
from talud.probability.correlation import Correlations
from talud.probability.distributions import Distribution
from talud.probability.mixture import mixed_index, normalised
from talud.probability.normal import log_density
from talud.probability.reliability import summary
from talud.results import INTERNAL, Result

# Φ(−β) underflows beyond this.
CERTAIN = 38.0

_PANELS = np.linspace(-CERTAIN, CERTAIN, 305)
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_INDEX_CHANGE_PER_PANEL = 0.5


@dataclass(frozen=True, repr=False)
class IntegratedReliability(Result):
    """A fragility curve integrated over its load. `alphas` and `influence` (α²) include the load.

    `design_level` is the load at the likeliest point of failure. `extrapolated_share` is the part
    of the failure probability that comes from levels outside the curve's points.
    """

    reliability_index: float
    failure_probability: float
    design_level: float
    alphas: dict[str, float]
    influence: dict[str, float]
    extrapolated_share: float
    warnings: tuple[str, ...] = ()
    correlations: Correlations = field(default_factory=dict, metadata=INTERNAL)

    def __repr__(self) -> str:
        level = f"design level {self.design_level:.3f}"
        return summary(self, self.reliability_index, self.warnings, level)


class LoadIntegral:
    """Gauss points in the load's standard normal u, with panels that follow the curve."""

    def __init__(
        self, index_at: Callable[[Floats], Floats], knots: Floats, load: Distribution
    ) -> None:
        self._index_at, self._load = index_at, load
        edges = np.union1d(_PANELS, np.clip(load.to_standard_normal(knots), -CERTAIN, CERTAIN))
        # Twice, because a steep extrapolation may pass all indices within one new panel.
        edges = self._refined(self._refined(edges))
        half = 0.5 * np.diff(edges)[:, None]
        self.u: Floats = (edges[:-1, None] + half * (1 + _GAUSS_NODES)).ravel()
        with np.errstate(divide="ignore"):
            self.log_weights: Floats = np.log(half * _GAUSS_WEIGHTS).ravel() + log_density(self.u)
        self.levels = load.from_standard_normal(self.u)
        self.betas = index_at(self.levels)
        self.reliability_index = self.index_with(self.betas)
        self._side = 1.0 if self.reliability_index >= 0 else -1.0
        self.shares = self.shares_with(self.betas)

    def index_with(self, betas: Floats) -> float:
        return mixed_index(self.log_weights, betas)

    def shares_with(self, betas: Floats) -> Floats:
        """Each point's part of the failure probability."""
        return normalised(self.log_weights + log_ndtr(-betas))

    def sensitivities(self) -> tuple[float, Floats]:
        """α of the load, and each point's weight in the alphas of the other variables.

        The equivalent plane is normal to the mean of all variables over the rarer outcome.
        """
        rare = self.log_weights + log_ndtr(-self._side * self.betas)
        both = normalised(np.array([rare, self.log_weights + log_density(self.betas)]))
        load, others = -self._side * float(both[0] @ self.u), float(both[1].sum())
        return load / float(np.hypot(load, others) or 1.0), both[1] / (others or 1.0)

    def design_level(self) -> float:
        """The load at the point of the limit state that is nearest to the origin."""
        u = self.u
        for _ in range(3):
            levels = self._load.from_standard_normal(u)
            best = int(np.hypot(u, np.maximum(self._side * self._index_at(levels), 0)).argmin())
            u = np.linspace(u[max(best - 1, 0)], u[min(best + 1, len(u) - 1)], 41)
        return float(levels[best])

    def _refined(self, edges: Floats) -> Floats:
        betas = np.clip(self._index_at(self._load.from_standard_normal(edges)), -CERTAIN, CERTAIN)
        pieces = np.maximum(np.ceil(np.abs(np.diff(betas)) / _INDEX_CHANGE_PER_PANEL), 1)
        ends = np.concatenate([[0], np.cumsum(pieces)])
        return np.interp(np.arange(ends[-1] + 1), ends, edges)
