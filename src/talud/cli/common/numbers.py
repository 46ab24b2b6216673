"""Options that take a number, in the forms that files take too."""

from collections.abc import Callable
from typing import Any

import typer

from talud.errors import InputError
from talud.io.values.numbers import Form, parse_typed
from talud.ranges import refuse_impossible


def number_option(*names: str, form: Form = "number", quantity: str = "", **settings: Any) -> Any:
    """A `typer.Option`. `quantity` is its row in the table of ranges, if it has one."""
    return typer.Option(*names, parser=_parser(form, quantity), **settings)


def option_number(text: str, form: Form = "number") -> float:
    """As in TOML without quotes, a point marks decimals and an underscore thousands."""
    return parse_typed(text.replace("_", ""), ".", form)


def _parser(form: Form, quantity: str) -> Callable[[str | float], float]:
    def number(given: str | float) -> float:
        try:
            value = option_number(given, form) if isinstance(given, str) else given
            if quantity:
                refuse_impossible("it", value, quantity)
        except InputError as error:
            raise typer.BadParameter(str(error)) from None
        return value

    return number
