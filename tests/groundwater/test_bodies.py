"""Which sand is the aquifer, and which soil is hydrostatic."""

import numpy as np
import pytest

from talud import (
    Aquifer,
    CharacteristicPoints,
    Circle,
    Layer,
    Section,
    State,
    Stratum,
    layers_from_strata,
    slope_stability,
)
from talud.notices import code_of
from talud.section.lines import level_at
from tests.groundwater.dikes import CLAY, DIKE, FILL, PEAT, SAND, dike, seepage
from tests.groundwater.files import plain, section_of, tops

POINTS = CharacteristicPoints(-21, -3, 3, 21)
X = np.array([-50.0, 0.0, 30.0, 90.0])


def ground(strata, body=FILL, surface=(*DIKE, (100, 0))):
    strata = [Stratum(soil, top) for soil, top in strata]
    return Section(layers_from_strata(surface, strata, points=POINTS, dike_soil=body))


def aquifer_top(section, dike_type="clay-on-clay", **options):
    lines = seepage(POINTS, dike_type, **options).lines(section)
    return level_at(lines.reference_lines[-1].points, X).tolist()


def box(left, right, top, base):
    return [(left, base), (left, top), (right, top), (right, base)]


def test_of_two_sands_the_upper_is_the_aquifer_and_the_model_says_so(tmp_path):
    layers = tops(("clay", 0), ("sand", -3), ("clay", -4), ("sand", -8))
    both = section_of(plain(layers=layers), tmp_path)
    [body] = both.water.aquifer_bodies(both)
    assert (body.name, body.x, body.top, body.base, body.others) == ("sand", 20, -3, -4, (-8,))

    layers[1]["name"] = "upper"
    named = plain(layers=layers)
    named["water"]["aquifer"]["layer"] = "upper"
    named = section_of(named, tmp_path)
    assert named.water.aquifer_bodies(named)[0].others == ()
    assert both.water.lines(both) == named.water.lines(named)


def test_a_sand_dike_of_the_same_soil_is_no_aquifer():
    assert aquifer_top(ground([(CLAY, 0), (SAND, -4)], SAND), "sand-on-clay") == [-4] * 4


def test_a_sand_cover_is_no_aquifer_though_the_dike_lies_on_it():
    assert aquifer_top(ground([(SAND, 0), (CLAY, -1), (SAND, -5)])) == [-5] * 4


def test_under_a_dike_on_sand_the_aquifer_is_at_the_surface():
    assert aquifer_top(ground([(SAND, 0), (CLAY, -6), (SAND, -7)]), "clay-on-sand") == [0] * 4


def test_a_sand_dike_that_reaches_the_aquifer_through_a_gap_stays_apart_beside_it():
    layers = [
        Layer(SAND, DIKE[1:]),
        Layer(SAND, box(-60, 100, 0, -14)),
        Layer(CLAY, box(-60, 5, 0, -4)),
        Layer(CLAY, box(7, 100, 0, -4)),
    ]
    assert aquifer_top(Section(layers), "sand-on-clay") == [-4] * 4


def test_a_local_lens_in_the_aquifer_changes_nothing():
    section = ground([(CLAY, 0), (SAND, -4)])
    lens = section.changed(layers=[*section.layers, Layer(CLAY, box(-10, 40, -6, -7))])
    assert aquifer_top(lens) == [-4] * 4


def test_an_aquifer_that_a_ditch_cuts_into_stays_the_aquifer():
    section, points = dike(((CLAY, 0), (SAND, -0.8), (PEAT, -5), (SAND, -6)))
    line = seepage(points).lines(section).reference_lines[-1].points
    assert level_at(line, [0, 29, 60]) == pytest.approx([-0.8, -1, -0.8])


