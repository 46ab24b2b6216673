"""The cover of an inner slope: its numbers, and the variables that they stand for."""

import math
from dataclasses import dataclass

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.mechanisms.cover.formula import Slab
from talud.probability import Distribution, Normal
from talud.ranges import RANGES
from talud.section.plausible import check_value
from talud.section.values import Uncertain, Value, check_range, mean_of
from talud.section.water import WATER_UNIT_WEIGHT

MODEL_FACTOR = Normal(0.96, 0.12)  # COV table 5
VARIATIONS = {"friction": 0.1, "cohesion": 0.2, "unit_weight": 0.05, "thickness": 0.1}
_VARIABLES = ("friction", "cohesion", "unit_weight", "thickness", "model_factor")
CLAY_CLASSES = (1, 2, 3)

# A dike's slope of 1:2 to 1:6 that is typed as its ratio, or in radians, falls below this.
_FLATTEST = 6.0  # degrees
_STEEPEST = RANGES["cover.slope_angle"].possible[1]


@dataclass(frozen=True, kw_only=True)
class Cover:
    """A clay cover, saturated by overtopping. Angles are in degrees.

    `thickness` is normal to the slope, and `slope_length` along it. A plain number for a property
    of the soil or the thickness is the mean of a normal distribution, with the spread of COV.

    `overtopping_probability` is the annual probability of 1 l/s/m or more, and
    `overtopping_discharge` the discharge in l/s/m at the norm. That and the erosion class of the
    clay serve the screening. `sand_below` says that a sand layer lies under the cover.
    """

    thickness: Value
    slope_angle: float
    friction_angle: Value
    cohesion: Value
    unit_weight: Value
    water_unit_weight: float = WATER_UNIT_WEIGHT
    slope_length: float | None = None
    toe_correction: bool = False
    model_factor: Value = MODEL_FACTOR
    overtopping_probability: float | None = None
    overtopping_discharge: float | None = None
    clay_class: int | None = None
    sand_below: bool = False
    name: str = ""

    def __post_init__(self) -> None:
        self._check_slope()
        self._check_soil()
        self._check("model_factor")
        if self.overtopping_probability is not None:
            key = "overtopping_probability"
            check_value(key, self.overtopping_probability, key)
        if self.overtopping_discharge is not None:
            self._check("overtopping_discharge")
        if self.clay_class not in (None, *CLAY_CLASSES):
            raise InputError(f"clay_class is {self.clay_class}. Give 1, 2 or 3.")

    def variables(self) -> dict[str, Distribution]:
        """The variables of the limit state, in a fixed order. `friction` is tan φ."""
        return {name: variable_of(self, name) for name in _VARIABLES}

    def slab(self) -> Slab:
        """The mean values, without the toe correction."""
        return Slab(
            friction=_tangent(self.friction_angle),
            cohesion=mean_of(self.cohesion),
            unit_weight=mean_of(self.unit_weight),
            thickness=mean_of(self.thickness),
            angle=math.radians(self.slope_angle),
            water_unit_weight=self.water_unit_weight,
        )

    def _check(self, key: str, at_least: float | None = None) -> None:
        allowed = RANGES[quantity := f"cover.{key}"]
        low, high = allowed.possible
        low = low if at_least is None else at_least
        check_range(key, getattr(self, key), low, high, allowed.unit, quantity=quantity)

    def _check_slope(self) -> None:
        self._check("slope_angle")
        if 0 < self.slope_angle <= _FLATTEST:
            raise InputError(
                f"the slope is {self.slope_angle:.3g} degrees, which looks like a ratio. "
                "Give it in degrees: 1:3 is 18.4. Give 0 for ground flatter than 1:10."
            )
        self._check("thickness")
        if self.slope_length is not None:
            self._check("slope_length", at_least=2 * mean_of(self.thickness))
        elif self.toe_correction:
            raise InputError("the toe correction needs the length of the slope. Give it.")

    def _check_soil(self) -> None:
        self._check("cohesion")
        if self.friction_angle != 0:
            self._check("friction_angle")
        elif self.cohesion == 0:
            raise InputError("the cover has no strength. Give a cohesion or a friction angle.")
        self._check("water_unit_weight")
        self._check("unit_weight", at_least=self.water_unit_weight)


def slope_angle_of(ratio: float) -> float:
    """The angle in degrees of a slope of 1 vertical to `ratio` horizontal."""
    low, high = (1 / math.tan(math.radians(angle)) for angle in (_STEEPEST, _FLATTEST))
    if not low <= ratio < high:
        raise InputError(
            f"a slope of 1:{ratio:g} is outside 1:{low:.1f} to 1:{high:.1f}. "
            "Give 3 for a slope of 1:3, and degrees as the angle of the slope."
        )
    return math.degrees(math.atan(1 / ratio))


@dataclass(frozen=True)
class _Tangent(Distribution):
    """The tangent of an uncertain angle. Its mean and spread are those of first order."""

    kind = "tangent"
    angle: Distribution

    @property
    def mean(self) -> float:
        return _tangent(self.angle)

    @property
    def std(self) -> float:
        return math.radians(self.angle.std) * (1 + self.mean**2)

    def _value(self, u: Floats) -> Floats:
        return np.tan(np.radians(np.clip(self.angle.from_standard_normal(u), -89, 89)))

    def _standard(self, x: Floats) -> Floats:
        return self.angle.to_standard_normal(np.degrees(np.arctan(x)))

    def _density(self, x: Floats) -> Floats:
        return np.degrees(self.angle.pdf(np.degrees(np.arctan(x)))) / (1 + x**2)


def variable_of(cover: Cover, name: str) -> Distribution:
    if name != "friction":
        return _distribution(getattr(cover, name), VARIATIONS.get(name, 0))
    if _is_plain(angle := cover.friction_angle):
        return _distribution(_tangent(angle), VARIATIONS[name])
    return _Tangent(_distribution(angle))


def _tangent(angle: Value) -> float:
    return math.tan(math.radians(mean_of(angle)))


def _is_plain(value: Value) -> bool:
    return not isinstance(value, Distribution | Uncertain)


def _distribution(value: Value, variation: float = 0.0) -> Distribution:
    if isinstance(value, Uncertain):
        return value.distribution
    return value if isinstance(value, Distribution) else Normal(value, variation * value)
