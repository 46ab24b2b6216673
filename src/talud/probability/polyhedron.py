"""The point of a polyhedron that is nearest to the origin."""

import numpy as np

from talud.arrays import Floats

# Keeps parallel planes solvable.
_RIDGE = 1e-10


def nearest_point_multipliers(normals: Floats, offsets: Floats) -> Floats:
    """λ ≥ 0 for which u = −λ·normals is the shortest with offsets + normals·u ≤ 0.

    Normals (n, m) have unit length. This is Lawson and Hanson's active set method on the dual;
    scipy.optimize has it too, but is too slow to import. An empty polyhedron gives a huge λ.
    """
    count = len(offsets)
    gram = normals @ normals.T + _RIDGE * np.eye(count)
    multipliers = np.zeros(count)
    for _ in range(3 * count):
        violation = np.where(multipliers > 0, 0.0, offsets - gram @ multipliers)
        if violation.max() < 1e-9:
            break
        active = multipliers > 0
        active[violation.argmax()] = True
        while active.any():
            trial = np.zeros(count)
            trial[active] = np.linalg.solve(gram[active][:, active], offsets[active])
            blocked = np.flatnonzero(trial < 0)
            if not blocked.size:
                multipliers = trial
                break
            reach = multipliers[blocked] / (multipliers[blocked] - trial[blocked])
            multipliers = np.maximum(multipliers + reach.min() * (trial - multipliers), 0.0)
            active[blocked[reach.argmin()]] = False
    return multipliers
