"""The probability of overtopping, by level and by year, against plain sampling and closed forms."""

import math

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from talud.errors import InputError
from talud.mechanisms.overtopping import Overtopping, chance_of
from talud.mechanisms.overtopping.combination import combined_curve
from talud.mechanisms.overtopping.outer_slope import outer_slope_of
from talud.mechanisms.overtopping.years import Years
from talud.probability import ExceedanceTable, FragilityCurve, FragilityPoint, Gumbel, Normal
from talud.section import CharacteristicPoints

approx = pytest.approx
LOAD, CREST = Gumbel(3.0, 0.4), 6.0
SOURCES = {
    "breaking": Overtopping(wave_height=1.0, wave_period=3.5, roughness=0.9, angle=-30),
    "surging": Overtopping(wave_height=0.8, wave_period=6.0),
    "curve": Overtopping(curve=[(3.5, 0), (4.5, 0.2), (5.5, 1)]),
    "table": Overtopping(load_levels=ExceedanceTable([5, 7], [0.2, 0.002])),
}


def chance(name):
    return chance_of(SOURCES[name], CREST, 3.0, LOAD)


@pytest.mark.parametrize("name", ["breaking", "surging"])
def test_waves_against_the_formula_written_out(name):
    waves, rng = SOURCES[name], np.random.default_rng(1)
    fb, fn = rng.normal(4.75, 0.5, 200_000), rng.normal(2.6, 0.35, 200_000)
    height, freeboard = waves.wave_height, 1.5
    xi = (1 / 3) / math.sqrt(height / (9.81 * waves.wave_period**2 / (2 * math.pi)))
    gamma = (waves.roughness or 1) * (1 - 0.0033 * abs(waves.angle or 0))
    q = math.sqrt(9.81 * height**3) * np.minimum(
        0.067 / math.sqrt(1 / 3) * xi * np.exp(-fb * freeboard / (height * xi * gamma)),
        0.2 * np.exp(-fn * freeboard / (height * gamma)),
    )
    assert 0.05 < (q >= 0.001).mean() < 0.97
    assert chance(name).at(CREST - freeboard) == approx((q >= 0.001).mean(), abs=0.004)


@pytest.mark.parametrize("name", SOURCES)
def test_the_years_against_sampling(name):
    rng, own = np.random.default_rng(2), chance(name)
    levels = rng.gumbel(3.0, 0.4, 400_000)
    x = [each.from_standard_normal(rng.normal(size=len(levels))) for each in own.variables.values()]
    overtopped = levels[own.occurs(levels, np.reshape(x, (len(x), len(levels))).T)]
    years = Years(own, LOAD)
    assert years.probability == approx(len(overtopped) / len(levels), rel=0.03)
    shares = np.array([0.1, 0.5, 0.9])
    assert years.overtopped.quantile(shares) == approx(np.quantile(overtopped, shares), abs=0.04)


def test_load_levels_keep_their_annual_probability():
    expected = SOURCES["table"].load_levels.exceedance(CREST)
    assert Years(chance("table"), LOAD).probability == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "given",
    [
        Overtopping(wave_height=0.01, wave_period=0.4),
        Overtopping(curve=[(4, 0), (9, 0)]),
        Overtopping(load_levels=ExceedanceTable([3, 4], [1e-3, 1e-6])),
    ],
)
def test_water_above_the_crest_overtops_for_certain(given):
    own = chance_of(given, CREST, 3.0, LOAD)
    assert (own.at(CREST - 0.1), own.at(CREST), own.at(CREST + 1)) == approx((0, 1, 1))
    assert Years(own, LOAD).probability == approx(LOAD.exceedance(CREST), rel=0.01)


def test_a_level_without_spread_has_its_own_chance():
    assert Years(chance("curve"), Normal(4.5, 0)).probability == approx(0.2, rel=1e-4)


@pytest.mark.parametrize("name", SOURCES)
def test_the_combined_curve_integrates_to_the_sum_of_both_parts(name):
    dry, wet = (
        FragilityCurve([FragilityPoint(2, top, {"s": 1}), FragilityPoint(6, top - 2, {"s": 1})])
        for top in (5.5, 3.0)
    )
    own, h = chance(name), np.linspace(0, 12, 120_001)
    w, weights = ndtr(own.variate(h)), LOAD.pdf(h) * 1e-4
    parts = [
        weights @ (share * ndtr(-curve.reliability_index_at(h)))
        for share, curve in ((1 - w, dry), (w, wet))
    ]
    annual = combined_curve(dry, wet, own, 2.0).integrate(LOAD)
    assert annual.reliability_index == approx(-ndtri(sum(parts)), abs=0.004)
    assert Years(own, LOAD).failing(dry, wet) == approx(parts / sum(parts), abs=0.002)
    assert sum(annual.influence.values()) == approx(1)
    assert (annual.alphas["overtopping"] < 0) == (name != "table")


@pytest.mark.parametrize("side", [1, -1])
def test_a_low_berm_does_not_flatter_the_outer_slope(side):
    line = [(-50, 0), (-30, 0), (-24, 2), (-12, 2), (-2, 6), (2, 6), (20, 0), (50, 0)]
    surface = np.array([(side * x, z) for x, z in line[::side]])
    found = outer_slope_of(surface, CharacteristicPoints(*(side * x for x in (-30, -2, 2, 20))), 1)
    assert (found.crest, found.slope) == approx((6, 2.5))


def test_the_formula_is_not_used_past_its_range():
    with pytest.raises(InputError, match=r"breaker parameter of 7\.1"):
        chance_of(Overtopping(wave_height=0.5, wave_period=12), CREST, 3.0, LOAD)
