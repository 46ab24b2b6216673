"""Uplift, heave and Sellmeijer's rule, each as a resistance against a load in metres of head."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import exprel

from talud.arrays import Floats

# By the names of the fields of `Piping`, with the outside level as `water_level`.
Numbers: TypeAlias = Mapping[str, Floats | float]

_GRAVITY = 9.81  # m/s²
_REFERENCE_D70 = 2.08e-4  # m
_CHANNEL_LOSS = 0.3  # m of head per m of blanket
_TINY = 1e-12  # a sampled length, size or permeability can be negative


class Balance(NamedTuple):
    resistance: Floats | float
    load: Floats | float

    @property
    def margin(self) -> Floats:
        return np.asarray(self.resistance - self.load)

    @property
    def factor_of_safety(self) -> float:
        """For one set of numbers. Without a load nothing fails, even with no resistance."""
        load = float(self.load)
        return max(float(self.resistance), 0.0) / load if load > 0 else math.inf


def uplift(x: Numbers) -> Balance:
    buoyant = x["blanket_unit_weight"] / x["water_unit_weight"] - 1
    return Balance(x["uplift_model_factor"] * x["blanket_thickness"] * buoyant, excess_head(x))


def heave(x: Numbers) -> Balance:
    return Balance(x["critical_gradient"] * x["blanket_thickness"], excess_head(x))


def sellmeijer(x: Numbers) -> Balance:
    head = x["water_level"] - x["exit_level"] - _CHANNEL_LOSS * x["blanket_thickness"]
    return Balance(x["sellmeijer_model_factor"] * critical_head(x), head)


PARTS: Mapping[str, Callable[[Numbers], Balance]] = {
    "uplift": uplift,
    "heave": heave,
    "sellmeijer": sellmeijer,
}


def excess_head(x: Numbers) -> Floats | float:
    """The head in the aquifer at the exit, above the exit level."""
    polder = x.get("polder_level", x["exit_level"])
    return polder + damping(x) * (x["water_level"] - polder) - x["exit_level"]


def damping(x: Numbers) -> Floats | float:
    """The share of a rise of the outside level that reaches the exit.

    From a leakage length λ: the head falls linearly from the entry to the inner toe, and by
    exp(−s/λ) beyond it, with the same discharge on both sides of the toe.
    """
    if "leakage_length" not in x:
        return x.get("damping", 1.0)
    leakage, beyond = np.maximum(x["leakage_length"], _TINY), x["exit_distance"]
    to_toe = np.maximum(x["seepage_length"] - beyond, 0)
    return np.asarray(leakage / (leakage + to_toe) * np.exp(-beyond / leakage))


def critical_head(x: Numbers) -> Floats:
    """The head over the dike at which a pipe keeps growing."""
    length, thickness, permeability, d70 = (
        np.maximum(x[name], _TINY)
        for name in ("seepage_length", "aquifer_thickness", "permeability", "d70")
    )
    weight = x["particle_unit_weight"] / x["water_unit_weight"]
    resistance = x["white_coefficient"] * weight * np.tan(np.radians(x["bedding_angle"]))
    intrinsic = x["viscosity"] * permeability / _GRAVITY
    scale = _REFERENCE_D70 / np.cbrt(intrinsic * length) * (d70 / _REFERENCE_D70) ** 0.4
    # 0.91 (D/L)^(0.28/((D/L)^2.8 − 1) + 0.04), in a form that also holds at D = L.
    shape = np.log(thickness / length)
    geometry = 0.91 * np.exp(0.1 / exprel(2.8 * shape) + 0.04 * shape)
    return np.asarray(length * resistance * scale * geometry)
