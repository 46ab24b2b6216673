"""A sampling density that is laid over what is known of an integrand."""

import numpy as np
from scipy.special import ndtri

from talud.arrays import Floats

# What sticks out by less than this share of the highest point gets no normal of its own.
_UNCOVERED = 0.02


class Envelope:
    """A mixture of unit normals in standard normal space, the weightiest first.

    One goes on the highest point, the next on the point that sticks out most above it, and so on.
    No known point then has a large weight, however many peaks and ledges there are.
    """

    def __init__(self, points: Floats, heights: Floats) -> None:
        """`heights` (n,) are those of the integrand at `points` (n, m), the density included."""
        rest = heights / heights.max()
        self.chosen: list[int] = []
        masses = []
        while rest[top := int(rest.argmax())] > _UNCOVERED:
            self.chosen.append(top)
            masses.append(rest[top])
            rest = rest - rest[top] * np.exp(-0.5 * np.square(points - points[top]).sum(axis=1))
        self.centres, self.shares = points[self.chosen], np.array(masses) / sum(masses)

    def draw_pairs(self, count: int, rng: np.random.Generator) -> Floats:
        """Points (count, 2, m): a Latin hypercube, and its mirror image in each centre."""
        strata = np.arange(count) + rng.random()
        which = np.searchsorted(np.cumsum(self.shares)[:-1], strata / count)
        size = self.centres.shape[1]
        places = rng.random((count, size)).argsort(axis=0) + rng.random((count, size))
        noise = ndtri(0.5 + 0.5 * places / count) * rng.choice([-1, 1], (count, size))
        return np.asarray(self.centres[which, None] + np.stack([noise, -noise], axis=1))

    def over_normal(self, points: Floats) -> Floats:
        """This density over that of the standard normal."""
        exponents = points @ self.centres.T - 0.5 * np.square(self.centres).sum(axis=1)
        return np.asarray(np.exp(exponents) @ self.shares)
