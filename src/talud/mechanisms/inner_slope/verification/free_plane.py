"""The limit state with the plane left free: each sample takes the lowest F/md of all planes."""

from dataclasses import replace

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.stability import AutomaticSearch, Search
from talud.stability.analysis import PlaneOrSearch
from talud.stability.kernels.margins import LOWEST_FACTOR
from talud.stability.planes import stacked
from talud.stability.settings import Zone
from talud.stability.solver import Solver

_KEPT = 40  # planes: trying them costs about as much as drawing the water
_STEPS = 120  # of a plane towards one sample, by which an arc has about settled
# A plane is kept when it is this much worse than all others for some sample: 0.02 in β.
_NEW = 0.002
# Steps can only turn a sample into a failure when Z is about as small as they ever gained.
_LEAST_REACH = 0.015
# A full search of this effort for one in so many survivors takes a tenth of the time.
_EFFORT, _SEARCH_EVERY = 0.2, 80


class FreePlane:
    """A full search per sample, made cheap by remembering planes.

    A sample tries those. If it survives narrowly, the best takes steps for it. Now and then a
    survivor gets a full search too. So the sign of Z is that of a full search, while Z itself may
    be a little high. A plane without equilibrium drops out.
    """

    def __init__(
        self,
        slope: UncertainSlope,
        where: PlaneOrSearch,
        rng: np.random.Generator,
        planes: list[Floats] | None = None,
    ) -> None:
        """`planes` are those to remember, the last used first. The list may be shared."""
        self.slope, self._rng = slope, rng
        self.planes = [] if planes is None else planes
        self._search, self._solver = None, slope.solver
        if isinstance(where, Search):
            self._search, self._solver = where, where.limited(slope.solver)
        else:
            self.planes[:] = [where.numbers()]
        self._survivors, self._reach = 0, _LEAST_REACH

    def __call__(self, x: Floats) -> Floats:
        return np.array([min(self._lowest(each) / each[-1] - 1, 10.0) for each in x])

    def at(self, x: Floats) -> Solver:
        """The solver for a sample. Its factors are to be set against the last variable."""
        self.slope.use(x)
        gain = x[-1] / self.slope.if_drained(x[-1])
        return self._solver.aiming(LOWEST_FACTOR._replace(drained_gain=float(gain)))

    def searched(self, x: Floats, exit_zone: Zone | None = None) -> list[Floats]:
        """The minima of a full search for a sample, lowest first."""
        if (search := self._search) is None:
            return self.planes
        if isinstance(search, AutomaticSearch):
            given = search.constraints
            search = replace(
                search,
                constraints=replace(given, exit_zone=exit_zone or given.exit_zone),
                effort=max(_EFFORT * search.effort, 0.1),
                seed=int(self._rng.integers(2**62)),
            )
        try:
            return search.find(self.at(x)).planes
        except CalculationError:
            return []

    def improved(self, x: Floats, plane: Floats, steps: int = _STEPS) -> tuple[Floats, float]:
        if self._search is None:
            return plane, self.at(x).factor(plane)
        return self._search.improve(self.at(x), plane, steps, self._rng)

    def _lowest(self, x: Floats) -> float:
        plane, known = None, np.inf
        if self.planes:
            factors = self.at(x).factors(stacked(self.planes))
            plane, known = self.planes.pop(int(factors.argmin())), float(factors.min())
            self.planes.insert(0, plane)
        if known < x[-1] or self._search is None:
            return known
        self._survivors += 1
        found = [plane] if plane is not None and known < x[-1] * (1 + self._reach) else []
        if known == np.inf or self._survivors % _SEARCH_EVERY == 0:
            found += self.searched(x)[:1]
        better = [self.improved(x, each) for each in found]
        best, factor = min(better, key=lambda each: each[1], default=(x, np.inf))
        # The reach fades, as it is the planes of the start that need most.
        gained = 1 - factor / known if factor < known < np.inf else 0.0
        self._reach = max(0.998 * self._reach, gained, _LEAST_REACH)
        if factor < known * (1 - _NEW):
            self.planes[:] = [best, *self.planes[: _KEPT - 1]]
        return min(factor, known)
