from dataclasses import replace
from pathlib import Path

import pytest

from talud import read_project
from talud.errors import InputError
from talud.section import CharacteristicPoints, Section, State, Stratum, layers_from_strata
from tests.groundwater.dikes import CLAY, DIKE, FILL, PEAT, SAND

POINTS = CharacteristicPoints(-21, -3, 3, 21)


def build(strata, **options):
    surface = [*DIKE, (100, 0)]
    return Section(layers_from_strata(surface, strata, points=POINTS, dike_soil=FILL, **options))


def column(section, x):
    levels, layers = section.geometry.column(x)
    return levels.round(6).tolist(), [section.layers[each].soil.name for each in layers]


def test_levels_and_lines():
    strata = [Stratum(CLAY, -1), Stratum(PEAT, [(0, -2), (40, -6)]), Stratum(SAND, -5)]
    section = build(strata, bottom=-20)
    assert column(section, 0) == ([6, -1, -2, -5, -20], ["fill", "clay", "peat", "sand"])
    assert column(section, 25) == ([0, -4.5, -5, -20], ["clay", "peat", "sand"])
    assert column(section, 80) == ([0, -6, -20], ["clay", "sand"])
    assert sum(shape.area for shape in section.shapes) == pytest.approx(160 * 20 + 24 * 6)


def test_soil_and_state_below_the_dike_reach_two_thirds_down_each_slope():
    pop = {"state": State("pop", 20), "state_below_dike": State("pop", 35)}
    firm = replace(CLAY, name="firm clay")
    section = build([Stratum(CLAY, 0, soil_below_dike=firm), Stratum(PEAT, -2, **pop)])
    found = [column(section, x)[1][1] for x in (-15.1, -14.9, 14.9, 15.1)]
    assert found == ["clay", "firm clay", "firm clay", "clay"]
    numbers = section.numbers()
    assert (numbers["peat.pop"], numbers["peat below the dike.pop"]) == (20, 35)


@pytest.mark.parametrize(
    ("strata", "options", "message"),
    [
        ([], {}, "no layers"),
        ([Stratum(CLAY, 0), Stratum(PEAT, -5), Stratum(SAND, -2)], {}, "'peat' has no thickness"),
        ([Stratum(CLAY, 50)], {}, "above the crest"),
        ([Stratum(CLAY, float("nan"))], {}, "layer 'clay'"),
        ([Stratum(CLAY, 0), Stratum(SAND, -5)], {"bottom": -4}, "under the last layer"),
    ],
)
def test_bad_strata(strata, options, message):
    with pytest.raises(InputError, match=message):
        build(strata, **options)


def test_too_many_vertices_are_refused_before_any_layer_is_cut(monkeypatch):
    monkeypatch.delattr("talud.section.strata.polygons")
    monkeypatch.delattr("talud.io.project.linked.link.thinned")
    surface = [[x / 500 - 40, x % 2 / 20] for x in range(50_001)]
    with pytest.raises(InputError, match="50,001 vertices"):
        layers_from_strata(surface, [], points=None, dike_soil=None)
    example = Path(__file__).parents[2] / "examples" / "river-dike.toml"
    with pytest.raises(InputError, match="surface: There are 50,001 vertices"):
        read_project(example, changes={"surface": surface})
