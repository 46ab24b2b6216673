import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from talud.errors import InputError
from talud.mechanisms.cover import (
    Cover,
    check_cover,
    cover_reliabilities,
    sampled_reliability,
    screen,
    slope_angle_of,
)
from talud.mechanisms.cover.cross_check import (
    CrossCheck,
    cover_section,
    cross_check,
    model_uncertainty,
)
from talud.mechanisms.cover.reliability import limit_state
from talud.probability import Lognormal, Normal, RandomVector, form
from talud.section import Uncertain
from talud.stability import stresses_at
from talud.standards import COVER_RULE_IN_FORCE, COVER_RULE_PROPOSED, Requirement

CLAY = Cover(
    thickness=0.8,
    slope_angle=20,
    friction_angle=25,
    cohesion=8,
    unit_weight=18,
    water_unit_weight=10,
    slope_length=12,
)
SIN, COS, TAN_PHI = (
    math.sin(math.radians(20)),
    math.cos(math.radians(20)),
    math.tan(math.radians(25)),
)


def by_hand(friction, cohesion):
    return (friction * 8 * COS + cohesion / 0.8) / (18 * SIN)


def beta(cover):
    return cover_reliabilities([cover])[0].reliability_index


def test_factors_in_force_apply_to_five_percent_strengths():
    check = check_cover(CLAY, COVER_RULE_IN_FORCE)
    expected = by_hand(TAN_PHI * (1 - 0.16449) / 1.1, 8 * (1 - 0.32897) / 1.25)
    assert check.factor_of_safety == pytest.approx(expected, rel=1e-4)
    assert check.required_factor_of_safety == pytest.approx(1.21)
    assert (check.strengths, check.reliability_index) == ("characteristic", None)
    assert check.meets_standard is (expected >= 1.21)


def test_proposed_factors_apply_to_means():
    target = Requirement(1 / 3000, 24500).target("cover-sliding", overtopping_probability=1e-4)
    check = check_cover(CLAY, COVER_RULE_PROPOSED, target)
    index = -ndtri(0.04 / 3000 / (1 + 0.03 * 490) / 1e-4)
    assert check.factor_of_safety == pytest.approx(by_hand(TAN_PHI, 8 / 1.05))
    assert check.required_factor_of_safety == pytest.approx(1.2 * (0.29 * index + 1.05))


def test_given_characteristic_strengths_are_used():
    cover = replace(
        CLAY,
        cohesion=Uncertain(Lognormal(8, 2), characteristic=4),
        friction_angle=Uncertain(Normal(25, 2), characteristic=20),
    )
    expected = by_hand(math.tan(math.radians(20)) / 1.1, 4 / 1.25)
    assert check_cover(cover, COVER_RULE_IN_FORCE).factor_of_safety == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ratio", "clay_class", "discharge", "passed"),
    [
        (4, None, None, True),
        (3.9, 2, None, False),
        (3, 1, 5, True),
        (2.9, 1, 5, False),
        (2, 3, 0.1, True),
        (2, 3, 0.11, False),
    ],
)
def test_screening(ratio, clay_class, discharge, passed):
    cover = replace(
        CLAY,
        slope_angle=slope_angle_of(ratio),
        clay_class=clay_class,
        overtopping_discharge=discharge,
    )
    assert screen(cover).passed is passed


def test_toe_correction_raises_the_factor_and_the_index():
    plain = replace(CLAY, cohesion=12, friction_angle=10, slope_angle=30)
    toe = replace(plain, toe_correction=True)
    with_toe, without = (check_cover(each, COVER_RULE_PROPOSED) for each in (toe, plain))
    assert with_toe.factor_of_safety == pytest.approx(
        without.factor_of_safety * 4.451 ** (0.8 / 12)
    )
    [result] = cover_reliabilities([toe])
    assert result.reliability_index > beta(plain) + 0.2
    sampled = sampled_reliability(toe, result)
    assert sampled.reliability_index == pytest.approx(result.reliability_index, abs=0.1)


@pytest.mark.parametrize(
    ("change", "why"),
    [({"slope_angle": slope_angle_of(1.5)}, "1:1.5"), ({"cohesion": 2}, "half of the strength")],
)
def test_toe_correction_is_withheld_outside_its_conditions(change, why):
    plain = replace(CLAY, **change)
    toe = replace(plain, toe_correction=True)
    check, [result] = check_cover(toe, COVER_RULE_PROPOSED), cover_reliabilities([toe])
    assert check.toe_factor == 1
    assert why in check.warnings[0]
    assert why in result.warnings[0]
    assert result.reliability_index == beta(plain)
    assert sampled_reliability(toe, result) == sampled_reliability(plain, result)


