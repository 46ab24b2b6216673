"""How much likelier a stretch of dike is to fail than one of its cross-sections."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Literal

from talud.standards.checks import known_name, within

LONGEST_STRETCH = 1e6  # m


@dataclass(frozen=True)
class LengthEffect:
    """The a and b of N = 1 + a L/b: the sensitive part of the length, and the m per trial."""

    sensitive_fraction: float
    independent_length: float

    def __post_init__(self) -> None:
        within("The sensitive fraction a", self.sensitive_fraction, 0, 1)
        within("The independent length b", self.independent_length, 1, LONGEST_STRETCH, " m")

    def factor(self, length: float, *, form: Literal["sum", "maximum"] = "sum") -> float:
        """N for a length in m: 1 + a L/b, or max(1, a L/b) in the form 'maximum'."""
        within("The length", length, 0, LONGEST_STRETCH, " m")
        trials = self.sensitive_fraction * length / self.independent_length
        if known_name("form of the length effect", form, ("sum", "maximum")) == "maximum":
            return max(1.0, trials)
        return 1 + trials


LENGTH_EFFECTS: Mapping[str, LengthEffect] = MappingProxyType(
    {
        "inner-slope": LengthEffect(0.033, 50),  # CAL 5
        "piping": LengthEffect(0.4, 300),  # REQ
        "cover-sliding": LengthEffect(0.03, 50),  # COV
    }
)
UPPER_RIVER_PIPING = LengthEffect(0.9, 300)
