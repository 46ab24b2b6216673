"""Warnings: text for people, with a code by which programs group them."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

UNCODED = "other"


class Notice(str):
    """A warning. It is a string, and its `code` stays the same when the wording changes."""

    code: str

    def __new__(cls, code: str, text: str) -> Self:
        notice = super().__new__(cls, text)
        notice.code = code
        return notice

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.code, str(self)


def code_of(warning: str) -> str:
    return warning.code if isinstance(warning, Notice) else UNCODED


def placed(place: str, warning: str) -> Notice:
    """The warning with its place in front, under the same code."""
    return Notice(code_of(warning), f"{place}: {warning}")


def as_record(warnings: Iterable[str]) -> dict[str, list[str]]:
    """Each warning once, as JSON holds it: the texts, and their codes in the same order."""
    distinct = list(dict.fromkeys(warnings))
    return {"warnings": list(map(str, distinct)), "warning_codes": list(map(code_of, distinct))}


def from_record(record: Mapping[str, Any]) -> tuple[Notice, ...]:
    """The reverse of `as_record`. What an older release stored has no codes."""
    texts = record["warnings"]
    return tuple(map(Notice, record.get("warning_codes") or [UNCODED] * len(texts), texts))
