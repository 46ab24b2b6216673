"""The text of a TOML file with other values, in which comments and order stay."""

import secrets
import tomllib
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable

from talud.errors import InputError
from talud.io.editing.comments import with_comments_of
from talud.io.editing.keys import Document, Steps


def rewritten(text: str, document: Document) -> str:
    """`text` must be valid. Only what differs from the document is touched."""
    with suppress(TOMLKitError, ValueError, LookupError, TypeError):
        typed = tomlkit.parse(text)
        _update_table(typed, tomllib.loads(text), document)
        if tomllib.loads(new := with_comments_of(text, typed.as_string())) == document:
            return new
    raise InputError("this change does not fit the layout of the file. Type it in the text.")


def line_of(text: str, steps: Steps) -> int | None:
    """From 1. That of a table or a list is the line of its first value."""
    mark = secrets.token_hex(8)
    with suppress(TOMLKitError, ValueError, LookupError, TypeError, StopIteration):
        holder: Any = (typed := tomlkit.parse(text))
        *path, last = steps
        for step in path:
            holder = holder[step]
        while isinstance(inner := holder[last], dict | list) and len(inner):
            holder, last = inner, 0 if isinstance(inner, list) else next(iter(inner))
        holder[last] = mark
        return typed.as_string().partition(mark)[0].count("\n") + 1
    return None


def _update_table(typed: Any, old: Document, new: Document) -> None:
    for key in old.keys() - new.keys():
        del typed[key]
    for key, value in new.items():
        if key in old:
            _update(typed, key, old[key], value)
        else:
            typed[key] = tomlkit.value(_inline(value))


def _update(holder: Any, step: str | int, old: Any, new: Any) -> None:
    if old == new and isinstance(old, bool) == isinstance(new, bool):
        return
    typed = holder[step]
    if isinstance(old, dict) and isinstance(new, dict):
        if isinstance(typed, InlineTable) and old.keys() != new.keys():
            holder[step] = _with_other_keys(typed, old, new)
        else:
            _update_table(typed, old, new)
    elif isinstance(old, list) and isinstance(new, list) and abs(len(old) - len(new)) <= 1:
        _update_list(typed, old, new)
    else:
        holder[step] = tomlkit.value(_inline(new))


def _with_other_keys(typed: Any, old: Document, new: Document) -> Any:
    """tomlkit would leave the commas and spaces of an inline table in disorder."""
    kept = {key: value for key, value in new.items() if key in old}
    _update_table(typed, {key: old[key] for key in kept}, kept)
    texts = {key: typed.item(key).as_string() if key in old else _inline(new[key]) for key in new}
    return tomlkit.value(_braced(texts))


def _update_list(typed: Any, old: list[Any], new: list[Any]) -> None:
    pairs = list(zip(old, new, strict=False))
    first = next((n for n, (one, other) in enumerate(pairs) if one != other), len(pairs))
    if len(new) < len(old):
        del typed[first]
        old = [*old[:first], *old[first + 1 :]]
    elif len(new) > len(old):
        item = new[first] if isinstance(typed, AoT) else tomlkit.value(_inline(new[first]))
        typed.insert(first, item)
        old = [*old[:first], new[first], *old[first:]]
    for place, pair in enumerate(zip(old, new, strict=True)):
        _update(typed, place, *pair)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return _braced({key: _inline(each) for key, each in value.items()})
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return str(tomlkit.item(value).as_string())


def _braced(texts: dict[str, str]) -> str:
    pairs = (f"{tomlkit.key(key).as_string()} = {text}" for key, text in texts.items())
    return f"{{ {', '.join(pairs)} }}" if texts else "{}"
