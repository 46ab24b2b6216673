"""Arguments of the wrong kind are refused where they are given, with what to give instead."""

from collections.abc import Iterable, Mapping
from numbers import Real
from types import UnionType
from typing import Any

from talud.errors import InputError

Kinds = type | UnionType

_LONGEST_SHOWN = 40  # characters


def expect(name: str, value: object, kinds: Kinds, remedy: str) -> None:
    if not isinstance(value, kinds):
        raise InputError(f"{name} is {described(value)}. {remedy}")


def expect_each(name: str, values: object, kinds: Kinds, remedy: str) -> tuple[Any, ...]:
    """The items of a list, all of the right kind."""
    if isinstance(values, kinds):
        raise InputError(f"{name} is {described(values)}, but must be a list. Put it in [ ].")
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name} is {described(values)}, but must be a list. {remedy}")
    items = tuple(values)
    for number, item in enumerate(items):
        expect(f"{name}[{number}]", item, kinds, remedy)
    return items


def described(value: object) -> str:
    if isinstance(value, type):
        return f"the class {value.__name__} itself"
    if isinstance(value, str | int | float | None) and len(repr(value)) <= _LONGEST_SHOWN:
        return repr(value)
    return f"of the type {type(value).__name__}"


def is_number(value: object) -> bool:
    """Also an array without dimensions, which is no `Real`."""
    if type(value) is float:  # asking Real takes many times as long
        return True
    return isinstance(value, Real) or getattr(value, "shape", None) == ()
