"""What a section accepts, refuses and warns about."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from talud.errors import InputError
from talud.probability import Lognormal
from talud.section import (
    Layer,
    LineLoad,
    MohrCoulomb,
    PressureMesh,
    Section,
    Shansep,
    SigmaTauTable,
    Soil,
    State,
    SuTable,
    UniformLoad,
    Values,
    WaterLines,
)
from talud.stability import Circle, Constraints, Slicing, stresses_at
from tests.stability.slopes import CLAY, GROUND, SAND, box

DOORS = [
    lambda n: MohrCoulomb(n, 30),
    lambda n: MohrCoulomb(1, n),
    lambda n: MohrCoulomb(1, 30, n),
    lambda n: Shansep(n, 0.8),
    lambda n: Shansep(0.3, n),
    lambda n: Shansep(Lognormal(0.3, n), 0.8),
    lambda n: SuTable([(0, 1), (10, n)]),
    lambda n: SigmaTauTable([(0, 1), (n, 5)]),
    lambda n: Soil("soil", n, CLAY.strength),
    lambda n: Soil("soil", 18, CLAY.strength, unit_weight_above=n),
    lambda n: State("pop", n),
    lambda n: State("ocr", 2, at=(0, n)),
    lambda n: Layer(CLAY, [(0, 0), (1, 0), (n, 1)]),
    lambda n: Layer(CLAY, GROUND, consolidation={"clay": n}),
    lambda n: UniformLoad(0, n, 10),
    lambda n: UniformLoad(0, 1, n),
    lambda n: UniformLoad(0, 1, 10, spread=n),
    lambda n: LineLoad((0, 0), 10, angle=n),
    lambda n: WaterLines([(0, n)]),
    lambda n: WaterLines(pore_pressure_ratio=n),
    lambda n: WaterLines(unit_weight=n),
    lambda n: PressureMesh([[(0, 0, 0), (1, 0, 0), (0, 1, n)]]),
    lambda n: Section([Layer(CLAY, GROUND)], minimum_effective_stress=n),
    lambda n: Section([Layer(CLAY, GROUND)], excavations=[[(0, 0), (1, n)]]),
    lambda n: Section([Layer(CLAY, GROUND)], forbidden_lines=[((0, 0), (1, n))]),
    lambda n: Circle((0, 0), n),
    lambda n: Constraints(min_depth=n),
    lambda n: Slicing(max_width=n),
]


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf, 1e9, -1e9])
def test_an_absurd_number_is_refused_at_every_door(number):
    for door in DOORS:
        with pytest.raises(InputError):
            door(number)


@pytest.mark.parametrize(
    ("layers", "cause"),
    [
        ([[(0, 0), (4, 4), (4, 0), (0, 4)]], r"layer 'clay'.*crosses itself near \(2.00, 2.00\)"),
        ([np.random.default_rng(0).uniform(0, 50, (20_000, 2))], "crosses itself"),
        ([[(0, 0), (1, 1), (2, 2)]], "no area"),
        ([box(0, 1, 1, 0), box(2, 3, 1, 0)], "no soil between x = 1 and 2"),
        ([box(n, n + 1, 1, 0) for n in range(1001)], "1,001 layers"),
        ([[(0, 0)] * 50_001], "50,001 vertices"),
        ([], "no layers"),
    ],
)
def test_a_bad_geometry_is_refused_with_its_cause(layers, cause):
    with pytest.raises(InputError, match=cause):
        _ = Section([Layer(CLAY, each) for each in layers]).geometry


def test_a_spike_is_dropped():
    spiked = Layer(CLAY, [(0, 0), (4, 0), (9, 0), (4, 0), (4, 2), (0, 2)])
    assert Section([spiked]).surface.tolist() == [[0, 2], [4, 2]]


@pytest.mark.parametrize(
    ("other", "warning"),
    [
        (box(-40, 50, 2, -1), "'sand' and 'clay' overlap"),
        (GROUND, "'sand' and 'clay' overlap"),
        (box(-40, 50, 2, 0.5), "hollow between x = -40.00 and 50.00"),
        (box(-40, 50, 2, -0.01), None),
        (box(0, 5, 0, -2), None),
    ],
)
def test_overlaps_and_hollows_are_said_but_lenses_and_slips_of_the_hand_are_not(other, warning):
    warnings = Section([Layer(CLAY, GROUND), Layer(SAND, other)]).next_stage().warnings
    assert [warning in each for each in warnings] == ([True] if warning else [])


corners = st.tuples(st.integers(-30, 40), st.integers(-9, 6))
triangles = st.lists(corners, min_size=3, max_size=3).filter(lambda p: shapely.Polygon(p).area > 20)


@given(st.lists(triangles, max_size=4))
def test_the_weight_on_the_bottom_is_that_of_the_smallest_layer_at_each_point(polygons):
    shapes = sorted(map(shapely.Polygon, [GROUND, *polygons]), key=lambda each: -each.area)
    soils = [Soil(f"soil {n}", 10 + 2 * n, CLAY.strength) for n in range(len(shapes))]
    layers = [Layer(s, p.exterior.coords) for s, p in zip(soils, shapes, strict=True)]
    x, (z, step) = np.arange(-30.37, 40, 3), np.linspace(-9.9, 6, 16_000, retstep=True)
    weights = np.zeros((len(x), len(z)))
    for soil, shape in zip(soils, shapes, strict=True):
        weights[shapely.contains_xy(shape, x[:, None], z)] = soil.unit_weight
    total, _ = stresses_at(Section(layers), [(each, -9.9) for each in x])
    assert total == pytest.approx(weights.sum(axis=1) * step, abs=0.5)


def test_characteristic_values_are_low_for_a_strength_and_high_for_a_load():
    soil = Soil("clay", Lognormal(16, 1), Shansep(Lognormal(0.3, 0.05), 0.8))
    load = UniformLoad(0, 1, Lognormal(10, 2), name="lorry")
    numbers = Section([Layer(soil, GROUND)], loads=[load]).numbers(Values.CHARACTERISTIC)
    assert numbers["clay.strength_ratio"] == pytest.approx(0.22539, abs=1e-4)
    assert numbers["lorry.magnitude"] == pytest.approx(13.582, abs=1e-3)
    assert numbers["clay.unit_weight"] == 16


def test_names_must_be_known_and_mean_one_thing():
    with pytest.raises(InputError, match="Did you mean 'clay'"):
        Section([Layer(CLAY, GROUND)], loads=[UniformLoad(0, 1, 5, consolidation={"cley": 0})])
    twin = Layer(Soil("clay", 17, CLAY.strength), box(0, 5, 2, 0))
    with pytest.raises(InputError, match="two different values"):
        Section([Layer(CLAY, GROUND), twin]).numbers()
