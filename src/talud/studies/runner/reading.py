"""Inputs that workers read, so that one client can feed many of them.

A worker sends back the key and the packed input, and the client, which has the store, decides
whether that is computed.
"""

import base64
import operator
import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from talud.notices import as_record
from talud.studies.runner.digest import calculation_key
from talud.studies.runner.task import packed

# An input, and the warnings on it.
Read = tuple[Any, Sequence[str]]
# With what the client is to call when it arrives, such as noting the files that were read.
ReadAway = tuple[Read, Callable[[], object]]


@dataclass(frozen=True)
class Unread:
    """`read` gives an input in this process. `elsewhere` gives a function that does so on any
    machine, and should itself take next to no time."""

    read: Callable[[], Read]
    elsewhere: Callable[[], Callable[[], ReadAway]] | None = None


def read_all(job: tuple[Callable[..., Any], Sequence[Callable[[], ReadAway]]]) -> dict[str, Any]:
    """None for an input with any fault: the client then reads it, and gives the message."""
    function, readers = job
    return {"inputs": [_read(function, each) for each in readers]}


def _read(function: Callable[..., Any], reader: Callable[[], ReadAway]) -> dict[str, Any] | None:
    try:
        (argument, warnings), on_arrival = reader()
        return {
            "key": calculation_key(function, argument),
            "call": _as_text(function, argument),
            "on_arrival": _as_text(operator.call, on_arrival),
            **as_record(warnings),
        }
    except Exception:
        return None


def _as_text(function: Callable[..., Any], argument: object) -> str:
    return base64.b64encode(packed((function, argument))).decode()


def call_packed(content: str) -> Any:
    function, argument = pickle.loads(base64.b64decode(content))
    return function(argument)
