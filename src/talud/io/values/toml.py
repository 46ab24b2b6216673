"""TOML files, with errors that tell an engineer what to change."""

import re
import tomllib
from typing import Any

from talud.errors import InputError, at
from talud.expected import expect
from talud.io.access import limits
from talud.io.access.text import PathLike, read_text
from talud.io.editing.keys import Changes, Document, changed
from talud.io.values.misplaced import other_kind
from talud.io.values.names import fold
from talud.io.values.validation import Model, validate

FORMAT = 1

_POSITION = re.compile(r"(.*) \(at line (\d+), column (\d+)\)", re.DOTALL)
# tomllib takes quadratic time on a key with thousands of dots, so those are refused unparsed.
_LONG_KEY = re.compile(rf"""(\.[ \t]*([\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*){{{limits.NESTING}}}""")
_TEXT_OR_COMMENT = re.compile(r"""#.*|"[^"]*"|'[^']*'""")
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_CAUSES = (
    (r"=\s*[-+]?[\d.]+,\d", 'A decimal comma is the likely cause: write 0.36, or "0,36".'),
    (r"[=\[,]\s*\d+\s*[/:]\s*\d", 'Put a norm, a fraction or a slope in quotes: "1/3000", "1:3".'),
    (r"=\s*[-+]?[\d.]+\s*%", "Write a share as a fraction: 0.3, not 30%."),
    (r"=\s*[-+]?\d+(\.\d{3}){2}", "Write the number without thousands marks."),
    (r",\s*}", "Remove the comma before the closing }."),
    (r"[“”‘’„]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r'"[^"]*\\', "In a path, use / instead of \\, or put the path in single quotes."),
    (r"[\u200b\u202f]", "The line holds a special space, as pasted text can. Type it again."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*[-+]?\.\d", "Write a zero before the decimal point: 0.5."),
    (r"=\s*[-+]?[\d.]+\s+[^\s#,}]", "Write the number alone, without a unit or spaces."),
    (r"=\s*(?!true|false)[^\W\d]", 'Put text in quotes: "clay".'),
)


def read_toml_as(path: PathLike, model: type[Model], changes: Changes | None = None) -> Model:
    """A TOML file as a model, with other values for some keys."""
    document = read_toml(path)
    with at(path):
        return as_model(changed(document, changes) if changes else document, model)


def as_model(document: Document, model: type[Model]) -> Model:
    """If the model has a `format`, that is checked before all else."""
    if kind := other_kind(document, model):
        raise InputError(f"this is {kind}.")
    if "format" in model.model_fields:
        _check_format(document)
    return validate(document, model)


def read_toml(path: PathLike) -> Document:
    """A TOML file as plain values. Errors name the file and the line."""
    text = read_text(path, limit=limits.TOML_BYTES)
    with at(path):
        return parse_toml(text)


def parse_toml(text: str) -> Document:
    expect("The text", text, str, "Give the content of the file.")
    if len(text) > limits.TOML_BYTES:
        raise InputError(f"the text is over {limits.TOML_BYTES // limits.MEGABYTE} MB. Shorten it.")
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
        message, number, column = position[1], int(position[2]), int(position[3])
    else:
        number = len(text.rstrip().split("\n"))
        column = len(lines[number - 1]) + 1
    before, rest = lines[number - 1][: column - 1], lines[number - 1][column - 1 :].strip()
    code = _TEXT_OR_COMMENT.sub("", before[-1000:])
    line = lines[number - 1].strip(" \t")[:1000]
    if "overwrite" in message or "twice" in message or "Duplicate" in message:
        remedy = "A key or a [table] is given twice: remove one."
    elif rest and rest[0] in _DASHES:
        remedy = f"The '{rest[0]}' is a dash from a word processor or a PDF. Type a plain minus: -."
    elif code.count("{") > code.count("}") and rest[:1] in ("", "#"):
        remedy = (
            "A table in { } must close on the line where it opens. Put it on one line, or give "
            "it a [heading] with a key on each line."
        )
    else:
        causes = (remedy for pattern, remedy in _CAUSES if re.search(pattern, line))
        remedy = next(causes, "Check the quotes, commas and brackets on and before this line.")
    return f"line {number} is not valid TOML ({message[:100]}): {line[:80]}\n{remedy}"


def _check_format(document: dict[str, Any]) -> None:
    found = next((value for key, value in document.items() if fold(key) == "format"), None)
    if type(found) is int and found > FORMAT:
        raise InputError(f"the file has format {found}, from a newer talud. Upgrade talud.")
    if isinstance(found, str | float):
        cause = "is text, as it stands in quotes" if isinstance(found, str) else "has decimals"
        raise InputError(f"the format {cause}. Write 'format = {FORMAT}', as a whole number.")
    if type(found) is not int or found != FORMAT:
        raise InputError(f"the file must state its format. Put 'format = {FORMAT}' on line 1.")
