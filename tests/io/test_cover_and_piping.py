import math
from pathlib import Path

import pytest

from talud.errors import InputError
from talud.io.cover_table import read_cover_table
from talud.io.project import read_project
from talud.probability import Normal

EXAMPLES = Path(__file__).parents[2] / "examples"
SOIL = "[cover]\nthickness = 0.8\nunit_weight = 17\nfriction_angle = 28\ncohesion = 5\n"
SURFACE = "surface = [[-50, 0], [-18, 0], [-3, 5], [3, 5], [15.5, 0], [60, 0]]\n"
PIPING = """[piping]
seepage_length = 80
aquifer_thickness = 20
permeability = 3e-4
d70 = 2.5e-4
exit_level = { mean = -0.5, std = 0.1 }
blanket_thickness = 3
blanket_unit_weight = 16
damping = 0.7
"""
HEADER = "thickness_m,friction_angle_deg,cohesion_kpa,unit_weight_saturated_kn_m3"


@pytest.fixture
def read(tmp_path):
    def project(text, start="format = 1\n"):
        (tmp_path / "dike.toml").write_text(start + text, encoding="utf-8")
        return read_project(tmp_path / "dike.toml")

    return project


@pytest.mark.parametrize(
    "slope", ['slope = "1:2.5"', 'slope = "1 : 2,5"', "slope = 2.5", "slope_angle = 21.80141"]
)
def test_ways_to_give_the_slope(read, slope):
    assert read(SOIL + slope).cover.slope_angle == pytest.approx(math.degrees(math.atan(0.4)))


def test_slope_and_crest_come_from_a_surface_without_soils(read, tmp_path):
    (tmp_path / "ffq.txt").write_text("3\n4.0 1e-2\n5.0 1e-3\n6.0 1e-4\n", encoding="utf-8")
    project = read(SURFACE + SOIL + 'load_levels = "ffq.txt"')
    assert project.cover.slope_angle == pytest.approx(21.8, abs=0.1)
    assert project.cover.slope_length == pytest.approx(math.hypot(12.5, 5), abs=0.2)
    assert project.cover.overtopping_probability == pytest.approx(-math.expm1(-1e-3))
    assert project.warnings == ()
    assert (
        "extrapolated"
        in read(SURFACE + SOIL + 'load_levels = "ffq.txt"\ncrest_level = 7').warnings[0]
    )


def test_a_steeper_stretch_is_pointed_out(read):
    broken = SURFACE.replace("[15.5, 0]", "[7, 3], [19, 0]")
    assert "slope_angle = 26.6" in read(broken + SOIL).warnings[0]


def test_one_file_holds_all_three_mechanisms(read):
    dike = (EXAMPLES / "river-dike.toml").read_text(encoding="utf-8")
    project = read(dike + "piping = { leakage_length = 200 }\n" + SOIL + PIPING, start="")
    assert len(project.scenarios) == 2
    assert project.cover.slope_angle == pytest.approx(math.degrees(math.atan(1 / 3)), abs=0.2)
    first, second = project.piping
    assert (first.name, first.probability, first.damping) == ("clay", pytest.approx(0.7), 0.7)
    assert (second.damping, second.leakage_length) == (None, 200)


def test_a_level_is_normal_by_default(read):
    [path] = read(PIPING).piping
    assert path.exit_level == Normal(-0.5, 0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOIL, "cover: the slope is missing"),
        (SOIL + "slope = 18.4", "cover: slope: a slope of 1:18.4"),
        (SOIL + 'slope = "steep"', "is not a slope"),
        (SOIL + "slope_angle = 3", "looks like a ratio"),
        (SOIL + "slope = 3\nslope_angle = 18", "exclude each other"),
        (SOIL + "slope = 3\ncrest_level = 5", "no effect without load_levels"),
        (SOIL + 'slope = 3\nload_levels = "a.txt"', "needs the crest"),
        ("traffic = true\n" + SOIL + "slope = 3", "traffic has no effect"),
        (PIPING.replace("2.5e-4", "0.25"), "piping: d70 is 0.25"),
        (PIPING.replace("d70 = 2.5e-4", ""), "'d70' is missing"),
        (PIPING + "dampng = 1", "Did you mean 'damping'"),
        (PIPING + "[water]\npolder_level = 0", "water: polder_level has no effect"),
        (PIPING + "[[subsoils]]\npiping = { d70 = 3e-4 }\n" * 2, "sum to 2"),
        (PIPING + "[[subsoils]]\npiping = { d70 = 3 }", r"subsoils\[1\]: d70"),
        (PIPING + '[[subsoils]]\nname = "a"', "no layers and no piping"),
        (SURFACE, "'soils' is missing"),
    ],
)
def test_bad_project_files(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_table_with_ratios_and_options(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text(
        f"{HEADER},slope_ratio,sand_below,clay_class\n1,30,5,18,3,Yes,1\n1,30,5,18,2,,\n", "utf-8"
    )
    first, second = read_cover_table(path, overtopping_probability=0.01).covers
    assert (first.name, first.sand_below, first.clay_class) == ("case 1", True, 1)
    assert first.slope_angle == pytest.approx(18.435, abs=1e-3)
    assert (second.sand_below, second.overtopping_probability) == (False, 0.01)


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("slope_deg", "3", "row 2: the slope is 3 degrees"),
        ("slope_ratio", "18.4", "row 2: a slope of 1:18.4"),
        ("slope_deg", "", "give the slope once"),
        ("slope_deg,sand_below", "20,maybe", "column sand_below"),
    ],
)
def test_bad_tables(tmp_path, columns, cells, message):
    path = tmp_path / "cases.csv"
    path.write_text(f"{HEADER},{columns}\n1,30,5,18,{cells}\n", encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_cover_table(path)
