import math
import os
import pickle
import subprocess
import time
from types import MappingProxyType

import numpy as np
import pytest

from talud.errors import InputError
from talud.io.store import ResultStore
from talud.studies.runner import batch, local, run_all
from talud.studies.runner.task import Task
from tests.studies.runner.tasks import Draw, draw, misbehave, python, started, whereabouts


@pytest.fixture
def no_workers(monkeypatch):
    monkeypatch.setattr(local, "Worker", None)


def pids(result):
    return {each.value["pid"] for each in result.outcomes}


def test_workers_give_the_values_of_one_core_in_input_order():
    jobs = [Draw(0, seconds=0.2), *map(Draw, range(1, 12))]
    assert jobs[3].unpicklable
    one = run_all(draw, jobs, workers=1)
    assert run_all(draw, jobs, workers=2) == one
    for seed, outcome in enumerate(one.outcomes):
        assert outcome.value["mean"] == np.random.default_rng(seed).normal(size=100).mean()
        assert outcome.value["index"] == math.inf


def test_each_failure_is_its_own_and_only_ours_are_kept(tmp_path):
    hows = ["crash", "input", "calculation", "bug", "exit", "no json", "print", "fine"]
    inputs = [*hows, MappingProxyType({"a": 1})]
    with ResultStore(tmp_path) as store:
        first, second = (run_all(misbehave, inputs, workers=2, store=store) for _ in range(2))
    errors = [each.error for each in first.outcomes]
    assert "exit code 7" in errors[0]
    assert errors[1:4] == ["no such soil", "no convergence", "Unexpected KeyError: 'oops'"]
    assert "SystemExit" in errors[4]
    assert "no JSON value" in errors[5]
    assert [each.value["how"] for each in first.outcomes[6:]] == ["print", "fine", {"a": 1}]
    assert second.outcomes == first.outcomes
    assert (second.computed, second.reused) == (4, 5)


def test_equal_inputs_are_computed_once(tmp_path):
    steps = []
    jobs = [Draw(seed, trace=str(tmp_path)) for seed in (1, 1, 2, 1)]
    result = run_all(draw, jobs, workers=1, progress=steps.append)
    assert [each.value["seed"] for each in result.outcomes] == [1, 1, 2, 1]
    assert (result.computed, len(started(tmp_path))) == (2, 2)
    assert sorted(steps) == [False, False, True, True]


@pytest.mark.usefixtures("no_workers")
def test_a_second_run_computes_what_changed_and_starts_no_worker_for_it(tmp_path):
    prepared = []
    with ResultStore(tmp_path) as store:
        options = {"store": store, "prepare": lambda: prepared.append(1)}
        first = run_all(draw, map(Draw, [1, 2, 3]), workers=1, **options)
        same = run_all(draw, map(Draw, [1, 2, 3]), workers=2, **options)
        assert (same.outcomes, same.reused, prepared) == (first.outcomes, 3, [1])
        changed = run_all(draw, map(Draw, [1, 4, 3]), workers=2, **options)
    assert (changed.computed, changed.reused, changed.outcomes[1].value["seed"]) == (1, 2, 4)


def test_inputs_are_read_only_a_few_ahead():
    done = []

    def jobs():
        for seed in range(500):
            assert seed - len(done) <= 4
            yield Draw(seed)

    assert run_all(draw, jobs(), workers=2, progress=done.append).computed == 500


def test_what_finishes_is_recorded_while_inputs_without_work_are_read():
    steps = []

    def jobs():
        yield Draw(1)
        deadline = time.monotonic() + 30
        while sum(steps) < 2:
            assert time.monotonic() < deadline
            yield Draw(2)

    assert run_all(draw, jobs(), workers=2, progress=steps.append).computed == 2


def test_by_default_workers_start_once_the_work_outlasts_their_start(monkeypatch):
    monkeypatch.setattr(batch, "available_cores", lambda: 2)
    monkeypatch.setattr(batch, "WORKER_START_SECONDS", 60)
    assert pids(run_all(whereabouts, map(Draw, range(6)))) == {os.getpid()}
    monkeypatch.setattr(batch, "WORKER_START_SECONDS", 0.1)
    long = run_all(whereabouts, [Draw(seed, seconds=0.2) for seed in range(5)])
    assert len(pids(long) - {os.getpid()}) == 2
    assert long.outcomes[-1].value["threads"] == "1"


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "my study.py"
    script.write_text(
        "from talud.studies.runner import run_all\n"
        "def own(x): return {'x': x}\n"
        "print(run_all(dict, [{'a': 1}, {'a': 2}], workers=2).outcomes[1].value)\n"
        "print(run_all(own, [1, 2]).outcomes[1].value)\n"
        "print(run_all(own, [1, 2], workers=2).outcomes[1].error)\n",
        encoding="utf-8",
    )
    lines = python(script, stdout=subprocess.PIPE, text=True).communicate()[0].splitlines()
    assert lines[:2] == ["{'a': 2}", "{'x': 2}"]
    assert "cannot import 'own' from a script" in lines[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "1 or more"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "either workers or a scheduler"),
        ({"scheduler": " "}, "empty"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        run_all(draw, [], **options)


def test_a_read_only_array_travels_as_one():
    array = np.arange(3.0)
    array.flags.writeable = False
    assert not pickle.loads(Task("key", draw, array).packed()).argument.flags.writeable