def test_an_upper_sand_that_ends_is_not_swapped_for_a_deeper_one():
    section = ground([(CLAY, 0), (SAND, -9)])
    section = section.changed(layers=[*section.layers, Layer(SAND, box(-60, 50, -3, -5))])
    assert aquifer_top(section) == [-3] * 4
    assert [code_of(each) for each in seepage(POINTS).lines(section).warnings] == ["aquifer-absent"]


def test_two_aquifers_of_one_soil_are_the_upper_two():
    strata = [(CLAY, 0), (SAND, -3), (PEAT, -4), (SAND, -9), (CLAY, -15), (SAND, -16)]
    model = seepage(POINTS, intermediate_aquifer=Aquifer("sand", 50, 50))
    bodies = model.aquifer_bodies(ground(strata, SAND))
    assert [(each.top, each.base) for each in bodies] == [(-9, -15), (-3, -4)]


def hydrostatic_base(section, x):
    return level_at(seepage(POINTS).lines(section).reference_lines[0].points, x)


def test_a_hollow_far_in_the_foreland_does_not_deepen_the_hydrostatic_zone():
    strata = [(CLAY, 0), (PEAT, -2), (CLAY, -5), (SAND, -8)]
    river = ground(strata, surface=[(-150, -6), (-120, -6), (-100, 0), *DIKE, (100, 0)])
    assert hydrostatic_base(river, X) == pytest.approx([-2] * 4)
    assert river.geometry.bottom[:, 1] == pytest.approx(-18)


def test_a_dike_of_the_soil_of_its_blanket_is_hydrostatic_however_it_is_drawn():
    outline = [(-60, -4), *DIKE, (100, 0), (100, -4)]
    whole = Section([Layer(CLAY, outline), Layer(SAND, box(-60, 100, -4, -14))])
    for section in (whole, ground([(CLAY, 0), (SAND, -4)], CLAY)):
        assert hydrostatic_base(section, np.linspace(-60, 100, 33)) == pytest.approx(0, abs=1e-9)


def test_polygons_of_one_soil_are_sliced_as_one():
    pop, sand = State("pop", 20), Layer(SAND, box(-60, 100, -4, -14))
    whole = [box(-60, 100, 0, -4)]
    parts = [
        [(-60, -4), (-60, 0), (17.3, 0), (9.1, -4)],
        [(9.1, -4), (17.3, 0), (100, 0), (100, -4)],
    ]
    found = []
    for outlines in (whole, parts):
        clay = [Layer(CLAY, each, state=pop) for each in outlines]
        section = Section([Layer(FILL, DIKE[1:]), *clay, sand], seepage(POINTS))
        found.append(slope_stability(section, Circle((13, 10), 13.3)))
    assert found[1].slices.x == pytest.approx(found[0].slices.x)
    assert found[1].factor_of_safety == pytest.approx(found[0].factor_of_safety, rel=1e-9)


def test_touching_layers_that_give_the_same_state_have_one_variable(tmp_path):
    pop = {"pop": {"mean": 25, "std": 8}}
    layers = tops(("clay", 0), ("clay", -1), ("peat", -2), ("clay", -4), ("sand", -6))
    layers = [each | pop if each["soil"] == "clay" else each for each in layers]
    pair = [{"between": ["clay, layer 2.pop", "peat.pop"], "value": 0.5}]
    section = section_of(plain(layers=layers, correlations=pair), tmp_path)
    names = [name for name in section.parameters if "layer" in name]
    assert names == ["clay, layer 1.pop", "clay, layer 4.pop"]
    assert section.correlations == {("clay, layer 1.pop", "peat.pop"): 0.5}
    assert section.geometry.column(40)[0][:3].tolist() == [0, -2, -4]


def test_the_bands_of_a_name_from_the_deepest_up():
    section, sand = ground([(CLAY, 0), (SAND, -3), (PEAT, -4), (SAND, -9)]), Aquifer("sand")
    deep, _ = sand.bands(section)
    levels = [set(section.geometry.top[each]) for each in (deep, *sand.bands(section, above=deep))]
    assert levels == [{-9}, {-3}, {-4}]
