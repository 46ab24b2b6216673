"""The probability with the plane left free, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from talud.mechanisms.inner_slope import slope_reliability
from talud.mechanisms.inner_slope.limit_state import DRAINED_MODEL_FACTOR, MODEL_FACTORS
from talud.probability import Lognormal, Uniform
from talud.section import Layer, MohrCoulomb, Section, Soil
from talud.stability import AutomaticSearch, Constraints, GridSearch, Method
from tests.stability.slopes import factor, slope

approx = pytest.approx
MODEL = Lognormal(1.0, 0.04)


def search(method="bishop", **constraints):
    return AutomaticSearch(method, Constraints(min_depth=1, **constraints))


def median(distribution):
    return math.exp(distribution.log_mean)


@pytest.mark.parametrize("where", [*map(search, Method), GridSearch((2, 6), 8, 8, 1, -9, 8, 1)])
@pytest.mark.parametrize(("cohesion", "rho"), [(11, 0), (30, 0), (30, 0.7), (30, -1)])
def test_a_frictionless_slope_has_a_closed_form(where, cohesion, rho):
    """F is c/γ times a number, on every plane, so ln(F/md) is normal."""
    strength, weight = Lognormal(cohesion, 0.15 * cohesion), Lognormal(18, 1.5)
    section = slope(MohrCoulomb(strength, 0), weight=weight)
    section = section.changed(correlations={("soil.cohesion", "soil.unit_weight"): rho})
    lowest = factor(slope(MohrCoulomb(median(strength), 0), weight=median(weight)), where)
    c, g, m = (each.log_std for each in (strength, weight, MODEL))
    spread = math.sqrt(c**2 + g**2 - 2 * rho * c * g + m**2)
    found = slope_reliability(section, where, model_factor=MODEL, target_cov=0.04)
    assert found.reliability_index == approx(math.log(lowest / median(MODEL)) / spread, abs=0.05)
    assert found.alphas["soil.cohesion"] == approx((c - rho * g) / spread, abs=0.07)
    assert found.alphas["model_factor"] == approx(-m / spread, abs=0.04)


@pytest.mark.parametrize("seed", range(3))
def test_with_certain_strengths_a_load_alone_decides(seed):
    """No margin has a slope in the strengths, so failure is a cliff in the load."""
    heavy = Lognormal(12, 1.5)
    section = slope(MohrCoulomb(22, 0), weight=heavy)
    limit = 12 * factor(slope(MohrCoulomb(22, 0), weight=12), search())
    found = slope_reliability(section, search(), model_factor=1.0, seed=seed)
    assert found.reliability_index == approx(heavy.to_standard_normal(limit), abs=0.05)
    assert "sampling-error" in [each.code for each in found.warnings]


def test_a_bounded_strength_is_an_integral():
    per_kpa = factor(slope(MohrCoulomb(20, 0)), search()) / 20
    low, high = 1.05 / per_kpa, 2 / per_kpa
    fails = integrate.quad(lambda c: MODEL.exceedance(c * per_kpa) / (high - low), low, high)[0]
    section = slope(MohrCoulomb(Uniform(low, high), 0))
    found = slope_reliability(section, search(), model_factor=MODEL, target_cov=0.03)
    assert found.reliability_index == approx(-special.ndtri(fails), abs=0.04)


def two_banks(left, right):
    """Each on a rock of its own, so that they share nothing but the model factor."""
    rock = Soil("rock", 20, MohrCoulomb(1000, 0))
    banks = [
        Layer(Soil("left", 18, MohrCoulomb(left, 0)), [(0, 0), (0, 5), (12, 5), (20, 0)]),
        Layer(Soil("right", 18, MohrCoulomb(right, 0)), [(30, -6), (30, 0), (40, 0), (52, -6)]),
    ]
    ground = [(0, 0), (30, 0), (30, -6), (70, -6), (70, -9), (0, -9)]
    return Section([*banks, Layer(rock, ground)])


@pytest.mark.parametrize("rho", [0, 0.8, -0.9])
def test_two_ways_to_fail_are_a_series_system(rho):
    """The bank with the higher F is far more uncertain, so a search by F overlooks it."""
    left, right = Lognormal(15.5, 0.9), Lognormal(30, 7)
    medians = two_banks(median(left), median(right))
    factors = [factor(medians, search(exit_zone=zone)) for zone in ((0, 29), (31, 70))]
    spreads = np.hypot([left.log_std, right.log_std], MODEL.log_std)
    betas = np.log(np.array(factors) / median(MODEL)) / spreads
    shared = (rho * left.log_std * right.log_std + MODEL.log_std**2) / spreads.prod()
    both = stats.multivariate_normal(cov=[[1, shared], [shared, 1]]).cdf(-betas)
    section = two_banks(left, right).changed(
        correlations={("left.cohesion", "right.cohesion"): rho}
    )
    found = slope_reliability(section, search(), model_factor=MODEL, target_cov=0.03)
    assert factors[0] < factors[1]
    assert abs(betas[0] - betas[1]) < 0.6
    assert found.reliability_index == approx(
        -special.ndtri(special.ndtr(-betas).sum() - both), abs=0.04
    )


@pytest.mark.parametrize(
    ("strength", "model"),
    [
        (MohrCoulomb(22, 0), MODEL_FACTORS[Method.UPLIFT_VAN]),
        (MohrCoulomb(0, 31), DRAINED_MODEL_FACTOR),
    ],
)
def test_the_plane_chooses_the_model_factor(strength, model):
    lowest = factor(slope(strength), search("uplift-van"))
    found = slope_reliability(slope(strength), search("uplift-van"))
    assert model.from_standard_normal(found.reliability_index) == approx(lowest, rel=0.004)
    assert found.design_point["model_factor"] == approx(lowest, rel=0.004)
