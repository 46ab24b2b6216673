import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talud.errors import InputError
from talud.section import UniformLoad, with_berm
from talud.section.lines import level_at
from talud.stability import Circle, slope_stability
from tests.groundwater.dikes import FILL, dike, seepage


def flooded(**options):
    section, points = dike(**options)
    return seepage(points).staged(section.changed(loads=[UniformLoad(-1, 1, 13)])), points


def test_the_berm_is_built_in_daily_conditions_under_the_high_water():
    section, points = flooded()
    berm = with_berm(section, points, 4, 2, 3, FILL)
    before, built, high = berm.section.stages
    assert before is section.previous
    assert (built.loads, high.loads) == ((), section.loads)
    assert level_at(built.water.phreatic, -40) == 0
    assert high.water.points == berm.points
    assert (berm.points.berm_start, berm.points.berm_end) == pytest.approx((15, 19))
    assert (berm.points.inner_toe, berm.points.ditch) == (pytest.approx(25), points.ditch)
    assert (berm.volume, berm.excavated) == pytest.approx((8, 0))
    assert not any(layer.state for layer in (*built.layers, *high.layers))


@pytest.mark.parametrize("direction", [1, -1])
def test_a_ditch_in_the_way_keeps_its_distance_to_the_toe(direction):
    section, points = flooded(direction=direction)
    berm = with_berm(section, points, 20, 2, 3, FILL)
    assert berm.points.ditch == pytest.approx([direction * x for x in (46, 48, 50, 52)])
    x = direction * np.array([29, 41, 46, 49, 52])
    assert level_at(berm.section.surface, x) == pytest.approx([2, 0, 0, -1, 0], abs=1e-6)
    assert (berm.volume, berm.excavated) == pytest.approx((40 + 4, 4))


def test_drawn_lines_move_with_the_ditch():
    section, points = flooded()
    drawn = section.changed(water=section.water.lines(section))
    after = with_berm(drawn, points, 6, 2, 3, FILL).section
    x = np.linspace(3, 100, 971)
    for stage in after.stages[1:]:
        ground = np.maximum(level_at(stage.surface, x), -0.5)
        assert np.all(level_at(stage.water.phreatic, x) <= ground + 1e-6)
    old, new = (each.water.reference_lines[-1].head for each in (drawn, after))
    assert level_at(new, [0, 35]) == pytest.approx(level_at(old, [0, 29]))


@pytest.mark.parametrize(("height", "rise"), [(1.0, 0.0), (2.0, 2 * 18 - 20)])
def test_yield_stress_rises_only_by_what_the_berm_weighs_over_the_pop(height, rise):
    section, points = dike(ditch=False)
    section = seepage(points, mean_level=-2, polder_level=-2).staged(section)
    bermed = with_berm(section, points, 20, height, 3, FILL).section
    found = []
    for each in (section, bermed):
        slices = slope_stability(each, Circle((18, 20), 22.5)).slices
        under = (slices.x > 21) & (slices.z < 0)
        found.append((slices.yield_stress + 16 * slices.z)[under & (slices.z > -2)])
    assert min(map(len, found)) > 0
    assert found[0] == pytest.approx(20, abs=0.01)
    assert found[1] == pytest.approx(20 + rise, abs=0.01)


def test_no_berm_changes_nothing():
    section, points = flooded()
    berm = with_berm(section, points, 0, 2, 2, FILL)
    assert (berm.section, berm.points, berm.volume) == (section, points, 0)


_BERMS = st.tuples(st.floats(0, 15), st.floats(0.5, 4), st.floats(1, 5))


@settings(max_examples=60)
@given(st.lists(_BERMS, min_size=1, max_size=2), st.booleans(), st.sampled_from([1, -1]))
def test_the_volumes_are_what_the_section_gains(berms, ditch, direction):
    section, points = flooded(ditch=ditch, direction=direction)
    for length, height, slope in berms:
        berm = with_berm(section, points, length, height, slope, FILL)
        gain = sum(each.area for each in berm.section.shapes) - sum(
            each.area for each in section.shapes
        )
        assert gain == pytest.approx(berm.volume - berm.excavated, abs=0.02)
        section, points = berm.section, berm.points
        assert not section.warnings
        x = direction * np.linspace(3, 100, 400)
        ground = np.maximum(level_at(section.surface, x), -0.5)
        assert np.all(level_at(section.water.lines(section).phreatic, x) <= ground + 1e-6)


@pytest.mark.parametrize(
    ("size", "message"),
    [
        ((75, 2, 3), "Lengthen the section"),
        ((500, 2, 3), "Lengthen the section"),
        ((5, 7, 3), "berm: height is 7"),
        ((-1, 2, 3), "berm: length"),
    ],
)
def test_bad_berms(size, message):
    with pytest.raises(InputError, match=message):
        with_berm(*flooded(), *size, FILL)
