"""Files of D-Geo Stability, which engineers easily take for those of its successor."""

import re
from pathlib import Path

from talud.errors import InputError

_SUFFIXES = (".sti", ".std", ".sto")
_FIRST_LINE = re.compile(rb"\W{0,9}Input file for (D-Geo Stability|MStab)", re.IGNORECASE)


def refuse_d_geo_stability(file: Path, content: bytes = b"") -> None:
    if file.suffix.casefold() in _SUFFIXES or _FIRST_LINE.match(content):
        raise InputError(
            "this is a file of D-Geo Stability, which talud does not read. Migrate it to "
            "D-Stability, and give the .stix file."
        )
