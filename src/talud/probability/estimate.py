"""What the samplers share: their stopping rule, and the step from an estimate to a result."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri_exp

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.probability.normal import LOG_ROOT_TWO_PI
from talud.probability.reliability import Reliability, from_plane
from talud.probability.standard_space import StandardSpace


class Estimate(NamedTuple):
    """Of the rare outcome: probability, its scatter and 95% interval, and the mean of u there."""

    log_probability: float
    coefficient_of_variation: float
    interval: tuple[float, float]
    centre: Floats


def check_stopping_rule(target_cov: float, max_samples: int) -> None:
    if not 0 < target_cov < 1:
        raise InputError(
            f"target_cov is {target_cov:g}. Give a value between 0 and 1, such as 0.1."
        )
    if not 2 <= max_samples < math.inf:
        raise InputError(f"max_samples is {max_samples}. Give 2 or more.")


def rare_outcome(space: StandardSpace) -> str:
    return "failure" if space.side > 0 else "survival"


def sampled_result(
    space: StandardSpace, estimate: Estimate, method: str, seed: int, target_cov: float
) -> Reliability:
    """α points away from the mean of the failures, which is exact for a plane."""
    distance = -float(ndtri_exp(estimate.log_probability))
    centre = estimate.centre * space.uncertain
    length = float(np.linalg.norm(centre))
    warnings = []
    if estimate.coefficient_of_variation > target_cov:
        warnings.append(
            Notice(
                "sampling-error",
                f"Sampling stopped at its limit with a coefficient of variation of "
                f"{estimate.coefficient_of_variation:.2g}, above the target of {target_cov:g}. "
                "Allow more samples.",
            )
        )
    length_for_plane = math.exp(-0.5 * distance**2 - LOG_ROOT_TWO_PI - estimate.log_probability)
    if length < 0.5 * length_for_plane:
        warnings.append(
            Notice(
                "opposing-failures",
                "Failure occurs in opposing directions, so one set of alphas and one design point "
                "describe it poorly.",
            )
        )
    alphas = -space.side * centre / (length or 1.0) + 0.0
    low, high = estimate.interval
    return replace(
        from_plane(space.variables, space.side * distance, alphas, method, space.evaluations),
        confidence_interval=(low, high) if space.side > 0 else (1 - high, 1 - low),
        coefficient_of_variation=estimate.coefficient_of_variation,
        seed=seed,
        warnings=tuple(warnings),
    )
