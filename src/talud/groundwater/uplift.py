"""Uplift and rupture of the blanket on an aquifer (PWP 2.6 and 3.5)."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from talud.arrays import Floats
from talud.results import Result
from talud.section.section import Section
from talud.section.water import Numbers

RUPTURE_LIMIT = 1.2  # the uplift factor at which a thin blanket starts to lose its strength
FULL_RUPTURE = 1.0  # and that at which it has lost all it will
THIN_BLANKET = 4.0  # m
NO_UPLIFT = 100.0  # stands for an infinite uplift factor


@dataclass(frozen=True)
class Uplift(Result):
    """The lowest uplift factor N landward of the crest: blanket weight over water pressure.

    The pressure is that before it is limited by uplift, so N may be under 1.
    """

    factor: float
    x: float
    blanket_thickness: float
    aquifer: str

    @property
    def occurs(self) -> bool:
        """Whether the guideline counts this as a case of uplift."""
        return self.factor < RUPTURE_LIMIT


class Blanket:
    """The soil above an aquifer, on a row of verticals."""

    def __init__(self, section: Section, x: Floats, base: Floats, water_weight: float) -> None:
        columns = [section.geometry.column(each) for each in x]
        depth = max(len(layers) for _, layers in columns)
        levels = np.full((len(x), depth + 1), -np.inf)
        layer = np.full((len(x), depth), -1)
        for row, (boundaries, layers) in enumerate(columns):
            levels[row, : len(boundaries)] = boundaries
            layer[row, : len(layers)] = layers
        self.surface = levels[:, 0].copy()
        levels = np.maximum(levels, base[:, None])
        self.base, self.water_weight = base, water_weight
        self.thickness = levels[:, 0] - base
        self.tops, self.heights = levels[:, :-1], -np.diff(levels, axis=1)
        # The last index, that of a hollow, picks the zero behind the weights.
        self.layer = layer
        self.names = [
            (each.soil.weight_parameter(False).name, each.soil.weight_parameter(True).name)
            for each in section.layers
        ]
        self._last: tuple[list[tuple[float, float]], Floats, Floats] | None = None

    def lifting_head(self, numbers: Numbers, phreatic: Floats) -> Floats:
        """The head at which the aquifer carries all the soil and free water above it."""
        wet, gain_when_dry = self._weights(numbers)
        dry = np.minimum(np.maximum(self.tops - phreatic[:, None], 0.0), self.heights)
        free_water = np.maximum(phreatic - self.surface, 0.0)
        return np.asarray(wet + (gain_when_dry * dry).sum(axis=1) + free_water)

    def uplift_factor(self, lifting_head: Floats, head: Floats) -> Floats:
        pressure = np.maximum(head - self.base, 1e-9)
        factor = np.minimum((lifting_head - self.base) / pressure, NO_UPLIFT)
        return np.where(self.thickness > 1e-3, factor, NO_UPLIFT)

    def _weights(self, numbers: Numbers) -> tuple[Floats, Floats]:
        """In metres of water. Unit weights seldom change between calls, so the last are kept."""
        weights = [(numbers[below], numbers[above]) for below, above in self.names]
        last = self._last
        if last is None or last[0] != weights:
            below, above = np.array([*weights, (0.0, 0.0)]).T[:, self.layer] / self.water_weight
            wet = self.base + (below * self.heights).sum(axis=1)
            last = self._last = weights, wet, above - below
        return last[1], last[2]


def strength_factor(
    s: Floats, uplift_factor: Floats, lowest: float, first_loss: float, full_loss: float
) -> list[tuple[float, float]]:
    """The factor on the strength of the blanket, as a line with as few corners as will do."""

    def factor(n: float) -> float:
        if n >= first_loss or n <= full_loss:
            return 1.0 if n >= first_loss else lowest
        return lowest + (1 - lowest) * (n - full_loss) / (first_loss - full_loss)

    stations = list(zip(s.tolist(), uplift_factor.tolist(), strict=True))
    line = [(stations[0][0], 1.0), (stations[0][0], factor(stations[0][1]))]
    bends = ((full_loss, lowest), (first_loss, 1.0))
    for (start, before), (end, after) in pairwise(stations):
        for limit, value in bends if after > before else bends[::-1]:
            if (before < limit) != (after < limit):
                at = start + (end - start) * (limit - before) / (after - before)
                line.append((min(at, end), value))
        if full_loss <= after < first_loss:
            line.append((end, factor(after)))
    return line
