"""From test results to a distribution, and from a distribution to the value used in a check."""

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np
from scipy.special import ndtri, stdtrit

from talud.errors import InputError, suggest
from talud.probability.distributions import Distribution, Lognormal, Normal, check_spread
from talud.probability.normal import check_finite

CHARACTERISTIC_PROBABILITY = 0.05


def characteristic_value(
    distribution: Distribution, probability: float = CHARACTERISTIC_PROBABILITY
) -> float:
    """The 5% quantile, as for a strength. Give a probability of 0.95 for a load."""
    return distribution.quantile(probability)


def design_value(distribution: Distribution, alpha: float, beta: float) -> float:
    """The value with cumulative probability Φ(−α β); α is positive for a strength."""
    check_finite("a design value", beta=beta)
    if not abs(alpha) <= 1 + 1e-9:
        raise InputError(f"the influence factor alpha is {alpha:g}. Give a value from -1 to 1.")
    return distribution.from_standard_normal(-alpha * beta)


def partial_factor(
    distribution: Distribution, alpha: float, beta: float, *, representative: float | None = None
) -> float:
    """The factor by which a strength (α ≥ 0) is divided or a load (α < 0) multiplied.

    It takes the representative value, by default the 5% or 95% quantile, to the design value.
    """
    design = design_value(distribution, alpha, beta)
    if representative is None:
        tail = CHARACTERISTIC_PROBABILITY
        representative = distribution.quantile(tail if alpha >= 0 else 1 - tail)
    if not (design > 0 and 0 < representative < math.inf):
        raise InputError(
            f"a partial factor needs positive values, but the design value is {design:g} and the "
            f"representative value {representative:g}. Use the design value itself."
        )
    return representative / design if alpha >= 0 else design / representative


def variance_reduction(thickness: float, correlation_length: float) -> float:
    """Γ = min(Dv √π / d, 1): what is left of the local variance in the mean over a layer."""
    if not (0 < thickness < math.inf and 0 < correlation_length < math.inf):
        raise InputError(
            f"the thickness is {thickness:g} and the vertical correlation length "
            f"{correlation_length:g}. Give positive lengths."
        )
    return min(correlation_length * math.sqrt(math.pi) / thickness, 1.0)


def averaged_std(
    std: float, *, reduction: float, local_share: float = 0.75, tests: int | None = None
) -> float:
    """The standard deviation of a layer's mean: σ √((1 − a) + a Γ + 1/n) (CAL appendix D).

    `reduction` is Γ. `local_share` is a: 0.75 for regional data, 1 for local data. Without a
    number of `tests` n there is no statistical uncertainty.
    """
    check_spread("the tests", "standard deviation", std)
    for name, value in (("variance reduction", reduction), ("local share", local_share)):
        if not 0 <= value <= 1:
            raise InputError(f"the {name} is {value:g}. Give a value from 0 to 1.")
    if tests is not None and not tests >= 1:
        raise InputError(f"the number of tests is {tests}. Give 1 or more.")
    return std * math.sqrt(1 - local_share * (1 - reduction) + (1 / tests if tests else 0))


def fit_to_tests(
    results: Iterable[float],
    *,
    kind: Literal["lognormal", "normal"] = "lognormal",
    reduction: float = 1.0,
    local_share: float = 0.75,
) -> Normal | Lognormal:
    """A distribution for test results, widened for how few they are.

    Its 5% quantile is the Student-t prediction bound. The default describes a point value; a
    `reduction` below 1 gives the mean over a layer, as in `averaged_std`.
    """
    if kind not in (kinds := ("lognormal", "normal")):
        raise InputError(f"cannot fit a distribution of kind '{kind}'. {suggest(kind, kinds)}")
    values = np.array(list(results), dtype=float)
    if len(values) < 3 or not np.isfinite(values).all():
        raise InputError("a fit needs three or more test results, all finite numbers.")
    if kind == "lognormal":
        if values.min() <= 0:
            raise InputError(
                f"a lognormal distribution cannot hold the test result {values.min():g}. "
                "Check that result, or fit a normal distribution."
            )
        values = np.log(values)
    count, mean, tail = len(values), float(values.mean()), CHARACTERISTIC_PROBABILITY
    widened = float(values.std(ddof=1) * stdtrit(count - 1, tail) / ndtri(tail))
    std = averaged_std(widened, reduction=reduction, local_share=local_share, tests=count)
    if kind == "normal":
        return Normal(mean, std)
    mean = math.exp(mean + 0.5 * std**2)
    return Lognormal(mean, mean * math.sqrt(math.expm1(std**2)))
