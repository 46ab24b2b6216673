from pathlib import Path

import pytest

from talud.io import examples


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


def test_every_example_is_described_and_can_be_written(talud):
    listed = talud("example", "--json").json["examples"]
    assert {"river-dike", "river-dike.stix"} <= {each["name"] for each in listed}
    for each in listed:
        assert len(each["description"]) > 20
        files = talud("example", each["name"], "--json").json["files"]
        assert files[0].startswith(each["name"])
        for file in files:
            Path(file).unlink()


def test_no_file_is_replaced(talud):
    Path("river-dike.toml").write_text("mine")
    outcome = talud("example", "river-dike")
    assert (outcome.code, "exists already" in outcome.err) == (2, True)
    assert Path("river-dike.toml").read_text() == "mine"


def test_a_mistyped_name(talud):
    assert "Did you mean 'peat-dike'" in talud("example", "peet-dike").err


def test_a_new_example_brings_the_files_that_it_refers_to(talud, tmp_path, monkeypatch):
    folder = tmp_path / "examples"
    (folder / "tables").mkdir(parents=True)
    files = {
        "route.toml": '# A route.\nsections = "tables/sections.csv"',
        "tables/sections.csv": "name;project\nkm 1;dike.toml",
        "dike.toml": 'level = { table = "tables/hfreq.txt" }',
        "tables/hfreq.txt": "1",
        "tables/other.txt": "1",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    monkeypatch.setattr(examples, "_FOLDERS", [folder])
    assert "A route." in talud("example").out
    assert talud("example", "route", "--json").json["files"] == list(files)[:-1]
