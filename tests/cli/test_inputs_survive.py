"""No command writes over a file that it has read, and a report names them all."""

import re

import pytest

from talud import write_example
from talud.io.access.parcel import Parcels
from talud.io.curves.table import split_id


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_example("trajectory", tmp_path)
    return tmp_path / "trajectory"


def test_a_curve_does_not_replace_a_table_that_the_project_names(talud, folder):
    before = (folder / "levels.csv").read_bytes()
    found = talud("assess", folder / "village.toml", "--fragility", folder / "levels.csv")
    assert (found.code, "this is an input" in found.err) == (2, True)
    assert (folder / "levels.csv").read_bytes() == before


def rows(folder, count):
    """Piping alone, which is quick. Each project has a table of its own."""
    lines = ["section,start,end,mechanism,file"]
    text = (folder / "village.toml").read_text(encoding="utf-8")
    for number, name in enumerate(["results.csv", *(f"{n}.csv" for n in range(1, count))]):
        (folder / name).write_bytes((folder / "levels.csv").read_bytes())
        (folder / f"{number}.toml").write_text(text.replace("levels.csv", name), encoding="utf-8")
        start, end = (2000 * each / count for each in (number, number + 1))
        lines.append(f"{number},{start},{end},piping,trajectory/{number}.toml")
    (folder / "sections.csv").write_text("\n".join(lines), encoding="utf-8")


@pytest.mark.parametrize("workers", [1, 2])
def test_results_do_not_replace_a_table_that_a_row_reads(talud, folder, workers):
    rows(folder, 20)
    found = talud("trajectory", "trajectory.toml", "--out", folder, "--workers", workers)
    assert (found.code, "this is an input" in found.err) == (2, True)
    assert (folder / "results.csv").read_bytes() == (folder / "levels.csv").read_bytes()


def test_a_report_has_the_same_digests_on_any_number_of_workers(talud, folder):
    def digests(workers):
        talud("trajectory", "trajectory.toml", "--report", "r.html", "--workers", workers)
        return re.findall("[0-9a-f]{64}", (folder.parent / "r.html").read_text(encoding="utf-8"))

    rows(folder, 20)
    assert len(alone := digests(1)) == 42
    assert digests(2) == alone


def test_a_file_with_an_id_in_its_name_is_itself_elsewhere_too(folder):
    (whole := folder / "levels.csv#b").write_bytes(b"")
    read = Parcels().around(lambda: (split_id(whole), ()), [whole])
    whole.unlink()
    assert read()[0][0] == (whole, None)


@pytest.mark.parametrize("command", ["assess", "piping", "cover"])
def test_an_option_does_not_quietly_replace_a_key_that_is_set(talud, folder, command):
    found = talud(command, folder / "village.toml", "--set", "norm=1/30000", "--norm", "1/300")
    assert (found.code, "--set norm has no effect" in found.err) == (2, True)


def test_a_curve_that_is_newer_than_the_figures_is_said(talud, folder):
    (folder / "a-fragility.png").mkdir()
    files = "--figure", folder / "a.png", "--fragility", folder / "a.csv"
    assert "now disagree with a.csv" in talud("assess", folder / "village.toml", *files).err
