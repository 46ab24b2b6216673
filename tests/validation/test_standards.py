"""Published targets and scenario sums. docs/sources.md lists where the print is wrong."""

import pytest

from talud.standards import Analysis, LengthEffect, Requirement, combine_scenarios, safety_rule
from talud.standards.normal import index_of

SCENARIOS = [0.06, 0.09, 0.15, 0.15, 0.05, 0.15, 0.05, 0.15, 0.15]  # CAL table 9.3
FACTORS = [0.87, 0.69, 1.03, 0.85, 0.87, 1.33, 1.08, 1.03, 0.89]


def test_worked_example_of_the_calibration_report():
    target = Requirement(1 / 3000, 24500).target()
    assert target.length_effect == pytest.approx(17.17)
    assert target.failure_probability == pytest.approx(7.77e-7, abs=5e-10)
    assert target.reliability_index == pytest.approx(4.804, abs=5e-4)
    verdict = safety_rule("wti2015").check(1.30, target, Analysis("uplift-van"))
    assert verdict.damage_factor == pytest.approx(1.236, abs=5e-4)
    assert not verdict.meets_standard


@pytest.mark.parametrize(
    ("mechanism", "length_effect", "index"),
    [("overtopping", 1, 3.49), ("piping", 14.33, 4.15), ("inner-slope", 7.6, 4.41)],
)
def test_example_of_the_lecture_notes(mechanism, length_effect, index):
    target = Requirement(1 / 1000, 10_000).target(mechanism)
    assert target.length_effect == pytest.approx(length_effect, abs=0.005)
    assert target.reliability_index == pytest.approx(index, abs=0.005)


@pytest.mark.parametrize(
    ("period", "index"),
    [(300, 3.65), (1000, 3.94), (3000, 4.20), (10_000, 4.47), (30_000, 4.69), (100_000, 4.94)],
)
def test_table_5_2_is_for_a_whole_trajectory(period, index):
    target = Requirement(1 / period, 10_000).target()
    assert index_of(target.failure_probability * target.length_effect) == pytest.approx(
        index, abs=0.005
    )


@pytest.mark.parametrize(
    ("a", "b", "length", "period", "probability", "index"),
    [
        (0.033, 50, 5000, 300, "3.1e-05", 4.0),
        (0.033, 50, 30_000, 100_000, "1.9e-08", 5.5),
        (0.2, 200, 5000, 100_000, "6.7e-08", 5.3),
        (0.2, 50, 30_000, 100_000, "3.3e-09", 5.8),
    ],
)
def test_table_5_3_with_its_return_period_corrected(a, b, length, period, probability, index):
    computed = 0.04 / period / LengthEffect(a, b).factor(length)
    assert f"{computed:.1e}" == probability
    assert index_of(computed) == pytest.approx(index, abs=0.05)


def test_table_9_3_taken_as_damage_factors():
    indices = [safety_rule("wti2015").reliability_index(factor) for factor in FACTORS]
    assert combine_scenarios(SCENARIOS, indices).reliability_index == pytest.approx(2.34, abs=0.005)


def test_table_9_4_does_not_follow_from_the_rule():
    printed = [2.87, 1.69, 3.93, 2.71, 2.84, 5.91, 4.24, 3.93, 2.96]
    rule = safety_rule("wti2015")
    assert all(b - rule.reliability_index(f) > 0.25 for b, f in zip(printed, FACTORS, strict=True))


def test_table_9_5():
    combined = combine_scenarios(SCENARIOS, [2.42, 1.05, 4.58, 2.83, 3.20, 4.82, 2.79, 5.33, 3.75])
    assert combined.failure_probability == pytest.approx(
        1.42e-2, abs=1e-4
    )  # the indices are rounded
    assert combined.reliability_index == pytest.approx(2.19, abs=0.005)
