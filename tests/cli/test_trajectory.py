import csv
import errno
import json
import os

import pytest
from openpyxl import load_workbook

from talud.io.examples import write_example
from talud.io.store import ResultStore
from talud.io.trajectory import read_trajectory
from talud.studies.trajectory import assess_trajectory
from tests.studies.runner.tasks import python
from tests.trajectories import example_profiles, row, write

# Ends as a power cut would, after the third calculation.
KILLED = """
import os, sys
from talud.cli import main
from talud.cli.common import running
add = running.Tally.add
def counted(tally, computed):
    add(tally, computed)
    if tally.computed == 3:
        os._exit(9)
running.Tally.add = counted
main(sys.argv[1:])
"""


def numbers(document):
    return {key: value for key, value in document.items() if key not in ("seconds", "version")}


@pytest.fixture(scope="module")
def route(tmp_path_factory):
    """Twelve real calculations of every kind, with their result on one core."""
    folder = tmp_path_factory.mktemp("route")
    tail = example_profiles(folder)
    levels = {"water_levels": "trajectory/levels.csv"}
    rows = [
        row("village", 0, 100, "", file="trajectory/village.toml"),
        row("stix", 100, 300, "", file="river-dike.stix"),
        row("rest", 100, 1000, "piping", probability="NR"),
        row("rest", 100, 1000, "cover", probability="NR"),
        row("all", fragility="trajectory/overtopping.csv", **levels),
    ]
    for i in range(3, 10):
        cells = {"profile": "DP012", "subsoil": "clay", "design_level": 4 + i / 10}
        rows.append(row(i, 100 * i, 100 * i + 100, "", **cells))
    file = write(folder, rows, tail)
    return file, numbers(assess_trajectory(read_trajectory(file), workers=1).to_dict())


def test_the_example(talud, tmp_path):
    write_example("trajectory", tmp_path)
    arguments = ("trajectory", tmp_path / "trajectory.toml", "--out", tmp_path / "out")
    first = talud(*arguments, "--workers", 1)
    assert (first.code, "category A, meets the standard" in first.out) == (0, True)
    assert len(first.out.splitlines()) <= 24
    again = talud(*arguments, "--json")
    assert "Reused 8 of 8" in again.err
    assert again.json == json.loads((tmp_path / "out/results.json").read_bytes())
    assert {each["verdict"] for each in again.json["sections"]} == {
        *("probabilistic", "semi-probabilistic", "fragility-curve", "given", None)
    }


def test_an_incomplete_trajectory(talud, tmp_path):
    rows = [row(f"s{i}", 100 * i, 100 * i + 100, "", file=f"{i}.stix") for i in range(9)]
    outcome = talud("trajectory", write(tmp_path, rows))
    assert (outcome.code, "INCOMPLETE" in outcome.out, "meets" in outcome.out) == (1, True, False)
    assert "s0 (inner-slope)" in outcome.err
    assert "5 more errors" in outcome.err


def test_a_trajectory_that_fails_its_standard_ends_with_0(talud, tmp_path):
    outcome = talud("trajectory", write(tmp_path, [row("[red]a", probability=1e-3)]))
    assert (outcome.code, "exceeded by a factor 3" in outcome.out) == (0, True)
    assert "[red]a" in outcome.out
    assert "weakest section safe gives category A+" in outcome.out


def test_text_stays_text(talud, tmp_path):
    talud("trajectory", write(tmp_path, [row("=1+1", probability=1e-6)]), "--out", tmp_path)
    with (tmp_path / "results.csv").open(encoding="utf-8-sig", newline="") as stream:
        (line,) = csv.DictReader(stream)
    assert (line["name"], float(line["failure_probability"])) == ("'=1+1", 1e-6)
    cell = load_workbook(tmp_path / "results.xlsx")["Sections"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_results_never_replace_an_input(talud, tmp_path):
    file = write(tmp_path, [row(probability=1e-6)], sections='"results.csv"')
    (tmp_path / "sections.csv").rename(tmp_path / "results.csv")
    outcome = talud("trajectory", file, "--out", tmp_path)
    assert (outcome.code, "is an input" in outcome.err) == (2, True)


def test_a_second_run_on_the_same_folder(talud, tmp_path):
    with ResultStore(tmp_path):
        outcome = talud("trajectory", write(tmp_path, [row(probability=0)]), "--out", tmp_path)
    assert (outcome.code, "nother run" in outcome.err) == (2, True)


def test_a_full_disk(talud, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    outcome = talud("trajectory", write(tmp_path, [row(probability=0)]), "--out", tmp_path)
    assert (outcome.code, "the disk is full" in outcome.err) == (1, True)


def test_a_killed_run_resumes_to_the_same_result(talud, route, tmp_path):
    file, expected = route
    arguments = ("trajectory", file, "--out", tmp_path, "--json")
    assert python("-c", KILLED, *arguments, "--workers", 2).wait() == 9
    resumed = talud(*arguments, "--workers", 1)
    assert "Reused 3 of 12 calculations; computed 9" in resumed.err
    assert numbers(resumed.json) == expected


def test_a_cluster_gives_the_numbers_of_one_core(talud, route, tmp_path):
    pytest.importorskip("distributed")
    from tests.studies.runner.test_cluster import running_cluster

    file, expected = route
    finished = []

    def kill_a_worker_midway(computed):
        finished.append(computed)
        if len(finished) == 3:
            dask.processes[1].kill()

    with running_cluster(tmp_path) as dask:
        dask.staff(2)
        assert (
            numbers(talud("trajectory", file, "--scheduler", dask.address, "--json").json)
            == expected
        )
        result = assess_trajectory(
            read_trajectory(file), scheduler=dask.address, progress=kill_a_worker_midway
        )
        assert dask.processes[1].poll() is not None
    assert numbers(result.to_dict()) == expected


def test_a_of_1_is_shown_everywhere(talud, tmp_path):
    file = write(
        tmp_path, [row("<b>", end=500, mechanism="inner-slope", probability=1e-4)], length=500
    )
    out = talud("trajectory", file, "--out", tmp_path, "--report", tmp_path / "r.html").out
    words, turn = " ".join(out.split()), "It does not meet the standard with a = 1 in the sections"
    assert f"category B, meets the standard. {turn}" in words
    assert "with a = 1 1.10e-03 (1/909), category C" in words
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert (turn in page, "1.10e-03" in page, "<td><b>" in page) == (True, True, False)
    document = json.loads((tmp_path / "results.json").read_bytes())
    assert document["mechanisms"][0]["fully_sensitive_failure_probability"] == pytest.approx(11e-4)
    with (tmp_path / "results.csv").open(encoding="utf-8-sig", newline="") as stream:
        (line,) = csv.DictReader(stream)
    assert float(line["fully_sensitive_failure_probability"]) == pytest.approx(11e-4)
