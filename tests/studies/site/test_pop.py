from dataclasses import replace

import numpy as np
import pytest

import talud
from talud import InputError, cone_pop
from talud.notices import code_of
from talud.studies.site.cone import Cone

CLAY = talud.Soil("clay", 15, talud.Shansep(0.3, 0.8))
DEPTH = np.arange(0.01, 7, 0.02)


def section(water=0.0, state=None, **more):
    """Six metres of clay under level ground, after a daily stage."""
    layers = [talud.Layer(CLAY, [(0, 0), (50, 0), (50, -6), (0, -6)], state=state)]
    daily = talud.Section(layers, talud.WaterLines([(0, water), (50, water)]))
    return daily.next_stage(water=talud.WaterLines([(0, 4), (50, 4)]), **more)


def cone(pop=20.0, water=0.0):
    """By hand, with Nkt 15."""
    total = 15 * DEPTH + 9.81 * max(water, 0)
    effective = total - 9.81 * np.maximum(DEPTH + water, 0)
    qt = total + 15 * 0.3 * effective * np.maximum(1 + pop / effective, 0) ** 0.8
    u2 = 0.5 * qt
    return Cone(DEPTH, qt - 0.25 * u2, pore_pressure=u2, area_ratio=0.75, ground_level=0.0)


def found(test, ground=None):
    return cone_pop(test, ground or section(), 25, cone_factor=15, variation=0.2)


def codes(result):
    return [code_of(each) for each in result.warnings]


@pytest.mark.parametrize("water", [-1.0, 0.0, 3.0])
def test_the_pop_comes_back_also_under_water(water):
    result = found(cone(water=water), section(water))
    assert (result.layers[0].pop.mean, result.warnings) == (pytest.approx(20), ())


def test_the_spread_is_that_of_the_yield_stress():
    layer = found(cone()).layers[0]
    assert layer.pop.std == pytest.approx(0.85 * 0.2 * (3 * (15 - 9.81) + 20), rel=2e-3)


def test_the_state_and_the_loads_of_the_section_do_not_count():
    other = section(state=talud.State("pop", 70), loads=[talud.UniformLoad(20, 30, 13)])
    assert found(cone(), other).layers[0].pop.mean == pytest.approx(20)


def test_a_section_with_one_stage_says_that_its_water_is_taken():
    only = section().previous.changed(loads=[talud.UniformLoad(20, 30, 13)])
    result = found(cone(), only)
    assert (result.layers[0].pop.mean, codes(result)) == (pytest.approx(20), ["no-daily-water"])


def test_boundaries_and_dry_soil_are_left_out():
    levels = found(cone(water=-1), section(-1)).readings
    used = levels.level[np.isfinite(levels.pop)]
    assert (used.max(), used.min()) == pytest.approx((-1, -5.85), abs=0.021)
    levels = found(cone()).readings
    assert levels.level[np.isfinite(levels.pop)].max() == pytest.approx(-0.15, abs=0.021)
    assert found(cone(water=-7), section(-7)).layers[0].message == "above the daily water"


def test_a_lens_of_sand_does_not_lift_the_pop_and_a_layer_of_it_gets_none():
    def with_sand(thickness):
        sand = (DEPTH > 2) & (2 + thickness > DEPTH)
        return found(replace(cone(), resistance=np.where(sand, 8000, cone().resistance)))

    assert with_sand(0.5).layers[0].pop.mean == pytest.approx(20)
    assert (with_sand(2).layers[0].pop, set(codes(with_sand(2)))) == (None, {"no-pop"})


def test_a_pop_is_at_least_zero():
    result = found(cone(pop=-4))
    assert (result.layers[0].pop.value, codes(result)) == (0, ["weaker-than-normal"])


def test_two_layers_in_one_are_said():
    assert codes(found(cone(pop=np.where(DEPTH < 3, 60, 10)))) == ["layer-not-uniform"]


@pytest.mark.parametrize(
    ("lacking", "named"), [({"area_ratio": None}, "area ratio"), ({"pore_pressure": []}, "u2")]
)
def test_without_a_correction_the_pop_is_lower_and_that_is_said(lacking, named):
    result = found(replace(cone(), **lacking))
    assert (result.layers[0].pop.mean < 16, named in result.warnings[-1]) == (True, True)
    own = replace(cone(), corrected_resistance=cone().total_resistance, **lacking)
    assert found(own).layers[0].pop.mean == pytest.approx(20)


def test_a_short_cone():
    short = Cone(DEPTH[:80], cone().total_resistance[:80], ground_level=0.0)
    assert "layer-partly-read" in codes(found(short))


def test_the_ground_of_the_cone_is_compared_with_the_surface():
    assert "cone-ground-level" in codes(found(replace(cone(), ground_level=0.5)))
    assert "cone-ground-level" in codes(found(replace(cone(), under_water=True)))
    with pytest.raises(InputError, match=r"is at 2\.00, but the surface"):
        found(replace(cone(), ground_level=2.0))
    with pytest.raises(InputError, match="no ground level"):
        found(replace(cone(), ground_level=None))
    with pytest.raises(InputError, match="runs from 0 to 50"):
        cone_pop(cone(), section(), 60)


@pytest.mark.parametrize("water", [3.0, 14.0])
def test_depths_may_count_from_the_water(water):
    wet = np.arange(0.01, water, 0.02)
    qt = np.append(9.81 * wet, cone(water=water).total_resistance)
    test = Cone(np.append(wet, water + DEPTH), qt, corrected_resistance=qt, ground_level=water)
    result = found(test, section(water))
    assert (result.layers[0].pop.mean, result.warnings) == (pytest.approx(20), ())


def test_the_default_factor_is_said():
    result = cone_pop(cone(), section(), 25)
    assert (result.cone_factor, codes(result)) == (
        {"mean": 20, "variation": 0.25},
        ["default-cone-factor"],
    )


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"is_mechanical": True}, "mechanical"),
        ({"zero_drift": -45.0}, "drifted by -45 kPa"),
        ({"corrected_resistance": cone().resistance}, "differs from the qt in the file"),
    ],
)
def test_readings_that_may_be_off_are_said(changed, said):
    result = found(replace(cone(), **changed))
    assert (codes(result), said in result.warnings[0]) == (["cone-unreliable"], True)


def test_a_small_drift_and_a_rounded_qt_are_not():
    sound = replace(cone(), zero_drift=5.0, corrected_resistance=cone().total_resistance.round())
    assert found(sound).warnings == ()
