"""`talud site` on surveys and .soil files."""

import shutil
import tomllib

import numpy as np
import pytest
import tomlkit

import talud as api
from tests.site_examples import DIKE, FOLDER, SURFACE
from tests.soil_files import write_soil

EXAMPLE = tomllib.loads((FOLDER.parent / "site.toml").read_text(encoding="utf-8"))


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(FOLDER / "survey.csv", tmp_path)
    return tmp_path


def project_with(folder, keys):
    (folder / "dike.toml").write_text(tomlkit.dumps(keys), encoding="utf-8")
    return api.read_project(folder / "dike.toml")


def test_a_survey_in_the_national_grid_gives_the_dike_that_it_was_made_from(talud, here):
    found = talud("site", "survey.csv", "--json", "--figure", "survey.png").json
    (profile,) = found["profiles"]
    x, z = np.transpose(profile["points"])
    assert z == pytest.approx(np.interp(x, *np.transpose(SURFACE)), abs=0.03)
    points = list(profile["characteristic_points"].values())
    assert points[: len(DIKE)] == pytest.approx([x for x, _ in DIKE], abs=0.02)
    assert (here / "survey.png").stat().st_size > 10_000
    project = project_with(here, EXAMPLE | tomllib.loads(found["paste"]))
    assert project.points_of(project.scenarios[0]).named() == profile["characteristic_points"]


def test_a_line_without_a_dike_does_not_hide_the_others(talud, here):
    lines = {"flat": [(0, 0), (50, 0)], "dike": SURFACE}
    rows = [f"{name};{x};{z}" for name, line in lines.items() for x, z in line]
    (here / "two.csv").write_text("\n".join(["profile;x;z", *rows]), encoding="utf-8")
    found = talud("site", "two.csv", "--json").json
    assert [bool(each["fault"]) for each in found["profiles"]] == [True, False]
    assert found["warning_codes"] == ["faulty-profile"]
    assert 'profile = "dike"' in found["paste"]
    outcome = talud("site", "two.csv", "--profile", "dyke")
    assert outcome.code == 2
    assert "'dike'" in outcome.err


def test_a_soil_file_gives_its_segments_and_what_a_project_must_add(talud, here):
    write_soil(here / "sos.soil")
    found = talud("site", "sos.soil", "--json", "--figure", "sos.png").json
    shares = [[it["probability"] for it in each["subsoils"]] for each in found["segments"]]
    assert sorted(shares) == [[0.4, 0.6], [0.7, 0.3], [1.0]]
    pasted = tomllib.loads(found["paste"])
    assert list(pasted["soils"]) == ["H_Vhv_v"]
    soils = {"fill": EXAMPLE["soils"]["fill"], "H_Vhv_v": EXAMPLE["soils"]["peat"]}
    water = EXAMPLE["water"] | {"aquifer": EXAMPLE["water"]["aquifer"] | {"layer": "aquifer"}}
    keys = {key: value for key, value in EXAMPLE.items() if key != "boreholes"}
    project = project_with(
        here, keys | pasted | {"surface": "survey.csv", "soils": soils, "water": water}
    )
    assert list(project.weights) == pytest.approx([0.7, 0.3])
