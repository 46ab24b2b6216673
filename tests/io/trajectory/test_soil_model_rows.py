"""Rows whose subsoils come from a .soil file give what the project file gives."""

import pytest

from talud.errors import InputError
from talud.io.project import read_project
from talud.io.trajectory import read_trajectory
from talud.studies.assessment import assess
from tests.io.project.test_soil_model import DIKE, PIPING
from tests.soil_files import write_soil
from tests.trajectories import assessed, named, row, write

SLOPE = "inner-slope"
SURFACE = [(-60, 0), (-21, 0), (-3, 6), (3, 6), (21, 0), (90, 0)]
PROFILES = """[profiles]
surface_lines = "lines.csv"
subsoils = { file = "sos.soil", soils = { H_Vhv_v = "Peat" } }
soils = "soils.csv"
dike_soil = "fill"
[profiles.water]
dike_type = "clay-on-clay"
mean_level = 0.5
polder_level = -0.5
aquifer = { outer_leakage_length = 100, inner_leakage_length = 200 }
"""
SOILS = """soil,unit_weight,cohesion,friction_angle,default
fill,18,2,30,
peat,11,,,veen kleiig
unused,x,,,
"""


@pytest.fixture
def folder(tmp_path):
    write_soil(tmp_path / "sos.soil")
    (tmp_path / "soils.csv").write_text(SOILS)
    lines = [
        ";".join([name, *(f"{150_000 + x};{north};{z}" for x, z in SURFACE)])
        for name, north in (("south", 420_500), ("north", 422_000))
    ]
    (tmp_path / "lines.csv").write_text("\n".join(["LOCATIONID;X1;Y1;Z1", *lines]))
    (tmp_path / "dike.toml").write_text(DIKE.replace(", decimation_height = 0.5", ""))
    return tmp_path


def test_a_row_names_its_segment_or_lies_on_it(folder):
    rows = [
        row("named", 0, 300, SLOPE, profile="south", subsoil=38001, design_level=5),
        row("crossed", 300, 600, SLOPE, profile="south", design_level=5),
        row("other", 600, 1000, SLOPE, profile="north", design_level=5),
    ]
    result = assessed(folder, rows, PROFILES)
    project = read_project(folder / "dike.toml")
    expected = assess(project).semi_probabilistic
    first, crossed, other = (named(result, each["section"]) for each in rows)
    assert first.reliability_index == pytest.approx(expected.reliability_index, abs=0.02)
    assert crossed.reliability_index == first.reliability_index
    peat = expected.scenarios[1].factor_of_safety
    assert other.scenarios[0].factor_of_safety == pytest.approx(peat, rel=0.003)
    said = {each.key: each.message for each in other.assumptions}
    assert "'38002', which the surveyed line crosses" in said["subsoils.segment"]
    assert "H_Rk_k" in said["subsoils.soils"]


def test_a_wrong_segment_fails_its_section_alone(folder):
    rows = [
        row("good", 0, 500, SLOPE, profile="south", design_level=5),
        row("bad", 500, 1000, SLOPE, profile="south", subsoil=38010, design_level=5),
    ]
    result = assessed(folder, rows, PROFILES)
    assert named(result, "good").status == "ok"
    assert "column subsoil: sos.soil: segment: there is no segment" in named(result, "bad").message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"Peat"', '"turf"', "subsoils: soils.H_Vhv_v: there is no soil 'turf'"),
        ('soils = "soils.csv"', 'layers = "layers.csv"', "exclude each other"),
        ("subsoils = {", "# {", "'layers' is missing"),
    ],
)
def test_a_mistake_in_the_link(folder, old, new, message):
    rows = [row("a", 0, 1000, SLOPE, profile="south", design_level=5)]
    with pytest.raises(InputError, match=message):
        read_trajectory(write(folder, rows, PROFILES.replace(old, new)))


def test_a_project_file_with_a_link_gives_all_its_mechanisms(folder):
    with (folder / "dike.toml").open("a") as file:
        file.write(PIPING)
    result = assessed(folder, [row(mechanism="", file="dike.toml")])
    assert {(each.mechanism, each.status) for each in result.sections} == {
        (SLOPE, "ok"),
        ("piping", "ok"),
    }
    assert "piping.subsoils" in {each.key for each in named(result, "a", "piping").assumptions}
