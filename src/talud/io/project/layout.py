"""Plain values as TOML text that is laid out for editing."""

from collections.abc import Iterable
from typing import Any


class Headed(dict[str, Any]):
    """A table under a [heading] of its own. Other tables stand on one line."""


def toml_text(document: dict[str, Any], comments: Iterable[str]) -> str:
    import tomlkit

    lines = ["".join(c if c.isprintable() else " " for c in each) for each in comments]
    return "".join(f"# {line}\n" for line in lines) + tomlkit.dumps(
        _filled(tomlkit.document(), document)
    )


def _filled(container: Any, table: dict[str, Any]) -> Any:
    # In TOML, what follows a heading belongs to it.
    for key in sorted(table, key=lambda key: _has_heading(table[key])):
        container[key] = _item(table[key])
    return container


def _has_heading(value: object) -> bool:
    return isinstance(value[0] if isinstance(value, list) and value else value, Headed)


def _item(value: Any) -> Any:
    import tomlkit
    from tomlkit.items import Array, Trivia

    if isinstance(value, dict):
        return _filled(tomlkit.table() if _has_heading(value) else tomlkit.inline_table(), value)
    if _has_heading(value):
        tables = tomlkit.aot()
        for each in value:
            tables.append(_item(each))
        return tables
    if isinstance(value, list | tuple):
        # Appending to a tomlkit array takes time in proportion to its length.
        comma = [tomlkit.ws(","), tomlkit.ws(" ")]
        items = [part for each in value for part in (*comma, _item(each))][2:]
        return Array(items, Trivia(), multiline=len(value) > 1 and _is_long(value[0]))
    return tomlkit.item(float(value) if isinstance(value, float) else value)


def _is_long(item: object) -> bool:
    return isinstance(item, dict) or (
        isinstance(item, list | tuple) and isinstance(item[0], list | tuple)
    )
