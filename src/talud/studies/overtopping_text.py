"""The dry and the saturated dike as a table, the same in the terminal and in the report."""

from talud.formatting import format_factor, format_probability
from talud.studies.probabilistic import Probabilistic
from talud.studies.semi_probabilistic import SemiProbabilistic


def state_rows(semi: SemiProbabilistic, annual: Probabilistic | None) -> list[list[str]]:
    """The state, F, the required F and the verdict; and then the slides per year and the share."""
    check = semi.saturated
    assert check is not None
    states = (
        ("dry", semi, check.dry_meets_standard),
        ("saturated", check.given_overtopping, check.meets_standard),
    )
    rows = [
        [
            name,
            format_factor(each.factor_of_safety),
            format_factor(each.required_factor_of_safety),
            "meets" if meets else "does not meet",
        ]
        for name, each, meets in states
    ]
    if parts := annual and annual.overtopping:
        for row, part in zip(rows, (parts.dry, parts.saturated), strict=True):
            row += [format_probability(part.failure_probability), f"{part.share:.0%}"]
    return rows
