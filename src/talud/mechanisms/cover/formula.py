"""The formula of Edelman and Joustra (COV 2.1.2), for one slope or for arrays of them."""

import math
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats

STEEPEST_WITH_TOE = math.degrees(math.atan(1 / 1.5))
_TOE_BASE = 4.451  # COV equation 3
_THINNEST = 1e-6  # m; a sampled thickness can be negative


class Slab(NamedTuple):
    """A saturated layer on an endless slope, with flow parallel to it.

    `friction` is tan φ, `thickness` is normal to the slope, and `angle` is in radians.
    `toe_length` is the length of the slope, or infinity for no toe correction.
    """

    friction: Floats | float
    cohesion: Floats | float
    unit_weight: Floats | float
    thickness: Floats | float
    angle: Floats | float
    water_unit_weight: Floats | float
    toe_length: Floats | float = math.inf

    def resistance(self) -> Floats:
        """The shear strength at the underside, per metre of thickness."""
        return np.asarray((self._frictional() + self._cohesive()) * self.toe_factor())

    def load(self) -> Floats:
        """The shear stress at the underside, per metre of thickness."""
        return np.asarray(self.unit_weight * np.sin(self.angle))

    def toe_factor(self) -> Floats:
        return np.asarray(_TOE_BASE ** (self.thickness / self.toe_length))

    def factor_of_safety(self) -> float:
        """For one slope. Nothing drives a slide on flat ground."""
        load = float(self.load())
        return float(self.resistance()) / load if load > 0 else math.inf

    def toe_objection(self) -> str | None:
        """For one slope: why the toe correction may not be applied, if it may not."""
        if self.angle >= math.radians(STEEPEST_WITH_TOE - 1e-9):
            return "the slope is not flatter than 1:1.5"
        if self._cohesive() <= self._frictional():
            return "cohesion gives no more than half of the strength"
        return None

    def _frictional(self) -> Floats | float:
        return self.friction * (self.unit_weight - self.water_unit_weight) * np.cos(self.angle)

    def _cohesive(self) -> Floats | float:
        return self.cohesion / np.maximum(self.thickness, _THINNEST)
