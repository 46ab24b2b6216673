"""What each number of the input can be, what it usually is, and how it tends to be mistyped.

Files, tables, options and the API are all judged by `RANGES`. docs/ranges.md shows the table.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from talud.errors import InputError
from talud.notices import Notice

Bounds = tuple[float, float]


class Slip(NamedTuple):
    """A mistake that `factor` undoes; or one that `remedy` does, seen by a number in `typed`."""

    name: str
    factor: float = 1.0
    remedy: str = ""
    typed: Bounds = (0, 0)


_CENTIMETRES, _MILLIMETRES = Slip("centimetres", 0.01), Slip("millimetres", 0.001)
_THOUSANDS = Slip("kilometres, or a thousands mark that is read as a decimal point", 1000)
_PER_CENT = Slip("per cent", 0.01)
_NO_SIGN = Slip("a wrong sign", -1)
_SLIPS_BY_UNIT: Mapping[str, tuple[Slip, ...]] = {
    "": (_PER_CENT,),
    "m": (_CENTIMETRES, _MILLIMETRES),
    "kPa": (Slip("Pa", 0.001),),
    "kN/m": (Slip("N/m", 0.001),),
    "kN/m³": (
        Slip("a density in kg/m³", 0.00981),
        Slip("N/m³", 0.001),
        Slip("a density in t/m³", 9.81),
    ),
    "m/s": (Slip("m/day", 1 / 86400), Slip("cm/s", 0.01)),
    "m²/s": (Slip("mm²/s", 1e-6), Slip("a dynamic viscosity in Pa s", 0.001)),
}
# What surveys and databases put where they have no value.
_NO_DATA = frozenset({999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 9999.999, 99999, 999999})
_NO_DATA_REMEDY = "It looks like a mark for a missing value: give the real one, or leave it out."


@dataclass(frozen=True)
class Range:
    """Outside `possible` a number is refused, and outside `usual` it gets a warning.

    `variation` is the usual coefficient of variation. A quantity without a natural zero has a
    largest usual `std` instead. `zero` makes 0 usual too. `slips` come before those of the unit.
    """

    unit: str
    possible: Bounds
    usual: Bounds | None = None
    variation: Bounds | None = None
    std: float | None = None
    zero: bool = False
    slips: tuple[Slip, ...] = ()

    def is_usual(self, number: float) -> bool:
        low, high = self.usual or self.possible
        return low <= number <= high or (self.zero and number == 0)

    def remedy(self, number: float) -> str:
        """The first slip that explains a number, with what to write instead."""
        if abs(number) in _NO_DATA:
            return _NO_DATA_REMEDY
        for slip in (*self.slips, *_SLIPS_BY_UNIT.get(self.unit, ()), _NO_SIGN):
            if slip.remedy:
                if slip.typed[0] < number <= slip.typed[1]:
                    return f"It looks like {slip.name}: if so, {slip.remedy}."
            elif number and self.is_usual(meant := number * slip.factor):
                return f"It looks like {slip.name}: if so, write {float(f'{meant:.4g}'):g}."
        return "Check it and its unit."

    def shown(self, bounds: Bounds, between: str) -> str:
        return f"{bounds[0]:g} {between} {bounds[1]:g} {self.unit}".strip()


_TANGENT = Slip("a tangent or radians", remedy="give the angle in degrees", typed=(0, 1.2))
_POP = Slip("a POP in kPa", remedy="give it as pop", typed=(8, 100))
_PERIOD = Slip(
    "a return period or per cent", remedy="write it as 1/5000 or 0.0002", typed=(1, math.inf)
)
_GRADIENT = Slip("a gradient", remedy="write 1:3 for a slope of 1 in 3", typed=(0, 1))
_DEGREES = Slip("degrees", remedy="write 1:3 for a slope of 1 in 3", typed=(10, 60))
_BEARING = Slip(
    "a compass bearing", remedy="give the angle with the normal on the dike", typed=(80, 360)
)
_SUBMERGED = Slip("a weight under water", remedy="add the 9.81 of the water", typed=(2.5, 9))
_SATURATED = Slip(
    "the whole weight of the grains", remedy="subtract the 9.81 of the water", typed=(24, 28)
)
_TWO_UNITS = Slip("two different units", remedy="give both in one, such as m/day", typed=(0, 1))
_MEGAPASCAL = Slip("MPa", remedy="put [MPa] after the heading", typed=(0, 10))
_KILOPASCAL = Slip("kPa", remedy="correct the unit of the column", typed=(10, math.inf))
_STRESS_UNITS = Slip(
    "exchanged columns, or two different units",
    remedy="name each column with its unit, such as su [kPa]",
    typed=(0, math.inf),
)

_STRESS = (0, 1e5)
_LEVEL = (-1e4, 1e4)
_SHARE = Range("", (0, 1))
_LEAKAGE = Range("m", (0.01, 1e5), (10, 10_000), (0.02, 1), slips=(_THOUSANDS,))
_OFFSET = Range("m", (0, 30), (0, 3))
_FACTOR = Range("", (0.3, 3), (0.7, 1.4), (0, 0.3))

RANGES: Mapping[str, Range] = {
    # Soils, states and loads
    "unit_weight": Range("kN/m³", (0, 100), (9, 25), (0.004, 0.2), slips=(_SUBMERGED,)),
    "unit_weight_above": Range("kN/m³", (0, 100), (3, 25), (0.004, 0.3)),
    "cohesion": Range("kPa", _STRESS, (0, 50), (0.02, 1.2)),
    "undrained_strength": Range("kPa", _STRESS, (0, 300), (0.02, 1)),
    "friction_angle": Range("degrees", (0, 89), (9, 50), (0.01, 0.3), zero=True, slips=(_TANGENT,)),
    "dilatancy": Range("degrees", (-89, 89), (0, 50)),
    "strength_ratio": Range("", (0, 5), (0.1, 0.7), (0, 0.5)),
    "strength_exponent": Range("", (0, 1), (0.5, 1), (0, 0.2), zero=True),
    "table_strength": Range("kPa", _STRESS, (0, 1000)),
    "table_factor": Range("", (0, 10), (0.3, 2), (0, 0.6)),
    "pop": Range("kPa", _STRESS, (0, 150), (0.03, 1)),
    "ocr": Range("", (1, 1000), (1, 8), (0, 0.8), slips=(_POP,)),
    "yield_stress": Range("kPa", _STRESS, (0, 1000), (0.02, 1)),
    "minimum_effective_stress": Range("kPa", _STRESS, (0, 20)),
    "uniform_load": Range("kPa", _STRESS, (0, 200), (0, 1)),
    "traffic_width": Range("m", (0, 50), (1, 25)),
    "line_load": Range("kN/m", _STRESS, (0, 500), (0, 1)),
    # Water
    "level": Range("m", _LEVEL, std=1.5),
    "decimation_height": Range("m", (0, 3.5), (0.01, 2)),
    "gumbel_scale": Range("m", (0, 1.5)),
    "outer_leakage_length": _LEAKAGE,
    "inner_leakage_length": _LEAKAGE,
    "intrusion_length": Range("m", (0, 30), (0, 8), (0, 1)),
    "phreatic_offset": Range("m", (-10, 30), (0, 6), std=1.5),
    "phreatic_fall": Range("m", (-10, 30), (0, 6)),
    "berm_offset": _OFFSET,
    "toe_offset": _OFFSET,
    "entry_height": Range("", (0, 1), std=0.3),
    "exit_height": Range("", (0, 1), std=0.3),
    "daily_level_std": Range("m", (0, 3), (0, 1.5)),
    "daily_head_std": Range("m", (0, 3), (0, 1)),
    "recharge_ratio": Range("", (0, 1), (1e-5, 0.5), zero=True, slips=(_TWO_UNITS,)),
    "rupture_factor": _SHARE,
    "rupture_start": Range("", (0, 2), (1, 1.5)),
    "rupture_end": Range("", (0, 2), (0.7, 1.3)),
    "pore_pressure_ratio": Range("", (0, 1), (0, 0.7)),
    "water_unit_weight": Range("kN/m³", (5, 20), (9.5, 10.5)),
    # The analysis and the standard
    "model_factor": Range("", (0.1, 10), (0.7, 1.4), (0, 0.3)),
    "partial_factor": Range("", (0.5, 3), (0.8, 2)),
    "min_depth": Range("m", (0, 1000), (0, 8)),
    "trajectory_length": Range("m", (100, 1e6), (200, 100_000), slips=(_THOUSANDS,)),
    "sensitive_fraction": Range("", (0, 1), (0.01, 1)),
    "correlation_length": Range("m", (1, 1e6), (10, 10_000), slips=(_THOUSANDS,)),
    "residual_correlation": _SHARE,
    "budget": _SHARE,
    "probability": _SHARE,
    "overtopping_probability": Range("per year", (0, 1), slips=(_PERIOD,)),
    "reliability_index": Range("", (-math.inf, math.inf), (-40, 40)),
    "subsidence": Range("m", (0.01, 30), (0.1, 10)),
    "minimum_crest_width": Range("m", (0, 100), (0, 15)),
    "berm_slope": Range("", (0.5, 100), (1, 15), slips=(_GRADIENT, _DEGREES)),
    # Overtopping
    "overtopping.wave_height": Range("m", (0.01, 15), (0.1, 5)),
    "overtopping.wave_period": Range("s", (0.3, 30), (1, 15)),
    "overtopping.roughness": Range("", (0.3, 1), (0.5, 1)),
    "overtopping.angle": Range("degrees", (-180, 180), (-80, 80), slips=(_BEARING,)),
    "overtopping.outer_slope": Range("", (0.5, 100), (1, 8), slips=(_GRADIENT, _DEGREES)),
    # The cover
    "cover.thickness": Range("m", (0.05, 5), (0.2, 3), (0, 0.5)),
    "cover.slope_angle": Range("degrees", (0, 60), (0, 45)),
    "cover.slope_length": Range("m", (0.1, 1000), (1, 100)),
    "cover.cohesion": Range("kPa", (0, 200), (0, 50), (0.02, 1.2)),
    "cover.friction_angle": Range(
        "degrees", (2, 60), (9, 50), (0.01, 0.3), zero=True, slips=(_TANGENT,)
    ),
    "cover.unit_weight": Range("kN/m³", (9, 25), (12, 23), (0.004, 0.2), slips=(_SUBMERGED,)),
    "cover.water_unit_weight": Range("kN/m³", (9, 11), (9.5, 10.5)),
    "cover.model_factor": _FACTOR,
    "cover.overtopping_discharge": Range("l/s/m", (0, 1000), (0, 200)),
    # Piping
    "piping.seepage_length": Range("m", (1, 5000), (5, 1000), (0.005, 0.5), slips=(_THOUSANDS,)),
    "piping.aquifer_thickness": Range("m", (0.05, 500), (0.5, 150), (0, 0.8)),
    "piping.permeability": Range("m/s", (1e-7, 0.02), (5e-6, 5e-3), (0, 1.5)),
    "piping.d70": Range(
        "m", (2e-5, 5e-3), (6e-5, 2e-3), (0, 0.5), slips=(_MILLIMETRES, Slip("micrometres", 1e-6))
    ),
    "piping.exit_level": Range("m", _LEVEL, std=1),
    "piping.polder_level": Range("m", _LEVEL, std=1),
    "piping.blanket_thickness": Range("m", (0, 30), (0, 20), (0, 1.5)),
    "piping.blanket_unit_weight": Range(
        "kN/m³", (9, 25), (10, 22), (0.004, 0.2), slips=(_SUBMERGED,)
    ),
    "piping.damping": Range("", (0.01, 1), (0.1, 1), (0, 0.5)),
    "piping.leakage_length": Range("m", (1, 1e5), (10, 10_000), (0.02, 1), slips=(_THOUSANDS,)),
    "piping.exit_distance": Range("m", (0, 5000), (0, 500)),
    "piping.critical_gradient": Range("", (0.05, 2), (0.2, 1), (0, 0.5)),
    "piping.uplift_model_factor": _FACTOR,
    "piping.sellmeijer_model_factor": _FACTOR,
    "piping.white_coefficient": Range("", (0.1, 0.5), (0.2, 0.35)),
    "piping.bedding_angle": Range("degrees", (20, 50), (30, 45), slips=(_TANGENT,)),
    "piping.particle_unit_weight": Range("kN/m³", (10, 20), (15, 18), slips=(_SATURATED,)),
    "piping.water_unit_weight": Range("kN/m³", (9, 11), (9.5, 10.5)),
    "piping.viscosity": Range("m²/s", (5e-7, 2e-6)),
    "piping.schematisation_factor": Range("", (1, 1.5)),
    # Site data
    "site.stress": Range("kPa", (1, 5000), (3, 1500), slips=(_MEGAPASCAL,)),
    "site.strength": Range("kPa", (0.5, 2000), (2, 600), slips=(_MEGAPASCAL,)),
    "site.ocr": Range("", (0.05, 100), (0.1, 20)),
    "site.strength_ratio": Range("", (0.03, 2), (0.1, 0.7), slips=(_STRESS_UNITS,)),
    "site.net_resistance": Range("kPa", (10, 50_000), (30, 5000), slips=(_MEGAPASCAL,)),
    "site.cone_factor": Range("", (3, 100), (8, 30), slips=(_STRESS_UNITS,)),
    "site.cone_variation": Range("", (0, 1), (0.05, 0.4)),
    "site.area_ratio": Range("", (0.3, 1)),
    "site.cone_depth": Range("m", (0, 150)),
    "site.cone_resistance": Range("MPa", (-1, 150), slips=(_KILOPASCAL,)),
    "site.pore_pressure": Range("MPa", (-1, 10), slips=(_KILOPASCAL,)),
}


def is_no_data(number: float) -> bool:
    """Whether a level is -9999 or the like. No dike lies that deep, or 9999 m high."""
    return abs(number) in _NO_DATA and not 0 < number < 9999


def refuse_no_data(key: str, number: float) -> None:
    if is_no_data(number):
        raise InputError(f"{key} is {number:g}. {_NO_DATA_REMEDY}")


def refuse_outside(key: str, number: float, allowed: Range) -> None:
    low, high = allowed.possible
    if not (math.isfinite(number) and low <= number <= high):
        raise InputError(
            f"{key} is {number:g}, but must lie between {allowed.shown(allowed.possible, 'and')}. "
            + allowed.remedy(number)
        )


def refuse_impossible(key: str, number: float, quantity: str) -> None:
    """`key` is what the user calls the number, and `quantity` its row in `RANGES`."""
    refuse_outside(key, number, RANGES[quantity])


def check_probability(number: float) -> None:
    if not 0 <= number <= 1:
        slip = RANGES["probability"].remedy(number)
        slip = f" {slip}" if slip.startswith("It looks") else ""
        raise InputError(f"{number:g} is not a probability. Give a value from 0 to 1.{slip}")


def unusual(key: str, number: float, quantity: str, code: str = "unusual-value") -> list[Notice]:
    """A warning, or none, on a number that is possible."""
    allowed = RANGES[quantity]
    if allowed.usual is None or allowed.is_usual(number):
        return []
    usual = allowed.shown(allowed.usual, "to")
    text = f"{key} is {number:g}, outside the usual {usual}. {allowed.remedy(number)}"
    return [Notice(code, text)]
