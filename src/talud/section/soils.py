"""Soils: their weight and their shear strength."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from talud.errors import InputError, at
from talud.expected import expect
from talud.section.lines import Points
from talud.section.values import Kind, Parameter, Value, check_range

MAX_STRESS = 1e5  # kPa
MAX_ANGLE = 89.0


@dataclass(frozen=True)
class MohrCoulomb:
    """Drained strength. Without a dilatancy it is the classic model, in which ψ = φ."""

    cohesion: Value
    friction_angle: Value
    dilatancy: Value | None = None

    def __post_init__(self) -> None:
        check_range("cohesion", self.cohesion, 0, MAX_STRESS, "kPa")
        check_range("friction_angle", self.friction_angle, 0, MAX_ANGLE, "degrees")
        if self.dilatancy is not None:
            check_range("dilatancy", self.dilatancy, -MAX_ANGLE, MAX_ANGLE, "degrees")

    def parameters(self) -> Iterator[Parameter]:
        yield Parameter("cohesion", Kind.COHESION, self.cohesion)
        yield Parameter("friction_angle", Kind.FRICTION_ANGLE, self.friction_angle)
        if self.dilatancy is not None:
            yield Parameter("dilatancy", Kind.DILATANCY, self.dilatancy)


@dataclass(frozen=True)
class Shansep:
    """Undrained strength su = S σ'v (σ'y/σ'v)^m."""

    strength_ratio: Value
    strength_exponent: Value

    def __post_init__(self) -> None:
        check_range("strength_ratio", self.strength_ratio, 0, 5)
        check_range("strength_exponent", self.strength_exponent, 0, 1)

    def parameters(self) -> Iterator[Parameter]:
        yield Parameter("strength_ratio", Kind.STRENGTH_RATIO, self.strength_ratio)
        yield Parameter("strength_exponent", Kind.STRENGTH_EXPONENT, self.strength_exponent)


@dataclass(frozen=True)
class SuTable:
    """Undrained strength against the highest vertical effective stress of any stage, σ'p.

    su = factor · table(σ'p) · (σ'v/σ'p)^(1 − m). The table holds measured strengths, which
    include the overconsolidation, so POP and OCR do not apply. It is constant past its ends.
    """

    points: Points
    strength_exponent: Value = 1.0
    factor: Value = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", _checked_table(self.points, self.factor))
        check_range("strength_exponent", self.strength_exponent, 0, 1)

    def parameters(self) -> Iterator[Parameter]:
        yield Parameter("su_table_factor", Kind.STRENGTH_TABLE, self.factor)
        yield Parameter("su_table_exponent", Kind.STRENGTH_EXPONENT, self.strength_exponent)


@dataclass(frozen=True)
class SigmaTauTable:
    """Drained strength against the effective normal stress; constant past its ends."""

    points: Points
    factor: Value = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", _checked_table(self.points, self.factor))
        if any(after[1] < before[1] for before, after in pairwise(self.points)):
            raise InputError("The strength in a sigma-tau table may not fall as the stress rises.")

    def parameters(self) -> Iterator[Parameter]:
        yield Parameter("sigma_tau_factor", Kind.STRENGTH_TABLE, self.factor)


Strength: TypeAlias = MohrCoulomb | Shansep | SuTable | SigmaTauTable


@dataclass(frozen=True)
class Soil:
    """A soil. What is not given for above the phreatic line is the same as below it.

    `category` (such as clay, peat or sand) selects the material factors of a safety rule.
    A soil that is a `variant_of` another, such as that soil below the dike, shares each variable
    in which the two agree.
    """

    name: str
    unit_weight: Value
    strength: Strength
    _: KW_ONLY
    unit_weight_above: Value | None = None
    strength_above: Strength | None = None
    category: str | None = None
    variant_of: "Soil | None" = None

    def __post_init__(self) -> None:
        expect("The name of a soil", self.name, str, "Give Soil(name, unit_weight, strength).")
        with at(f"soil '{self.name}'"):
            models = "Give a MohrCoulomb, Shansep, SuTable or SigmaTauTable."
            expect("strength", self.strength, Strength, models)
            expect("strength_above", self.strength_above, Strength | None, models)
            expect("variant_of", self.variant_of, Soil | None, "Give the other Soil itself.")
            check_range("unit_weight", self.unit_weight, 0, 100, "kN/m³")
            if self.unit_weight_above is not None:
                check_range("unit_weight_above", self.unit_weight_above, 0, 100, "kN/m³")

    def strength_where(self, above: bool) -> Strength:
        return (self.strength_above or self.strength) if above else self.strength

    @property
    def family(self) -> str:
        """The name that it has in common with its variants."""
        return self.variant_of.family if self.variant_of else self.name

    def weight_parameter(self, above: bool) -> Parameter:
        return self._named(self._weight(above))

    def strength_parameters(self, above: bool) -> list[Parameter]:
        """A number that is the same above and below the phreatic line is one variable."""
        return [self._named(each) for each in self._strengths(above)]

    def aliases(self) -> dict[str, str]:
        """The variable for each name under this soil that it shares with another."""
        names = {f"{self.name}.{each.name}": self._named(each).name for each in self._numbers()}
        return {alias: name for alias, name in names.items() if alias != name}

    def _named(self, number: Parameter) -> Parameter:
        if self.variant_of and number in self.variant_of._numbers():
            return self.variant_of._named(number)
        return Parameter(f"{self.name}.{number.name}", number.kind, number.value)

    def _numbers(self) -> list[Parameter]:
        sides = (False, True)
        return [each for above in sides for each in (self._weight(above), *self._strengths(above))]

    def _weight(self, above: bool) -> Parameter:
        if above and self.unit_weight_above not in (None, self.unit_weight):
            assert self.unit_weight_above is not None
            return Parameter("unit_weight_above", Kind.UNIT_WEIGHT, self.unit_weight_above)
        return Parameter("unit_weight", Kind.UNIT_WEIGHT, self.unit_weight)

    def _strengths(self, above: bool) -> list[Parameter]:
        below = {each.name: each.value for each in self.strength.parameters()}
        return [
            each
            if below.get(each.name, each.value) == each.value
            else replace(each, name=f"{each.name}_above")
            for each in self.strength_where(above).parameters()
        ]


def _checked_table(points: Points, factor: Value) -> Points:
    check_range("the factor on the table", factor, 0, 10)
    try:
        rows = tuple((float(stress), float(strength)) for stress, strength in points)
    except (TypeError, ValueError):
        raise InputError(
            "A strength table must be a list of rows of stress and strength."
        ) from None
    if len(rows) < 2:
        raise InputError("A strength table needs at least two rows of stress and strength.")
    for stress, strength in rows:
        check_range("a stress in the table", stress, 0, MAX_STRESS, "kPa")
        check_range("a strength in the table", strength, 0, MAX_STRESS, "kPa")
    if any(after[0] <= before[0] for before, after in pairwise(rows)):
        raise InputError("The stresses in a strength table must rise from row to row.")
    return rows
