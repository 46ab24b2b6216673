from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from talud.errors import CalculationError
from talud.section import (
    CharacteristicPoints,
    Layer,
    LineLoad,
    Section,
    Shansep,
    Soil,
    State,
    UniformLoad,
    WaterLines,
    after_slide,
    with_berm,
)
from talud.stability import Circle, Polyline, UpliftVanPlane, slope_stability
from talud.studies.synthetic import synthetic_dikes

DIKES = synthetic_dikes(12, seed=5)
CORE, CLAY = Soil("core", 18, Shansep(0.3, 0.8)), Soil("clay", 15, Shansep(0.3, 0.8))
# Falls at 1:1 from the crest, runs level at -2, and comes up at 1:2.
PLANE = [(0, 4), (6, -2), (14, -2), (18, 0)]


def mirrored(points, side):
    return [(side * x, z) for x, z in points]


def dike(side=1, loads=(), end=60, core_state=State("pop", 25)):  # noqa: B008
    layers = [
        Layer(CORE, mirrored([(-14, 0), (-4, 4), (2, 4), (12, 0)], side), state=core_state),
        Layer(
            CLAY, mirrored([(-40, 0), (end, 0), (end, -9), (-40, -9)], side), state=State("pop", 9)
        ),
    ]
    section = Section(layers, WaterLines([(0, -0.5)])).next_stage(loads=loads)
    return section, CharacteristicPoints(*(side * x for x in (-14, -4, 2, 12)))


def slid(side=1, strength_loss=0.0, **changes):
    plane = mirrored(PLANE, side)
    return after_slide(*dike(side, **changes), plane, subsidence=2, strength_loss=strength_loss)


def slices_along(section, line, side=1):
    slices = slope_stability(section, Polyline(mirrored(line, side))).slices
    return side * slices.x, slices


def areas(section):
    found = Counter()
    for layer, shape in zip(section.layers, section.shapes, strict=True):
        found[layer.soil.name] += shape.area
    return dict(found)


def original_stress(x, z):
    """Effective, by hand."""
    return (
        18 * np.interp(x, [-14, -4, 2, 12], [0, 4, 4, 0]) - 15 * z - 9.81 * np.maximum(-0.5 - z, 0)
    )


@pytest.mark.parametrize("side", [1, -1])
def test_the_head_sinks_by_the_subsidence(side):
    damaged = slid(side)
    x, z = damaged.section.surface[::side].T
    assert damaged.displacement == pytest.approx(2)
    assert np.interp([0, 2, 4, 19, 20], side * x, z) == pytest.approx([4, 2, 2, 0.5, 0], abs=0.02)
    assert damaged.points == CharacteristicPoints(*(side * x for x in (-14, -4, 0, 14)))


@pytest.mark.parametrize("side", [1, -1])
def test_moved_soil_takes_its_yield_stress_along(side):
    x, found = slices_along(slid(side).section, [(-3, 4), (6, -1), (14, -1), (24, 0.2)], side)
    level = (x > 8) & (x < 14)
    assert level.sum() > 3
    assert found.yield_stress[level] == pytest.approx(
        original_stress(x[level] - 2, -1) + 9, abs=0.1
    )
    # The core now lies where clay was, and has its own POP. It came down by 2 m.
    core = (x > 5) & (x < 5.9)
    over = np.interp(x[core] - 2, [2, 12], [4, 0]) - (found.z[core] + 2)
    assert found.yield_stress[core] == pytest.approx(18 * over + 25, abs=0.1)
    assert core.any()


def test_soil_under_the_slide_keeps_its_yield_stress_and_does_not_consolidate():
    x, found = slices_along(slid().section, [(-8, 2.5), (0, -4), (21, -4), (28, 0)])
    level = (x > 0) & (x < 21)
    before = original_stress(x[level], -4)
    assert found.yield_stress[level] == pytest.approx(before + 9, abs=0.1)
    heaped = x[level] > 8
    assert found.effective_stress[level][heaped] == pytest.approx(before[heaped], abs=0.1)


