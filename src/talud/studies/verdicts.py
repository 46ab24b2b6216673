"""The verdicts on one cross-section, per year, in the shape that all mechanisms share."""

from dataclasses import dataclass

from talud.notices import Notice
from talud.probability import Linearised, Reliability
from talud.results import Result

# FORM and sampling may differ this much in β before the result is in doubt.
AGREEMENT = 0.15


@dataclass(frozen=True, kw_only=True)
class SemiProbabilistic(Result):
    """The check with design values. The index and probability are those that its rule implies."""

    factor_of_safety: float
    required_factor_of_safety: float
    reliability_index: float
    failure_probability: float
    meets_standard: bool


@dataclass(frozen=True)
class LevelReliability(Result):
    """A point of a fragility curve."""

    water_level: float
    reliability_index: float


@dataclass(frozen=True, kw_only=True)
class Probabilistic(Result):
    """`influence` is α² by variable. `fragility` is empty if the water level plays no part."""

    reliability_index: float
    failure_probability: float
    meets_standard: bool
    influence: dict[str, float]
    fragility: tuple[LevelReliability, ...] = ()


def disagreement(first_order: Linearised, sampled: Reliability) -> tuple[str, ...]:
    """The warnings of a check by sampling, with one more if it does not confirm FORM."""
    if abs(sampled.reliability_index - first_order.reliability_index) <= AGREEMENT:
        return sampled.warnings
    return (
        *sampled.warnings,
        Notice(
            "sampling-disagrees",
            f"Sampling gives a reliability index of {sampled.reliability_index:.2f} and FORM "
            f"{first_order.reliability_index:.2f}. The verdict is FORM's; trust sampling.",
        ),
    )
