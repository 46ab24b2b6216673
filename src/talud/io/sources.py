"""Which files a result was made from, with a digest of the very bytes that were read."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_digests: ContextVar[dict[Path, str] | None] = ContextVar("digests", default=None)


@contextmanager
def recorded_sources() -> Iterator[dict[Path, str]]:
    """Yield a mapping that gains the SHA-256 of each file that is read inside."""
    digests: dict[Path, str] = {}
    token = _digests.set(digests)
    try:
        yield digests
    finally:
        _digests.reset(token)


def record_source(path: Path, content: bytes) -> None:
    if (digests := _digests.get()) is not None:
        digests[path] = hashlib.sha256(content).hexdigest()
