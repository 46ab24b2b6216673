import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from talud.errors import InputError
from talud.probability import ExceedanceTable, FragilityCurve, FragilityPoint, Gumbel, Normal

RIVER = Gumbel.from_design_level(5.5, 0.57, 1 / 3000)


def curve(*points):
    return FragilityCurve(FragilityPoint(*point) for point in points)


@given(beta=st.floats(-9, 15), slope=st.floats(0, 200))
def test_a_straight_curve_under_a_normal_load_has_its_closed_form(beta, slope):
    alphas = {"a": 0.6, "b": -0.8}
    result = curve((0, beta, alphas), (1, beta - slope, alphas)).integrate(Normal(0, 1))
    length = math.hypot(1, slope)
    assert result.reliability_index == pytest.approx(beta / length, abs=1e-6)
    expected = {"a": 0.6 / length, "b": -0.8 / length, "load": -slope / length}
    assert result.alphas == pytest.approx(expected, abs=1e-5)
    assert result.design_level == pytest.approx(beta * slope / length**2, abs=1e-3)
    assert sum(result.influence.values()) == pytest.approx(1)


def test_points_may_have_different_variables():
    point = curve((2, 3, {"b": 1}), (0, 5, {"a": 1})).at(1)
    assert point.reliability_index == 4
    assert point.alphas == pytest.approx({"a": 0.5**0.5, "b": 0.5**0.5})


def test_a_rising_end_is_held_and_reported():
    rising = curve((2, 5), (4, 3), (6, 4))
    assert rising.reliability_index_at(np.array([0.0, 9.0])).tolist() == [7, 4]
    assert "rises with the load, from 3.00 at 4" in rising.integrate(RIVER).warnings[0]


def test_a_constant_load_reads_the_curve():
    result = curve((2, 5, {"a": 1}), (4, 3, {"a": 1})).integrate(Normal(3, 0))
    assert (result.reliability_index, result.design_level) == pytest.approx((4, 3))
    assert result.influence == pytest.approx({"a": 1, "load": 0})


@pytest.mark.parametrize(
    ("points", "load", "warning"),
    [
        ([(2, 7), (4, 5)], RIVER, "above 4, where the fragility curve"),
        ([(5, 4), (6, 3.9)], RIVER, "below 5, where the fragility curve"),
        ([(4.5, 3.8), (7, -1)], RIVER, "if it is flat there"),
        ([(2, math.inf), (6, 2), (8, 1)], RIVER, "jumps to an infinite index"),
        ([(0, 9), (9, 0)], ExceedanceTable([3, 4], [0.5, 0.01]), "above 4, where the exceedance"),
    ],
)
def test_what_governs_is_said(points, load, warning):
    assert warning in " ".join(curve(*points).integrate(load).warnings)


@pytest.mark.parametrize("first", [(5.5,), (2.0, 6.5), (3.0, 3.5)])
@pytest.mark.parametrize(
    "index",
    [
        lambda h: 4.5 - 0.1 * h,
        lambda h: 9 - h,
        lambda h: 6 - 0.1 * h * h,
        lambda h: 6 - 0.2 * h - 2.5 * (h > 4.6),
        lambda h: np.minimum(5, 14 - 2.2 * h),
        lambda h: 2 + 6 * np.exp(2 - h),
        lambda h: np.where(h < 4, np.inf, 6 - 0.6 * h),
    ],
)
def test_proposed_levels_settle_the_integral(index, first):
    found = curve(*[(level, float(index(level))) for level in first])
    while (level := found.next_level(RIVER, lowest=2, highest=8)) is not None:
        assert 2 <= level <= 8
        assert len(found.points) < 16
        found = found.with_point(FragilityPoint(level, float(index(level))))
    h = np.linspace(2, 15, 13_001)
    exact = stats.gumbel_r.pdf(h, RIVER.mode, RIVER.scale) @ stats.norm.sf(index(h)) * 1e-3
    result = found.integrate(RIVER)
    assert result.reliability_index == pytest.approx(stats.norm.isf(exact), abs=0.04)
    assert result.warnings == ()


def test_a_mixture_of_curves():
    mixed = FragilityCurve.mixture([curve((0, 5), (2, 3)), curve((1, 2))], [0.7, 0.3])
    expected = 0.7 * stats.norm.sf([5, 4, 3]) + 0.3 * stats.norm.sf(2)
    assert [p.reliability_index for p in mixed.points] == pytest.approx(stats.norm.isf(expected))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (curve, "no points"),
        (lambda: curve((1, 3), (1, 4)), "two points at level 1"),
        (lambda: curve((1, math.nan)), "NaN"),
        (lambda: curve((math.inf, 1)), "level"),
        (lambda: curve((1, 3, {"load": 1})).integrate(RIVER), "both the load and a variable"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
