"""Applying one function to many inputs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import cache
from typing import Any, TypeVar

from talud.errors import InputError
from talud.studies.runner.cluster import ClusterPool
from talud.studies.runner.ledger import Batch, Ledger, Store
from talud.studies.runner.local import WORKER_START_SECONDS, LocalPool
from talud.studies.runner.reading import Unread, read_all
from talud.studies.runner.task import Pool, Task
from talud.threads import available_cores

Input = TypeVar("Input")

_ENDED = object()


def run_all(
    function: Callable[[Input], Mapping[str, Any]],
    inputs: Iterable[Input | Unread],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    store: Store | None = None,
    prepare: Callable[[], object] | None = None,
    progress: Callable[[bool], object] | None = None,
) -> Batch:
    """Apply a module-level function to each input. One that fails does not stop the others.

    `inputs` is read only a few ahead, so it may be a generator. Workers read one that is `Unread`.
    `workers` is the number of local processes: 1 computes in this one, and the default takes all
    cores once the work outlasts the start of a worker. `scheduler` is the address of a Dask
    scheduler instead.
    `prepare` runs once in this process before the first local calculation, to compile kernels.
    `progress` is called once for each input, with whether it had to be computed.
    """
    _check_place(workers, scheduler)
    ledger = Ledger(function, store, progress or (lambda _: None), sends_reading=workers != 1)
    steps = ledger.steps(inputs)
    while len(ledger.ready) < 2 and next(steps, _ENDED) is not _ENDED:
        pass
    if ledger.ready:
        ready = cache(prepare if prepare and scheduler is None else lambda: None)
        with closing(_pool(ledger.ready, workers, scheduler)) as pool:
            _drive(pool, ledger, steps, ready)
    return ledger.batch()


def _check_place(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"The number of workers is {workers}. Give 1 or more.")
    if workers is not None and scheduler is not None:
        raise InputError("Give either workers or a scheduler: a cluster has its own workers.")
    if scheduler is not None and not scheduler.strip():
        raise InputError("The scheduler's address is empty. Give one such as tcp://HOST:8786.")


def _pool(first: Sequence[Task], workers: int | None, scheduler: str | None) -> Pool:
    if scheduler is not None:
        return ClusterPool(scheduler)
    if len(first) == 1 and first[0].function is not read_all:
        return LocalPool(1)
    if workers is not None:
        return LocalPool(workers)
    try:
        first[0].packed()
    except Exception:  # such as a class from a notebook: it runs here all the same
        return LocalPool(1)
    return LocalPool(available_cores(), head_start=WORKER_START_SECONDS)


def _drive(
    pool: Pool, ledger: Ledger, steps: Iterator[None], prepare: Callable[[], object]
) -> None:
    """What has finished is stored before the next input is taken."""
    in_flight, has_inputs = 0, True
    while in_flight or has_inputs or ledger.ready:
        can_go_on = not in_flight or (pool.has_room(in_flight) and (has_inputs or ledger.ready))
        if in_flight and (finished := pool.finished(wait=not can_go_on)):
            ledger.record(*finished)
            in_flight -= 1
        elif ledger.ready:
            if (task := ledger.ready.popleft()).function is not read_all:
                prepare()
            pool.submit(task)
            in_flight += 1
        else:
            has_inputs = next(steps, _ENDED) is not _ENDED
