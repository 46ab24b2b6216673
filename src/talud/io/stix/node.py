"""Typed access to JSON, with errors that say where."""

import math
from collections.abc import Iterator
from typing import Any

from talud.errors import InputError
from talud.section.lines import Point

_MISSING = (None, "NaN", "-", "")


class Node:
    """A value in a document. A key that is absent gives a node that is missing."""

    __slots__ = ("path", "value")

    def __init__(self, value: Any, path: str) -> None:
        self.value, self.path = value, path

    def __getitem__(self, key: str) -> "Node":
        if self.missing:
            return Node(None, f"{self.path}.{key}")
        if not isinstance(self.value, dict):
            raise self._expected("an object")
        return Node(self.value.get(key), f"{self.path}.{key}")

    def __iter__(self) -> Iterator["Node"]:
        if not (self.missing or isinstance(self.value, list)):
            raise self._expected("a list")
        items = () if self.missing else self.value
        return (Node(item, f"{self.path}[{i}]") for i, item in enumerate(items) if item is not None)

    @property
    def missing(self) -> bool:
        return self.value in _MISSING or (isinstance(self.value, float) and math.isnan(self.value))

    def keys(self) -> list[str]:
        return list(self.value) if isinstance(self.value, dict) else []

    def number(self, default: float | None = None) -> float:
        if self.missing:
            if default is None:
                raise InputError(f"{self.path} has no value. Give it one in D-Stability.")
            return default
        if isinstance(self.value, bool) or not isinstance(self.value, int | float):
            raise self._expected("a number")
        if not abs(self.value) < 1e15:
            raise self._expected("a number of a sensible size")
        return float(self.value)

    def optional_number(self) -> float | None:
        return None if self.missing else self.number()

    def flag(self) -> bool:
        if not (self.missing or isinstance(self.value, bool)):
            raise self._expected("true or false")
        return self.value is True

    def text(self) -> str:
        if isinstance(self.value, dict | list):
            raise self._expected("text")
        # Half of a surrogate pair is valid in JSON, but cannot be printed or stored.
        return "" if self.value is None else str(self.value).encode(errors="replace").decode()

    def point(self) -> Point:
        return self["X"].number(), self["Z"].number()

    def is_point(self) -> bool:
        return not (self["X"].missing or self["Z"].missing)

    def points(self) -> list[Point]:
        return [each.point() for each in self]

    def _expected(self, what: str) -> InputError:
        return InputError(
            f"{self.path} should be {what}, but is {str(self.value)[:40]!r}. "
            "Open the file in D-Stability and save it again."
        )
