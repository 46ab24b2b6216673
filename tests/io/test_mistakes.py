"""Ordinary slips in files: each gets its real cause and a remedy, and clean files get nothing."""

import json
import re
from pathlib import Path

import pytest

from talud.errors import InputError
from talud.io.calibration.study_file import read_study
from talud.io.cover_table import read_cover_table
from talud.io.curves.fragility_file import read_fragility_curve
from talud.io.curves.water_levels import read_level_statistics
from talud.io.project import read_project
from talud.io.surveys.profiles import read_profiles
from talud.io.trajectory import read_trajectory
from talud.io.values.numbers import parse_typed
from tests.trajectories import example_profiles, replace_in, row, write

EXAMPLES = Path(__file__).parents[2] / "examples"
SURFACE = "[[-60, 0], [-21, 0], [-3, 6], [3, 6], [21, 0], [90, 0]]"
DIKE = f"""format = 1
requirement = {{ norm = "1/3000", trajectory_length = 24500 }}
surface = {SURFACE}
dike_soil = "fill"
traffic = true
layers = [{{ soil = "clay", top = 0 }}, {{ soil = "sand", top = -5 }}]
[water]
dike_type = "clay-on-clay"
level = {{ design = 5, decimation_height = 0.5 }}
mean_level = 0.5
polder_level = -0.5
aquifer = {{ layer = "sand", outer_leakage_length = 100, inner_leakage_length = 200 }}
[soils]
fill = {{ unit_weight = 18, cohesion = 2, friction_angle = 30 }}
clay = {{ unit_weight = 16, strength_ratio = 0.3, strength_exponent = 0.9, pop = 25 }}
sand = {{ unit_weight = 20, cohesion = 0, friction_angle = 35 }}
"""
PIPING, COVER = (
    (EXAMPLES / f"{name}.toml").read_text(encoding="utf-8") for name in ("piping", "cover")
)
LEVEL = "{ design = 5, decimation_height = 0.5 }"


@pytest.fixture
def saved(tmp_path):
    def save(name, text, *changes):
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    return lambda *changes, text=DIKE: read_project(saved("dike.toml", text, *changes))


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ("pop = 25", "ocr = 25", "unusual-value", "clay.ocr is 25, .* give it as pop"),
        ("pop = 25", "pop = 25000", "unusual-value", "clay.pop is 25000, .* Pa"),
        (
            "top = 0 }",
            'top = 0, pop = 9000 }, { soil = "clay", top = -2 }',
            "unusual-value",
            "layer 1.pop is 9000",
        ),
        (
            "ratio = 0.3, strength_exponent = 0.9",
            "ratio = 0.9, strength_exponent = 0.3",
            "exchanged-values",
            "clay.strength_ratio is 0.9 and strength_exponent is 0.3",
        ),
        ("2, friction_angle = 30", "30, friction_angle = 2", "exchanged-values", "fill.cohesion"),
        ("cohesion = 2,", "cohesion = 2000,", "unusual-value", "fill.cohesion is 2000, .* write 2"),
        ("angle = 35", "angle = 0.7", "unusual-value", "sand.friction_angle .* tangent"),
        ("pop = 25", "pop = { mean = 25, std = 0.3 }", "unusual-spread", "clay.pop .* as cov"),
        ("angle = 35", "angle = { mean = 35, cov = 1.5 }", "unusual-spread", "as std"),
        ("length = 200", "length = 1.250", "unusual-value", "inner_leakage_length .* write 1250"),
        ("= true", "= { magnitude = 13000 }", "unusual-value", "traffic.magnitude .* write 13"),
        (
            "traffic = true",
            "loads = [{ at = [0, 6], magnitude = 50000 }]",
            "unusual-value",
            "magnitude is 50000, .* N/m",
        ),
        ("level = -0.5", "level = 2.5", "unusual-level", "polder_level .* 2.5 m above the ground"),
        ("level = -0.5", "level = -5", "unusual-level", "polder_level .* 5.0 m under the ground"),
        ("mean_level", "daily_inner_level = 8\nmean_level", "unusual-level", "above the crest"),
        ("design = 5,", "design = 9,", "unusual-level", "design level .* 3.0 m above the crest"),
        ("[soils]", "[[survived]]\nlevel = 7\n[soils]", "unusual-level", r"survived\[1\]: level"),
        (
            "[soils]",
            "[[survived]]\nlevel = 4\ntraffic = { magnitude = 5000 }\n[soils]",
            "unusual-value",
            r"survived\[1\]: traffic.magnitude is 5000",
        ),
        ("24500", "100.000", "unusual-value", "trajectory_length is 100, .* write 100000"),
    ],
)
def test_an_unusual_number_gets_one_warning(read, old, new, code, message):
    (only,) = read((old, new)).warnings
    assert (only.code, bool(re.search(message, only))) == (code, True), only


