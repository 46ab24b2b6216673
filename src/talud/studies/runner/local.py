"""Running tasks on this machine."""

import ctypes
import math
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue

from talud.studies.runner.task import Outcome, Task, execute, failure
from talud.studies.runner.worker import Worker
from talud.threads import POLL_SECONDS

# About what it costs to start a worker. Work that ends sooner is best done without.
WORKER_START_SECONDS = 1.0


class LocalPool:
    """Lanes that each compute one task at a time, in a worker process of their own.

    During the head start only the first lane runs, and it computes in this process. Lanes are
    threads, so the main thread hears Ctrl-C also while a compiled kernel runs.
    """

    def __init__(self, lanes: int, *, head_start: float = 0.0) -> None:
        self._size = lanes
        self._workers_from = math.inf if lanes == 1 else time.monotonic() + head_start
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._finished: SimpleQueue[tuple[str, Outcome]] = SimpleQueue()
        self._lanes: list[threading.Thread] = []
        self._workers: dict[int, Worker] = {}
        self._computing_here: int | None = None
        self._closed = threading.Event()
        self._lock = threading.Lock()

    def has_room(self, in_flight: int) -> bool:
        # A second task for each worker, so that none waits while the parent reads or stores.
        return in_flight < (1 if self._size == 1 else 2 * self._size)

    def submit(self, task: Task) -> None:
        self._tasks.put(task)
        if len(self._lanes) < self._size:
            lane = threading.Thread(target=self._serve, args=(len(self._lanes),), daemon=True)
            self._lanes.append(lane)
            lane.start()

    def finished(self, *, wait: bool) -> tuple[str, Outcome] | None:
        while wait or not self._finished.empty():
            with suppress(Empty):
                return self._finished.get(timeout=POLL_SECONDS)
        return None

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self._computing_here is not None:
                _interrupt(self._computing_here)
        for _ in self._lanes:
            self._tasks.put(None)
        for worker in self._workers.values():
            worker.stop()

    def _serve(self, lane: int) -> None:
        if lane > 0:
            self._closed.wait(self._workers_from - time.monotonic())
        with suppress(KeyboardInterrupt):
            while (task := self._tasks.get()) and not self._closed.is_set():
                self._finished.put((task.key, self._compute(lane, task)))

    def _compute(self, lane: int, task: Task) -> Outcome:
        try:
            if lane == 0 and time.monotonic() < self._workers_from:
                return self._compute_here(task)
            return self._worker(lane).compute(task.packed())
        except BaseException as error:  # a lane that ends would leave the main thread waiting
            return failure(error)

    def _compute_here(self, task: Task) -> Outcome:
        self._computing_here = threading.get_ident()
        try:
            return execute(task)
        finally:
            with self._lock:
                self._computing_here = None

    def _worker(self, lane: int) -> Worker:
        with self._lock:
            if self._closed.is_set():
                raise KeyboardInterrupt
            if lane not in self._workers or not self._workers[lane].alive:
                self._workers[lane] = Worker()
            return self._workers[lane]


def _interrupt(thread: int) -> None:
    """Pass Ctrl-C on to a thread, or it would go on computing in a notebook."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt)
    )
