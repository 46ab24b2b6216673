"""A result file that is open in Excel: it can be neither opened for writing nor replaced."""

from pathlib import Path

import pytest

from tests import trajectories


@pytest.fixture
def run(talud, tmp_path):
    def ran(probability):
        file = trajectories.write(tmp_path, [trajectories.row(probability=probability)])
        return talud("trajectory", file, "--out", tmp_path / "out")

    ran("1e-5")
    return ran


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir() if "sqlite" not in each.name}


def lock(monkeypatch, method, name):
    original = getattr(Path, method)

    def locked(path, *others, **keys):
        if name in (path.name, *(getattr(each, "name", "") for each in others)):
            raise PermissionError(13, "The file is being used by another process")
        return original(path, *others, **keys)

    monkeypatch.setattr(Path, method, locked)


def test_one_that_is_open_at_the_start_is_refused_before_the_work(run, tmp_path, monkeypatch):
    lock(monkeypatch, "open", "results.xlsx")
    outcome = run("2e-5")
    assert (outcome.code, outcome.out) == (2, "")
    assert "results.xlsx: no permission to write this file. Close it" in outcome.err


def test_one_that_is_opened_meanwhile_costs_no_verdict_and_no_set(run, tmp_path, monkeypatch):
    before = contents(tmp_path / "out")
    lock(monkeypatch, "replace", "results.xlsx")
    outcome = run("2e-5")
    assert (outcome.code, "2.00e-05" in outcome.out) == (2, True)
    assert contents(tmp_path / "out") == before


def test_a_set_that_disagrees_is_said(run, monkeypatch):
    lock(monkeypatch, "replace", "results.csv")
    assert "disagree: results.xlsx written, but not results.csv, results.json" in run("2e-5").err