def test_toe_correction_must_hold_at_the_design_point_too():
    plain = replace(CLAY, cohesion=4, slope_angle=14)
    [result] = cover_reliabilities([replace(plain, toe_correction=True)])
    assert plain.slab().toe_objection() is None
    assert "at the design point" in result.warnings[0]
    assert result.reliability_index == beta(plain)


def test_zero_cohesion_is_friction_alone():
    cover = replace(CLAY, cohesion=0)
    [result] = cover_reliabilities([cover])
    assert cover.slab().factor_of_safety() == pytest.approx(by_hand(TAN_PHI, 0))
    assert result.alphas["cohesion"] == result.alphas["thickness"] == 0
    assert -6 < result.reliability_index < 0


def test_flat_ground_cannot_slide():
    cover = replace(CLAY, slope_angle=0)
    [result] = cover_reliabilities([cover])
    assert check_cover(cover, COVER_RULE_PROPOSED).factor_of_safety == math.inf
    assert (result.reliability_index, result.failure_probability) == (math.inf, 0)
    assert cross_check(cover).spencer == math.inf


def test_only_the_model_factor_uncertain_has_a_closed_form():
    fixed = {key: Normal(getattr(CLAY, key), 0) for key in ("thickness", "cohesion", "unit_weight")}
    expected = (0.96 - 1 / by_hand(TAN_PHI, 8)) / 0.12
    assert beta(replace(CLAY, friction_angle=Normal(25, 0), **fixed)) == pytest.approx(expected)


@given(st.floats(0.2, 2), st.floats(7, 50), st.floats(5, 40), st.floats(0, 40), st.floats(12, 22))
def test_form_over_cases_is_the_general_form(thickness, slope, friction, cohesion, weight):
    cover = replace(
        CLAY,
        thickness=thickness,
        slope_angle=slope,
        friction_angle=friction,
        cohesion=round(cohesion, 2),
        unit_weight=weight,
    )
    general = form(limit_state(cover), RandomVector(cover.variables()))
    _, result = cover_reliabilities([CLAY, cover])
    assert result.reliability_index == pytest.approx(general.reliability_index, abs=2e-3)
    # The general search stops on β, so its alphas are compared once it starts at ours.
    settled = form(limit_state(cover), RandomVector(cover.variables()), start=result.design_point)
    assert result.alphas == pytest.approx(settled.alphas, abs=1e-3)


def test_other_distributions_agree_with_plain_sampling():
    cover = replace(CLAY, cohesion=Lognormal(5, 1.5), friction_angle=Normal(25, 3))
    rng, count = np.random.default_rng(0), 400_000
    log_std = math.sqrt(math.log(1 + 0.3**2))
    cohesion = rng.lognormal(math.log(5) - log_std**2 / 2, log_std, count)
    angle, weight, depth, model = rng.normal(
        [25, 18, 0.8, 0.96], [3, 0.9, 0.08, 0.12], (count, 4)
    ).T
    factor = (np.tan(np.radians(angle)) * (weight - 10) * COS + cohesion / depth) / (weight * SIN)
    assert beta(cover) == pytest.approx(-ndtri(np.mean(model * factor < 1)), abs=0.1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"slope_angle": 3}, "looks like a ratio"),
        ({"slope_angle": 0.33}, "looks like a ratio"),
        ({"slope_angle": math.nan}, "slope_angle"),
        ({"thickness": 80}, "thickness"),
        ({"unit_weight": 1800}, "unit_weight"),
        ({"unit_weight": 8}, "unit_weight"),
        ({"friction_angle": 0.5}, "friction_angle"),
        ({"cohesion": 0, "friction_angle": 0}, "no strength"),
        ({"toe_correction": True, "slope_length": None}, "length of the slope"),
        ({"clay_class": 4}, "1, 2 or 3"),
    ],
)
def test_wrong_units_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(CLAY, **change)


def test_degrees_given_as_a_ratio_are_refused():
    with pytest.raises(InputError, match=r"1:18\.4 is outside"):
        slope_angle_of(18.4)


def test_the_section_has_flow_parallel_to_the_slope():
    section = cover_section(CLAY)
    top = np.interp(6, *section.surface.T)
    _, pore = stresses_at(section, [(6, top - 0.3), (6, top - 0.8)])
    assert pore == pytest.approx(10 * np.array([0.3, 0.8]) * COS**2)


def test_model_uncertainty_groups_by_the_formula():
    checks = [CrossCheck(factor, factor / 0.8, 9) for factor in (1.0, 1.2, 1.9, 3.0)]
    every, under_two = model_uncertainty(checks)
    assert (every.cases, under_two.cases) == (4, 3)
    assert (every.mean, every.std, every.ratio_mean) == pytest.approx((0.8, 0, 0.8))
