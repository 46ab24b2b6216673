"""Numbers that may be uncertain, and which value of them an analysis takes."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypeAlias

from talud.errors import InputError, suggest
from talud.expected import described, expect
from talud.probability import Distribution
from talud.ranges import RANGES, Range, refuse_outside

CHARACTERISTIC_PROBABILITY = 0.05


@dataclass(frozen=True)
class Uncertain:
    """A distribution with values of its own for the analyses that take one number."""

    distribution: Distribution
    deterministic: float | None = None
    characteristic: float | None = None

    def __post_init__(self) -> None:
        expect("distribution", self.distribution, Distribution, "Give one, such as Normal(1, 0.1).")


Value: TypeAlias = float | Distribution | Uncertain


class Values(StrEnum):
    """Which number stands in for a distribution."""

    DETERMINISTIC = "deterministic"  # the value given beside the distribution, or else the mean
    MEAN = "mean"
    CHARACTERISTIC = "characteristic"  # D-Stability calls these design values

    @classmethod
    def named(cls, name: str) -> "Values":
        if name not in list(cls):
            raise InputError(f"Unknown values '{name}'. {suggest(str(name), cls)}")
        return cls(name)


class Kind(StrEnum):
    """The groups by which influence is reported and partial factors apply."""

    STRENGTH_RATIO = "strength_ratio"
    STRENGTH_EXPONENT = "strength_exponent"
    YIELD_STRESS = "yield_stress"
    COHESION = "cohesion"
    FRICTION_ANGLE = "friction_angle"
    DILATANCY = "dilatancy"
    STRENGTH_TABLE = "strength_table"
    UNIT_WEIGHT = "unit_weight"
    LOAD = "load"
    WATER = "water"
    WATER_LEVEL = "water_level"
    MODEL = "model"
    OVERTOPPING = "overtopping"

    @property
    def is_strength(self) -> bool:
        """Whether it leaves the stresses as they are, and a low value is the unfavourable one."""
        return self not in _NOT_STRENGTH


_NOT_STRENGTH = {
    Kind.UNIT_WEIGHT,
    Kind.LOAD,
    Kind.WATER,
    Kind.WATER_LEVEL,
    Kind.MODEL,
    Kind.OVERTOPPING,
}


@dataclass(frozen=True)
class Parameter:
    """A named number of a section. One name is one variable, wherever it occurs."""

    name: str
    kind: Kind
    value: Value

    def number(self, values: Values) -> float:
        """Characteristic is the 5% quantile of a strength, 95% of a load, and else the mean."""
        value = self.value
        if isinstance(value, Uncertain):
            if values is Values.DETERMINISTIC and value.deterministic is not None:
                return value.deterministic
            if values is Values.CHARACTERISTIC and value.characteristic is not None:
                return value.characteristic
            value = value.distribution
        if not isinstance(value, Distribution):
            return float(value)
        if values is Values.CHARACTERISTIC and self.kind.is_strength:
            return float(value.quantile(CHARACTERISTIC_PROBABILITY))
        if values is Values.CHARACTERISTIC and self.kind is Kind.LOAD:
            return float(value.quantile(1 - CHARACTERISTIC_PROBABILITY))
        return value.mean


def distribution_of(value: Value) -> Distribution | None:
    """The distribution of a value, or None when it has no spread."""
    if isinstance(value, Uncertain):
        value = value.distribution
    return value if isinstance(value, Distribution) and value.std > 0 else None


def mean_of(value: Value) -> float:
    if isinstance(value, Uncertain):
        value = value.distribution
    if isinstance(value, Distribution):
        return value.mean
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(
            f"A value is {described(value)}. "
            "Give a number, or a distribution such as Lognormal(mean, std)."
        ) from None


def check_range(
    name: str, value: Value, low: float, high: float, unit: str = "", *, quantity: str = ""
) -> None:
    """Refuse a number, or the mean and given values of a distribution, outside a range.

    The row of `quantity` in the table of ranges, by default that of `name`, tells the likely slip.
    """
    numbers: list[float | None] = [mean_of(value)]
    if isinstance(value, Uncertain):
        numbers += [value.deterministic, value.characteristic]
    for number in numbers:
        if number is not None and not (math.isfinite(number) and low <= number <= high):
            known = RANGES.get(quantity or name, Range(unit, (low, high)))
            refuse_outside(name, number, replace(known, unit=unit, possible=(low, high)))
    if (spread := distribution_of(value)) and spread.std > high - low:
        raise InputError(
            f"{name} has a standard deviation of {spread.std:g}, which is wider than all that it "
            "can be. Give std in the unit of the mean, or a share of the mean as cov."
        )
