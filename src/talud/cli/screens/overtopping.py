"""The dry and the saturated dike of an assessment, side by side."""

from typing import TYPE_CHECKING

from talud.cli.common.output import print_table
from talud.formatting import format_index, format_probability

if TYPE_CHECKING:
    from talud.studies.probabilistic import Probabilistic
    from talud.studies.semi_probabilistic import SemiProbabilistic


def print_overtopping(semi: "SemiProbabilistic", annual: "Probabilistic | None") -> None:
    from talud.studies.overtopping_text import state_rows

    check = semi.saturated
    assert check is not None
    header = ["", "F", "required", "by the rule"]
    rows = state_rows(semi, annual)
    chance = format_probability(check.target.overtopping_probability)
    title = f"Overtopping of 1 l/s/m, {chance} per year"
    if parts := annual and annual.overtopping:
        title += f"; without it beta is {format_index(parts.reliability_index_without)}"
        header += ["slides per year", "share"]
    print_table(title, header, rows)
