"""The semi-probabilistic checks: the calibrated relations, and the older format (REQ)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from talud.mechanisms.piping import formulas
from talud.mechanisms.piping.subsoil import Piping
from talud.results import Result
from talud.standards import Target
from talud.standards.normal import index_of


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


@dataclass(frozen=True)
class PartCheck(Result):
    """Uplift, heave or Sellmeijer at design values. `resistance` and `load` are heads in m."""

    resistance: float
    load: float
    factor_of_safety: float
    required_factor_of_safety: float
    reliability_index: float


@dataclass(frozen=True)
class PipingCheck(Result):
    """One scenario. All parts must occur, so the `governing` one is that with the largest index.

    `older_required_factor_of_safety` is what the older format asks of Sellmeijer's factor.
    """

    governing: str
    factor_of_safety: float
    reliability_index: float
    parts: dict[str, PartCheck]
    older_required_factor_of_safety: float
    damping: float
    design_values: dict[str, float]


def check_piping(
    piping: Piping, water_level: float, target: Target, *, extra_length: float = 0.0
) -> PipingCheck:
    """The three parts at design values, with the seepage path `extra_length` m longer."""
    values = piping.design_values() | {"water_level": water_level}
    values["seepage_length"] += extra_length
    parts = {name: _part(name, values, target) for name in formulas.PARTS}
    governing = max(reversed(parts), key=lambda name: parts[name].reliability_index)
    older = piping.schematisation_factor * max(0.8 * target.reliability_index - 2.4, 1.2)
    return PipingCheck(
        governing=governing,
        factor_of_safety=parts[governing].factor_of_safety,
        reliability_index=parts[governing].reliability_index,
        parts=parts,
        older_required_factor_of_safety=older,
        damping=float(formulas.damping(values)),
        design_values=values,
    )


def _part(name: str, values: formulas.Numbers, target: Target) -> PartCheck:
    balance, relation = formulas.PARTS[name](values), RELATIONS[name]
    return PartCheck(
        resistance=float(balance.resistance),
        load=float(balance.load),
        factor_of_safety=balance.factor_of_safety,
        required_factor_of_safety=relation.factor_of_safety(target.reliability_index, target.norm),
        reliability_index=relation.reliability_index(balance.factor_of_safety, target.norm),
    )
