"""Options take the forms and the ranges of files. The shared cases end as they should."""

import re
from typing import get_args, get_type_hints

import pytest
import typer.main

from talud.cli import app
from talud.io.project import read_project
from talud.io.trajectory import read_trajectory
from talud.section import Layer, MohrCoulomb, Section, Soil
from tests.stix_files import small_section, small_stix

COMMANDS = typer.main.get_command(app).commands
TARGET = ("--norm", "1/3000", "--length", "24500")
CURVE = "water_level,reliability_index\n3,7\n5,3.2\n5.6,0.5\n6.2,-2.5\n"


def parsed(command, *words):
    return COMMANDS[command].make_context(command, ["dike.toml", *words]).params


@pytest.fixture
def curve(tmp_path):
    (tmp_path / "curve.csv").write_text(CURVE, encoding="utf-8")
    return tmp_path / "curve.csv"


def test_no_option_takes_only_a_plain_float():
    floats = [
        extra
        for command in app.registered_commands
        for hint in get_type_hints(command.callback, include_extras=True).values()
        if get_args(hint)[:1] in ((float,), (float | None,))
        for extra in get_args(hint)[1:]
    ]
    assert len(floats) > 15
    assert all(option.parser for option in floats)


@pytest.mark.parametrize(
    ("command", "option", "text", "number"),
    [
        ("assess", "--design-level", "5,7", 5.7),
        ("assess", "--design-level", "5.125", 5.125),
        ("assess", "--model-factor", "1,06", 1.06),
        ("flooding", "--decimation-height", "0,6", 0.6),
        ("piping", "--length", "24 500", 24500),
        ("piping", "--length", "24_500", 24500),
        ("berm", "--slope", "1:3", 3),
        ("berm", "--slope", "1/2,5", 2.5),
        ("berm", "--slope", "4", 4),
        ("berm", "--longest", "30,5", 30.5),
        ("cover", "--overtopping-probability", "1/5000", 2e-4),
        ("cover", "--budget", "0,04", 0.04),
    ],
)
def test_the_forms_of_an_option(command, option, text, number):
    assert parsed(command, option, text)[option[2:].replace("-", "_")] == number


def test_a_decimal_comma_gives_the_same_result(talud, curve):
    one, other = (
        talud("assess", curve, *TARGET, "--design-level", level, "--decimation-height", rise)
        for level, rise in (("5.2", "0.6"), ("5,2", "0,6"))
    )
    assert (one.code, one) == (0, other)


@pytest.mark.parametrize(
    ("level", "rise", "message"),
    [
        ("5", "60", "--decimation-height.* centimetres: if so, write 0.6"),
        ("500", "0.6", "the curve runs from 3 to 6.2, but the design level is 500"),
        ("-9999", "0.6", "--design-level is -9999. .* missing value"),
        ("5,125", "0.6", "--design-level.* ambiguous"),
        ("5 m", "0.6", "--design-level.* without a unit"),
    ],
)
def test_a_bad_option_is_refused(talud, curve, level, rise, message):
    ended = talud("assess", curve, *TARGET, "--design-level", level, "--decimation-height", rise)
    assert (ended.code, ended.out) == (2, "")
    assert re.search(message, ended.err)


def test_an_unusual_length_gets_a_warning(talud):
    (only,) = talud("requirement", *TARGET[:3], "100.000", "--json").json["warnings"]
    assert "write 100000" in only


def test_a_stix_file_is_judged_too(talud, tmp_path):
    sand = Soil("sand", 19, MohrCoulomb(5000, 30))
    ground = [Layer(sand, each.polygon) for each in small_section().layers]
    file = small_stix(tmp_path / "a.stix", [Section(ground, small_section().water)])
    for words in (
        ("run", file, "--workers", "1"),
        ("assess", file, *TARGET),
        ("convert", file, tmp_path / "a.toml"),
    ):
        ended = talud(*words)
        assert (ended.code, ended.err.count("sand.cohesion is 5000")) == (0, 1)


STATISTICS = (*TARGET, "--design-level", "5", "--decimation-height", "0.6")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("piping", "input/exit-level-cm.toml"), "exit_level is 50, .* not centimetres"),
        (("assess", "input/curve-9999.csv", *STATISTICS), "row 2, .* missing value"),
        (("assess", "input/levels.json", *STATISTICS), "this JSON .* no fragility curve"),
        (("assess", "input/ref-plain.toml", "--water-levels", "input/levels.json"), "is JSON"),
        (("assess", "input/missing-z.toml"), "surface: the level of point 6, .* missing value"),
        (("assess", "input/backslash-t.toml"), "as a tab, .* Use /"),
        (("assess", "input/unicode-minus.toml"), "Type a plain minus"),
        (("assess", "input/inline-table-wrapped.toml"), "Put it on one line"),
        (("assess", "input/xyz.toml"), "x, y and z"),
        (("assess", "input/key-under-heading.toml"), "Move 'traffic' to the top"),
        (("assess", "input/layer-sign.toml"), "write -2.5"),
        (("assess", "input/format-quoted.toml"), "stands in quotes"),
        (("assess", "input/trajectory.toml"), "`talud trajectory`"),
        (("assess", "water/river-on-the-right.toml"), "water_side is not given, .* a ditch"),
    ],
    ids=lambda each: each[1] if isinstance(each, tuple) else "",
)
def test_the_shared_cases_that_stop(talud, shared, monkeypatch, words, message):
    monkeypatch.chdir(shared / "cases")
    ended = talud(*words)
    assert (ended.code, ended.out) == (2, "")
    assert re.search(message, ended.err)


def test_a_missing_point_fails_its_section_by_name(talud, shared):
    ended = talud("trajectory", shared / "cases" / "input" / "missing-point" / "t.toml", "--json")
    (section,) = ended.json["sections"]
    assert (ended.code, section["status"], ended.json["category"]) == (1, "failed", None)
    assert re.search("points.csv: .* 'Insteek binnenberm' .* missing value", section["message"])


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("ocr-25", "klei.ocr"),
        ("s-m-swapped", "klei.strength_ratio"),
        ("cohesion-pa", "klei.cohesion"),
        ("leakage-1.250", "water.aquifer.inner_leakage_length"),
        ("traffic-pa", "traffic.magnitude"),
        ("polder-above-ground", "water.polder_level"),
    ],
)
def test_the_shared_cases_that_warn(shared, name, key):
    (only,) = read_project(shared / f"cases/input/{name}.toml").warnings
    assert only.startswith(f"{key} is ")


def test_the_shared_cases_that_are_read(shared):
    cases = shared / "cases/input"
    assert read_project(cases / "cover-fraction.toml").cover.overtopping_probability == 2e-4
    (section,) = read_trajectory(cases / "aquifer-case/t.toml").sections
    job, warnings = section.sources[0].load()
    assert (job.project.scenarios[0].section.water.aquifer.name, warnings) == ("Sand", ())
    assert [read_project(file).warnings for file in cases.glob("ref-*.toml")] == [()] * 3
