"""The dry and the saturated dike of an assessment, side by side."""

from typing import TYPE_CHECKING

from talud.cli.output import print_table
from talud.formatting import format_factor, format_index, format_probability

if TYPE_CHECKING:
    from talud.studies.probabilistic import Probabilistic
    from talud.studies.semi_probabilistic import SemiProbabilistic


def print_overtopping(semi: "SemiProbabilistic", annual: "Probabilistic | None") -> None:
    check = semi.saturated
    assert check is not None
    states = (
        ("dry", semi, check.dry_meets_standard),
        ("saturated", check.given_overtopping, check.meets_standard),
    )
    header = ["", "F", "required", "by the rule"]
    rows = [
        [
            name,
            format_factor(each.factor_of_safety),
            format_factor(each.required_factor_of_safety),
            "meets" if meets else "does not meet",
        ]
        for name, each, meets in states
    ]
    chance = format_probability(check.target.overtopping_probability)
    title = f"Overtopping of 1 l/s/m, {chance} per year"
    if parts := annual and annual.overtopping:
        title += f"; without it beta is {format_index(parts.reliability_index_without)}"
        header += ["slides per year", "share"]
        for row, part in zip(rows, (parts.dry, parts.saturated), strict=True):
            row += [format_probability(part.failure_probability), f"{part.share:.0%}"]
    print_table(title, header, rows)
