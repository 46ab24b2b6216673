"""A real Dask scheduler and worker processes, on loopback."""

import json
import os
import pickle
import socket
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest

from talud import assess_trajectory, read_trajectory, write_example
from talud.errors import InputError, TaludError
from talud.io.store import ResultStore
from talud.io.trajectory.rows import RowReader
from talud.studies.runner import cluster, run_all
from tests import trajectories
from tests.studies.runner.tasks import (
    ENVIRONMENT,
    Draw,
    draw,
    misbehave,
    python,
    started,
    wait_until,
)

distributed = pytest.importorskip("distributed")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def start(self, *arguments):
        self.processes.append(
            python("-m", "dask", *arguments, *LOCAL, cwd=self.folder, stderr=subprocess.DEVNULL)
        )

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.start("scheduler", "--port", 0, "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_bytes().rstrip().endswith(b"}"))
        self.address = json.loads(file.read_bytes())["address"]

    def staff(self, count):
        with self.client() as client:
            for _ in range(count - len(client.nthreads())):
                self.start("worker", self.address, "--nthreads", 1, "--no-nanny")
            client.wait_for_workers(count, timeout=60)

    def client(self):
        return distributed.Client(self.address, set_as_default=False)


@contextmanager
def running_cluster(folder):
    dask = Cluster(folder)
    try:
        dask.start_scheduler()
        yield dask
    finally:
        for process in dask.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster")) as dask:
        yield dask


def test_two_workers_give_the_numbers_of_one_core(dask, tmp_path):
    dask.staff(2)
    jobs = [Draw(seed, 0.02, str(tmp_path)) for seed in range(16)]
    remote = run_all(draw, jobs, scheduler=dask.address)
    assert len({pid for _, pid in started(tmp_path)} - {os.getpid()}) == 2
    assert remote == run_all(draw, jobs, workers=1)
    hows = ["input", "bug", "fine"]
    assert run_all(misbehave, hows, scheduler=dask.address) == run_all(misbehave, hows, workers=1)


def test_a_worker_with_another_version_is_refused(dask):
    dask.staff(2)
    change = "import talud.version; talud.version.__version__ = {!r}"
    with dask.client() as client:
        client.run(exec, change.format("0.0.1"), {})
        try:
            with pytest.raises(InputError, match=r"has talud 0\.0\.1\. Install talud"):
                run_all(draw, [Draw(1)], scheduler=dask.address)
        finally:
            client.run(exec, change.format(cluster.__version__), {})
    ((outcome, _),) = cluster._execute_as("0.0.1", pickle.dumps([b""]))
    assert not outcome.reusable


def test_short_tasks_go_in_bundles_and_keep_their_places(dask, monkeypatch):
    sizes, fetch = [], cluster.ClusterPool._fetch

    def counted(pool, futures):
        sizes.extend(len(pool._in_flight[each]) for each in futures)
        fetch(pool, futures)

    monkeypatch.setattr(cluster.ClusterPool, "_fetch", counted)
    monkeypatch.setattr(cluster.ClusterPool, "_bulk", 8)
    monkeypatch.setattr(cluster.ClusterPool, "has_room", lambda _, in_flight: in_flight < 32)
    dask.staff(1)
    inputs = [{"case": number} for number in range(400)]
    assert [it.value for it in run_all(dict, inputs, scheduler=dask.address).outcomes] == inputs
    assert max(sizes) > 1


def test_a_worker_killed_midway_changes_nothing(dask, tmp_path):
    dask.staff(2)
    jobs = [Draw(0, 1.0, str(tmp_path)), *(Draw(seed, 0.02) for seed in range(1, 12))]

    def inputs():
        yield from jobs[:3]
        wait_until(lambda: started(tmp_path))
        psutil.Process(started(tmp_path)[0][1]).kill()
        yield from jobs[3:]

    remote = run_all(draw, inputs(), scheduler=dask.address)
    assert len(started(tmp_path)) == 2  # on the worker that died, and again on the other
    assert remote == run_all(draw, map(Draw, range(12)), workers=1)


def test_a_calculation_that_kills_its_workers_fails_alone(monkeypatch, tmp_path):
    monkeypatch.setitem(ENVIRONMENT, "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    with running_cluster(tmp_path) as dask:
        dask.staff(3)
        result = run_all(misbehave, ["crash", *"abcdefg"], scheduler=dask.address)
        assert "worker process stopped" in result.outcomes[0].error
        assert [each.value["how"] for each in result.outcomes[1:]] == list("abcdefg")


def test_a_lost_scheduler_is_said_and_the_run_resumes(tmp_path):
    jobs = [Draw(seed, 0.02) for seed in range(10)]
    with running_cluster(tmp_path) as dask, ResultStore(tmp_path) as store:
        dask.staff(1)
        with pytest.raises(TaludError, match="Lost the scheduler"):
            run_all(
                draw,
                jobs,
                scheduler=dask.address,
                store=store,
                progress=lambda _: dask.processes[0].kill(),
            )
        assert run_all(draw, jobs, workers=1, store=store).reused >= 1


def test_a_scheduler_without_workers(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "WITHOUT_WORKERS_SECONDS", 0)
    with running_cluster(tmp_path) as dask, pytest.raises(TaludError, match="has no workers"):
        run_all(draw, [Draw(1)], scheduler=dask.address)


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{closed.getsockname()[1]}", "nonsense://"):
            with pytest.raises(InputError, match="Cannot reach a Dask scheduler"):
                run_all(draw, [Draw(1)], scheduler=address)


def test_dask_is_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="extra 'cluster'"):
        run_all(draw, [Draw(1)], scheduler="tcp://127.0.0.1:1")


def test_a_scheduler_with_an_older_dask_is_named_as_the_cause(tmp_path):
    """Before 2025, its `identity` had no `n_workers`."""
    older = "dask_scheduler.handlers['identity'] = lambda: {}"
    change = eval(f"lambda dask_scheduler: exec({older!r})", {})
    with running_cluster(tmp_path) as dask:
        with dask.client() as client:
            client.run_on_scheduler(change)
        with pytest.raises(InputError, match=r"another version: install dask\[distributed\]=="):
            run_all(draw, [Draw(1)], scheduler=dask.address)


def test_workers_read_their_own_rows_without_the_disk(dask, tmp_path, monkeypatch):
    """Paths are relative to a folder that the workers are not in."""
    monkeypatch.chdir(tmp_path)
    write_example("trajectory", tmp_path)
    text = (tmp_path / "trajectory" / "village.toml").read_text(encoding="utf-8")
    level = text[text.index("level = ") :].partition("\n")[0]
    rows = []
    for number in range(20):
        own = text.replace(level, 'level = { table = "levels.csv" }', 1)
        own = own.replace(
            "seepage_length = ", "seepage_lenght = " if number == 7 else "seepage_length = "
        )
        (tmp_path / "trajectory" / f"{number}.toml").write_text(own, encoding="utf-8")
        span = str(number), 50 * number, 50 * number + 50
        rows.append(trajectories.row(*span, "piping", file=f"trajectory/{number}.toml"))
    read, here = read_trajectory(trajectories.write(tmp_path, rows).name), []
    expected = assess_trajectory(read, workers=1)
    original = RowReader._project
    monkeypatch.setattr(RowReader, "_project", lambda *it: here.append(it[1]) or original(*it))
    dask.staff(2)
    found = assess_trajectory(read, scheduler=dask.address)
    assert [each.to_dict() for each in found.sections] == [it.to_dict() for it in expected.sections]
    assert [row.text("section") for row in here] == ["7"]  # for its message
    assert sum(each.status == "ok" for each in found.sections) == 19
