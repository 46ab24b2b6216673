"""Distributions and reliability methods. Knows nothing of dikes."""

from talud.probability.design_values import (
    averaged_std,
    characteristic_value,
    design_value,
    fit_to_tests,
    partial_factor,
    variance_reduction,
)
from talud.probability.distributions import Distribution, Gumbel, Lognormal, Normal, Uniform
from talud.probability.exceedance_table import ExceedanceTable
from talud.probability.normal import failure_probability, reliability_index
from talud.probability.random_vector import RandomVector
from talud.probability.truncated import TruncatedNormal

__all__ = [
    "Distribution",
    "ExceedanceTable",
    "Gumbel",
    "Lognormal",
    "Normal",
    "RandomVector",
    "TruncatedNormal",
    "Uniform",
    "averaged_std",
    "characteristic_value",
    "design_value",
    "failure_probability",
    "fit_to_tests",
    "partial_factor",
    "reliability_index",
    "variance_reduction",
]
