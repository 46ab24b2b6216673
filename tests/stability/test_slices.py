"""F must not depend on the side from which a plane is cut, nor on where its slices fall."""

import numpy as np
import pytest

from talud.section import Layer, Section, Shansep, Soil, State, WaterLines
from talud.stability import Circle, Polyline, Slicing, UpliftVanPlane, slope_stability
from tests.stability.slopes import box, factor, level, moved, moved_plane

approx = pytest.approx


def peat_on_clay():
    """With a ditch. The strength of the one with the POP of the other is unlike either."""
    top = [
        (-40, 0),
        (-6, 0),
        (-2, 2),
        (2, 2),
        (20, 0),
        (23, 0),
        (24, -1),
        (25, -1),
        (26, 0),
        (50, 0),
    ]
    peat, clay = Soil("peat", 12, Shansep(0.5, 0.9)), Soil("clay", 16, Shansep(0.2, 0.9))
    layers = [
        Layer(peat, [*top, (50, -2.7), (-40, -2.7)], state=State("pop", 5)),
        Layer(clay, box(-40, 50, -2.7, -10), state=State("pop", 30)),
    ]
    return Section(layers, WaterLines(level(-0.5))).next_stage(water=WaterLines(level(-0.4)))


@pytest.mark.parametrize("seed", range(12))
def test_a_base_on_a_boundary_has_the_state_of_its_own_soil(seed):
    rng, section = np.random.default_rng(seed), peat_on_clay()
    active, passive = rng.uniform((5, 3), (9, 9)), rng.uniform((15, 0.5), (22, 3))
    dipping = Circle((9, 6), 8.7 + rng.uniform(0, 0.01))
    for plane in (UpliftVanPlane(active, passive, -2.7), dipping):
        found = []
        for side in (1, -1):

            def move(x, z, side=side):
                return side * x, z

            found.append(slope_stability(moved(section, move), moved_plane(plane, move)))
            slices = found[-1].slices
            pop = slices.yield_stress - slices.effective_stress
            assert pop == approx(np.where(slices.layer == 0, 5, 30), abs=1.01)
        assert found[0].factor_of_safety == approx(found[1].factor_of_safety, rel=1e-3)


@pytest.mark.parametrize("sinks", [-3e-7, -1e-7, 0, 1e-7, 1.5e-7, 3e-7, 1e-5])
def test_so_has_a_base_that_sinks_through_it_by_a_hair(sinks):
    plane = Polyline([(-1, 2), (5, -2.7 + sinks), (19, -2.7 - sinks), (22.5, 0)])
    slices = slope_stability(peat_on_clay(), plane).slices
    pop = slices.yield_stress - slices.effective_stress
    assert pop == approx(np.where(slices.layer == 0, 5, 30), abs=1.01)


def test_the_upright_end_of_a_small_arc_gives_no_teeth():
    section = peat_on_clay()
    planes = [UpliftVanPlane((8, 6), (x, -0.85), -2.69) for x in np.linspace(22.4, 23.2, 30)]
    fine = Slicing(max_width=0.02)
    errors = [factor(section, each) / factor(section, each, slicing=fine) - 1 for each in planes]
    assert np.ptp(errors) < 0.002
    assert np.abs(errors).max() < 0.005
