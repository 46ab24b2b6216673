"""Checks on the input of this package."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from talud.errors import InputError, suggest
from talud.expected import described, is_number

Value = TypeVar("Value")


def within(what: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse a value outside a closed range. NaN is outside every range."""
    if not is_number(value):
        raise InputError(f"{what} is {described(value)}. Give a number.")
    if not low <= value <= high:
        raise InputError(f"{what} is {value:g}, but must be from {low:g} to {high:g}{unit}.")


def known_name(what: str, name: str, known: Collection[str]) -> str:
    """The known name that is meant, ignoring case, with spaces and underscores as hyphens."""
    folded = "-".join(str(name).casefold().replace("_", " ").split())
    if folded not in known:
        raise InputError(f"Unknown {what} '{name}'. {suggest(folded, known)}")
    return folded


def by_known_name(
    what: str, given: Mapping[str, Value], known: Collection[str]
) -> dict[str, Value]:
    """A mapping with its keys as `known_name` gives them."""
    values: dict[str, Value] = {}
    for spelling, value in given.items():
        name = known_name(what, spelling, known)
        if name in values:
            raise InputError(f"The {what} '{name}' is given twice. Remove one.")
        values[name] = value
    return values
