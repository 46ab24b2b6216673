"""w(h): the probability of 1 l/s/m or more, given the water level."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from talud.arrays import Floats
from talud.errors import InputError
from talud.mechanisms.overtopping.discharge import BREAKING, NOT_BREAKING, SATURATING, Waves
from talud.mechanisms.overtopping.settings import Overtopping
from talud.probability import Distribution, ExceedanceTable, Normal

# What decides at one level whether the dike is overtopped, as a variable among the others.
OVERTOPPING = "overtopping"


@dataclass(frozen=True)
class Chance(ABC):
    """From the `crest` on, overtopping is certain.

    For sampling, `occurs` tells from a level and a value of each of the `variables` whether it
    does, by another way than through w.
    """

    crest: float

    def variate(self, levels: Floats) -> Floats:
        """Φ⁻¹(w), which keeps the digits of both w and 1 − w."""
        under = levels < self.crest
        return np.where(under, self._variate(np.where(under, levels, self.crest - 1)), np.inf)

    def at(self, level: float) -> float:
        return float(ndtr(self.variate(np.array([level])))[0])

    @property
    def breaks(self) -> list[float]:
        """The levels at which w may jump or bend."""
        return [self.crest]

    @property
    def variables(self) -> dict[str, Distribution]:
        return {}

    def occurs(self, levels: Floats, x: Floats) -> NDArray[np.bool_]:
        return (levels >= self.crest) | self._occurs(np.minimum(levels, self.crest), x)

    def likeliest(self, level: float) -> Floats:
        """The standard normal images of the `variables` with which it most likely occurs."""
        variate = np.clip(self.variate(np.array([level])), -8, 0)
        return np.repeat(variate, len(self.variables))

    @abstractmethod
    def _variate(self, levels: Floats) -> Floats: ...

    @abstractmethod
    def _occurs(self, levels: Floats, x: Floats) -> NDArray[np.bool_]: ...


@dataclass(frozen=True)
class ByWaves(Chance):
    """The discharge is the lower of two, so both must reach 1 l/s/m. fb and fn are independent."""

    waves: Waves

    @property
    def variables(self) -> dict[str, Distribution]:
        return {f"{OVERTOPPING}.fb": BREAKING, f"{OVERTOPPING}.fn": NOT_BREAKING}

    def likeliest(self, level: float) -> Floats:
        if level >= self.crest:
            return np.zeros(2)
        return np.asarray(np.clip(self._images(np.array([level]))[:, 0], -8, 0))

    def _images(self, levels: Floats) -> Floats:
        pairs = zip((BREAKING, NOT_BREAKING), self.waves.limits(self.crest - levels), strict=True)
        return np.array([each.to_standard_normal(limit) for each, limit in pairs])

    def _variate(self, levels: Floats) -> Floats:
        return np.asarray(ndtri_exp(log_ndtr(self._images(levels)).sum(axis=0)))

    def _occurs(self, levels: Floats, x: Floats) -> NDArray[np.bool_]:
        return self.waves.discharge(self.crest - levels, x[:, 0], x[:, 1]) >= SATURATING


@dataclass(frozen=True)
class ByCurve(Chance):
    """Linear between its points. Outside them it is the most that it can be: the first value
    below, and 1 above."""

    levels: tuple[float, ...]
    chances: tuple[float, ...]

    @property
    def breaks(self) -> list[float]:
        return [*(each for each in self.levels if each < self.crest), self.crest]

    @property
    def variables(self) -> dict[str, Distribution]:
        return {OVERTOPPING: Normal(0, 1)}

    def _chances(self, levels: Floats) -> Floats:
        return np.asarray(np.interp(levels, self.levels, self.chances, right=1.0))

    def _variate(self, levels: Floats) -> Floats:
        return np.asarray(ndtri(self._chances(levels)))

    def _occurs(self, levels: Floats, x: Floats) -> NDArray[np.bool_]:
        return np.asarray(ndtr(x[:, 0]) < self._chances(levels))


@dataclass(frozen=True)
class ByLoadLevels(Chance):
    """The load level and the water level of a year are equally rare."""

    table: ExceedanceTable
    load: Distribution

    @property
    def threshold(self) -> float:
        """The water level that is as rare as a load level at the crest."""
        image = np.clip(self.table.to_standard_normal(self.crest), -37, 37)
        return float(self.load.from_standard_normal(image))

    @property
    def breaks(self) -> list[float]:
        return sorted({min(self.threshold, self.crest), self.crest})

    def _variate(self, levels: Floats) -> Floats:
        return np.where(levels >= self.threshold, np.inf, -np.inf)

    def _occurs(self, levels: Floats, x: Floats) -> NDArray[np.bool_]:
        return self.table.from_standard_normal(self.load.to_standard_normal(levels)) >= self.crest


def chance_of(
    given: Overtopping, crest: float, slope: float | None, load: Distribution | None
) -> Chance:
    """`slope` is needed for waves, and the annual maximum `load` for load levels."""
    if given.curve is not None:
        levels, chances = zip(*given.curve, strict=True)
        return ByCurve(crest, levels, chances)
    if given.load_levels is not None:
        if load is None or not load.std:
            raise InputError(
                "load_levels are tied to the water level by how rare both are. Give statistics of "
                "the water level that have a spread."
            )
        return ByLoadLevels(crest, given.load_levels, load)
    height, period = given.wave_height, given.wave_period
    if height is None or period is None or slope is None:
        raise InputError("the waves need a slope. Add outer_slope, or the dike's surface.")
    waves = Waves(height, period, slope, given.roughness or 1.0, given.angle or 0.0)
    return ByWaves(crest, waves)
