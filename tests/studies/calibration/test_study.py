from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from talud.errors import InputError
from talud.probability import Lognormal
from talud.standards import Analysis
from talud.studies.calibration import Cloud, Point, Settings, calibrate
from talud.studies.calibration.cloud import Ladder, Rung
from talud.studies.calibration.slopes import spread_over


def cloud(factors, indices, berms=1, **shared):
    pairs = enumerate(zip(factors, indices, strict=True))
    return Cloud(
        points=tuple(
            Point(case=str(i // berms), factor_of_safety=1.06 * f, reliability_index=b, **shared)
            for i, (f, b) in pairs
        )
    )


def scattered(count, error=0.4, seed=0):
    """β = (γ − 0.4) / 0.15, with a normal error."""
    rng = np.random.default_rng(seed)
    factors = rng.uniform(0.8, 1.1, count)
    return factors, (factors - 0.4) / 0.15 + rng.normal(0, error, count)


def test_a_large_cloud_gives_the_closed_forms():
    result = calibrate(cloud(*scattered(4000), berms=10))
    fit = result.fit
    assert fit.slope == pytest.approx(0.15, abs=0.003)
    assert fit.damage_factor == pytest.approx(0.4 + 0.15 * (4.3 + 0.84 * 0.4), abs=0.004)
    # The mean of Φ(−β) over a normal β is Φ(−μ / √(1 + σ²)).
    by_mean = fit.slope * 4.3 + fit.mean_probability_intercept
    assert by_mean == pytest.approx(0.4 + 0.15 * 4.3 * np.hypot(1, 0.4), abs=0.008)
    assert result.comparison[0].optimistic_share == pytest.approx(0.2, abs=0.02)


def test_the_line_and_its_interval_agree_with_scipy():
    factors, indices = scattered(200)
    fit, line = calibrate(cloud(factors, indices)).fit, stats.linregress(factors, indices)
    assert (fit.slope, fit.correlation) == pytest.approx((1 / line.slope, line.rvalue))
    assert fit.mean_intercept == pytest.approx(-line.intercept / line.slope)
    width = 2 * 1.96 * line.stderr / line.slope**2
    assert np.ptp(fit.slope_interval) == pytest.approx(width, rel=0.15)


def test_more_berms_of_the_same_dikes_do_not_narrow_the_interval():
    factors, indices = scattered(40)
    alone = calibrate(cloud(factors, indices)).fit
    repeated = np.repeat(factors, 9), np.repeat(indices, 9)
    assert calibrate(cloud(*repeated, berms=9)).fit.slope_interval == pytest.approx(
        alone.slope_interval
    )
    assert np.ptp(calibrate(cloud(*repeated)).fit.slope_interval) < 0.5 * np.ptp(
        alone.slope_interval
    )


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (cloud(*scattered(5)), "too few"),
        (cloud(*scattered(20), berms=10), "too few"),
        (cloud(np.arange(1, 9), np.arange(7, 15)), "8 more points lie above"),
        (cloud([1.0] * 9, np.linspace(3, 5, 9)), "do not vary"),
        (cloud(np.linspace(0.8, 1.2, 9), [4.1] * 9), "do not vary"),
        (cloud(np.linspace(0.8, 1.2, 9), np.linspace(5, 3, 9)), "no clear rise"),
        (cloud(scattered(40)[0], scattered(40, seed=1)[1]), "no clear rise"),
    ],
)
def test_too_few_points_or_no_trend_are_refused(points, message):
    with pytest.raises(InputError, match=message):
        calibrate(points)


def test_groups_get_their_own_fit():
    factors, indices = scattered(60, error=0.1)
    parts = [
        cloud(factors, indices + 0.5, labels={"uplift": "no"}),
        cloud(factors, indices - 0.5, labels={"uplift": "yes"}),
        cloud(factors[:2], indices[:2], labels={"uplift": "?"}),
    ]
    result = calibrate(Cloud(points=sum((each.points for each in parts), ())))
    groups = {each.value: each for each in result.groups}
    assert (groups["no"].offset, groups["yes"].offset) == pytest.approx((0.5, -0.5), abs=0.01)
    gap = groups["yes"].fit.intercept - groups["no"].fit.intercept
    assert gap == pytest.approx(groups["no"].fit.slope)
    assert (groups["?"].fit, "too few" in groups["?"].message) == (None, True)


def test_fixed_factors_follow_from_the_influence():
    variables = {"model": Lognormal(1.0, 0.1), "strength_ratio": Lognormal(0.3, 0.06)}
    influence = {"model": 0.36, "strength_ratio": 0.64}
    points = cloud(*scattered(30), influence=influence, variables=variables)
    result = calibrate(points, replace(Settings.of(), derive_model_factors=True))
    model, ratio = np.sqrt(np.log1p([0.01, 0.04]))
    expected = np.exp(0.6 * 4.3 * model - model**2 / 2)
    assert result.rule.model_factor(Analysis("uplift-van")) == pytest.approx(expected, abs=1e-3)
    assert result.slope == pytest.approx(calibrate(points).slope * 1.06 / expected, rel=1e-3)
    expected = np.exp((0.8 * 4.3 - 1.645) * ratio)
    assert result.material_factors == pytest.approx({"strength_ratio": expected}, abs=0.005)


def test_the_consequence_in_berm_lengths():
    def ladder(factors, index=None):
        first, second = (1.06 * each for each in factors)
        way = Analysis("uplift-van")
        return Ladder(4.0, (Rung(0, 0, first, way, index), Rung(20, 40, second, way, None)))

    ladders = (ladder((0.9, 1.3), index=3.0), ladder((1.3, 1.4)), ladder((0.7, 0.8)))
    result = calibrate(replace(cloud(*scattered(30, error=1e-6)), ladders=ladders))
    found = {each.rule: each for each in result.consequences}
    assert set(found) == {"calibrated", "wbi2017", "wti2015", "probabilistic"}
    # Only the first needs a berm that exists: γ gains 0.02 a metre, and β 0.02 / 0.15.
    lengths = {"calibrated": 5.0, "wbi2017": 5.5, "wti2015": 10.35, "probabilistic": 7.5}
    for rule, length in lengths.items():
        each = found[rule]
        assert (each.need_berm, each.unsolved, each.compared) == (2, 1, 2)
        assert (each.mean_length, each.mean_volume) == pytest.approx((length / 2, length), abs=1e-3)


def test_the_berms_that_get_an_annual_probability():
    assert spread_over([1.0, 3.4, 4.0, 4.6, 5.6, 7.0], 3.5, 5.5, 3) == [1, 3, 4]
    assert spread_over([4.2, 4.3, 4.3], 3.5, 5.5, 3) == [0]
    assert spread_over([8.0], 3.5, 5.5, 3) == []
