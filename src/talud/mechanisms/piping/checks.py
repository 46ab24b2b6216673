"""The semi-probabilistic checks: the calibrated relations, and the older format (REQ)."""

from dataclasses import dataclass

from talud.mechanisms.piping import formulas
from talud.mechanisms.piping.subsoil import Piping
from talud.results import Result
from talud.standards import Target
from talud.standards.piping_rule import RELATIONS, older_required_factor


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
    older = piping.schematisation_factor * older_required_factor(target)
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
