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
from talud.probability.first_order import form
from talud.probability.fragility_curve import FragilityCurve, FragilityPoint
from talud.probability.importance import importance_sampling
from talud.probability.linearised import Linearised, LinearLimitState, correlation_between
from talud.probability.load_integral import IntegratedReliability
from talud.probability.mixture import MixedReliability, scenario_mixture
from talud.probability.normal import failure_probability, reliability_index
from talud.probability.plain_sampling import latin_hypercube, monte_carlo
from talud.probability.random_vector import RandomVector
from talud.probability.reliability import Reliability
from talud.probability.standard_space import Gradient, LimitState
from talud.probability.systems import SystemReliability, parallel_system, series_system
from talud.probability.truncated import TruncatedNormal
from talud.probability.updating import UpdatedReliability, update_with_survival

__all__ = [
    "Distribution",
    "ExceedanceTable",
    "FragilityCurve",
    "FragilityPoint",
    "Gradient",
    "Gumbel",
    "IntegratedReliability",
    "LimitState",
    "LinearLimitState",
    "Linearised",
    "Lognormal",
    "MixedReliability",
    "Normal",
    "RandomVector",
    "Reliability",
    "SystemReliability",
    "TruncatedNormal",
    "Uniform",
    "UpdatedReliability",
    "averaged_std",
    "characteristic_value",
    "correlation_between",
    "design_value",
    "failure_probability",
    "fit_to_tests",
    "form",
    "importance_sampling",
    "latin_hypercube",
    "monte_carlo",
    "parallel_system",
    "partial_factor",
    "reliability_index",
    "scenario_mixture",
    "series_system",
    "update_with_survival",
    "variance_reduction",
]
