"""What users could store with the release at 9872a30: its examples, and what it wrote from them."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from talud import read_project, read_study
from talud.io.store import FILE_NAME

RELEASED = Path(__file__).parents[1] / "fixtures" / "release-9872a30"
PROJECTS = ["river-dike", "peat-dike", "sand-dike", "successive-slides", "piping", "cover"]


@pytest.mark.parametrize("name", [*PROJECTS, "trajectory/village"])
def test_every_key_of_a_project_still_counts(name):
    codes = [each.code for each in read_project(RELEASED / f"{name}.toml").warnings]
    assert "no-effect" not in codes


def test_a_converted_project_has_the_factor_that_it_had(talud):
    found = talud("assess", RELEASED / "converted.toml", "--norm=1/3000", "--length=9000", "--json")
    assert found.json["semi_probabilistic"]["factor_of_safety"] == pytest.approx(1.25067, abs=1e-5)


def test_studies_open_and_a_rule_is_used(talud):
    assert len(read_study(RELEASED / "calibration.toml").cases) == 31
    assert len(read_study(RELEASED / "calibration-1000.toml").cases) == 1000
    fit = talud("calibrate", RELEASED / "cover-calibration.toml", "--json").json
    assert (fit["slope"], fit["intercept"]) == pytest.approx((0.2845, 0.891), abs=1e-3)
    used = talud("cover", RELEASED / "cover.toml", "--rule", RELEASED / "cover-rule.toml")
    assert "forty-covers" in used.out


def test_a_trajectory_goes_on_in_its_store(talud, tmp_path):
    def rows():
        with closing(sqlite3.connect(tmp_path / "out" / FILE_NAME)) as database:
            return set(database.execute("SELECT * FROM calculations"))

    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    (tmp_path / "out").mkdir()
    with closing(sqlite3.connect(tmp_path / "out" / FILE_NAME)) as database:
        database.executescript((RELEASED / "store.sql").read_text(encoding="utf-8"))
    before = rows()
    found = talud("trajectory", tmp_path / "trajectory.toml", "--out", tmp_path / "out", "--json")
    assert before < rows()
    assert len(rows()) == 2 * len(before) == 16
    chances = {each["name"]: each["failure_probability"] for each in found.json["mechanisms"]}
    released = {"piping": 2.94680e-05, "cover-sliding": 1.31578e-06, "overtopping": 5.09526e-05}
    assert {name: chances[name] for name in released} == pytest.approx(released, rel=1e-5)
    assert found.json["category"] == "A"
