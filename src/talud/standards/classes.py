"""The classes of sections and the categories of trajectories (assembly kernel, 2023)."""

from collections.abc import Mapping
from dataclasses import dataclass

from talud.errors import InputError
from talud.standards.checks import within
from talud.standards.norms import format_norm, parse_norm

# Keeps 1/30000 on the bound 1/3000 / 10, whichever way each was rounded.
_ON_THE_BOUND = 1 + 1e-12


@dataclass(frozen=True)
class Norms:
    """The two norms of a trajectory, per year. The signal value is the stricter."""

    signal_value: float
    lower_limit: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "signal_value", parse_norm(self.signal_value))
        object.__setattr__(self, "lower_limit", parse_norm(self.lower_limit))
        if self.signal_value > self.lower_limit:
            raise InputError(
                f"The signal value {format_norm(self.signal_value)} must be at least as strict "
                f"as the lower limit {format_norm(self.lower_limit)}. Swap them."
            )

    def section_class(self, probability: float) -> str:
        """From +III to -III, for the annual probability of one mechanism in one section."""
        signal, limit = self.signal_value, self.lower_limit
        upper_bounds = {
            "+III": signal / 1000,
            "+II": signal / 100,
            "+I": signal / 10,
            "0": signal,
            "-I": limit,
            "-II": 10 * limit,
            "-III": 1.0,
        }
        return _first_that_holds(probability, upper_bounds)

    def category(self, probability: float) -> str:
        """From A+ to D, for the annual probability of the whole trajectory."""
        signal, limit = self.signal_value, self.lower_limit
        upper_bounds = {"A+": signal / 30, "A": signal, "B": limit, "C": 30 * limit, "D": 1.0}
        return _first_that_holds(probability, upper_bounds)


def _first_that_holds(probability: float, upper_bounds: Mapping[str, float]) -> str:
    within("A failure probability", probability, 0, 1)
    return next(
        name for name, bound in upper_bounds.items() if probability <= bound * _ON_THE_BOUND
    )
