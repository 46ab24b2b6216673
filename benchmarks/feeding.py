"""How many rows a second one client can give to a cluster."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.pages import ROOT
from benchmarks.timing import Figure, duration, number, rival
from talud import read_trajectory
from talud.io.access.sources import record_digests
from talud.studies.runner import Unread, run_all
from talud.studies.runner.reading import ReadAway
from talud.studies.runner.task import packed

ROWS, THREADS = 4000, 256


def feeding() -> Iterator[Figure]:
    """The client does all its work on real rows. Workers neither read nor compute, but send back
    as much as a real job takes."""
    files = rival("benchmarks.trajectory")
    rival("distributed")
    with tempfile.TemporaryDirectory() as scratch:
        trajectory = read_trajectory(files.write(Path(scratch, "rows"), ROWS))
        sources = [it for section in trajectory.covering() for it in section.sources if it.load]
        size = len(packed(sources[0].load()[0]))
        inputs = [
            Unread(each.load, partial(_sent, each.elsewhere, n, size))
            for n, each in enumerate(sources[:ROWS])
        ]
        with _cluster(Path(scratch)) as address:
            run_all(nothing, inputs[:100], scheduler=address)
            wall, own = time.perf_counter(), time.process_time()
            batch = run_all(nothing, inputs, scheduler=address)
            wall, own = time.perf_counter() - wall, time.process_time() - own
    if batch.computed != ROWS or any(each.error for each in batch.outcomes):
        raise RuntimeError("Not every row went through the cluster.")
    measured = (
        f"{ROWS:,} rows in {duration(wall)}, with the scheduler and a worker on the same cores; "
        f"the client's own time allows {number(ROWS / own)}"
    )
    yield Figure("Feeding a cluster", measured, ROWS / wall, 1000, "rows a second", at_least=True)


@contextmanager
def _cluster(folder: Path) -> Iterator[str]:
    """In processes of its own, on the loopback address."""
    file = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    roles = ["scheduler", "--port", "0"], ["worker", "--no-nanny", "--nthreads", str(THREADS)]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *role, *common, "--scheduler-file", str(file)],
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stderr=subprocess.DEVNULL,
        )
        for role in roles
    ]
    try:
        while not (file.exists() and file.read_bytes().rstrip().endswith(b"}")):
            if processes[0].poll() is not None:
                raise RuntimeError("The scheduler did not start.")
            time.sleep(0.1)
        yield json.loads(file.read_bytes())["address"]
    finally:
        for each in processes:
            each.kill()
            each.wait()


def nothing(_: object) -> dict[str, Any]:
    return {}


def _sent(elsewhere: Callable[[], object], row: int, size: int) -> Callable[[], Any]:
    return partial(_not_read, elsewhere(), row, size)


def _not_read(_: object, row: int, size: int) -> ReadAway:
    return (row.to_bytes(size, "little"), ()), partial(record_digests, {f"{row}.toml": "0" * 64})
