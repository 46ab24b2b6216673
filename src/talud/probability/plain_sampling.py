"""Sampling from the distributions themselves: crude Monte Carlo and Latin hypercubes."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import betaincinv, ndtri

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.probability.estimate import Estimate, check_stopping_rule, rare_outcome, sampled_result
from talud.probability.random_vector import RandomVector
from talud.probability.reliability import Reliability
from talud.probability.standard_space import LimitState, StandardSpace

_SMALLEST_BATCH = 200
_LARGEST_BATCH = 20_000


def monte_carlo(
    limit_state: LimitState,
    variables: RandomVector,
    *,
    target_cov: float = 0.1,
    max_samples: int = 1_000_000,
    seed: int = 0,
) -> Reliability:
    """Count failures until the coefficient of variation is `target_cov`, or up to `max_samples`.

    If all samples have the same outcome, a CalculationError gives the bound that follows.
    """
    draw = np.random.default_rng(seed).standard_normal
    estimate, space = _count(limit_state, variables, draw, target_cov, max_samples)
    return sampled_result(space, estimate, "monte_carlo", seed, target_cov)


def latin_hypercube(
    limit_state: LimitState,
    variables: RandomVector,
    *,
    target_cov: float = 0.1,
    max_samples: int = 1_000_000,
    seed: int = 0,
) -> Reliability:
    """As `monte_carlo`, with each batch a Latin hypercube.

    The stated scatter is that of crude Monte Carlo, which bounds that of a hypercube.
    """
    draw = partial(_hypercube, np.random.default_rng(seed))
    estimate, space = _count(limit_state, variables, draw, target_cov, max_samples)
    return sampled_result(space, estimate, "latin_hypercube", seed, target_cov)


def _hypercube(rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
    strata = rng.permuted(np.broadcast_to(np.arange(shape[0])[:, None], shape), axis=0)
    return np.asarray(ndtri((strata + rng.uniform(1e-9, 1 - 1e-9, shape)) / shape[0]))


def _count(
    limit_state: LimitState,
    variables: RandomVector,
    draw: Callable[[tuple[int, int]], Floats],
    target_cov: float,
    max_samples: int,
) -> tuple[Estimate, StandardSpace]:
    check_stopping_rule(target_cov, max_samples)
    space = StandardSpace(limit_state, variables)
    samples, hits, total, scatter = 0, 0, np.zeros(len(variables)), math.inf
    while samples < max_samples and scatter > target_cov:
        size = min(max(_SMALLEST_BATCH, samples // 4), _LARGEST_BATCH, int(max_samples) - samples)
        u = draw((size, len(variables)))
        rare = u[space.is_rare(u)]
        samples, hits, total = samples + size, hits + len(rare), total + rare.sum(axis=0)
        if 0 < hits < samples:
            scatter = math.sqrt(1 / min(hits, samples - hits) - 1 / samples)
    if math.isinf(scatter):
        raise CalculationError(
            f"{'all' if hits else 'none'} of {samples} samples ended in {rare_outcome(space)}, so "
            f"the outcome that was not seen has a probability below "
            f"{-math.expm1(math.log(0.05) / samples):.2g} (95% confidence). "
            "Use importance sampling, or more samples."
        )
    # Clopper and Pearson's interval, which also holds for few hits.
    low = float(betaincinv(hits, samples - hits + 1, 0.025))
    high = float(betaincinv(hits + 1, samples - hits, 0.975))
    return Estimate(math.log(hits / samples), scatter, (low, high), total / hits), space
