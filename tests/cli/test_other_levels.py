"""What cannot follow another norm, a shift or a replaced level says so."""

import pytest

import talud as api
from talud.io.trajectory import read_trajectory
from talud.notices import code_of
from tests.trajectories import assessed, example_profiles, replace_in, row, write

DRAWN = """
format = 1
requirement = { norm = "1/3000", trajectory_length = 24500 }
surface = [[-60, 0], [-21, 0], [-3, 6], [3, 6], [27, 0], [90, 0]]
dike_soil = "clay"
layers = [{ soil = "clay", top = 0 }]
soils.clay = { unit_weight = 18, cohesion = 5, friction_angle = 28 }
[water]
level = { design = 4.5, decimation_height = 0.6 }
phreatic = [[-60, 4.5], [-7.5, 4.5], [3, 3.8], [27, 0], [90, -0.5]]
"""
PIPING = """
[piping]
seepage_length = 90
exit_level = 0.5
aquifer_thickness = 25
permeability = 3e-4
d70 = 2.6e-4
blanket_thickness = 4.5
blanket_unit_weight = 17.0
leakage_length = 250
"""
SLOPE = "inner-slope"


def warned(warnings, code):
    return [each for each in warnings if code_of(each) == code]


@pytest.fixture
def drawn(tmp_path):
    (tmp_path / "drawn.toml").write_text(DRAWN, encoding="utf-8")
    return tmp_path / "drawn.toml"


@pytest.mark.parametrize(
    "changes", [{"norm": "1/30000"}, {"river_shift": 0.6}, {"water.level.design": 5.1}]
)
def test_lines_that_are_drawn_for_another_level(drawn, changes):
    assert not warned(api.read_project(drawn).warnings, "drawn-level-differs")
    (only,) = warned(api.read_project(drawn, changes=changes).warnings, "drawn-level-differs")
    assert "at 4.50 m" in only
    assert "is 5.10 m" in only


def test_piping_follows_another_norm_beside_a_drawn_slope(drawn):
    project = api.read_project(drawn, norm="1/30000", text=DRAWN + PIPING)
    assert project.design_water_level() == pytest.approx(4.5 + 0.6, abs=1e-3)
    assert warned(project.warnings, "drawn-level-differs")


@pytest.mark.parametrize(("level", "count"), [(4.5, 0), (5.1, 1)])
def test_the_level_of_a_row_is_compared_with_the_lines(drawn, level, count):
    replace_in(drawn, "design = 4.5", "design = 5.1")
    rows = [row(mechanism=SLOPE, file=drawn.name, design_level=level)]
    (section,) = assessed(drawn.parent, rows).sections
    assert len(warned(section.warnings, "drawn-level-differs")) == count


def test_a_shift_that_is_replaced_with_its_level(talud, drawn):
    replace_in(drawn, "design = 4.5", "shift = 0.7, design = 3.8")
    rows = [row(mechanism=SLOPE, file=drawn.name, design_level=4.5)]
    (section,) = assessed(drawn.parent, rows).sections
    assert "shift does not count, as the level comes from the row" in " ".join(section.warnings)
    ran = talud("assess", drawn, "--design-level", 4.5, "--decimation-height", 0.6, "--json")
    assert "shift does not count, as the level comes from the options" in ran.out


@pytest.mark.parametrize(
    "given", ["overtopping_probability = 1e-4", 'load_levels = "levels.csv"'], ids=lambda it: it[:4]
)
def test_the_overtopping_of_a_cover_does_not_follow_a_shift(tmp_path, given):
    example_profiles(tmp_path)
    replace_in(
        path := tmp_path / "trajectory/village.toml", "overtopping_probability = 1e-4", given
    )
    assert not warned(api.read_project(path).warnings, "shift-not-followed")
    shifted = api.read_project(path, changes={"river_shift": 0.5})
    assert warned(shifted.warnings, "shift-not-followed") == [
        f"cover.{given.split()[0]} does not follow water.level.shift."
    ]


def profile_row(name="a", start=0, end=1000, **cells):
    return row(name, start, end, SLOPE, profile="DP012", subsoil="clay", **cells)


