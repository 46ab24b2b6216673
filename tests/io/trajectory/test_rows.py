import shutil
from dataclasses import replace

import pytest

from talud.errors import InputError
from talud.io.examples import write_example
from talud.io.project import read_project
from talud.io.stix import read_stix
from talud.io.stix.project import stix_project
from talud.io.store import ResultStore
from talud.io.tables.writer import write_table
from talud.io.trajectory import read_trajectory
from talud.standards import Requirement
from talud.studies.assessment import assess
from talud.studies.cover import cover_failure_probability
from talud.studies.piping import piping_failure_probability
from talud.studies.trajectory import assess_trajectory
from tests.trajectories import assessed, example_profiles, named, replace_in, row, write

GOOD = row("good", 0, 500, probability=1e-6)
SLOPE = "inner-slope"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"probability": 2}, "row 3, column probability: '2' is no probability"),
        ({"probability": "1/0"}, "divides by zero"),
        ({"probability": "1/3.000"}, "ambiguous"),
        ({"probability": "NaN"}, "not a number"),
        ({"probability": 0.1, "weight": 0.5}, "sum to 0.5"),
        ({"probability": 0.1, "fragility": "f.csv"}, "no effect beside a fragility"),
        ({"probability": 0.1, "design_level": 3}, "no effect beside a probability"),
        ({"probability": "NR", "file": "a.toml"}, "marked NR"),
        ({"file": "a.stix"}, "gives inner-slope, not overtopping"),
        ({"fragility": "f.csv"}, "needs statistics"),
        ({"fragility": "f.csv", "design_level": 3, "decimation_height": 0.5}, "f.csv"),
        ({"subsoil": "x"}, "no effect without"),
        ({}, "Nothing is given"),
    ],
)
def test_a_bad_row_fails_its_section_only(tmp_path, cells, message):
    result = assessed(tmp_path, [GOOD, row("bad", 500, 1000, **cells)])
    assert message in named(result, "bad").message
    assert named(result, "bad").section_class == "missing"
    assert (result.complete, result.category, result.failure_probability) == (False, None, 1e-6)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"mechanism": "overtoping"}, "Did you mean 'overtopping'"),
        ({"mechanism": ""}, "Name the mechanism"),
        ({"section": ""}, "Name the section"),
        ({"start": "x"}, "not a number"),
        ({"end": 0}, "end after its start"),
    ],
)
def test_a_row_that_belongs_nowhere_leaves_it_incomplete(tmp_path, cells, message):
    result = assessed(tmp_path, [row(probability=1e-6), row("b", probability=1e-6) | cells])
    assert message in result.errors[0]
    assert (result.complete, result.category) == (False, None)


@pytest.mark.parametrize(
    ("keys", "tail", "message"),
    [
        ({"length": 2.5}, "", "in metres"),
        ({"lower_limit": 3000}, "", "lower_limit: The norm"),
        ({"signal_value": 0.01}, "", "Swap them"),
        ({"lenght": 1}, "", "Did you mean 'length'"),
        ({}, "[mechanisms.STPH]\n[mechanisms.piping]", "twice"),
        ({}, "[mechanisms.own]\nsensitive_fraction = 0.5", "independent_length"),
    ],
)
def test_a_bad_file(tmp_path, keys, tail, message):
    with pytest.raises(InputError, match=message):
        read_trajectory(write(tmp_path, [GOOD], tail, **keys))


def test_a_declared_mechanism_without_rows_is_missing(tmp_path):
    result = assessed(tmp_path, [row(probability="NR")], "[mechanisms.sluice]")
    assert [(s.mechanism, s.status) for s in result.sections] == [
        ("sluice", "missing"),
        ("overtopping", "not-relevant"),
    ]


def test_scenarios_without_weights_count_equally_and_say_so(tmp_path):
    rows = [row(probability="1/1000"), row(start="", end="", probability=3e-3)]
    (section,) = assessed(tmp_path, rows).sections
    assert section.failure_probability == pytest.approx(2e-3)
    assert "count equally" in section.warnings[0]
    rows[1] |= {"start": 0, "end": 900}
    assert "an earlier row" in assessed(tmp_path, rows).sections[0].message