def test_yield_stress_survives_a_second_slide():
    first = slid()
    plane = [(-3, 4), (5, -4), (22, -4), (30, 0)]
    second = after_slide(first.section, first.points, plane, subsidence=1)
    assert second.displacement == pytest.approx(1)
    for z, travelled in ((-1, 3), (-3, 1), (-5, 0)):
        x, found = slices_along(second.section, [(-6, 3.3), (7, z), (15, z), (36, 0.1)])
        level = (x > 9) & (x < 15)
        expected = original_stress(x[level] - travelled, z) + 9
        assert found.yield_stress[level] == pytest.approx(expected, abs=0.1)


def test_strength_is_lost_in_the_moved_soil_only():
    line = [(-3, 4), (6, -1), (14, -1), (24, 0.2)]
    x, whole = slices_along(slid().section, line)
    at, weak = slices_along(slid(strength_loss=0.4).section, line)
    ratio = np.interp([-1, 11], at, weak.shear_strength) / np.interp(
        [-1, 11], x, whole.shear_strength
    )
    assert ratio == pytest.approx([1, 0.6], abs=0.01)


def test_loads_on_the_slide_are_gone_and_the_rest_keep_their_names():
    loads = [
        UniformLoad(-1, 2, 13),
        UniformLoad(3, 5, 5),
        LineLoad((1, 4), 9),
        LineLoad((30, 0), 9),
    ]
    left = slid(loads=loads).section.loads
    assert [each.parameter() for each in left] == [loads[0].parameter(), loads[3].parameter()]
    assert (left[0].start, left[0].end) == (-1, 0)


def test_a_state_that_cannot_move_is_reported():
    assert not slid(core_state=State("ocr", 2, at=(4, 2))).warnings
    (warning,) = slid(core_state=State("ocr", 2, at=(-5, 2))).warnings
    assert "normally consolidated" in warning


def test_a_mass_that_leaves_the_model_is_refused():
    with pytest.raises(CalculationError, match="past the side of the model"):
        slid(end=19)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sampled_from(DIKES),
    st.sampled_from(["circle", "two arcs", "polyline"]),
    st.floats(0.1, 0.9),
    st.floats(0.3, 3),
    st.floats(0.2, 3),
    st.booleans(),
)
def test_generated_dikes_keep_their_area_and_stay_valid(drawn, kind, at, depth, subsidence, berm):
    section = drawn.project.scenarios[0].section
    points = section.water.points
    if berm:
        built = with_berm(section, points, 4, 1, 3, replace(CORE, name="berm"))
        section, points = built.section, built.points
    entry = points.outer_crest + at * (points.inner_crest - points.outer_crest)
    top, toe = np.interp(entry, *section.surface.T), points.inner_toe
    centre_x = (entry + 2 * toe) / 3
    radius = ((centre_x - entry) ** 2 + (top + depth) ** 2) / (2 * (top + depth))
    centre = (centre_x, radius - depth)
    plane = {
        "circle": Circle(centre, radius),
        "two arcs": UpliftVanPlane(centre, (toe + 2, 1), -depth),
        "polyline": Polyline(
            [(entry, top), (centre_x, -depth), (toe + 2, -depth), (toe + 12, 0.5)]
        ),
    }[kind]
    base = slope_stability(section, plane).slices.base
    damaged = after_slide(section, points, base, subsidence=subsidence, strength_loss=0.2).section
    shapes = [layer.shape for layer in damaged.layers]
    assert areas(damaged) == pytest.approx(areas(section), rel=0.002)
    assert shapely.union_all(shapes).area == pytest.approx(shapely.area(shapes).sum(), abs=0.01)
    # An overhang would show as a hollow, and as less soil than the surface has under it.
    assert not damaged.warnings
    assert np.trapezoid(*damaged.surface.T[::-1]) == pytest.approx(
        np.trapezoid(*section.surface.T[::-1]), rel=0.002
    )
    assert np.interp(entry + 0.5, *damaged.surface.T) < top
    assert slope_stability(damaged, "bishop").factor_of_safety > 0
