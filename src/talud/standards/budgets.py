"""The share of the norm that each failure mechanism may use."""

import math
from collections.abc import Mapping
from types import MappingProxyType

from talud.errors import InputError
from talud.standards.checks import by_known_name, within

# CAL table 5.1, for dikes.
DEFAULT_BUDGETS: Mapping[str, float] = MappingProxyType(
    {
        "overtopping": 0.24,
        "piping": 0.24,
        "inner-slope": 0.04,
        "revetment": 0.10,
        "structure-closure": 0.04,
        "structure-piping": 0.02,
        "structure-strength": 0.02,
        "dunes": 0.0,
        "other": 0.30,
    }
)


def redistribute(changes: Mapping[str, float]) -> dict[str, float]:
    """All budgets after these changes. Unless it is given, 'other' takes what is left."""
    given = by_known_name("budget", changes, [*DEFAULT_BUDGETS, "cover-sliding"])
    for name, share in given.items():
        within(f"The budget of {name}", share, 0, 1)
    budgets = {**DEFAULT_BUDGETS, "other": 0.0, **given}
    total = round(math.fsum(budgets.values()), 12)
    if total > 1:
        listing = ", ".join(f"{name} {share:g}" for name, share in budgets.items() if share)
        raise InputError(f"The budgets sum to {total:g}, more than 1. Lower one of: {listing}.")
    if "other" not in given:
        budgets["other"] = round(1 - total, 12)
    # Cover sliding has no budget in the table, so it borrows that of the inner slope (COV).
    return {"cover-sliding": budgets["inner-slope"], **budgets}