@pytest.mark.parametrize(
    ("keys", "tail", "factor"),
    [
        ({}, "", 1 + 0.4 / 0.3),
        ({"upper_rivers": "true"}, "", 4),
        ({"section_length_effect": '"maximum"'}, "", 0.4 / 0.3),
        ({}, "[mechanisms.piping]\nindependent_length = 100", 5),
    ],
)
def test_the_length_effect_in_a_section(tmp_path, keys, tail, factor):
    result = assessed(tmp_path, [row(mechanism="STPH", probability=1e-6)], tail, **keys)
    assert result.failure_probability == pytest.approx(factor * 1e-6)


def test_a_workbook_of_sections(tmp_path):
    file = write(tmp_path, [GOOD], sections='"s.xlsx"')
    rows = [["Section", "Start", "End", "Mechanism", "Probability"], [1, 0, 1000, "other", 2e-5]]
    write_table(tmp_path / "s.xlsx", rows, inputs=[])
    assert assess_trajectory(read_trajectory(file)).failure_probability == 2e-5


def test_a_steep_fragility_curve_gives_the_exceedance_probability(tmp_path):
    (tmp_path / "f.csv").write_text("water_level,reliability_index\n5.45,8\n5.55,-8\n")
    cells = {"fragility": "f.csv", "design_level": 5, "decimation_height": 0.5}
    (section,) = assessed(tmp_path, [row(**cells)]).sections
    assert section.failure_probability == pytest.approx(1 / 30000, rel=0.01)


def test_a_project_file_gives_what_each_command_gives(tmp_path):
    write_example("trajectory", tmp_path)
    result = assessed(tmp_path, [row(mechanism="", file="trajectory/village.toml")])
    project = read_project(tmp_path / "trajectory/village.toml")
    assert {s.mechanism: s.cross_section_probability for s in result.sections} == {
        SLOPE: assess(project).probabilistic.failure_probability,
        "piping": piping_failure_probability(project),
        "cover-sliding": cover_failure_probability(project),
    }


def test_a_row_replaces_the_water_levels_and_names_what_it_leaves(tmp_path):
    write_example("trajectory", tmp_path)
    cells = {"mechanism": "piping", "file": "trajectory/village.toml"}
    rows = [
        row("own", 0, 500, **cells),
        row("b", 500, design_level=6, decimation_height=0.6, **cells),
    ]
    result = assessed(tmp_path, rows)
    assert named(result, "b").reliability_index < named(result, "own").reliability_index - 0.3
    assert any("has inner-slope too" in each for each in named(result, "own").warnings)


def test_a_stix_file_without_statistics_is_semi_probabilistic(tmp_path):
    write_example("river-dike.stix", tmp_path)
    (tmp_path / "bad.stix").write_text("no archive")
    rows = [
        row("a", 0, 500, "", file="river-dike.stix", stix_scenario=1),
        row("b", 500, 1000, "", file="bad.stix"),
    ]
    result = assessed(tmp_path, rows)
    stix = read_stix(tmp_path / "river-dike.stix")
    project = stix_project(stix, stix.default(1))
    semi = assess(replace(project, requirement=Requirement(1 / 3000, 1000))).semi_probabilistic
    assert named(result, "a").verdict == "semi-probabilistic"
    assert named(result, "a").reliability_index == pytest.approx(semi.reliability_index)
    assert named(result, "b").message.startswith("bad.stix: ")


