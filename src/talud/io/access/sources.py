"""Which files a result was made from, with a digest of the very bytes that were read."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_digests: ContextVar[tuple[dict[Path, str], ...]] = ContextVar("digests", default=())
_supplied: ContextVar[Mapping[str, bytes] | None] = ContextVar("supplied", default=None)
_guard: ContextVar[Callable[[Path], None] | None] = ContextVar("guard", default=None)


@contextmanager
def recorded_sources() -> Iterator[dict[Path, str]]:
    """Yield a mapping that gains the SHA-256 of each file that is read inside."""
    digests: dict[Path, str] = {}
    token = _digests.set((*_digests.get(), digests))
    try:
        yield digests
    finally:
        _digests.reset(token)


def record_source(path: Path, content: bytes) -> None:
    if _digests.get():
        record_digests({path: hashlib.sha256(content).hexdigest()})


def record_digests(found: Mapping[Path, str] | Mapping[str, str]) -> None:
    for digests in _digests.get():
        digests.update({Path(path): digest for path, digest in found.items()})


def sources_so_far() -> list[Path]:
    return [path for digests in _digests.get() for path in digests]


@contextmanager
def guarded_sources(guard: Callable[[Path], None]) -> Iterator[None]:
    """`guard` is shown each file that is about to be read inside, and may raise."""
    token = _guard.set(guard)
    try:
        yield
    finally:
        _guard.reset(token)


def announce_source(path: Path) -> None:
    if guard := _guard.get():
        guard(path)


class NotSuppliedError(Exception):
    """No fault of the input, so no reader may take it for one."""


@contextmanager
def supplied_sources(files: Mapping[str, bytes]) -> Iterator[None]:
    """Inside, these are the only files, by their paths with forward slashes."""
    token = _supplied.set(files)
    try:
        yield
    finally:
        _supplied.reset(token)


def supplied_content(path: Path) -> bytes | None:
    """None if files come from the disk."""
    if (files := _supplied.get()) is None:
        return None
    if (content := files.get(path.as_posix())) is None:
        raise NotSuppliedError(path)
    return content


def source_exists(path: Path) -> bool:
    return path.exists() if (files := _supplied.get()) is None else path.as_posix() in files
