"""Reading on a machine that does not have the files: they travel along."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from talud.io.access import limits
from talud.io.access.sources import record_digests, recorded_sources, supplied_sources
from talud.studies.runner.reading import Read, ReadAway

# Text in quotes that ends as the name of a file does. One that this misses is read by the sender.
_NAME = re.compile(rb"""["']([^"'\n#]*\.[A-Za-z]\w{1,4}(?:#[^"'\n]*)?)["']""")


class Parcels:
    """Rows that follow each other mostly share their tables, so the last few files are kept."""

    def __init__(self) -> None:
        self._content = lru_cache(maxsize=8)(_content)

    def around(self, read: Callable[[], Read], paths: Iterable[Path]) -> Callable[[], ReadAway]:
        """`read` with these files, and with those that the TOML files among them name."""
        files: dict[str, bytes] = {}
        for path in paths:
            for named in (path, *self._named_in(path)):
                # What follows a # is the id of a curve, unless a file has that whole name.
                for each in {named, Path(named.as_posix().rpartition("#")[0] or named)}:
                    if (content := self._content(each)) is not None:
                        files[each.as_posix()] = content
        return partial(_with_files, read, files)

    def _named_in(self, path: Path) -> list[Path]:
        content = self._content(path) if path.suffix.lower() == ".toml" else None
        names = (each.decode(errors="replace") for each in _NAME.findall(content or b""))
        return [path.parent / each.replace("\\", "/") for each in names]


def _content(path: Path) -> bytes | None:
    with suppress(OSError, ValueError):
        if path.is_file() and path.stat().st_size <= limits.FILE_BYTES:
            return path.read_bytes()
    return None


def _with_files(read: Callable[[], Read], files: Mapping[str, bytes]) -> ReadAway:
    with supplied_sources(files), recorded_sources() as digests:
        found = read()
    return found, partial(record_digests, {path.as_posix(): it for path, it in digests.items()})
