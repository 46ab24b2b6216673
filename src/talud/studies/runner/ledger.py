"""Which inputs of a run have an outcome, and which wait for one. It keeps no input for long."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Protocol

from talud.notices import from_record
from talud.results import Result
from talud.studies.runner.digest import calculation_key
from talud.studies.runner.reading import Unread, call_packed, read_all
from talud.studies.runner.task import Outcome, Task, failure

_READ_TOGETHER = 16


class Store(Protocol):
    """Keeps outcomes between runs."""

    def get(self, key: str) -> Outcome | None: ...

    def put(self, key: str, outcome: Outcome) -> None:
        """Returns once the outcome would survive the end of this process."""


@dataclass(frozen=True)
class Batch(Result):
    """An outcome for each input, in their order. The counts take equal inputs as one.

    By the number of an input that had to be read, `notes` has the warnings on it, and `unread`
    holds those that could not be.
    """

    outcomes: tuple[Outcome, ...] = field(repr=False)
    computed: int
    reused: int
    notes: dict[int, tuple[str, ...]] = field(default_factory=dict, repr=False)
    unread: frozenset[int] = field(default=frozenset(), repr=False)


class Ledger:
    """Without `sends_reading`, inputs are read in this process."""

    def __init__(
        self,
        function: Callable[[Any], Any],
        store: Store | None,
        progress: Callable[[bool], object],
        *,
        sends_reading: bool,
    ) -> None:
        self._function, self._store, self._progress = function, store, progress
        self._sends_reading = sends_reading
        self._keys: dict[int, str] = {}
        self._outcomes: dict[str, Outcome] = {}
        self._unfinished: set[str] = set()
        self._notes: dict[int, tuple[str, ...]] = {}
        self._unread: dict[int, Outcome] = {}
        self._being_read: dict[str, list[tuple[int, Unread]]] = {}
        self._reused = 0
        self.ready: deque[Task] = deque()

    def steps(self, inputs: Iterable[Any]) -> Iterator[None]:
        """Takes one input at each step, which may add a task to `ready`."""
        waiting: list[tuple[int, Unread]] = []
        for number, each in enumerate(inputs):
            if not isinstance(each, Unread):
                self._add(number, each)
            elif not (self._sends_reading and each.elsewhere):
                self._read_here(number, each)
            elif len(waiting := [*waiting, (number, each)]) == _READ_TOGETHER:
                self._send(waiting)
                waiting = []
            yield
        if waiting and not self._keys and not self._being_read:  # too few to start workers for
            for pair in waiting:
                self._read_here(*pair)
        elif waiting:
            self._send(waiting)
        yield

    def record(self, key: str, outcome: Outcome) -> None:
        if key in self._being_read:
            self._receive(self._being_read.pop(key), outcome)
            return
        if self._store is not None and outcome.reusable:
            self._store.put(key, outcome)
        self._outcomes[key] = outcome
        self._unfinished.remove(key)
        self._progress(True)

    def batch(self) -> Batch:
        numbers = range(len(self._keys) + len(self._unread))
        outcomes = tuple(self._unread.get(n) or self._outcomes[self._keys[n]] for n in numbers)
        computed = len(self._outcomes) - self._reused
        return Batch(outcomes, computed, self._reused, self._notes, frozenset(self._unread))

    def _send(self, inputs: list[tuple[int, Unread]]) -> None:
        sent, readers = [], []
        for number, each in inputs:
            assert each.elsewhere
            with suppress(Exception):
                readers.append(each.elsewhere())
                sent.append((number, each))
                continue
            self._read_here(number, each)
        if sent:
            self._being_read[key := f"reading from {sent[0][0]}"] = sent
            self.ready.append(Task(key, read_all, (self._function, readers)))

    def _receive(self, inputs: list[tuple[int, Unread]], outcome: Outcome) -> None:
        records = outcome.value["inputs"] if outcome.value else [None] * len(inputs)
        for (number, each), record in zip(inputs, records, strict=True):
            if record is None:
                self._read_here(number, each)
            else:
                call_packed(record["on_arrival"])
                self._notes[number] = from_record(record)
                self._queue(number, Task(record["key"], call_packed, record["call"]))

    def _read_here(self, number: int, unread: Unread) -> None:
        try:
            argument, warnings = unread.read()
        except Exception as error:  # one file must not end a run of hours
            self._unread[number] = failure(error)
        else:
            self._notes[number] = tuple(warnings)
            self._add(number, argument)

    def _add(self, number: int, argument: Any) -> None:
        key = calculation_key(self._function, argument)
        self._queue(number, Task(key, self._function, argument))

    def _queue(self, number: int, task: Task) -> None:
        self._keys[number] = task.key
        if task.key in self._outcomes or task.key in self._unfinished or self._reuse(task.key):
            self._progress(False)
        else:
            self._unfinished.add(task.key)
            self.ready.append(task)

    def _reuse(self, key: str) -> bool:
        if self._store is None or (outcome := self._store.get(key)) is None:
            return False
        self._outcomes[key] = outcome
        self._reused += 1
        return True
