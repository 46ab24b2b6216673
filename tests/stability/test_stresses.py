"""Stresses, states and strengths at points, against sums that can be done by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from talud.section import (
    Layer,
    LineLoad,
    MohrCoulomb,
    PressureMesh,
    ReferenceLine,
    Section,
    Shansep,
    SigmaTauTable,
    Soil,
    State,
    StateLine,
    StateLineValue,
    SuTable,
    UniformLoad,
    WaterLines,
)
from talud.stability import slope_stability, stresses_at
from tests.stability.slopes import (
    CIRCLE,
    CLAY,
    FINE,
    GROUND,
    PLANES,
    SAND,
    SLOPE,
    box,
    factor,
    level,
    slope,
)

approx = pytest.approx
WET = WaterLines(level(0), unit_weight=10)
SHANSEP = Shansep(0.3, 0.8)


def at(section, x, z):
    return tuple(float(each[0]) for each in stresses_at(section, [(x, z)]))


def flat(water=WET, **options):
    return Section([Layer(CLAY, GROUND)], water, **options)


def slices(section):
    return slope_stability(section, CIRCLE).slices


def test_soil_weighs_less_above_the_phreatic_line_and_has_no_suction():
    layers = [Layer(replace(CLAY, unit_weight_above=12), GROUND)]
    section = Section(layers, WaterLines(level(-2), unit_weight=10))
    assert at(section, 0, -1) == approx((12, 0))
    assert at(section, 0, -5) == approx((24 + 48, 30))


def test_free_water_adds_to_both_stresses():
    assert at(flat(WaterLines(level(2), unit_weight=10)), 0, -1) == approx((36, 30))


def test_the_head_is_linear_between_reference_lines_and_capped_at_the_total_stress():
    lines = [ReferenceLine(level(-4), level(1), level(2)), ReferenceLine(level(-8), level(6))]
    section = flat(WaterLines(level(0), lines, unit_weight=10))
    pressures = [at(section, 0, z)[1] for z in (-2, -5, -8.5, -9.99)]
    assert pressures == approx([25, 80, 136, 159.84])


@pytest.mark.parametrize(("x", "added"), [(0, 20), (3.9, 20), (-3.9, 20), (4.1, 0)])
def test_a_uniform_load_spreads_with_depth(x, added):
    section = flat(loads=[UniformLoad(-1, 1, 80, spread=45)])
    assert at(section, x, -3) == approx((48 + added, 30))


@pytest.mark.parametrize(("degree", "excess"), [(0, 20), (0.25, 15), (1, 0)])
def test_an_unconsolidated_load_is_carried_by_the_water_below_the_phreatic_line(degree, excess):
    load = UniformLoad(-5, 5, 20, consolidation={"clay": degree})
    section = flat(WaterLines(level(-2), unit_weight=10), loads=[load])
    assert at(section, 0, -1) == approx((36, 0))
    assert at(section, 0, -3) == approx((68, 10 + excess))


@pytest.mark.parametrize("angle", [0, 30, -30])
def test_the_stress_under_a_line_load_adds_up_to_its_vertical_part(angle):
    section = flat(loads=[LineLoad((0, 0), 60, angle=angle, spread=25)])
    x, step = np.linspace(-20, 20, 8001, retstep=True)
    added = stresses_at(section, [(each, -4) for each in x])[0] - 64
    assert added.sum() * step == approx(60 * math.cos(math.radians(angle)), rel=0.005)
    assert np.sign(np.round(added @ x * step / 60, 1)) == np.sign(angle)


def test_fresh_fill_is_carried_by_the_water():
    filled = flat().with_elevation([(-5, 2), (5, 2)], SAND, consolidation={"clay": 0.4})
    assert at(filled, 0, -3) == approx((88, 30 + 0.6 * 40))
    assert at(filled, 0, 1) == approx((20, 0))
    assert at(filled, 6, -3) == approx((48, 30))


def test_an_excavation_fills_with_water_and_can_be_filled_again():
    dug = flat().with_excavation([(-4, 0), (-2, -2), (2, -2), (4, 0)])
    assert at(dug, 0, -3) == approx((20 + 16, 30))
    assert at(dug.with_elevation([(-4, 0), (4, 0)], SAND), 0, -3) == approx((40 + 16, 30))


def test_a_layer_inside_another_holds_whatever_their_order():
    layers = [Layer(CLAY, GROUND), Layer(SAND, box(-2, 2, -1, -3))]
    for each in (layers, layers[::-1]):
        assert at(Section(each), 0, -4)[0] == approx(2 * 16 + 2 * 20)


@pytest.mark.parametrize(
    ("state", "yield_stress"),
    [
        (None, lambda stress: stress),
        (State("pop", 15), lambda stress: stress + 15),
        (State("ocr", 1.5), lambda stress: 1.5 * stress),
        (State("yield_stress", 40), lambda stress: np.maximum(stress, 40)),
        # The effective stress at this point is 5 × 8 = 40 kPa.
        (State("ocr", 1.5, at=(30, -5)), lambda stress: stress + 20),
        (State("yield_stress", 65, at=(30, -5)), lambda stress: stress + 25),
    ],
)
def test_shansep_follows_the_state(state, yield_stress):
    found = slices(slope(SHANSEP, WET, state=state))
    stress = 18 * (found.top - found.z) - 10 * np.maximum(-found.z, 0)
    assert found.effective_stress == approx(stress)
    assert found.shear_strength == approx(0.3 * stress * (yield_stress(stress) / stress) ** 0.8)


@pytest.mark.parametrize("load", [5, 40])
def test_the_yield_stress_stays_and_rises_only_when_it_is_passed(load):
    daily = slope(SHANSEP, WET, state=State("pop", 15))
    loaded = daily.next_stage(loads=[UniformLoad(-40, 50, load)])
    unloaded, before = slices(loaded.next_stage(loads=[])), slices(daily).effective_stress
    assert unloaded.effective_stress == approx(before)
    assert unloaded.yield_stress == approx(before + max(load, 15))


def test_an_ocr_belongs_to_the_stage_that_gives_it():
    daily = slope(SHANSEP, WaterLines(level(-10)), state=State("ocr", 2))
    found = slices(daily.next_stage(water=WET))
    assert found.yield_stress == approx(2 * 18 * (found.top - found.z))


def test_a_new_state_replaces_the_history():
    old = slope(SHANSEP, WET, state=State("pop", 50))
    new = old.next_stage(layers=[replace(old.layers[0], state=State("pop", 5, name="new"))])
    assert slices(new).yield_stress == approx(slices(new).effective_stress + 5)


def test_soil_under_an_excavation_keeps_its_yield_stress():
    block = Layer(Soil("soil", 18, SHANSEP), box(-40, 50, 5, -10), state=State("pop", 10))
    found = slices(Section([block]).with_excavation([(0, 5), (10, 0), (50, 0)]))
    assert found.yield_stress == approx(18 * (5 - found.z) + 10)


def test_an_elevation_has_no_history_and_loads_the_soil_below():
    ground = Section([Layer(CLAY, GROUND, state=State("pop", 30))])
    found = slices(ground.with_elevation([(-40, 5), (0, 5), (10, 0)], CLAY))
    before = np.where(found.z < 0, 30 - 16 * found.z, 0)
    assert found.yield_stress == approx(np.maximum(before, 16 * (found.top - found.z)))


def test_pop_is_linear_along_state_lines_and_between_them():
    def line(z, pops):
        values = [StateLineValue(x, State("pop", p), State("pop", p)) for x, p in pops]
        return StateLine(level(z), values)

    lines = [line(0, [(5, 10), (15, 30)]), line(-10, [(0, 50)])]
    layers = [Layer(SAND, [(-40, 5), (0, 5), (10, 0), (-40, 0)]), Layer(CLAY, GROUND)]
    found = slices(Section(layers, state_lines=lines))
    top, clay = np.interp(found.x, [5, 15], [10, 30]), found.layer == 1
    pop = top + (50 - top) * found.z / -10
    assert (found.yield_stress - found.effective_stress)[clay] == approx(pop[clay])


def test_an_su_table_is_interpolated_and_constant_past_its_ends():
    rows = [(10, 8), (30, 20), (50, 24)]
    found = slices(slope(SuTable(rows, 0.8), WET))
    assert found.shear_strength == approx(np.interp(found.effective_stress, *np.transpose(rows)))


def test_a_straight_su_table_is_shansep_when_it_is_unloaded_too():
    sections = [
        slope(strength, WET, loads=[UniformLoad(-40, 50, 25)]).next_stage(loads=[])
        for strength in (SHANSEP, SuTable([(0, 0), (1000, 300)], 0.8))
    ]
    assert factor(sections[1]) == approx(factor(sections[0]))


@pytest.mark.parametrize("plane", PLANES.values(), ids=PLANES)
class TestEveryMethod:
    def test_a_straight_sigma_tau_table_is_mohr_coulomb(self, plane):
        table = SigmaTauTable([(0, 3), (1000, 3 + 1000 * math.tan(math.radians(25)))])
        expected = factor(slope(MohrCoulomb(3, 25), WET), plane)
        assert factor(slope(table, WET), plane) == approx(expected, rel=1e-4)

    def test_a_bent_sigma_tau_table_is_read_at_the_normal_stress(self, plane):
        rows = [(0, 1), (15, 13), (35, 20), (60, 23)]
        found = slope_stability(slope(SigmaTauTable(rows), WET), plane).slices
        pressed = found.normal_stress > 0
        expected = np.interp(found.normal_stress, *np.transpose(rows))
        assert found.shear_strength[pressed] == approx(expected[pressed], rel=1e-4)

    def test_dilatancy_scales_cohesion_and_friction(self, plane):
        phi, psi = math.radians(30), math.radians(10)
        k = math.cos(psi) / (1 - math.sin(psi) * math.sin(phi))
        classic = MohrCoulomb(k * 4 * math.cos(phi), math.degrees(math.atan(k * math.sin(phi))))
        assert factor(slope(MohrCoulomb(4, 30, 10)), plane) == approx(factor(slope(classic), plane))

    @pytest.mark.parametrize("z", [-1, 2, 7])
    def test_a_mesh_equals_the_lines_of_the_same_pressures(self, plane, z):
        corners = np.array([(x, each, 9.81 * (z - 0.02 * x - each)) for x, each in SLOPE])
        mesh = PressureMesh(corners[[[0, 1, 5], [1, 2, 5], [2, 4, 5], [2, 3, 4]]])
        lines = WaterLines([(-40, z + 0.8), (50, z - 1)])
        soil = MohrCoulomb(3, 25)
        expected = factor(slope(soil, lines), plane, slicing=FINE)
        assert factor(slope(soil, mesh), plane, slicing=FINE) == approx(expected, rel=1e-3)


def test_the_minimum_effective_stress_is_a_floor_for_friction():
    result = slope_stability(slope(MohrCoulomb(0, 30), minimum_effective_stress=30), CIRCLE)
    found, friction = result.slices, math.tan(math.radians(30))
    divisor = 1 - found.rise / found.width * friction / result.factor_of_safety
    expected, gentle = np.maximum(found.effective_stress, 30) * friction / divisor, found.x < 16
    assert found.effective_stress[gentle].min() < 30
    assert found.shear_strength[gentle] == approx(expected[gentle], rel=1e-4)


def test_strength_changes_at_the_phreatic_line():
    soil = Soil("soil", 18, MohrCoulomb(10, 0), strength_above=MohrCoulomb(25, 0))
    found = slices(Section([Layer(soil, SLOPE)], WaterLines(level(-1))))
    assert found.shear_strength == approx(np.where(found.z > -1, 25, 10))
