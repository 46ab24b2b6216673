"""The planes of a slope that have been worth trying, for all its water levels."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from talud.arrays import Floats
from talud.mechanisms.inner_slope.margins import Linear, Margins, Plane
from talud.stability.kernels.margins import LEFT, RIGHT

# Planes are of one kind if they correlate this well and end within this share of their length.
# Steps then lead from one to the other.
SAME_STRENGTHS, _SAME_ENDS = 0.97, 0.2
# A race for the lowest index: how many planes, how far behind they may be, their steps and size.
# Each round halves the field and doubles the steps, so that all cost about the same.
_ROUNDS = ((8, 1.5, 40, 0.3), (4, 0.6, 80, 0.2), (1, 0.0, 150, 0.1))


class Pool:
    def __init__(self, planes: Iterable[Plane] = ()) -> None:
        self.planes = list(planes)

    def add(self, planes: Iterable[Plane]) -> None:
        self.planes = together(self.planes, planes)


def together(*groups: Iterable[Plane]) -> list[Plane]:
    return list(dict.fromkeys(chain(*groups)))


def kinds(linear: Linear, scores: Floats, most: int, behind: float) -> list[Plane]:
    """The best plane of each kind by `scores`, which are indices, up to `behind` the best."""
    ends = linear.facts[:, [LEFT, RIGHT]]
    free = scores <= scores.min(initial=np.inf) + behind
    chosen: list[Plane] = []
    while len(chosen) < most and free.any():
        k = int(np.where(free, scores, np.inf).argmin())
        chosen.append(linear.planes[k])
        near = np.abs(ends - ends[k]).max(axis=1) <= _SAME_ENDS * (ends[k, 1] - ends[k, 0])
        free &= ~(near & (linear.alphas @ linear.alphas[k] >= SAME_STRENGTHS))
        free[k] = False
    return chosen


def raced(margins: Margins, planes: list[Plane], rng: np.random.Generator) -> list[Plane]:
    """The planes after steps towards a lower index. Those in front get more of them."""
    for most, behind, steps, size in _ROUNDS:
        linear = margins.linear(planes)
        racing = kinds(linear, linear.betas, most, behind)
        planes = [margins.likelier(e, steps, size, rng) if e in racing else e for e in planes]
    return planes
