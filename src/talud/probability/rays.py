"""Where on some rays from the origin a rare outcome is likeliest, without taking a slope."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from talud.arrays import Floats

_NARROWEST = 0.8  # standard deviations; a unit normal at either end covers such a stretch
_NOTABLE = 0.05  # of the highest point


class Survey:
    """Points in standard normal space, the origin first, and the chance of an outcome at each."""

    def __init__(self, size: int, at_origin: float) -> None:
        self.points: list[Floats] = []
        self.chances: list[float] = []
        self._densities: list[float] = []
        self.visit(np.zeros(size), at_origin)

    @property
    def heights(self) -> Floats:
        """The chances times the density, which is 1 at the origin."""
        return np.asarray(np.maximum(self.chances, 1e-200) * self._densities)

    @property
    def highest(self) -> Floats:
        return self.points[int(self.heights.argmax())]

    def visit(self, point: Floats, chance: float) -> int:
        self.points.append(point)
        self.chances.append(chance)
        self._densities.append(math.exp(-0.5 * point @ point))
        return len(self.points) - 1

    def follow(self, ends: Iterable[Floats], chance_at: Callable[[Floats], float]) -> None:
        """Look along the rays from the origin to each end.

        A stretch is halved while it could hide a peak: the chance at its far end with the density
        at its near end. So a ray on which nothing happens takes one point, and a cliff is closed
        in on.
        """
        reached = (self.visit(end, chance_at(end)) for end in ends)
        bounds = {(0, far): self._bound(0, far) for far in reached}
        while bounds and max(bounds.values()) > _NOTABLE * self.heights.max():
            near, far = max(bounds, key=bounds.__getitem__)
            between = (self.points[near] + self.points[far]) / 2
            middle = self.visit(between, chance_at(between))
            del bounds[near, far]
            bounds |= {each: self._bound(*each) for each in ((near, middle), (middle, far))}

    def _bound(self, near: int, far: int) -> float:
        wide = np.linalg.norm(self.points[far] - self.points[near]) > _NARROWEST
        rises = self.chances[far] > 2 * self.chances[near]
        return self.chances[far] * self._densities[near] if wide and rises else 0.0
