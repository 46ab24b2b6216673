"""The options of an estimate, which `assess` and `convert` share."""

from collections.abc import Sequence
from typing import Annotated

import typer

from talud.cli.common.numbers import option_number
from talud.errors import InputError, at

EstimateOption = Annotated[
    bool,
    typer.Option(
        "--estimate",
        help="Estimate what an annual probability needs, from design values and two stages.",
    ),
]
SpreadOption = Annotated[
    list[str] | None,
    typer.Option(
        "--spread",
        metavar="SOIL.KEY=VALUE",
        help="For --estimate: a coefficient of variation, or SOIL.like=a default soil.",
    ),
]


def chosen_spreads(
    estimate: bool, texts: Sequence[str] | None
) -> dict[str, dict[str, float | str]] | None:
    """None without an estimate. A soil's name may hold points, so the last one counts."""
    if texts and not estimate:
        raise InputError("--spread is for an estimate. Add --estimate, or leave it out.")
    spreads: dict[str, dict[str, float | str]] = {}
    for text in texts or ():
        name, _, value = (each.strip() for each in text.rpartition("="))
        soil, _, key = name.rpartition(".")
        with at(f"--spread {text}"):
            if not (soil and key and value):
                raise InputError("write it as SOIL.KEY=VALUE, such as clay.strength_ratio=0.15.")
            if key in spreads.setdefault(soil, {}):
                raise InputError("that is given twice. Keep one.")
            spreads[soil][key] = value if key == "like" else option_number(value)
    return spreads if estimate else None
