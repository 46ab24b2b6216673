"""One calculation and its outcome, which are the same wherever it runs."""

import io
import json
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, is_dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

from talud.errors import CalculationError, InputError, TaludError
from talud.results import Result, plain
from talud.threads import on_one_core


@dataclass(frozen=True)
class Outcome(Result):
    """The value of one calculation, or else the message that says why there is none."""

    value: dict[str, Any] | None = None
    error: str | None = None
    # A crash, a bug or a lack of memory says nothing about the input, and is tried again.
    reusable: bool = True


class Task(NamedTuple):
    key: str
    function: Callable[[Any], Mapping[str, Any]]
    argument: Any

    def packed(self) -> bytes:
        """The task as it travels to a worker."""
        return packed(self)


def packed(value: object) -> bytes:
    stream = io.BytesIO()
    # Protocol 5 keeps an array read-only. A kernel would compile again for a writable one.
    _Packer(stream, protocol=5).dump(value)
    return stream.getvalue()


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if callable(value) and getattr(value, "__module__", None) == "__main__":
            name = getattr(value, "__name__", type(value).__name__)
            raise TaludError(
                f"A worker cannot import '{name}' from a script or a notebook. "
                "Move it to a module of its own, or use one worker."
            )
        if isinstance(value, MappingProxyType):
            return dict, (dict(value),)
        if is_dataclass(type(value)):
            state = dict(getattr(value, "__dict__", {}))
            # Cached properties can be large or unpicklable, and are no part of the key.
            kept = {name: each for name, each in state.items() if not _is_cache(value, name)}
            if len(kept) < len(state):
                return object.__new__, (type(value),), kept
        return NotImplemented


def _is_cache(instance: object, name: str) -> bool:
    return isinstance(getattr(type(instance), name, None), cached_property)


class Pool(Protocol):
    """A place where tasks run."""

    def has_room(self, in_flight: int) -> bool: ...

    def submit(self, task: Task) -> None: ...

    def finished(self, *, wait: bool) -> tuple[str, Outcome] | None:
        """The key and the outcome of any task. None only when not told to wait."""

    def close(self) -> None:
        """Stop at once, also with tasks in flight."""


def execute(task: Task | bytes) -> Outcome:
    """Compute a task, packed or not. Whatever goes wrong becomes its outcome."""
    try:
        _, function, argument = pickle.loads(task) if isinstance(task, bytes) else task
        with on_one_core():
            value = dict(function(argument))
        # Through JSON, so that a fresh value cannot be told from a stored one.
        return Outcome(json.loads(json.dumps(value, default=_as_json)))
    except (Exception, SystemExit) as error:
        return failure(error)


def failure(error: BaseException) -> Outcome:
    """The outcome of a task that raised."""
    if isinstance(error, TaludError):
        return Outcome(error=str(error), reusable=isinstance(error, InputError | CalculationError))
    if isinstance(error, MemoryError):
        return Outcome(error="Out of memory. Use fewer workers or samples.", reusable=False)
    return Outcome(error=f"Unexpected {type(error).__name__}: {error}", reusable=False)


def crash(detail: str) -> Outcome:
    """The outcome of a task whose process died."""
    return Outcome(
        error=f"The worker process stopped during this calculation ({detail}). "
        "It may have run out of memory. Run again, with fewer workers.",
        reusable=False,
    )


def _as_json(value: Any) -> Any:
    converted = value.tolist() if hasattr(value, "tolist") else plain(value)
    if converted is value:
        raise TypeError(f"a {type(value).__name__} is no JSON value")
    return converted
