import csv
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

import talud as api

EXAMPLES = Path(__file__).parents[2] / "examples"
# Without statistics, an assessment takes a few searches only.
QUICK = "--set", "water.level=5.0"


@pytest.fixture
def here(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(each) for key, each in value.items() if key != "seconds"}
    return list(map(timeless, value)) if isinstance(value, list) else value


@pytest.mark.parametrize(
    ("words", "key", "old", "new"),
    [
        ("assess peat-dike.toml", "soils.peat.pop.mean", "mean = 16", "mean = 12"),
        ("berm sand-dike.toml --longest 2", "dike_soil", None, None),
        ("piping piping.toml", "requirement.trajectory_length", None, "9000"),
        ("cover cover.toml", "cover.thickness", None, "0.5"),
        ("calibrate cover-calibration.toml", "name", None, '"other"'),
        (
            "site site/cone.gef --project site/polder.toml --at 40",
            "soils.peat.unit_weight",
            None,
            12,
        ),
    ],
    ids=lambda each: str(each).split()[0],
)
def test_set_gives_the_result_of_editing_the_file(talud, here, words, key, old, new):
    file = Path(next(each for each in words.split() if each.endswith(".toml")))
    if new is None:
        key, new = "requirement.trajectory_length", "90000"
    value, text = str(new).rpartition("= ")[2], file.read_text(encoding="utf-8")
    plain = talud(*words.split(), "--json").json
    changed = talud(*words.split(), "--json", "--set", f"{key}={value}").json
    assert file.read_text(encoding="utf-8") == text
    if old is None:
        name = key.rpartition(".")[2]
        start = text.index(f"{name} = ", text.index("[soils.peat]") if "peat" in key else 0)
        old, new = " ".join(text[start:].split("\n")[0].split(" ", 2)), f"{name} = {value}"
        new += " }" * old.endswith("}") * (name == "trajectory_length")
    file.write_text(text.replace(old, new, 1), encoding="utf-8")
    assert timeless(changed) == timeless(talud(*words.split(), "--json").json) != timeless(plain)


def test_set_reaches_a_conversion_and_a_trajectory(talud, here):
    talud("convert", "sand-dike.toml", "a.stix", "--set", "soils.sand.unit_weight=21.5")
    numbers = api.read_stix("a.stix").default().load().section.numbers()
    assert 21.5 in numbers.values()
    outcome = talud("trajectory", "trajectory.toml", "--set", "lower_limit=3000")
    assert (outcome.code, "lower_limit" in outcome.err) == (2, True)
    outcome = talud("trajectory", "trajectory.toml", "--set", "name=a", "--set", "Name=b")
    assert (outcome.code, "would undo name" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("assess river-dike.toml --set water.polder_level", "is not KEY=VALUE"),
        ("assess river-dike.toml --set water.polder_level=", "has no value"),
        ("assess river-dike.toml --set water.polder_levle=0", "Did you mean 'polder_level'"),
        ("assess river-dike.toml --set soils.peet.pop.mean=9", "Did you mean 'peat'"),
        ("assess river-dike.toml --set subsoils[0].probability=1", "count from 1"),
        ("assess river-dike.toml --set subsoils.1.probability=1", r"subsoils[1] is the first"),
        ("assess river-dike.toml --set name=a --set name=b", "set twice"),
        ("assess river-dike.toml --set berm=unset", "cannot be removed"),
        ("assess river-dike.stix --set name=a", "talud convert"),
        (
            "assess river-dike.toml --set river_shift=1 --design-level 5 --decimation-height 0.5",
            "has no effect",
        ),
        ("sweep river-dike.toml --vary water.polder_level=0,-50", "With water.polder_level = -50"),
        ("sweep river-dike.toml --vary water.polder_level=0,,1", "one or more values"),
        ("sweep river-dike.toml --vary river_shift=0:1:0", "FROM:TO:STEP"),
        ("sweep river-dike.toml --vary river_shift=0:1:1e-9", "FROM:TO:STEP"),
        ("sweep river-dike.toml --vary a=1 --vary b=1 --vary c=1", "one key, or two"),
        ("sweep river-dike.toml --vary norm=1/300 --norm 1/3000", "both set and varied"),
        ("sweep river-dike.toml --vary river_shift=0 --out a.txt", ".csv or .xlsx"),
        ("sweep piping.toml --vary river_shift=0,1", "needs a surface"),
    ],
)
def test_mistakes(talud, here, words, message):
    outcome = talud(*words.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_sweep_finds_where_the_river_turns_the_verdict(talud, here):
    found = talud("sweep", "river-dike.toml", "--vary", "river_shift=0.3,0.7", "--json").json
    low, high = found["results"]
    raised = talud("assess", "river-dike.toml", "--set", "water.level.design=5.7", "--json").json
    assert high["values"] == {"river_shift": 0.7}
    assert high["factor_of_safety"] == pytest.approx(
        raised["semi_probabilistic"]["factor_of_safety"]
    )
    index = raised["probabilistic"]["reliability_index"]
    assert high["reliability_index"] == pytest.approx(index, abs=0.02)
    (turn,) = found["turns"]
    assert (turn["meets"], turn["fails"], low["meets_standard"]) == (0.3, 0.7, True)
    there = talud("assess", "river-dike.toml", "--set", f"river_shift={turn['at']}", "--json").json
    assert there["probabilistic"]["reliability_index"] == pytest.approx(
        low["target_index"], abs=0.03
    )


def test_two_keys_give_a_table_a_figure_and_what_a_mean_keeps(talud, here):
    vary = "--vary", "soils.clay.strength_ratio.mean=0.22:0.3:0.04", "--vary", "name==a,<b>"
    outcome = talud(
        "sweep", "river-dike.toml", *vary, *QUICK, "--out", "a.xlsx", "--figure", "a.svg"
    )
    assert "its standard deviation stays 0.02" in outcome.out
    assert "name changes no result" in outcome.err
    header, *rows = load_workbook("a.xlsx").active.iter_rows()
    assert [[it.value for it in row[:2]] for row in rows[2:4]] == [[0.3, "=a"], [0.22, "<b>"]]
    assert (header[2].value, rows[0][1].data_type) == ("factor_of_safety", "s")
    assert rows[0][2].value < rows[1][2].value < rows[2][2].value
    assert "name = &lt;b&gt;" in Path("a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("-0,5;0,25", ["-0,5", "0,25"]),
        ("0.2:-0.2:0.2", [0.2, 0, -0.2]),
        ("-1..0", [-1, -0.75, -0.5, -0.25, 0]),
    ],
)
def test_the_forms_of_values(talud, here, text, values):
    vary = "--vary", f"water.polder_level={text}"
    found = talud("sweep", "sand-dike.toml", *vary, *QUICK, "--workers", 1, "--json").json
    assert [each["values"]["water.polder_level"] for each in found["results"]] == values


def test_the_norm_as_a_key_leaves_the_river_as_the_option_does(talud, here):
    result = api.sweep("sand-dike.toml", {"norm": ["1/300", 1e-5]}, workers=1)
    own = api.assess(api.read_project("sand-dike.toml", norm=1e-5))
    assert result.results[1].factor_of_safety == own.semi_probabilistic.factor_of_safety
    assert result.results[1].target_index == own.target.reliability_index
    assert result.results[0].reliability_index == pytest.approx(own.reliability_index, abs=0.05)
    api.write_sweep("a.csv", result)
    with Path("a.csv").open(encoding="utf-8-sig") as stream:
        assert [row["norm"] for row in csv.DictReader(stream)] == ["1/300", "1e-05"]