def test_the_shift_of_the_profiles_raises_the_level_of_a_row(tmp_path):
    tail = example_profiles(tmp_path)
    shifted, raised, plain = (
        assessed(tmp_path, [profile_row(design_level=level)], tail + more).failure_probability
        for level, more in ((4.0, "level.shift = 0.5"), (4.5, ""), (4.0, ""))
    )
    assert shifted == raised > plain


@pytest.mark.parametrize(
    ("key", "value", "cells"),
    [
        ("water.level", 5.0, {"design_level": 4.5}),
        ("water.level.design", 5.0, {"water_levels": "trajectory/levels.csv"}),
        ("water.polder_level", 0.2, {"polder_level": 0.1}),
        ("water.aquifer.inner_leakage_length", 300, {"inner_leakage_length": 200}),
        ("dike_soil", "dike clay", {"dike_soil": "dike clay"}),
    ],
)
def test_a_key_of_the_profiles_that_every_row_replaces(tmp_path, key, value, cells):
    tail = example_profiles(tmp_path)
    for other, count in ((cells, 1), ({}, 0)):
        rows = [profile_row("a", 0, 500, **cells), profile_row("b", 500, 1000, **other)]
        read = read_trajectory(write(tmp_path, rows, tail), changes={f"profiles.{key}": value})
        assert sum(f"profiles.{key} has no effect" in each for each in read.warnings) == count


def test_another_lower_limit_says_that_it_changes_the_river(talud, tmp_path):
    file = write(tmp_path, [row(probability=1e-6)])
    assert "river changes" not in talud("trajectory", file).err
    assert "river changes" in talud("trajectory", file, "--set", "lower_limit=1/10000").err


def test_a_sweep_of_the_norm_needs_a_river_that_is_tied_to_one(drawn):
    replace_in(drawn, 'norm = "1/3000", ', "")
    norms = {"norm": ["1/300", "1/30000"]}
    with pytest.raises(api.InputError, match="each norm would get another river"):
        api.sweep(drawn, norms, workers=1)
    tied = api.sweep(drawn, norms, changes={"water.level.exceedance": "1/3000"}, workers=1)
    assert [each.error for each in tied.results] == [None, None]


def test_every_drawn_scenario_is_compared_with_a_level_from_elsewhere(talud, drawn):
    low = "phreatic = [[-60, 3], [-12, 3], [3, 2], [27, 0], [90, -0.5]]"
    scenario = "[[water.scenarios]]\nprobability = 0.5\n"
    drawn.write_text(DRAWN + 2 * scenario + low, encoding="utf-8")
    rows = [row(mechanism=SLOPE, file=drawn.name, design_level=4.5)]
    (section,) = assessed(drawn.parent, rows).sections
    (only,) = warned(section.warnings, "drawn-level-differs")
    assert "at 3.00 m" in only
    ran = talud("assess", drawn, "--design-level", 4.5, "--decimation-height", 0.6, "--json")
    assert "at 3.00 m, but by the statistics" in ran.out


def test_drawn_water_without_a_level_stays_at_another_norm(talud, drawn):
    replace_in(drawn, "level = { design = 4.5, decimation_height = 0.6 }", "")
    assert not warned(api.read_project(drawn, norm="1/3000").warnings, "design-level-kept")
    assert warned(api.read_project(drawn, norm="1/30000").warnings, "design-level-kept")
    assert "stays as it is drawn" in talud("assess", drawn, "--set", "norm=1/30000").err


def test_a_row_says_what_it_loses_of_the_water_of_the_profiles(tmp_path):
    tail = example_profiles(tmp_path) + "daily_inner_head = 0.3\nlevel = {mode = 3, scale = 0.2}"
    aquifer = {"aquifer": "sand", "outer_leakage_length": 250, "inner_leakage_length": 250}
    rows = [profile_row(dike_type="sand-on-clay", design_level=4.5, **aquifer)]
    (section,) = assessed(tmp_path, rows, tail).sections
    (lost,) = warned(section.warnings, "not-inherited")
    assert "take over intrusion_length, daily_inner_head from" in lost
    assert warned(section.warnings, "statistics-replaced")
