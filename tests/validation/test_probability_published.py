"""Published values for distributions and for the integration of fragility curves."""

import json
import math

import pytest

from talud.probability import (
    FragilityCurve,
    FragilityPoint,
    Gumbel,
    Lognormal,
    characteristic_value,
    partial_factor,
)


def test_gumbel_from_a_design_level():
    water = Gumbel.from_design_level(6.5, 0.565, 1 / 30000)
    assert water.mode == pytest.approx(3.970, abs=5e-4)
    assert water.exceedance(6.5) == pytest.approx(1 / 30000)
    assert water.exceedance(6.5 + 0.565) == pytest.approx(1 / 300000, rel=1e-4)


def test_characteristic_strength_ratio_of_d_stability():
    assert characteristic_value(Lognormal(0.30, 0.05)) == pytest.approx(0.22539, abs=5e-6)


@pytest.mark.parametrize(("mean", "std", "factor"), [(1.005, 0.033, 1.06), (1.008, 0.035, 1.07)])
def test_model_factors_of_the_calibration(mean, std, factor):
    """CAL appendix A, with α² = 0.15 and β = 4.3."""
    ours = partial_factor(Lognormal(mean, std), -math.sqrt(0.15), 4.3, representative=1)
    assert ours == pytest.approx(factor, abs=0.005)


def test_fc1_as_geolib_plus_integrates_it(shared):
    text = (shared / "samples/fragility/FC1.json").read_text(encoding="utf-8-sig")
    curve = FragilityCurve(
        FragilityPoint(
            each["WaterLevel"],
            each["Beta"],
            {part["Stochast"]: part["Alpha"] for part in each["Contributions"]},
        )
        for each in json.loads(text)["Calculations"]
    )
    result = curve.integrate(Gumbel(11, 0.1))
    assert result.reliability_index == pytest.approx(3.998, abs=5e-4)
    assert sum(result.influence.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("points", "beta", "extrapolated"),
    [
        ({1: 1.68, 2: 1.67, 3: 1.57, 4: 1.43}, 1.67, False),
        ({1: 11.06, 2: 9.94, 3: 8.65, 4: 3.77}, 5.53, True),
        ({2: 8.8, 3: 4.3, 4: 2.0}, 5.17, True),
    ],
)
def test_successive_slides(points, beta, extrapolated):
    """The points of RET table 2 and section 2.5, linear in β. RET prints 1.69, 5.34 and 5.03."""
    curve = FragilityCurve(FragilityPoint(*point) for point in points.items())
    result = curve.integrate(Gumbel(1.6, 0.17))
    assert result.reliability_index == pytest.approx(beta, abs=0.005)
    assert bool(result.warnings) == extrapolated
