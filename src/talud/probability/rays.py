"""Where on some rays from the origin a rare outcome is likeliest, without taking a slope."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from talud.arrays import Floats

_NARROWEST = 0.8  # standard deviations; a unit normal at either end covers such a stretch
_NOTABLE = 0.05  # of the highest point


def along_rays(
    chance_at: Callable[[Floats], float], origin: Floats, rays: Iterable[Floats], reach: float
) -> tuple[Floats, Floats]:
    """Points in standard normal space, and the chance of the outcome at each.

    A stretch is halved while it could hide a peak: the chance at its far end with the density at
    its near end. So a ray on which nothing happens takes one point, and a cliff is closed in on.
    """
    points, chances = [origin], [chance_at(origin)]

    def visit(point: Floats) -> int:
        points.append(point)
        chances.append(chance_at(point))
        return len(points) - 1

    def density(number: int) -> float:
        return math.exp(-0.5 * points[number] @ points[number])

    def bound(stretch: tuple[int, int]) -> float:
        near, far = stretch
        wide = np.linalg.norm(points[far] - points[near]) > _NARROWEST
        return chances[far] * density(near) if wide and chances[far] > 2 * chances[near] else 0.0

    stretches = [(0, visit(reach * each)) for each in rays]
    while stretches:
        near, far = widest = max(stretches, key=bound)
        if bound(widest) <= _NOTABLE * max(c * density(n) for n, c in enumerate(chances)):
            break
        middle = visit((points[near] + points[far]) / 2)
        stretches.remove(widest)
        stretches += [(near, middle), (middle, far)]
    return np.array(points), np.array(chances)
