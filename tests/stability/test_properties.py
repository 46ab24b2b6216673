"""What must hold for any slope."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from talud.section import Layer
from talud.stability import AutomaticSearch, Circle, Constraints, UpliftVanPlane, slope_stability
from tests.stability.slopes import PLANES, box, dike, factor, moved, moved_plane

methods = pytest.mark.parametrize("method", PLANES)
strengths = st.fixed_dictionaries(
    {
        "cohesion": st.floats(0, 15),
        "friction": st.floats(15, 38),
        "ratio": st.floats(0.15, 0.5),
        "pop": st.floats(0, 50),
    }
)


@methods
@given(strengths, st.sampled_from([1, -1]), st.floats(-5e5, 5e5), st.floats(-500, 500))
def test_a_mirrored_or_shifted_section_has_the_same_factor(method, soil, sign, right, up):
    def move(x, z):
        return sign * x + right, z + up

    section, plane = dike(**soil), PLANES[method]
    other = slope_stability(moved(section, move), moved_plane(plane, move))
    assert other.factor_of_safety == pytest.approx(factor(section, plane), rel=1e-4)
    assert (other.exit[0] - other.entry[0]) * sign > 0


@methods
def test_the_search_finds_the_same_slide_to_the_left(method):
    right = slope_stability(dike(), AutomaticSearch(method, Constraints(min_depth=2)))
    mirrored = moved(dike(), lambda x, z: (-x, z))
    left = slope_stability(mirrored, AutomaticSearch(method, Constraints(min_depth=2)))
    assert left.factor_of_safety == pytest.approx(right.factor_of_safety, rel=0.005)
    assert left.exit[0] < left.entry[0]


@methods
@given(strengths, st.floats(0.05, 0.95), st.booleans())
def test_a_layer_split_in_two_has_the_same_factor(method, soil, share, upright):
    x, z = 20 * share, -4 * share
    parts = [box(-40, 50, 0, z), box(-40, 50, z, -10)]
    if upright:
        parts = [box(-40, x, 0, -10), box(x, 50, 0, -10)]

    def split(stage):
        body, ground = stage.layers
        layers = [body, *(Layer(ground.soil, each, state=ground.state) for each in parts)]
        return replace(stage, layers=layers, previous=stage.previous and split(stage.previous))

    whole, plane = dike(**soil), PLANES[method]
    assert factor(split(whole), plane) == pytest.approx(factor(whole, plane), rel=0.002)


@given(strengths, st.floats(7, 13), st.floats(6, 14), st.floats(-6, -1))
def test_uplift_van_with_one_centre_is_bishop(soil, x, z, lowest):
    section = dike(**soil)
    assert factor(section, UpliftVanPlane((x, z), (x, z), lowest)) == pytest.approx(
        factor(section, Circle((x, z), z - lowest)), rel=1e-3
    )


@methods
@pytest.mark.parametrize("name", ["cohesion", "friction", "ratio", "pop"])
@given(strengths, st.floats(1, 1.3))
def test_more_strength_never_lowers_the_factor(method, name, soil, gain):
    stronger, plane = soil | {name: soil[name] * gain}, PLANES[method]
    assert factor(dike(**stronger), plane) >= factor(dike(**soil), plane) * (1 - 1e-6)
