"""Cover sliding against the cases of COV, plain sampling and slip planes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from talud.io.cover_table import read_cover_table
from talud.mechanisms.cover import Cover
from talud.mechanisms.cover.cross_check import cross_check
from talud.studies.cover import assess_covers, passing_in_force

KEYS = (
    "thickness",
    "slope_angle",
    "friction_angle",
    "cohesion",
    "unit_weight",
    "water_unit_weight",
)
SITES = {
    "Delfzijl": ((1.0, 18.4, 11.0, 25.5, 19.1, 10.3), 4.4988),
    "Kornwerderzand": ((0.6, 23.2, 23.4, 6.2, 17.3, 10.3), 1.9248),
    "Gouderak": ((1.0, 26.6, 31.3, 7.3, 17.5, 10.0), 1.4520),
    "Nieuwerkerk": ((1.0, 24.0, 31.8, 3.4, 18.5, 10.0), 1.0917),
}


def site(name):
    return Cover(**dict(zip(KEYS, SITES[name][0], strict=True)))


@pytest.fixture(scope="module")
def cases(shared):
    return read_cover_table(shared / "reference" / "cover-cases.csv").covers


@pytest.mark.parametrize("name", SITES)
def test_measured_sites(name):
    [result] = assess_covers([site(name)])
    assert result.unfactored_factor_of_safety == pytest.approx(SITES[name][1], abs=5e-5)


def sampled_index(cover, count=100_000):
    """Samples four variables, and takes the probability over the cohesion exactly."""
    means = np.array(
        [math.tan(math.radians(cover.friction_angle)), cover.unit_weight, cover.thickness, 0.96]
    )
    draws = np.random.default_rng(0).normal(means, means * [0.1, 0.05, 0.1, 0.125], (count, 4))
    (friction, weight, thickness, model), angle = draws.T, math.radians(cover.slope_angle)
    frictional = friction * (weight - cover.water_unit_weight) * math.cos(angle)
    needed = thickness * (weight * math.sin(angle) / model - frictional)
    return -ndtri(ndtr((needed / cover.cohesion - 1) / 0.2).mean())


def test_form_is_near_sampling_on_the_44_cases(cases):
    results = assess_covers(cases, verify=True)
    assert len(results) == 44
    for cover, result in zip(cases, results, strict=True):
        expected = sampled_index(cover)
        assert result.reliability_index == pytest.approx(expected, abs=0.15), cover.name
        assert result.sampling.reliability_index == pytest.approx(expected, abs=0.06), cover.name


@pytest.mark.parametrize(
    ("strengths", "slope", "intercept"), [("mean", 0.287, 1.10), ("characteristic", 0.263, 0.88)]
)
def test_the_44_cases_give_the_recalibrated_rule(cases, strengths, slope, intercept):
    results = assess_covers(cases, strengths=strengths)
    pairs = [(each.reliability_index, each.proposed.factor_of_safety / 1.2) for each in results]
    index, factor = np.array([pair for pair in pairs if pair[1] < 2.5]).T
    line = np.polyfit(index, factor, 1)
    raised = line[1] + 0.84 * np.std(factor - np.polyval(line, index), ddof=2)
    assert (line[0], raised) == pytest.approx((slope, intercept), abs=0.01)


def test_the_factors_in_force_are_optimistic_only_on_means(cases):
    results = assess_covers(cases)
    assert passing_in_force(results) == {"characteristic": 19, "mean": 31}
    at_the_mean_target_of_cov = sum(each.reliability_index >= 2.2 for each in results)
    assert 19 < at_the_mean_target_of_cov < 31


def test_the_factors_in_force_on_both_strengths_by_hand():
    [result] = assess_covers([site("Kornwerderzand")])
    angle = math.radians(23.2)
    friction = math.tan(math.radians(23.4)) / 1.1 * (17.3 - 10.3) * math.cos(angle)
    cohesion, load = 6.2 / 1.25 / 0.6, 17.3 * math.sin(angle)
    low = (friction * (1 - 0.16449) + cohesion * (1 - 0.32897)) / load
    found = [each.factor_of_safety for each in result.checks_in_force]
    assert found == pytest.approx([low, (friction + cohesion) / load], abs=1e-4)
    assert [each.meets_standard for each in result.checks_in_force] == [False, True]


@pytest.mark.parametrize("name", ["Delfzijl", "Nieuwerkerk"])
def test_spencer_tends_to_the_formula_on_a_long_slope(name):
    checks = [cross_check(replace(site(name), slope_length=length)) for length in (10, 40, 200)]
    short, middle, long = (each.spencer / each.formula - 1 for each in checks)
    assert short > 2 * middle > 4 * long > 0
    assert long < 0.03


def test_without_cohesion_even_a_short_slope_has_the_value_of_the_formula():
    check = cross_check(replace(site("Nieuwerkerk"), cohesion=0, slope_length=20))
    assert (check.spencer, check.bishop) == pytest.approx([check.formula] * 2, rel=0.02)
