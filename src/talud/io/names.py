"""When two spellings of a key or a column are the same name."""

import re
import unicodedata

_SEPARATORS = re.compile(r"[\s_-]+")


def fold(name: str) -> str:
    """A name in lower case, with underscores for its spaces and hyphens."""
    return _SEPARATORS.sub("_", unicodedata.normalize("NFKC", name).casefold().strip())
