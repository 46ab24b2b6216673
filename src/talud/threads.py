"""Searches side by side. They spend their time in the kernels, which let other threads run."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from threading import Event
from typing import TypeVar

from talud.stopping import stopped_by

Item = TypeVar("Item")
Found = TypeVar("Found")

# How long the main thread may block: on Windows, Ctrl-C does not end a wait.
POLL_SECONDS = 0.1

_is_confined: ContextVar[bool] = ContextVar("is_confined", default=False)


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def on_one_core() -> Iterator[None]:
    """For work of which each core has its share already."""
    token = _is_confined.set(True)
    try:
        yield
    finally:
        _is_confined.reset(token)


def side_by_side(function: Callable[[Item], Found], items: Sequence[Item]) -> list[Found]:
    """The results in order, or the error of the first item that has one."""
    if (count := min(len(items), available_cores())) < 2 or _is_confined.get():
        return [function(each) for each in items]
    found, ended = [], Event()
    with ThreadPoolExecutor(count) as pool, stopped_by(ended):
        try:
            for future in [pool.submit(copy_context().run, function, each) for each in items]:
                while not wait([future], POLL_SECONDS).done:
                    pass
                found.append(future.result())
        finally:
            ended.set()
    return found
