import math
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from talud.errors import InputError, TaludError
from talud.io.store import FILE_NAME, ResultStore
from talud.studies.runner import Outcome, digest, run_all
from tests.studies.runner.tasks import python

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format1" / "store.sql"


def run_sql(folder, script):
    with closing(sqlite3.connect(folder / FILE_NAME)) as database:
        database.executescript(script)


def test_outcomes_come_back_exactly(tmp_path):
    outcome = Outcome({"factor": 0.1 + 0.2, "index": math.inf, "name": "Dijk é'; \udc80"})
    folder = tmp_path / "new" / "my results?#"
    with ResultStore(folder) as store:
        store.put("a", outcome)
    with ResultStore(folder) as store:
        assert (store.get("a"), store.get("b")) == (outcome, None)
    assert [each.name for each in folder.iterdir()] == [FILE_NAME]


def test_format_1_opens_whole_and_its_results_are_computed_again(tmp_path, monkeypatch):
    run_sql(tmp_path, FORMAT_1.read_text(encoding="utf-8"))
    keys = re.findall(r"'([0-9a-f]{64})'", FORMAT_1.read_text(encoding="utf-8"))
    monkeypatch.setattr(digest, "__version__", "0.1.0")  # other code is enough
    with ResultStore(tmp_path) as store:
        result = run_all(dict, [{"case": 1}, {"case": 2}], store=store, workers=1)
        stored = [store.get(each) for each in keys]
    assert result.outcomes == (Outcome({"case": 1}), Outcome({"case": 2}))
    assert stored == [Outcome({"factor_of_safety": 1.25}), Outcome(error="No slip plane.")]


def test_a_second_run_is_refused_from_the_moment_of_opening(tmp_path):
    for _ in ("new", "existing"):
        with ResultStore(tmp_path), pytest.raises(InputError, match="another run"):
            ResultStore(tmp_path)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda folder: run_sql(folder, "PRAGMA user_version = 2"), "format 2.*Upgrade talud"),
        (lambda folder: run_sql(folder, "PRAGMA application_id = 0"), "not a result store"),
        (lambda folder: (folder / FILE_NAME).write_bytes(b"notes" * 99), "not a result store"),
    ],
)
def test_another_file_is_refused_and_left_alone(tmp_path, spoil, message):
    run_sql(tmp_path, FORMAT_1.read_text(encoding="utf-8"))
    spoil(tmp_path)
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(InputError, match=message):
        ResultStore(tmp_path)
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_a_truncated_store(tmp_path):
    run_sql(tmp_path, FORMAT_1.read_text(encoding="utf-8"))
    file = tmp_path / FILE_NAME
    file.write_bytes(file.read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"), ResultStore(tmp_path) as store:
        store.get("a")


def test_an_unreadable_row_is_computed_again(tmp_path):
    rows = "INSERT INTO calculations VALUES ('a', '{'), ('b', '{\"value\": null}')"
    run_sql(tmp_path, FORMAT_1.read_text(encoding="utf-8") + rows)
    with ResultStore(tmp_path) as store:
        assert (store.get("a"), store.get("b")) == (None, None)


def test_the_folder_is_a_file(tmp_path):
    with pytest.raises(InputError, match="cannot make this folder"):
        ResultStore(shutil.copy(FORMAT_1, tmp_path))


def test_a_full_disk_keeps_what_was_stored(tmp_path):
    inputs = [{"text": str(number) * 2000} for number in range(10)]
    with ResultStore(tmp_path) as store:
        store._database.execute("PRAGMA max_page_count = 6")
        with pytest.raises(TaludError, match=r"the disk is full\. What is stored so far is safe"):
            run_all(dict, inputs, workers=1, store=store)
    with ResultStore(tmp_path) as store:
        resumed = run_all(dict, inputs, workers=1, store=store)
    assert 0 < resumed.reused < 10
    assert [each.value for each in resumed.outcomes] == inputs


@pytest.mark.skipif(sys.platform == "win32", reason="has no limit on file size")
def test_writes_that_the_system_refuses(tmp_path):
    code = """
import resource, sys
from talud.cli.common.exits import exit_codes
from talud.io.store import Outcome, ResultStore
with exit_codes(), ResultStore(sys.argv[1]) as store:
    store.put("small", Outcome({"a": 1}))
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
    store.put("large", Outcome({"a": "x" * 100_000}))
"""
    run = python("-c", code, tmp_path, stderr=subprocess.PIPE, text=True)
    assert "the disk is full" in run.communicate()[1]
    assert run.returncode == 1
    with ResultStore(tmp_path) as store:
        assert (store.get("small"), store.get("large")) == (Outcome({"a": 1}), None)