def test_a_soil_that_differs_below_the_dike_is_named_once(read):
    own = 'clay = { default = "klei zandig rivier diep", unit_weight = 1.7 }'
    (only,) = read((re.search(r"clay = \{.*", DIKE)[0], own)).warnings
    assert only.startswith("clay.unit_weight is 1.7")


def test_an_undrained_strength_may_be_high(read):
    assert read(("2, friction_angle = 30", "120, friction_angle = 0")).warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (LEVEL, r'{ table = "data\tabel.txt" }', r"data\\tabel.txt: .* as a tab.* Use /"),
        (LEVEL, r'{ table = "data\new\rivers.txt" }', r"data\\new\\rivers.txt: .* Use /"),
        ("top = -5", "top = \u22125", "line 6 .* Type a plain minus"),
        ("[-21, 0]", "[\u201321, 0]", "line 3 .* Type a plain minus"),
        ('"sand", outer', '"sand",\n outer', "line 12 .* must close on the line where it opens"),
        ("= 200 }", "= 200  # m\n}", "line 12 .* must close on the line"),
        ("= 200 }", "= 200, }", "Remove the comma"),
        ("pop = 25", "pop = { mean = 25, cov = 30% }", "0.3, not 30%"),
        ("pop = 25", "pop = { mean = 25, cov = 30 }", "pop.cov: .* per cent, write 0.3"),
        (SURFACE, "[[5, 9, 0], [25, 9, 6], [45, 9, 0]]", "surface: .* look like x, y and z"),
        ("[21, 0]", "[21, 0,5]", "decimal comma"),
        ("[21, 0]", "[21, -9999]", "surface: the level of point 5, at x = 21, .* missing value"),
        ("top = -5", "top = -999", r"layers\[2\]: top is -999. .* missing value"),
        ("top = -5", "top = [[0, -5], [9, -9999]]", "top: the level of point 2, .* missing"),
        ("level = -0.5", "level = -9999", "polder_level is -9999. .* missing value"),
        ("level = -0.5", "level = 7", "polder_level is 7, but the crest"),
        ("top = -5", "top = 5", r"layers\[2\]: the top of 'sand' is 5, .* write -5"),
        ("mean_level", "bottom = -20\nmean_level", "water: .* Move 'bottom' to the top"),
        ("[soils]", '[soils]\nwater_side = "left"', "a name in .soils.* Move 'water_side'"),
        ("[soils]", '[soils]\nrule = { name = "trwg" }', "a name in .soils.* Move 'rule'"),
        ("traffic = true", "intrusion_length = 1", r"It is a key of \[water\]: move it"),
        ("format = 1", 'format = "1"', "stands in quotes. Write 'format = 1'"),
        ("format = 1", "format = 1.0", "has decimals"),
        ("mean_level = 0.5", 'mean_level = "1:2"', "Only a slope ratio or a probability"),
        ("length = 200", 'length = "1.250"', "ambiguous"),
    ],
)
def test_an_error_names_its_cause_and_the_remedy(read, old, new, message):
    with pytest.raises(InputError, match=rf"(?s)dike\.toml: .*{message}"):
        read((old, new))


@pytest.mark.parametrize(
    ("reader", "name", "message"),
    [
        (read_project, "trajectory", "a trajectory file. Give it to `talud trajectory`"),
        (read_project, "calibration", "a study file. Give it to `talud calibrate`"),
        (read_trajectory, "river-dike", "a project file. Give it to `talud assess`"),
        (read_study, "trajectory", "a trajectory file"),
    ],
)
def test_a_file_of_another_kind_is_named(reader, name, message):
    with pytest.raises(InputError, match=message):
        reader(EXAMPLES / f"{name}.toml")


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ("{ mean = 50, std = 10 }", "exit_level is 50, which is 45.4 m above the design level"),
        ("-120", "exit_level is -120, which is 124.6 m under the design level"),
        ("-9999", "exit_level is -9999. .* missing value"),
    ],
)
def test_an_exit_level_in_centimetres_is_refused(read, new, message):
    with pytest.raises(InputError, match=message):
        read(("{ mean = 0.5, std = 0.1 }", new), text=PIPING)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (
            PIPING,
            "mean = 0.5, std = 0.1",
            "mean = 5, std = 0.1",
            "piping.exit_level is 5, .* above",
        ),
        (PIPING, "mean = 250,", "mean = 1.250,", "piping.leakage_length is 1.25, .* write 1250"),
        (COVER, "cohesion = 6.0", "cohesion = 150", "cover.cohesion is 150"),
    ],
    ids=["exit", "leakage", "cohesion"],
)
def test_piping_and_the_cover_get_warnings_too(read, text, old, new, message):
    (only,) = read((old, new), text=text).warnings
    assert re.search(message, only)


