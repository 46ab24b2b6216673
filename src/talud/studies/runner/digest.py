"""A key for a calculation that is the same in every process and on every machine."""

import dataclasses
import enum
import hashlib
from collections.abc import Callable, Iterator, Mapping, Set
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from talud.version import __version__

# These only show results.
_PRESENTATION = ("cli", "report", "workbench")


def calculation_key(function: Callable[..., object], argument: object) -> str:
    """The digest of the product's version and code, a function and its full input."""
    return _digest((__version__, code_digest(), function, argument))


@cache
def code_digest(package: Path = Path(__file__).parents[2]) -> str:
    """Of the sources that compute, so that a change shows even if the version was not raised."""
    names = sorted(each.relative_to(package).parts for each in package.rglob("*.py"))
    # Read as text, so that the line ends of Windows make no difference.
    return _digest(
        [
            (parts, package.joinpath(*parts).read_text(encoding="utf-8"))
            for parts in names
            if parts[0] not in _PRESENTATION
        ]
    )


def _digest(value: object) -> str:
    digest = hashlib.sha256()
    for part in _parts(value):
        digest.update(part)
    return digest.hexdigest()


def _parts(value: Any) -> Iterator[bytes]:
    """Each part states its kind and length, so that no two values give the same bytes."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, enum.Enum):
        yield from _group(_name(type(value)), [value.value])
    elif value is None or isinstance(value, int | float):
        yield _atom("number", repr(value).encode())
    elif isinstance(value, str):
        yield _atom("text", value.encode("utf-8", errors="surrogatepass"))
    elif isinstance(value, bytes):
        yield _atom("bytes", value)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biufU":
        array = value.astype(value.dtype.newbyteorder("<"))
        yield from _group("array", [array.dtype.str, array.shape, array.tobytes()])
    else:
        yield from _group(*_members(value))


def _members(value: Any) -> tuple[str, list[Any]]:
    if isinstance(value, list | tuple):
        return _name(type(value)), list(value)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        fields = dataclasses.fields(value)
        return _name(type(value)), [(each.name, getattr(value, each.name)) for each in fields]
    if isinstance(value, Mapping):
        # Not sorted: the order of the soils decides which random numbers each one gets.
        return "mapping", list(value.items())
    if isinstance(value, Set):
        return "set", sorted(map(_digest, value))
    if isinstance(value, partial):
        return "partial", [value.func, value.args, value.keywords]
    if callable(value) and _is_module_level(value):
        return "function", [_name(value)]
    raise TypeError(
        f"A {type(value).__name__} cannot be part of a calculation. Use module-level functions, "
        "dataclasses, arrays and plain values, and the content of a file instead of its path."
    )


def _is_module_level(function: object) -> bool:
    """A lambda, a closure and a bound method each hold more than their name tells."""
    return "<" not in getattr(function, "__qualname__", "<") and not hasattr(function, "__func__")


def _group(kind: str, members: list[Any]) -> Iterator[bytes]:
    yield f"{kind}[{len(members)}]".encode()
    for member in members:
        yield from _parts(member)


def _atom(kind: str, content: bytes) -> bytes:
    return f"{kind}({len(content)})".encode() + content


def _name(definition: Any) -> str:
    return f"{definition.__module__}.{definition.__qualname__}"
