"""One seepage path under a dike, and the values that each analysis takes of it."""

from collections.abc import Iterator
from dataclasses import dataclass

from talud.errors import InputError
from talud.notices import Notice
from talud.probability import Distribution, Lognormal
from talud.ranges import refuse_no_data
from talud.section.plausible import check_value
from talud.section.values import (
    CHARACTERISTIC_PROBABILITY,
    Uncertain,
    Value,
    distribution_of,
    mean_of,
)
from talud.section.water import WATER_UNIT_WEIGHT

_LOW, _HIGH = CHARACTERISTIC_PROBABILITY, 1 - CHARACTERISTIC_PROBABILITY
_UPLIFT_MODEL, _SELLMEIJER_MODEL = Lognormal(1.0, 0.10), Lognormal(1.0, 0.12)
_CRITICAL_GRADIENT = Uncertain(Lognormal(0.5, 0.1), characteristic=0.3)
_TESTED_D70 = (150e-6, 430e-6)  # m: the sands on which Sellmeijer's rule was fitted

# The quantile that is each number's design value; None is the mean.
_NUMBERS: dict[str, float | None] = {
    "seepage_length": _LOW,
    "aquifer_thickness": _HIGH,
    "permeability": _HIGH,
    "d70": _LOW,
    "exit_level": _LOW,
    "polder_level": None,
    "blanket_thickness": _LOW,
    "blanket_unit_weight": _LOW,
    "damping": _HIGH,
    "leakage_length": _HIGH,
    "exit_distance": None,
    "critical_gradient": _LOW,
    "uplift_model_factor": None,
    "sellmeijer_model_factor": None,
    "white_coefficient": None,
    "bedding_angle": None,
    "particle_unit_weight": None,
    "water_unit_weight": None,
    "viscosity": None,
}


@dataclass(frozen=True, kw_only=True)
class Piping:
    """The seepage path in one subsoil scenario. A plain number is certain.

    `seepage_length` runs from the entry to the exit. `exit_level` is that of the ground there, or
    of the water on it. Under a blanket, the head at the exit follows from the `damping`, or from
    the landward `leakage_length` and the `exit_distance` from the inner toe.
    `particle_unit_weight` is that of sand grains under water. `schematisation_factor` serves only
    the older format of the check.
    """

    seepage_length: Value
    aquifer_thickness: Value
    permeability: Value
    d70: Value
    exit_level: Value
    blanket_thickness: Value
    blanket_unit_weight: Value | None = None
    polder_level: Value | None = None
    damping: Value | None = None
    leakage_length: Value | None = None
    exit_distance: float = 0.0
    critical_gradient: Value = _CRITICAL_GRADIENT
    uplift_model_factor: Value = _UPLIFT_MODEL
    sellmeijer_model_factor: Value = _SELLMEIJER_MODEL
    white_coefficient: Value = 0.25
    bedding_angle: Value = 37.0
    particle_unit_weight: Value = 16.19
    water_unit_weight: float = WATER_UNIT_WEIGHT
    viscosity: float = 1.33e-6
    schematisation_factor: float = 1.0
    probability: float = 1.0
    name: str = ""

    def __post_init__(self) -> None:
        for name, value in self._given().items():
            if name.endswith("_level"):
                refuse_no_data(name, mean_of(value))
            check_value(name, value, f"piping.{name}")
        key = "schematisation_factor"
        check_value(key, self.schematisation_factor, f"piping.{key}")
        if self.damping is not None and self.leakage_length is not None:
            raise InputError("both damping and leakage_length are given. Remove one.")
        if self.exit_distance and self.leakage_length is None:
            raise InputError("exit_distance has no effect without leakage_length. Remove it.")
        if self.exit_distance >= mean_of(self.seepage_length):
            raise InputError("exit_distance is a part of seepage_length, so it must be shorter.")
        if self.polder_level is not None and mean_of(self.polder_level) > mean_of(self.exit_level):
            raise InputError(
                "polder_level is above exit_level, so the exit lies under water. "
                "Give the level of that water as exit_level."
            )
        self._check_blanket()

    @property
    def has_blanket(self) -> bool:
        return mean_of(self.blanket_thickness) > 0

    def means(self) -> dict[str, float]:
        """All numbers that the formulas need, but the water level."""
        means = {name: mean_of(value) for name, value in self._given().items()}
        return {"blanket_unit_weight": self.water_unit_weight} | means

    def variables(self) -> dict[str, Distribution]:
        """The numbers that have a spread."""
        spread = {name: distribution_of(value) for name, value in self._given().items()}
        return {name: each for name, each in spread.items() if each}

    def design_values(self) -> dict[str, float]:
        """The unfavourable 5% quantiles, unless a value brings its own. Model factors are 1."""
        values = self.means() | {"uplift_model_factor": 1.0, "sellmeijer_model_factor": 1.0}
        for name, value in self._given().items():
            quantile, distribution = _NUMBERS[name], distribution_of(value)
            if isinstance(value, Uncertain) and value.characteristic is not None:
                values[name] = value.characteristic
            elif quantile and distribution:
                values[name] = distribution.quantile(quantile)
                if values[name] <= 0 and name != "exit_level":
                    raise InputError(
                        f"the design value of {name} is {values[name]:.3g}, which cannot be. "
                        "Lower its spread, or use a lognormal distribution."
                    )
        return values

    def doubts(self) -> Iterator[str]:
        d70 = mean_of(self.d70)
        if not _TESTED_D70[0] <= d70 <= _TESTED_D70[1]:
            yield Notice(
                "d70-untested",
                f"d70 is {d70 * 1e6:.0f} µm. Sellmeijer's rule was fitted on sands of "
                f"{_TESTED_D70[0] * 1e6:.0f} to {_TESTED_D70[1] * 1e6:.0f} µm.",
            )
        variables = self.variables()
        if certain := [name for name in ("permeability", "d70") if name not in variables]:
            yield Notice(
                "no-spread",
                f"There is no spread on {' and '.join(certain)}. If that is a mean, the result "
                "is too favourable: give a distribution.",
            )

    def _given(self) -> dict[str, Value]:
        return {name: value for name in _NUMBERS if (value := getattr(self, name)) is not None}

    def _check_blanket(self) -> None:
        if not self.has_blanket:
            if distribution_of(self.blanket_thickness):
                raise InputError("blanket_thickness has a mean of 0 and a spread. Give a plain 0.")
        elif self.blanket_unit_weight is None:
            raise InputError("the blanket has no weight. Give blanket_unit_weight.")
        elif self.damping is None and self.leakage_length is None:
            raise InputError(
                "the head under the blanket is unknown. Give damping (1 is on the safe side) "
                "or leakage_length."
            )
