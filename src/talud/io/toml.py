"""TOML files, with errors that tell an engineer what to change."""

import re
import tomllib
from typing import Any

from talud.errors import InputError, at
from talud.io import limits
from talud.io.names import fold
from talud.io.text import PathLike, read_text
from talud.io.validation import Model, validate

FORMAT = 1

_POSITION = re.compile(r"(.*) \(at line (\d+), column (\d+)\)", re.DOTALL)
# tomllib takes quadratic time on a key with thousands of dots, so those are refused unparsed.
_LONG_KEY = re.compile(rf"""(\.[ \t]*([\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*){{{limits.NESTING}}}""")
_CAUSES = (
    (r"=\s*[-+]?[\d.]+,\d", "A decimal comma is the likely cause: write 0.36, not 0,36."),
    (r"=\s*1\s*[/:]\s*\d", 'Put a norm in quotes: "1/3000".'),
    (r"[“”‘’„]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r'"[^"]*\\', "In a path, use / instead of \\, or put the path in single quotes."),
    (r"[\u200b\u202f]", "The line holds a special space, as pasted text can. Type it again."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*[-+]?\.\d", "Write a zero before the decimal point: 0.5."),
    (r"=\s*[-+]?[\d.]+\s+[^\s#,}]", "Write the number alone, without a unit or spaces."),
    (r"=\s*(?!true|false)[^\W\d]", 'Put text in quotes: "clay".'),
)


def read_toml_as(path: PathLike, model: type[Model]) -> Model:
    """A TOML file as a model. If the model has a `format`, that is checked before all else."""
    document = read_toml(path)
    with at(path):
        if "format" in model.model_fields:
            _check_format(document)
        return validate(document, model)


def read_toml(path: PathLike) -> dict[str, Any]:
    """A TOML file as plain values. Errors name the file and the line."""
    text = read_text(path, limit=limits.TOML_BYTES)
    with at(path):
        if _LONG_KEY.search(text):
            raise _too_deep()
        try:
            document = tomllib.loads(text)
        except RecursionError:
            raise _too_deep() from None
        except ValueError as error:
            raise InputError(_explain(str(error), text)) from None
        check_nesting(document)
    return document


def check_nesting(value: object, depth: int = 0) -> None:
    """Refuse tables and lists that are nested past the limit."""
    if isinstance(value, dict | list):
        if depth >= limits.NESTING:
            raise _too_deep()
        for each in value.values() if isinstance(value, dict) else value:
            check_nesting(each, depth + 1)


def _too_deep() -> InputError:
    return InputError(
        f"tables or lists are nested more than {limits.NESTING} deep. Check the brackets."
    )


def _explain(message: str, text: str) -> str:
    lines = text.split("\n")
    if position := _POSITION.fullmatch(message):
        message, number = position[1], int(position[2])
    else:
        number = len(text.rstrip().split("\n"))
    line = lines[number - 1].strip(" \t")[:1000]
    if "overwrite" in message or "twice" in message or "Duplicate" in message:
        remedy = "A key or a [table] is given twice: remove one."
    else:
        causes = (remedy for pattern, remedy in _CAUSES if re.search(pattern, line))
        remedy = next(causes, "Check the quotes, commas and brackets on and before this line.")
    return f"line {number} is not valid TOML ({message[:100]}): {line[:80]}\n{remedy}"


def _check_format(document: dict[str, Any]) -> None:
    found = next((value for key, value in document.items() if fold(key) == "format"), None)
    if type(found) is int and found > FORMAT:
        raise InputError(f"the file has format {found}, from a newer talud. Upgrade talud.")
    if type(found) is not int or found != FORMAT:
        raise InputError(f"the file must state its format. Put 'format = {FORMAT}' on line 1.")