@pytest.mark.parametrize(
    ("text", "form", "number"),
    [
        ("5,7", "number", 5.7),
        ("\u22120,5", "number", -0.5),
        ("1/4", "number", 0.25),
        ("1/5000", "probability", 2e-4),
        ("1 : 5000", "probability", 2e-4),
        ("1:3", "slope", 3),
        ("1/3", "slope", 3),
        ("1:2,5", "slope", 2.5),
        ("1:2.750", "slope", 2.75),
    ],
)
def test_the_forms_of_a_number(text, form, number):
    assert parse_typed(text, "", form) == number


@pytest.mark.parametrize(
    ("text", "form"),
    [("3:1", "slope"), ("1:3", "number"), ("1/5.000", "probability"), ("1/2/2024", "number")],
)
def test_a_form_that_could_mean_two_things_is_refused(text, form):
    with pytest.raises(InputError, match=re.escape(text[-3:])):
        parse_typed(text, ".", form)


def test_a_file_takes_those_forms_in_quotes(read):
    typed = read(("mean_level = 0.5", 'mean_level = "0,5"'), ("ratio = 0.3", 'ratio = "3/10"'))
    assert typed == read()
    probability = re.search(r"overtopping_probability = \S+", COVER)[0]
    changes = (probability, 'overtopping_probability = "1/5000"'), ('"1:2.5"', '"1/2,5"')
    assert read(*changes, text=COVER).cover == read(text=COVER).cover


def test_tables_take_those_forms(saved):
    header = "thickness;friction_angle;cohesion;unit_weight;slope_ratio;overtopping_probability"
    table = read_cover_table(saved("a.csv", f"{header}\n0,8;29;6;17;1:3;1/5000\n1;29;150;17;3;"))
    assert table.covers[0].slope_angle == table.covers[1].slope_angle
    assert table.covers[0].overtopping_probability == 2e-4
    (only,) = table.warnings
    assert "row 3: cover.cohesion is 150" in only
    levels = read_level_statistics(saved("b.csv", "level,probability\n3,1/10\n5,1:1000"))
    assert levels.table.probabilities == (0.1, 0.001)


CURVE = {"Calculations": [{"WaterLevel": 3, "Beta": 5}, {"WaterLevel": -9999, "Beta": 2}]}


def only_profile(path):
    return read_profiles(path).chosen()


@pytest.mark.parametrize(
    ("reader", "name", "text", "message"),
    [
        (read_fragility_curve, "a.csv", "level,beta\n-9999,7\n5,3", "row 2, column water_level"),
        (read_fragility_curve, "a.csv", "level,beta\n3,7\n5,-999", "row 3: the index .* missing"),
        (read_fragility_curve, "a.csv", "level,beta\n3,#DIV/0!", "marks a missing one"),
        (read_fragility_curve, "a.csv", "level,probability\n3,0.1\n5,40", "per cent"),
        (read_fragility_curve, "a.json", json.dumps(CURVE), r"Calculations\[2\]: .* missing"),
        (read_fragility_curve, "a.json", '{"value": [2, 3]}', "no fragility curve of D-Stability"),
        (read_level_statistics, "a.csv", "level,frequency\n3,0.1\n9999,0.01", "row 3, .* missing"),
        (read_level_statistics, "a.txt", "2\n-999.0 1.0\n3.0 0.1", "line 2: .* missing"),
        (read_level_statistics, "a.json", '{\n"value": [2, 3]\n}', "this is JSON, .* as CSV"),
        (read_level_statistics, "a.xml", '<?xml version="1.0"?><a/>', "this is XML"),
        (only_profile, "a.csv", "P1;0;0;1;9;0;-9999;20;0;1", "row 1: point 2 of profile P1"),
    ],
)
def test_a_bad_row_or_format_is_named(saved, reader, name, text, message):
    with pytest.raises(InputError, match=rf"{name}: .*{message}"):
        reader(saved(name, text))


def test_a_row_in_centimetres_stands_out(saved):
    (only,) = read_fragility_curve(saved("a.csv", "level,beta\n3,7\n5,3\n560,1")).warnings
    assert (only.code, "level 560" in only) == ("stray-level", True)


def loaded(folder, profiles, **cells):
    cells = {"profile": "DP012", "subsoil": "clay", "design_level": 5} | cells
    trajectory = read_trajectory(write(folder, [row(mechanism="", **cells)], profiles))
    job, warnings = trajectory.sections[0].sources[0].load()
    return job.project, warnings


