"""Proven strength: a failure probability, given that earlier loads were survived."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri_exp

from talud.errors import CalculationError, InputError
from talud.notices import Notice
from talud.probability.correlation import Correlations
from talud.probability.linearised import CorrelatedPlanes, Linearised
from talud.probability.multinormal import intersection
from talud.probability.reliability import summary
from talud.results import INTERNAL, Result

# Survival less likely than this says more about the model than about the structure.
_SURPRISING = 0.05


@dataclass(frozen=True, repr=False)
class UpdatedReliability(Result):
    """β after survival. The alphas are its sensitivities to a shift of each variable."""

    reliability_index: float
    failure_probability: float
    alphas: dict[str, float]
    prior_reliability_index: float
    survival_probability: float
    warnings: tuple[str, ...] = ()
    correlations: Correlations = field(default_factory=dict, metadata=INTERNAL)

    def __repr__(self) -> str:
        prior = f"prior {self.prior_reliability_index:.3f}"
        return summary(self, self.reliability_index, self.warnings, prior)


def update_with_survival(
    limit_state: Linearised,
    survived: Sequence[Linearised],
    *,
    correlations: Mapping[str, float] | None = None,
) -> UpdatedReliability:
    """P(Z < 0 and all Zobs > 0) / P(all Zobs > 0) (CAL appendix E.2).

    `correlations` gives, by variable, its correlation between any two of the events: 1 (the
    default) for what does not change in time, 0 for what is drawn anew. β is infinite if the
    observations rule failure out.
    """
    if not survived:
        raise InputError("there is nothing to update with. Give at least one survived event.")
    planes = CorrelatedPlanes([limit_state, *survived], correlations)
    # Survival is failure of the mirrored plane.
    signs = np.array([1.0] + [-1.0] * len(survived))
    betas, matrix = signs * planes.betas, planes.matrix * np.outer(signs, signs)
    log_survival, survival_weights = intersection(betas[1:], matrix[1:, 1:])
    if math.isinf(log_survival):
        raise CalculationError(
            "by these limit states the observed events cannot have been survived. "
            "Check the conditions of each event."
        )
    log_joint, weights = intersection(betas, matrix)
    side = 1.0
    if log_joint - log_survival > math.log(0.5):
        # Integrate the rarer outcome: a ratio near 1 would lose its digits.
        side = signs[0] = -1.0
        log_joint, weights = intersection(signs * planes.betas, planes.matrix)
    beta = -side * float(ndtri_exp(min(log_joint - log_survival, 0.0)))
    weights[1:] -= survival_weights
    warnings = planes.warnings
    if log_survival < math.log(_SURPRISING):
        warnings += (
            Notice(
                "unlikely-survival",
                f"Survival had a probability of only {math.exp(log_survival):.2g} beforehand. "
                "Check that the survived events are not described as more severe than they were.",
            ),
        )
    return UpdatedReliability(
        reliability_index=beta,
        failure_probability=float(ndtr(-beta)),
        alphas=planes.blended_alphas(side * signs * weights * math.isfinite(beta)),
        prior_reliability_index=limit_state.reliability_index,
        survival_probability=math.exp(log_survival),
        warnings=warnings,
        correlations=planes.correlations,
    )
