"""The screening, and the check of a cover with partial factors."""

import math
from dataclasses import dataclass

from talud.mechanisms.cover.formula import Slab
from talud.mechanisms.cover.layer import Cover, variable_of
from talud.notices import Notice
from talud.probability import characteristic_value
from talud.results import Result
from talud.section.values import Uncertain
from talud.standards import Analysis, SafetyRule, Target

_FORMULA = Analysis("edelman-joustra", undrained_share=0.0)
_HARMLESS_DISCHARGE = 0.1  # l/s/m


@dataclass(frozen=True)
class Screening(Result):
    """Whether the method in force takes the cover as safe without a calculation, and why."""

    passed: bool
    reason: str


@dataclass(frozen=True)
class CoverCheck(Result):
    """The factor of safety with a rule's material factors on the `strengths` named.

    `reliability_index` is what the rule implies, given overtopping; a rule with a fixed damage
    factor implies none. What needs a target is None without one.
    """

    rule: str
    strengths: str
    factor_of_safety: float
    toe_factor: float
    model_factor: float
    required_factor_of_safety: float | None
    reliability_index: float | None
    meets_standard: bool | None
    warnings: tuple[str, ...] = ()


def screen(cover: Cover) -> Screening:
    """COV 2.1.2. Clay of an unknown class counts as class 2 or 3."""
    ratio, discharge = (3 if cover.clay_class == 1 else 4), cover.overtopping_discharge
    if math.tan(math.radians(cover.slope_angle)) * ratio <= 1 + 1e-9:
        return Screening(True, f"the slope is no steeper than 1:{ratio}")
    if discharge is None:
        return Screening(False, f"the slope is steeper than 1:{ratio}; no discharge is given")
    if discharge <= _HARMLESS_DISCHARGE:
        return Screening(True, "overtopping at the norm is at most 0.1 l/s/m")
    return Screening(False, f"the slope is steeper than 1:{ratio}, with over 0.1 l/s/m")


def check_cover(cover: Cover, rule: SafetyRule, target: Target | None = None) -> CoverCheck:
    """Judge a cover by a rule, against a target that holds given overtopping."""
    rule.require_mechanism("cover-sliding")
    slab, warnings = _design_slab(cover, rule), list(rule.warnings(target) if target else ())
    if cover.toe_correction and cover.slope_length:
        if objection := slab.toe_objection():
            text = f"The toe correction is not applied in {rule.name}: {objection}."
            warnings.append(Notice("toe-correction-not-applied", text))
        else:
            slab = slab._replace(toe_length=cover.slope_length)
    factor, model_factor = slab.factor_of_safety(), rule.model_factor(_FORMULA)
    fixed = model_factor * (rule.schematisation_factor or 1.0)
    required = None if rule.slope else rule.intercept * fixed
    if target:
        required = max(rule.required_factor_of_safety(target, _FORMULA), 0.0)
    return CoverCheck(
        rule=rule.name,
        strengths=rule.strengths,
        factor_of_safety=factor,
        toe_factor=float(slab.toe_factor()),
        model_factor=model_factor,
        required_factor_of_safety=required,
        reliability_index=rule.reliability_index(factor / fixed) if rule.slope else None,
        meets_standard=None if required is None else factor >= required,
        warnings=tuple(warnings),
    )


def _design_slab(cover: Cover, rule: SafetyRule) -> Slab:
    slab, factors = cover.slab(), rule.material_factors("clay")
    friction, cohesion = slab.friction, slab.cohesion
    if rule.strengths == "characteristic":
        friction, cohesion = _characteristic_strengths(cover)
    return slab._replace(friction=friction / factors.friction, cohesion=cohesion / factors.cohesion)


def _characteristic_strengths(cover: Cover) -> tuple[float, float]:
    """tan φ and c: as given beside their distributions, or else the 5% quantiles."""
    angle, given = cover.friction_angle, cover.cohesion
    friction = characteristic_value(variable_of(cover, "friction"))
    cohesion = characteristic_value(variable_of(cover, "cohesion"))
    if isinstance(angle, Uncertain) and angle.characteristic is not None:
        friction = math.tan(math.radians(angle.characteristic))
    if isinstance(given, Uncertain) and given.characteristic is not None:
        cohesion = given.characteristic
    return max(friction, 0.0), max(cohesion, 0.0)
