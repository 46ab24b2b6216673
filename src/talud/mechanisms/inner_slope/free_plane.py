"""The limit state with the plane left free: each sample takes the lowest F of all planes."""

from collections.abc import Sequence

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.stability import Search
from talud.stability.planes import stacked

_POOL = 48
_STEPS = 120
# A plane joins the pool when it is this much worse than the pool's worst for some sample.
_NEW = 0.004
# Refinement can only turn a sample into a failure when Z is about as small as it ever gained.
_LEAST_REACH, _MOST_REACH = 0.04, 0.15
_FIRST_AUDITS, _AUDIT_EVERY = 4, 40


class FreePlane:
    """A full search per sample, made cheap by a pool of planes that grows.

    A sample tries the pool. If it survives narrowly, the best plane is refined for it. Now and
    then a survivor gets a full search too, which brings in planes that lie elsewhere. So the
    sign of Z is that of a full search, while Z itself may be a little high.
    """

    def __init__(self, slope: UncertainSlope, search: Search, planes: Sequence[Floats]) -> None:
        self._slope, self._search = slope, search
        self._solver = search.limited(slope.solver)
        self._planes = list(planes[:_POOL])
        self._last_used = [0] * len(self._planes)
        self._table = stacked(self._planes)
        self._samples = self._survivors = 0
        self._reach = _LEAST_REACH

    def __call__(self, x: Floats) -> Floats:
        pairs = zip(self._slope.parameters(x), x[:, -1], strict=True)
        return np.array(
            [self._lowest(parameters, model) / model - 1 for parameters, model in pairs]
        )

    def _lowest(self, parameters: Floats, model: float) -> float:
        solver = self._solver
        solver.use(parameters)
        self._samples += 1
        factors = solver.factors(self._table)
        best = int(factors.argmin())
        pooled, self._last_used[best] = float(factors[best]), self._samples
        if pooled < model:
            return pooled
        self._survivors += 1
        audit = self._survivors <= _FIRST_AUDITS or self._survivors % _AUDIT_EVERY == 0
        if not audit and model * (1 + self._reach) < pooled < np.inf:
            return pooled
        plane, factor = self._search.improve(solver, self._planes[best], _STEPS)
        if audit or factor == np.inf:
            try:
                found = self._search.find(solver)
            except CalculationError:
                return np.nan if factor == np.inf else factor
            if found.factors[0] < factor:
                plane, factor = found.planes[0], found.factors[0]
        if factor < pooled * (1 - _NEW):
            self._reach = min(max(self._reach, 1.5 * (1 - factor / pooled)), _MOST_REACH)
            self._add(plane)
        return min(factor, pooled)

    def _add(self, plane: Floats) -> None:
        if len(self._planes) == _POOL:
            stale = int(np.argmin(self._last_used))
            del self._planes[stale], self._last_used[stale]
        self._planes.append(plane)
        self._last_used.append(self._samples)
        self._table = stacked(self._planes)
