"""Stopping a calculation from another thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from talud.errors import StoppedError

_asked: ContextVar[tuple[Event, ...]] = ContextVar("asked", default=())


@contextmanager
def stopped_by(event: Event) -> Iterator[None]:
    """Slope calculations inside raise StoppedError soon after the event is set."""
    token = _asked.set((*_asked.get(), event))
    try:
        yield
    finally:
        _asked.reset(token)


def stop_if_asked() -> None:
    if any(each.is_set() for each in _asked.get()):
        raise StoppedError("The calculation was stopped.")
