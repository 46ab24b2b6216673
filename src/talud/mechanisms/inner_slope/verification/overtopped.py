"""Overtopping in the check: each sample draws its own waves, and finds the dike dry or full."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.mechanisms.inner_slope.verification.centres import Part, State
from talud.mechanisms.inner_slope.verification.free_plane import FreePlane
from talud.mechanisms.overtopping import Chance
from talud.probability import Distribution, RandomVector
from talud.section.water import WATER_LEVEL

_IMAGES = np.linspace(-5, 12, 341)  # of the level


class Overtopped(NamedTuple):
    saturated: SlopeCase
    chance: Chance


class Overtopper:
    """`variables` are the `others`, and then those that overtopping adds."""

    def __init__(
        self, given: Overtopped, load: Distribution, others: RandomVector, rng: np.random.Generator
    ) -> None:
        case, self._chance, self._load = *given, load
        slope = replace(case, section=case.section.at_water_level(load)).uncertain()
        self.variables = RandomVector(
            others.variables | slope.variables.variables | self._chance.variables,
            others.correlations | slope.variables.correlations,
        )
        column = self.variables.names.index
        self._full = FreePlane(slope, case.where, rng), list(map(column, slope.variables.names))
        self._level, self._own = column(WATER_LEVEL), list(map(column, self._chance.variables))

    def states(self, dry: Part) -> list[tuple[Part, State | None]]:
        variates = self._chance.variate(self._load.from_standard_normal(_IMAGES))
        found: list[tuple[Part, State | None]] = []
        for part, side in ((dry, -1), (self._full, 1)):
            usual = _IMAGES[np.hypot(_IMAGES, np.minimum(side * variates, 0)).argmin()]
            found.append((part, State(self._chance, side > 0, self._own, float(usual))))
        return found

    def margin(self, dry: Part, x: Floats) -> Floats:
        overtopped, z = self._chance.occurs(x[:, self._level], x[:, self._own]), np.empty(len(x))
        for (state, columns), chosen in ((dry, ~overtopped), (self._full, overtopped)):
            z[chosen] = state(x[chosen][:, columns])
        return z
