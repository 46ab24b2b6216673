"""The years with overtopping: how many they are, and how high their water is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from talud.arrays import Floats
from talud.mechanisms.overtopping.chance import Chance
from talud.probability import Distribution, FragilityCurve
from talud.probability.distributions import WithoutClosedForm
from talud.probability.mixture import normalised
from talud.probability.normal import log_density

# In the standard normal of the level. Within a cell w counts as at its middle.
_EDGES = np.union1d(np.linspace(-9, 9, 7201), np.linspace(9, 30, 2101))
_FARTHEST = 30.0


class Years:
    """The annual maximum level in narrow cells, each with its probability of overtopping."""

    def __init__(self, chance: Chance, load: Distribution) -> None:
        self.chance, self.load = chance, load
        breaks = load.to_standard_normal(np.array(chance.breaks))
        edges = np.union1d(_EDGES, np.clip(breaks, _EDGES[0], _EDGES[-1]))
        self._edges = edges[np.append(True, np.diff(edges) > 1e-9)]
        middles = (self._edges[1:] + self._edges[:-1]) / 2
        self._levels = load.from_standard_normal(middles)
        masses, variates = log_density(middles), chance.variate(self._levels)
        masses += np.log(np.diff(self._edges))
        self._dry, self._wet = masses + log_ndtr(-variates), masses + log_ndtr(variates)
        self.probability = min(float(np.exp(np.logaddexp.reduce(self._wet))), 1.0)

    @property
    def lowest(self) -> float:
        """A level that is passed in almost every year."""
        return float(self.load.from_standard_normal(-3.0))

    @cached_property
    def overtopped(self) -> Distribution:
        """The annual maximum, given overtopping. That must be possible."""
        if not self.load.std:
            return self.load
        cells = self._wet - np.logaddexp.reduce(self._wet)
        below = np.append(-np.inf, np.logaddexp.accumulate(cells))
        above = np.append(np.logaddexp.accumulate(cells[::-1])[::-1], -np.inf)
        rarer = ndtri_exp(np.minimum(below, above))
        images = np.clip(np.where(below < above, rarer, -rarer), -_FARTHEST, _FARTHEST)
        first = int(np.flatnonzero(images == -_FARTHEST)[-1])
        last = int(np.flatnonzero(images == _FARTHEST)[0]) + 1
        return _Reweighed(self.load, self._edges[first:last], images[first:last])

    def failing(self, dry: FragilityCurve, saturated: FragilityCurve) -> tuple[float, float]:
        """The parts of the failure probability from the dry and from the saturated dike."""
        logs = [
            np.logaddexp.reduce(masses + log_ndtr(-curve.reliability_index_at(self._levels)))
            for masses, curve in ((self._dry, dry), (self._wet, saturated))
        ]
        one, other = normalised(np.array(logs)).tolist()
        return one, other


@dataclass(frozen=True, eq=False)
class _Reweighed(WithoutClosedForm):
    """The value that has the image `theirs` in the `load` has the image `ours` here."""

    kind = "reweighed"
    load: Distribution
    theirs: Floats
    ours: Floats

    def _value(self, u: Floats) -> Floats:
        return self.load.from_standard_normal(np.asarray(np.interp(u, self.ours, self.theirs)))

    def _standard(self, x: Floats) -> Floats:
        return np.asarray(np.interp(self.load.to_standard_normal(x), self.theirs, self.ours))

    def _density(self, x: Floats) -> Floats:
        step = 1e-3 * self.std
        return np.asarray((self.cdf(x + step) - self.cdf(x - step)) / (2 * step))
