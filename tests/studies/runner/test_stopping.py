"""Runs in a process of their own, which is interrupted or killed."""

import signal
import subprocess
import sys
import time

import psutil
import pytest

from talud.errors import InputError
from talud.io.store import ResultStore
from talud.studies.runner import run_all
from talud.studies.runner.local import LocalPool
from talud.studies.runner.task import Task
from tests.studies.runner.tasks import Draw, draw, python, started, wait_until

RUN = """
import signal, sys
from talud.cli.common.exits import exit_codes
from talud.io.store import ResultStore
from talud.studies.runner import run_all
from tests.studies.runner import tasks

signal.signal(signal.SIGINT, signal.default_int_handler)
function, workers, out, trace = sys.argv[1:]
with exit_codes(), ResultStore(out) as store:
    run_all(
        getattr(tasks, function),
        (tasks.Draw(seed, trace=trace) for seed in range(100_000)),
        workers=int(workers),
        store=store,
        progress=lambda computed: computed and print(flush=True),
    )
"""


@pytest.fixture
def trace(tmp_path_factory):
    return tmp_path_factory.mktemp("trace")


@pytest.fixture
def start(tmp_path, trace):
    runs = []

    def start(function, workers):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        runs.append(python("-c", RUN, function, workers, tmp_path, trace, **pipes))
        return runs[-1]

    yield start
    for run in runs:
        run.kill()
        run.wait()


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="cannot send Ctrl-C to one process")
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_compiled_code_and_leaves_no_process(start, trace, workers):
    run = start("busy_in_compiled_code", workers)
    wait_until(lambda: len(started(trace)) == workers)
    run.send_signal(signal.SIGINT)
    _, errors = run.communicate(timeout=2)
    assert (run.returncode, errors) == (130, b"")
    assert all(gone(pid) for _, pid in started(trace))


def test_a_killed_run_takes_its_workers_and_its_lock_along(start, trace, tmp_path):
    run = start("busy_in_compiled_code", 2)
    wait_until(lambda: len(started(trace)) == 2)
    with pytest.raises(InputError, match="another run"):
        ResultStore(tmp_path)
    run.kill()
    run.wait()
    with ResultStore(tmp_path):
        wait_until(lambda: all(gone(pid) for _, pid in started(trace)), seconds=2)


def test_a_run_killed_again_and_again_loses_nothing(start, trace, tmp_path):
    """The calculations are so short that most kills land in the middle of a commit."""
    reported = 0
    for workers, delay in [(1, 0.0), (2, 0.013), (1, 0.029), (2, 0.004)]:
        run = start("draw", workers)
        assert run.stdout.readline()
        time.sleep(delay)
        run.kill()
        reported += 1 + len(run.stdout.readlines())
        run.wait()
    jobs = [Draw(seed, trace=str(trace)) for seed in range(max(started(trace))[0] + 5)]
    with ResultStore(tmp_path) as store:
        resumed = run_all(draw, jobs, workers=1, store=store)
    assert resumed.reused >= reported
    assert resumed.outcomes == run_all(draw, jobs, workers=1).outcomes


def test_an_interrupted_calculation_does_not_go_on_in_a_notebook():
    steps = []

    def endless(_):
        while True:
            steps.append(time.sleep(0.001))

    pool = LocalPool(1)
    pool.submit(Task("key", endless, None))
    wait_until(lambda: steps)
    pool.close()
    assert "KeyboardInterrupt" in pool.finished(wait=True)[1].error