def test_an_aquifer_matches_its_soil_in_any_case(tmp_path):
    profiles = example_profiles(tmp_path)
    replace_in(tmp_path / "trajectory/soils.csv", "sand,", "Sand,")
    for cells in ({}, {"aquifer": "SAND"}):
        project, _ = loaded(tmp_path, profiles, **cells)
        assert project.scenarios[0].section.water.aquifer.name == "Sand"


def test_the_tables_of_a_trajectory_are_judged(tmp_path):
    _, warnings = loaded(tmp_path, example_profiles(tmp_path), inner_leakage_length="1.25")
    assert [each.code for each in warnings] == ["unusual-value"]


def test_a_missing_characteristic_point_is_named_with_its_file(tmp_path):
    profiles = example_profiles(tmp_path)
    points = tmp_path / "trajectory/characteristicpoints.csv"
    replace_in(points, "155042.00;430056.00;3.10", "-9999;-9999;-9999")
    with pytest.raises(InputError, match=r"points\.csv: row 2.* 'Insteek binnenberm' of .* DP012"):
        loaded(tmp_path, profiles)


DITCH_LEFT = "[[-60, 0], [-30, 0], [-28, -1], [-27, -1], [-25, 0], [-21, 0], [-3, 6], [3, 6], "
DITCH_LEFT += "[21, 0], [90, 0]]"


def with_ground(left, right):
    return f"[[-60, {left}], [-21, {left}], [-3, 6], [3, 6], [21, {right}], [90, {right}]]"


@pytest.mark.parametrize(
    ("surface", "polder_level", "sign"),
    [
        (DITCH_LEFT, -0.5, "there is a ditch on the left, at x = -27.5"),
        (with_ground(0, 1), -0.5, "the ground on the left is 1.0 m lower"),
        (with_ground(0, -2), -0.5, "polder_level of -0.5 is above the ground on the right"),
    ],
)
def test_a_doubtful_side_is_asked_for(read, surface, polder_level, sign):
    changes = (SURFACE, surface), ("level = -0.5", f"level = {polder_level}")
    with pytest.raises(InputError, match=f'water_side is not given, .*{sign}.* = "right"'):
        read(*changes)
    for side, direction in (("left", 1), ("right", -1)):
        points = read(*changes, ("traffic", f'water_side = "{side}"\ntraffic')).points
        assert (points.direction, points.detected, points.side_assumed) == (direction, True, False)


def test_the_bed_of_a_canal_is_no_polder(read):
    project = read((SURFACE, with_ground(-3, 0)))
    assert (project.warnings, project.points.side_assumed) == ((), True)


def test_points_or_a_drawn_line_state_the_side(read):
    given = "points = { outer_toe = -21, outer_crest = -3, inner_crest = 3, inner_toe = 21 }"
    points = read((SURFACE, f"{DITCH_LEFT}\n{given}")).points
    assert (points.detected, points.side_assumed) == (False, False)
    water = DIKE[DIKE.index("dike_type") : DIKE.index("[soils]")]
    falling = "phreatic = [[-6, 5], [21, 0]]\ndaily = { phreatic = 0 }\n"
    assert read((SURFACE, DITCH_LEFT), (water, falling)).warnings == ()
    with pytest.raises(InputError, match="water_side is not given"):
        read((SURFACE, DITCH_LEFT), (water, "phreatic = [[-21, 0], [6, 5]]\n"))


def test_a_cover_that_takes_its_slope_from_the_surface_asks_too(read):
    changes = ('slope = "1:2.5"', ""), ("[cover]", f"surface = {DITCH_LEFT}\n[cover]")
    with pytest.raises(InputError, match="water_side is not given"):
        read(*changes, text=COVER)


def test_a_survey_without_points_asks_for_its_side(tmp_path):
    profiles = example_profiles(tmp_path)
    with pytest.raises(InputError, match="column water_side: the characteristic points have"):
        loaded(tmp_path, profiles, water_side="right")
    profiles = re.sub(r"characteristic_points = .*", "", profiles)
    lines = tmp_path / "trajectory/surfacelines.csv"
    name, *numbers = lines.read_text(encoding="utf-8").splitlines()[1].split(";")
    points = [";".join(numbers[i : i + 3]) for i in range(0, len(numbers), 3)]
    lines.write_text(";".join([name, *reversed(points)]), encoding="utf-8")
    with pytest.raises(InputError, match=r"row 2: water_side is not given, .* a ditch"):
        loaded(tmp_path, profiles)
    assert loaded(tmp_path, profiles, water_side="Right")[0].points.direction == -1
    for_all = profiles.replace("traffic", 'water_side = "right"\ntraffic')
    assert loaded(tmp_path, for_all)[0].points.direction == -1
