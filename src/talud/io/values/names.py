"""When two spellings of a key or a column are the same name."""

import re
import unicodedata

_SEPARATORS = re.compile(r"[\s_-]+")
_NOT_OF_A_NAME = re.compile(r"[^\w%‰°]|_")
_DECIMAL_MARK = re.compile(r"(?<=\d)[.,](?=\d)")


def fold(name: str) -> str:
    """A name in lower case, with underscores for its spaces and hyphens."""
    return _SEPARATORS.sub("_", unicodedata.normalize("NFKC", name).casefold().strip())


def composed(name: str) -> str:
    """With each accent in its letter: macOS stores the two apart, which looks the same."""
    return unicodedata.normalize("NFC", name)


def squash(name: str) -> str:
    """Only the letters and digits, so that `Waterlevel` is `water_level`. A unit's sign stays,
    and so does a decimal mark."""
    parts = _DECIMAL_MARK.split(unicodedata.normalize("NFKD", name).casefold())
    return ".".join(_NOT_OF_A_NAME.sub("", each) for each in parts)
