"""The one place where input files are opened and text is decoded."""

import codecs
import os
import re
from difflib import get_close_matches
from itertools import cycle
from pathlib import Path

from talud.errors import InputError, at
from talud.expected import expect
from talud.io.access import limits
from talud.io.access.predecessor import refuse_d_geo_stability
from talud.io.access.sources import announce_source, record_source, supplied_content

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The UTF-8 of a Western letter or quote. In Windows-1252 it would be nonsense such as Ã©.
_WESTERN_UTF8 = re.compile(rb"([\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]|\xef\xbb\xbf)")
# What TOML makes of \t, \n, \r, \b and \f in double quotes.
_ESCAPED = str.maketrans({"\t": "\\t", "\n": "\\n", "\r": "\\r", "\b": "\\b", "\f": "\\f"})
_BACKSLASH = (
    r"no such file. Between double quotes, TOML reads \t as a tab, and \n, \r, \b and \f as other "
    r"special signs. Use / instead of \, or put the path in single quotes."
)


def as_path(path: PathLike) -> Path:
    expect("The path", path, str | os.PathLike, "Give the name of a file.")
    return Path(path)


def read_text(path: PathLike, *, limit: int = limits.FILE_BYTES) -> str:
    """A text file in any encoding that Windows saves, with plain newlines. Errors name the file."""
    content = read_bytes(path, limit=limit)
    with at(path):
        return decode(content)


def read_bytes(path: PathLike, *, limit: int = limits.FILE_BYTES) -> bytes:
    """A file of at most `limit` bytes. Errors name the file."""
    file = as_path(path)
    typed = str(path).translate(_ESCAPED)
    with at(typed):
        announce_source(file)
        if (content := supplied_content(file)) is None:
            content = _from_disk(file, limit, has_escapes=typed != str(path))
        if content is None or len(content) > limit:
            raise InputError(
                f"the file is larger than the limit of {limit / limits.MEGABYTE:g} MB. "
                "Check that it is the right file, or split it."
            )
        refuse_d_geo_stability(file, content)
    record_source(file, content)
    return content


def _from_disk(file: Path, limit: int, *, has_escapes: bool) -> bytes | None:
    """None if it is known to be too large."""
    try:
        if file.is_dir():
            raise InputError("this is a folder. Give a file in it.")
        too_large = file.stat().st_size > limit
        with file.open("rb") as stream:
            return None if too_large else stream.read(limit + 1)  # a pipe has no size
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(_BACKSLASH if has_escapes else _not_found(file)) from None
    except PermissionError:
        raise InputError(
            "no permission to read this file. Close it in other programs, or check its rights."
        ) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        unread = f"cannot read this file ({error}). Check the path."
        raise InputError(_BACKSLASH if has_escapes else unread) from None


def decode(content: bytes) -> str:
    """Bytes as text: by their byte-order mark, else UTF-16 or UTF-8, else Windows-1252."""
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise _not_text() from None
        text = _windows_1252(content)
    if "\0" in text:
        raise _not_text()
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    # A doubled mark and the end-of-file sign of DOS are not part of the text.
    return text.strip("\ufeff\x1a")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16, every other byte of Latin text is zero.
    even, odd = content[0:200:2], content[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8"


def _windows_1252(content: bytes) -> str:
    """Letters in UTF-8 among the rest stay legible: two editors may have saved the file."""
    parts = zip(_WESTERN_UTF8.split(content), cycle(("cp1252", "utf-8")))
    return "".join(part.decode(encoding, "replace") for part, encoding in parts)


def _not_text() -> InputError:
    return InputError("this is not a text file, or it is damaged. Save it as text in UTF-8.")


def _not_found(file: Path) -> str:
    try:
        neighbours = [each.name for each in file.parent.iterdir()]
    except OSError:
        return f"the folder {file.parent} does not exist. Check the path."
    if nearest := get_close_matches(file.name, neighbours, n=1, cutoff=0.75):
        return f"no such file. Did you mean '{nearest[0]}'?"
    return "no such file. Check the name and the folder."