def test_a_profile_is_the_project_file_that_it_stands_for(tmp_path):
    tail = example_profiles(tmp_path)
    village = tmp_path / "trajectory/village.toml"
    text = village.read_text(encoding="utf-8")
    surface = """surface = [[0,1.1],[25,1],[40,1.2],[54.5,6.1],[60.5,6.1],[70,3.1],[82,2.7],
        [88.5,0.5],[100,0.4],[101.5,-0.6],[103.5,-0.6],[105,0.4],[150,0.5]]
    """
    text = text[: text.index("surface")] + surface + text[text.index("dike_soil") :]
    village.write_text(text.replace("top = -4.0", "top = -5.0"), encoding="utf-8")
    rows = [
        row("profile", 0, 500, SLOPE, profile="DP012", subsoil="clay", design_level=5),
        row("file", 500, 1000, SLOPE, file="trajectory/village.toml", design_level=5),
    ]
    factors = [s.scenarios[0].factor_of_safety for s in assessed(tmp_path, rows, tail).sections]
    assert factors[0] == pytest.approx(factors[1], rel=0.002)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("soils", "11.0", "x", "soils.csv: row 4, column unit_weight"),
        ("soils", "veen mineraalarm", "turf", "soils.csv: row 4"),
        ("layers", "peat,-3.5", "peet,-3.5", "layers.csv: row 5, column soil"),
        ("layers", "peat,-3.5", "peat,-350", "centimetres"),
        ("layers", "peat,-3.5", "peat,3.5", "top down"),
    ],
)
def test_a_bad_soil_or_layer_fails_the_sections_that_use_it(tmp_path, table, old, new, message):
    tail = example_profiles(tmp_path)
    replace_in(tmp_path / f"trajectory/{table}.csv", old, new)
    cells = {"profile": "DP012", "design_level": 5}
    rows = [
        row("a", 0, 500, SLOPE, subsoil="clay", **cells),
        row("b", 500, 1000, SLOPE, subsoil="clay on peat", **cells),
    ]
    result = assessed(tmp_path, rows, tail)
    assert named(result, "a").status == "ok"
    assert message in named(result, "b").message


def test_only_what_changes_a_calculation_is_computed_again(tmp_path):
    def computed(folder, rows, **keys):
        flags = []
        with ResultStore(tmp_path / "out") as store:
            trajectory = read_trajectory(write(folder, rows, tail, **keys))
            result = assess_trajectory(trajectory, workers=1, store=store, progress=flags.append)
        assert not any(each.status == "failed" for each in result.sections)
        return sum(flags)

    old, new = tmp_path / "old", tmp_path / "new"
    tail = example_profiles(old)
    rows = [
        row("a", 0, 300, "", file="trajectory/village.toml", design_level=5),
        row("b", 300, 600, "", file="river-dike.stix", water_levels="trajectory/levels.csv"),
        row("c", 600, 1000, "", profile="DP012", subsoil="clay", design_level=5),
    ]
    assert computed(old, rows) == 5
    shutil.move(old, new)
    (new / "river-dike.stix").rename(new / "b.stix")
    replace_in(new / "trajectory/village.toml", '"Village"', '"Town"  # renamed')
    replace_in(new / "trajectory/soils.csv", "11.0", "10.5")
    rows[1] |= {"section": "renamed", "file": "b.stix"}
    rows.insert(0, row("d", 1000, 1500, SLOPE, probability=1e-7))
    assert computed(new, rows, length=1500) == 0
    replace_in(new / "trajectory/village.toml", "mean = 90", "mean = 95")
    assert computed(new, rows, length=1500) == 1


def test_no_warning_is_about_a_target_that_plays_no_part(tmp_path):
    write_example("river-dike.stix", tmp_path)
    norms = {"signal_value": 1e-8, "lower_limit": 1e-8}
    (section,) = assessed(tmp_path, [row(mechanism="", file="river-dike.stix")], **norms).sections
    assert not any("target" in each for each in section.warnings)
    assert section.status == "ok"


def test_a_mistyped_subsoil_does_not_lose_a_layer_quietly(tmp_path):
    def read(old, new):
        replace_in(tmp_path / "trajectory/layers.csv", old, new)
        cells = {"profile": "DP012", "subsoil": "clay on peat", "design_level": 5, "Remarks": "x"}
        trajectory = read_trajectory(write(tmp_path, [row(mechanism="", **cells)], tail))
        job, _ = trajectory.sections[0].sources[0].load()
        return {each.soil.name for each in job.project.scenarios[0].section.layers}, trajectory

    tail = example_profiles(tmp_path)
    assert "peat" in read("clay on peat,peat", "Clay on Peat,PEAT")[0]
    soils, trajectory = read("Clay on Peat", "clay on peet")
    assert "peat" not in soils
    assert "clay on peet" in trajectory.warnings[0]


def test_upper_rivers_in_a_project_file_alone_is_said(tmp_path):
    write_example("trajectory", tmp_path)
    replace_in(tmp_path / "trajectory/village.toml", "= 2000", "= 2000, upper_rivers = true")
    result = assessed(tmp_path, [row(mechanism="piping", file="trajectory/village.toml")])
    assert any("upper_rivers" in each for each in result.sections[0].warnings)
