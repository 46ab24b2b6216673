"""Applying one function to many inputs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, Protocol, TypeVar

from talud.errors import InputError
from talud.results import Result
from talud.studies.runner.cluster import ClusterPool
from talud.studies.runner.digest import calculation_key
from talud.studies.runner.local import WORKER_START_SECONDS, LocalPool, available_cores
from talud.studies.runner.task import Outcome, Pool, Task

Input = TypeVar("Input")


class Store(Protocol):
    """Keeps outcomes between runs."""

    def get(self, key: str) -> Outcome | None: ...

    def put(self, key: str, outcome: Outcome) -> None:
        """Returns once the outcome would survive the end of this process."""


@dataclass(frozen=True)
class Batch(Result):
    """An outcome for each input, in their order. The counts take equal inputs as one."""

    outcomes: tuple[Outcome, ...] = field(repr=False)
    computed: int
    reused: int


def run_all(
    function: Callable[[Input], Mapping[str, Any]],
    inputs: Iterable[Input],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    store: Store | None = None,
    prepare: Callable[[], object] | None = None,
    progress: Callable[[bool], object] | None = None,
) -> Batch:
    """Apply a module-level function to each input. One that fails does not stop the others.

    `inputs` is read only a few ahead, so it may be a generator. `workers` is the number of
    local processes: 1 computes in this one, and the default takes all cores once the work
    outlasts the start of a worker. `scheduler` is the address of a Dask scheduler instead.
    `prepare` runs once in this process before the first local calculation, to compile kernels.
    `progress` is called once for each input, with whether it had to be computed.
    """
    _check_place(workers, scheduler)
    ledger = _Ledger(store, progress or (lambda _: None))
    tasks = ledger.tasks(function, inputs)
    if first := list(islice(filter(None, tasks), 2)):
        if prepare and scheduler is None:
            prepare()
        with closing(_pool(first, workers, scheduler)) as pool:
            _drive(pool, chain(first, tasks), ledger.record)
    return ledger.batch()


def _check_place(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"The number of workers is {workers}. Give 1 or more.")
    if workers is not None and scheduler is not None:
        raise InputError("Give either workers or a scheduler: a cluster has its own workers.")
    if scheduler is not None and not scheduler.strip():
        raise InputError("The scheduler's address is empty. Give one such as tcp://HOST:8786.")


def _pool(first: list[Task], workers: int | None, scheduler: str | None) -> Pool:
    if scheduler is not None:
        return ClusterPool(scheduler)
    if len(first) == 1:
        return LocalPool(1)
    if workers is not None:
        return LocalPool(workers)
    try:
        first[0].packed()
    except Exception:  # such as a class from a notebook: it runs here all the same
        return LocalPool(1)
    return LocalPool(available_cores(), head_start=WORKER_START_SECONDS)


def _drive(
    pool: Pool, tasks: Iterable[Task | None], record: Callable[[str, Outcome], None]
) -> None:
    in_flight = 0
    for task in tasks:
        if task:
            pool.submit(task)
            in_flight += 1
        while in_flight and (finished := pool.finished(wait=not pool.has_room(in_flight))):
            record(*finished)
            in_flight -= 1
    while in_flight and (finished := pool.finished(wait=True)):
        record(*finished)
        in_flight -= 1


class _Ledger:
    """Which inputs have an outcome, and which wait for one. It keeps no input."""

    def __init__(self, store: Store | None, progress: Callable[[bool], object]) -> None:
        self._store = store
        self._progress = progress
        self._keys: list[str] = []
        self._outcomes: dict[str, Outcome] = {}
        self._unfinished: set[str] = set()
        self._reused = 0

    def tasks(self, function: Callable[[Any], Any], inputs: Iterable[Any]) -> Iterator[Task | None]:
        """None for an input that needs no work, so that what finishes meanwhile is stored."""
        for argument in inputs:
            key = calculation_key(function, argument)
            self._keys.append(key)
            if key in self._outcomes or key in self._unfinished or self._reuse(key):
                self._progress(False)
                yield None
            else:
                self._unfinished.add(key)
                yield Task(key, function, argument)

    def record(self, key: str, outcome: Outcome) -> None:
        if self._store is not None and outcome.reusable:
            self._store.put(key, outcome)
        self._outcomes[key] = outcome
        self._unfinished.remove(key)
        self._progress(True)

    def batch(self) -> Batch:
        outcomes = tuple(self._outcomes[key] for key in self._keys)
        return Batch(outcomes, len(self._outcomes) - self._reused, self._reused)

    def _reuse(self, key: str) -> bool:
        if self._store is None or (outcome := self._store.get(key)) is None:
            return False
        self._outcomes[key] = outcome
        self._reused += 1
        return True
