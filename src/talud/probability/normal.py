"""The standard normal distribution, and with it the reliability index."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.special import ndtr, ndtri

from talud.arrays import Floats
from talud.errors import InputError
from talud.expected import described, is_number

Values = TypeVar("Values", float, Floats)

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def reliability_index(probability: Values) -> Values:
    """β = −Φ⁻¹(P). A probability of 0 gives infinity."""
    check_probability(probability)
    return elementwise(lambda p: -ndtri(p), probability)


def failure_probability(beta: Values) -> Values:
    """P = Φ(−β)."""
    if np.isnan(beta).any():
        raise InputError("the reliability index is NaN. Give a number.")
    return elementwise(lambda b: ndtr(-b), beta)


def log_density(u: Floats) -> Floats:
    return -0.5 * u * u - LOG_ROOT_TWO_PI


def elementwise(function: Callable[[Floats], Floats], values: Values) -> Values:
    """Apply an array function so that a number gives a float. Infinity is a valid answer."""
    with np.errstate(divide="ignore", over="ignore"):
        answer = function(np.asarray(values, dtype=float))
    return answer if np.ndim(answer) else float(answer)  # type: ignore[return-value]


def check_probability(probability: float | Floats) -> None:
    values = np.asarray(probability, dtype=float)
    wrong = values[~((values >= 0) & (values <= 1))]
    if wrong.size:
        raise InputError(f"{wrong[0]:g} is not a probability. Give a value from 0 to 1.")


def check_finite(owner: str, **values: float) -> None:
    for name, value in values.items():
        if not is_number(value):
            raise InputError(f"the {name} of {owner} is {described(value)}. Give a number.")
        if not math.isfinite(value):
            raise InputError(f"the {name} of {owner} is {value}. Give a finite number.")
