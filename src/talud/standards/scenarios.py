"""Subsoil scenarios: one of them is true, and we do not know which (CAL 9)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from talud.errors import CalculationError, InputError
from talud.results import Result
from talud.standards.checks import within
from talud.standards.normal import index_of, probability_of

# Lets three scenarios be 0.333 each.
_SUM_TOLERANCE = 0.002


@dataclass(frozen=True)
class CombinedScenarios(Result):
    """The failure probability over all scenarios, and the share that each has in it."""

    failure_probability: float
    reliability_index: float
    shares: tuple[float, ...]


def scenario_weights(probabilities: Sequence[float]) -> tuple[float, ...]:
    """The probabilities of the scenarios, checked, with rounding in their sum taken out."""
    for probability in probabilities:
        within("The probability of a scenario", probability, 0, 1, ". Write 70% as 0.7")
    total = math.fsum(probabilities)
    if abs(total - 1) > _SUM_TOLERANCE:
        raise InputError(
            f"The probabilities of the scenarios sum to {total:g}. Change them to sum to 1."
        )
    return tuple(probability / total for probability in probabilities)


def combine_scenarios(
    probabilities: Sequence[float], reliability_indices: Sequence[float]
) -> CombinedScenarios:
    """P = Σ P(scenario) Φ(−β), with each β from a rule's verdict or a reliability analysis."""
    if any(math.isnan(index) for index in reliability_indices):
        raise CalculationError("A scenario has no reliability index, so they cannot be combined.")
    scenarios = list(zip(scenario_weights(probabilities), reliability_indices, strict=True))
    parts = [weight * probability_of(index) for weight, index in scenarios]
    total = min(1.0, math.fsum(parts))
    possible = [index for weight, index in scenarios if weight > 0]
    if total == 0:  # beyond β 38 a float holds no probability; the weakest scenario governs
        weakest = [weight * (index == min(possible)) for weight, index in scenarios]
        return CombinedScenarios(0.0, min(possible), tuple(w / sum(weakest) for w in weakest))
    combined = min(max(index_of(total), min(possible)), max(possible))
    return CombinedScenarios(total, combined, tuple(part / total for part in parts))
