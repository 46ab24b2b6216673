"""Stopping a calculation from another thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from talud.errors import StoppedError

_asked: ContextVar[Event | None] = ContextVar("asked", default=None)


@contextmanager
def stopped_by(event: Event) -> Iterator[None]:
    """Slope calculations inside raise StoppedError soon after the event is set."""
    token = _asked.set(event)
    try:
        yield
    finally:
        _asked.reset(token)


def stop_if_asked() -> None:
    if (event := _asked.get()) is not None and event.is_set():
        raise StoppedError("The calculation was stopped.")
