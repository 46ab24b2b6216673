"""The factors of safety that piping needs: the calibrated relations, and the older format (REQ)."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from talud.standards.normal import index_of
from talud.standards.requirement import Target


class Relation(NamedTuple):
    """F = scale · exp(slope · β − norm_slope · βnorm)."""

    scale: float
    slope: float
    norm_slope: float

    def reliability_index(self, factor_of_safety: float, norm: float) -> float:
        if factor_of_safety == 0:
            return -math.inf
        logarithm = math.log(factor_of_safety / self.scale)
        return (logarithm + self.norm_slope * index_of(norm)) / self.slope

    def factor_of_safety(self, reliability_index: float, norm: float) -> float:
        exponent = self.slope * reliability_index - self.norm_slope * index_of(norm)
        return self.scale * math.exp(exponent)


RELATIONS: Mapping[str, Relation] = {
    "uplift": Relation(0.48, 0.46, 0.27),
    "heave": Relation(0.37, 0.48, 0.30),
    "sellmeijer": Relation(1.04, 0.37, 0.43),
}


def required_factors(target: Target) -> dict[str, float]:
    """By part. All three must occur, so one part that reaches its factor is enough."""
    return {
        name: relation.factor_of_safety(target.reliability_index, target.norm)
        for name, relation in RELATIONS.items()
    }


def older_required_factor(target: Target) -> float:
    """For Sellmeijer's rule alone, before the schematisation factor."""
    return max(0.8 * target.reliability_index - 2.4, 1.2)
