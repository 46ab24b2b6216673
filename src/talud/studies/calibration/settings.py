"""The choices of a calibration. The defaults are those of CAL for slopes and of COV for covers."""

import math
from dataclasses import dataclass, replace
from typing import Self

from talud.errors import InputError
from talud.section.values import check_range
from talud.standards import COVER_RULE_PROPOSED, SafetyRule, safety_rule
from talud.standards.checks import known_name
from talud.standards.factors import METHODS


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`safety_format` is the rule whose strengths, material and model factors are kept; with
    `derive_model_factors` the model factors are those that follow from the cases.

    Fixed factors are derived at `reference_index`, and the mean failure probability is matched
    there. Points above `highest_index`, or with F/γd above `highest_factor`, are not fitted.
    """

    safety_format: SafetyRule
    reference_index: float
    range_of_interest: tuple[float, float]
    highest_index: float = math.inf
    highest_factor: float = math.inf
    derive_model_factors: bool = False
    name: str = "calibrated"
    seed: int = 0

    def __post_init__(self) -> None:
        check_range("reference_index", self.reference_index, 0.5, 8)
        check_range("seed", self.seed, 0, 2**63)
        low, high = self.range_of_interest
        if not 0 <= low < high <= 10:
            raise InputError(
                "range_of_interest must be two indices from 0 to 10, the lowest first."
            )

    @classmethod
    def of(cls, mechanism: str = "inner-slope") -> Self:
        if known_name("mechanism to calibrate", mechanism, METHODS) == "cover-sliding":
            return cls(  # COV 4.2
                safety_format=COVER_RULE_PROPOSED,
                reference_index=2.2,
                range_of_interest=(1.0, 4.0),
                highest_factor=2.5,
            )
        return cls(  # CAL 6.3, 7.2.1 and 8.2.3
            safety_format=replace(safety_rule(), calibrated_on=None),
            reference_index=4.3,
            range_of_interest=(3.5, 5.5),
            highest_index=6.5,
        )

    @property
    def mechanism(self) -> str:
        return self.safety_format.mechanism

    @property
    def of_slope(self) -> bool:
        return self.mechanism == "inner-slope"
