"""What we write is what D-Stability draws: GEOLib finds it valid, and it has the same factor."""

from itertools import combinations, pairwise
from pathlib import Path

import pytest
import shapely

from talud.io.convert import convert
from talud.io.project import read_project
from talud.io.stix import read_stix
from talud.io.stix.project import stix_project
from talud.io.stix.writer import write_stix
from talud.section import Layer, MohrCoulomb, Section, Shansep, Soil, State, WaterLines
from talud.stability import slope_stability
from talud.stability.settings import D_STABILITY_SLICING
from tests.stix_files import CIRCLE, assert_valid, codes, documents, small_section, small_stix

EXAMPLES = Path(__file__).parents[3] / "examples"
SAND, CLAY = Soil("sand", 19, MohrCoulomb(1, 32)), Soil("clay", 16, Shansep(0.3, 0.9))
INSERTS = {
    "sunken": [(-10, -1), (10, -1), (10, 0), (-10, 0)],
    "lens": [(9, -2), (14, -2.5), (17, -1), (12, -0.5)],
    "wall": [(12, -8), (13, -8), (13, 0), (12, 0)],
    "twin": [(-15, 0), (15, 0), (3, 4), (-3, 4)],
}


def factor(section):
    return slope_stability(section, CIRCLE, slicing=D_STABILITY_SLICING).factor_of_safety


@pytest.mark.parametrize("insert", INSERTS)
@pytest.mark.parametrize(
    "state",
    [State("pop", 20), State("ocr", 1.8, at=(30, -4)), State("yield_stress", 60, at=(30, -4))],
)
def test_overlaps_are_resolved_with_the_same_factor(tmp_path, insert, state):
    layers = [
        Layer(CLAY, [(-40, -8), (50, -8), (50, 0), (-40, 0)], state=state),
        Layer(SAND, INSERTS["twin"], consolidation={"clay": 0.5}),
        Layer(Soil("other", 17, MohrCoulomb(3, 25)), INSERTS[insert]),
    ]
    section = Section(layers, small_section().water)
    path = small_stix(tmp_path / "a.stix", [section])
    again = read_stix(path).default().load().section
    assert factor(again) == pytest.approx(factor(section), rel=1e-6)
    assert again.warnings == ()
    shapes = [shapely.Polygon(layer.polygon) for layer in again.layers]
    assert all(one.intersection(other).area < 1e-9 for one, other in combinations(shapes, 2))
    stated = [(s, each.state) for s, each in zip(shapes, again.layers, strict=True) if each.state]
    assert all(shape.contains(shapely.Point(state.at)) for shape, state in stated)
    assert_valid(path)


def test_a_fill_in_pieces_does_not_load_itself(tmp_path):
    dike, ground = small_section().layers
    fill = Layer(SAND, dike.polygon, consolidation={"sand": 0, "clay": 0.3})
    lens = Layer(ground.soil, [(2, 0.5), (5, 0.5), (5, 1), (2, 1)])
    section = Section([fill, ground, lens], small_section().water)
    again = read_stix(small_stix(tmp_path / "a.stix", [section])).default().load().section
    assert len(again.layers) > 3
    assert factor(again) == pytest.approx(factor(section), rel=1e-6)


def test_an_upward_step_is_written_a_millimetre_wide(tmp_path):
    line = [(-40, -3), (12, -3), (12, -2), (12, -1), (12.001, -0.5), (30, 0), (30, -1), (50, -1)]
    section = small_section().changed(water=WaterLines(line))
    path = small_stix(tmp_path / "a.stix", [section])
    (written,) = documents(path)["waternets/waternets_1.json"]["HeadLines"]
    xs = [each["X"] for each in written["Points"]]
    assert [b - a for a, b in pairwise(xs[1:5])] == pytest.approx([0.001] * 3)
    assert xs[5:] == [30, 30, 50]
    again = read_stix(path).default().load()
    assert again.warnings == ()
    assert factor(again.section) == pytest.approx(factor(section), rel=1e-3)


@pytest.mark.parametrize("name", ["river-dike", "peat-dike", "sand-dike", "successive-slides"])
def test_an_example_is_valid_and_its_settings_reproduce_its_water(tmp_path, name):
    write_stix(tmp_path / "a.stix", read_project(EXAMPLES / f"{name}.toml"))
    project = stix_project(read_stix(tmp_path / "a.stix"))
    assert project.scenarios[0].following is not None
    assert "settings-differ" not in codes(project.warnings)
    assert_valid(tmp_path / "a.stix")


def test_the_example_that_we_ship_is_valid():
    assert_valid(EXAMPLES / "river-dike.stix")


def test_the_shared_dikes_are_valid(shared, tmp_path):
    paths = [*sorted((shared / "dikes").glob("*.toml")), shared / "cases/stix/overlap.toml"]
    for path in paths:
        convert(path, tmp_path / "a.stix")
        assert_valid(tmp_path / "a.stix")
    assert len(paths) > 10
