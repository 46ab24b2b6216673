"""The errors that talud raises on purpose. Anything else is a bug."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class TaludError(Exception):
    """Base of all errors whose message is meant for the user."""


class InputError(TaludError, ValueError):
    """The input is wrong. The message gives the place, the cause and the remedy."""


class CalculationError(TaludError):
    """The input is valid, but there is no result that we stand behind."""


class StoppedError(TaludError):
    """The calculation was asked to stop."""


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put a place, such as a file or a key, in front of the input errors raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    by_folded = {each.casefold(): each for each in known}
    if nearest := get_close_matches(str(name).casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_folded.values()) or 'nothing is defined'}."
