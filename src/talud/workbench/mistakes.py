"""The key and the line that an error is about."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from talud.errors import InputError
from talud.io.editing.keys import Document, Steps, key_of, spelled, steps_of, value_at
from talud.io.editing.layout import line_of

_LINE = re.compile(r"line (\d+) is not valid TOML")
_NAMED = re.compile(r"(?:unknown key|the key|soil) '([^']+)'|(.+?)(?: is | has | lies |$)")


def mistake(message: str, path: Path, text: str, document: Document | None) -> dict[str, Any]:
    """The message stays that of the command line."""
    if document is None:
        found = _LINE.search(message)
        return {"message": message, "key": None, "line": found and int(found[1])}
    steps: Steps = ()
    for part in message.removeprefix(f"{path}: ").split(": "):
        steps = _further(document, steps, part)
    line = line_of(text, steps) if steps else None
    return {"message": message, "key": key_of(steps) or None, "line": line}


def _further(document: Document, steps: Steps, part: str) -> Steps:
    """An error starts with its places, from the outside in. A variable goes by its soil."""
    if not (found := _NAMED.match(part)):
        return steps
    for start in dict.fromkeys([steps, (), ("soils",), ("water",)]):
        with suppress(InputError):
            named = (found[1],) if found[1] else steps_of(found[2].strip("'"))
            whole = spelled(document, (*start, *named))
            if len(whole) > len(steps) and value_at(document, whole) is not None:
                return whole
    return steps
