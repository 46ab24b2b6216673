"""Documents that are newer than the releases of D-Stability that talud knows."""

from collections.abc import Iterator
from contextlib import contextmanager

from talud.errors import TaludError
from talud.io.stix.archive import Archive
from talud.notices import Notice

_KNOWN = ("1", "2")
_SHOWN = 3


def version_warnings(archive: Archive) -> list[str]:
    newer = [f"{name} ({each})" for name, each in archive.versions.items() if each not in _KNOWN]
    if not newer:
        return []
    more = f" and {len(newer) - _SHOWN} more" if len(newer) > _SHOWN else ""
    text = (
        f"The content version of {', '.join(newer[:_SHOWN])}{more} is newer than talud, which "
        "may misread or miss what is new. Upgrade talud, or compare with D-Stability."
    )
    return [Notice("newer-file", text)]


@contextmanager
def naming_newer_versions(archive: Archive) -> Iterator[None]:
    """A newer version is the likely cause of an error in reading, so the error says so."""
    try:
        yield
    except TaludError as error:
        error.args = (" ".join([str(error), *version_warnings(archive)]),)
        raise
