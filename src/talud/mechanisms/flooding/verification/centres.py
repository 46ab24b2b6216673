"""Where to sample: for a ladder of water levels, the likeliest point of each way to flood.

Each slide of a way is a half-space, by differences on its weakest plane. So is each survived day.
The centres only steer the samples: whether one floods is decided by its own sequence.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.errors import CalculationError, InputError
from talud.mechanisms.flooding.verification.sequence import Sequences, Slope
from talud.probability.polyhedron import nearest_point_multipliers

_RUNG, _TOP = 1.25, 9.0  # in standard deviations of the level, so that unit normals overlap
_AT_CREST = 0.1  # likewise: a rung on either side of it
_DIFFERENCE = 0.5  # wide, for the kinks in the water
_ROUNDS, _SETTLED = 4, 0.4
_FARTHEST = 12.0
_BEHIND = 9.0  # in u²: about a hundredth of the likeliest
_APART = 0.7
# A kind of slide is sought with one strength this low. Kinds differ in the soils that fail.
_WEAK, _SAME_KIND, _MOST_KINDS = -4.0, 0.9, 4


class Side(NamedTuple):
    """The points u with offset + normal·u < 0."""

    normal: Floats
    offset: float


class Reached(NamedTuple):
    u: Floats
    side: Side
    plane: Floats


class Ladder:
    """`waters` are points whose water is tried as it is: no gradient leads to a rupture."""

    def __init__(self, sequences: Sequences, waters: Sequence[Floats], crest: float) -> None:
        """`crest` is in standard deviations of the level."""
        self._sequences, self._variables = sequences, sequences.variables
        level = np.arange(len(self._variables)) == sequences.level_column
        water = np.zeros(len(level), dtype=bool)
        for slope in (sequences.intact, *sequences.days):
            water[np.array(slope.columns)[slope.uncertain.stress]] = True
        rungs = [*np.arange(0, min(crest - _RUNG / 2, _TOP), _RUNG)]
        rungs += [crest - _AT_CREST, max(crest + _AT_CREST, 0)] if crest < _TOP else []
        self._rungs = [rung * level for rung in rungs]
        self._waters = [each * (water & ~level) for each in waters]
        self._level, self._water = level, water
        self._found: list[Floats] = []

    def centres(self, progress: Callable[[float], None]) -> Floats:
        """The likeliest first. All ways get their next slide in turn, so that few go far."""
        kinds, turns = self._kinds(), 0
        ways = [self._ways(rung + e, ~self._level) for e in kinds for rung in self._rungs]
        ways += [
            self._ways(rung + water + kinds[0] * ~self._water, ~self._water)
            for water in self._waters
            for rung in self._rungs
        ]
        while ways:
            ways = [each for each in ways if next(each, False)]
            turns += 1
            progress(1 - 0.7**turns)
        kept: list[Floats] = []
        for u in sorted(self._found, key=_cost):
            if self._matters(u) and all(np.linalg.norm(u - other) > _APART for other in kept):
                kept.append(u)
        return np.array(kept)

    def _kinds(self) -> list[Floats]:
        """Points without a level, from which steps lead to different slides of the intact dike."""
        intact, free = self._sequences.intact, ~self._level
        strengths = [n for n in intact.columns[:-1] if not self._water[n]]
        starts = [np.zeros(len(free)), *(_WEAK * np.eye(len(free))[strengths])]
        kinds: list[Floats] = []
        low, middle, high = (self._rungs[n] for n in (0, len(self._rungs) // 2, -1))
        for rung, flooding in ((middle, True), (low, True), (high, False)):
            tried = [self._reached(intact, rung + e, free, [], flooding=flooding) for e in starts]
            found = sorted((each for each in tried if each), key=lambda each: _cost(each.u))
            for each in found:
                near = _cost(each.u) <= _cost(found[0].u) + _BEHIND
                if near and all(each.side.normal @ other < _SAME_KIND for other in kinds):
                    kinds.append(each.side.normal)
        return [_WEAK * each for each in kinds[:_MOST_KINDS]] or starts[:1]

    def _ways(self, start: Floats, free: NDArray[np.bool_]) -> Iterator[bool]:
        """Adds the point that floods each profile of a chain, and pauses after each."""
        sequences, slope, u, before = self._sequences, self._sequences.intact, start, list[Side]()
        while self._matters(u if before else u * ~free):
            if flood := self._reached(slope, u, free, before, flooding=True):
                self._found.append(flood.u)
            yield True
            slide = self._reached(slope, u, free, before, flooding=False)
            if slide is None or not self._matters(slide.u):
                return
            # The damage is that of the plane which was weakest in the last round.
            x, u, before = self._x(slide.u), slide.u, [*before, slide.side]
            try:
                if sequences.floods(slope, x, slide.plane):
                    raise CalculationError("The chain has reached the water.")
                slope = sequences.after(slope, x, slide.plane)
            except (CalculationError, InputError):
                self._found.append(u)
                return

    def _reached(
        self,
        slope: Slope,
        u: Floats,
        free: NDArray[np.bool_],
        before: list[Side],
        *,
        flooding: bool,
    ) -> Reached | None:
        """The nearest point at which this slope fails after those before, and the days hold."""
        sequences, reached = self._sequences, None
        for number in range(_ROUNDS):
            x = self._x(u)
            weakest = sequences.weakest(slope, x, flooding=flooding, afresh=number == 1)
            if weakest.margin == math.inf:
                break
            side = self._side(slope, weakest.plane, u, free)
            sides = [*before, side]
            for day in sequences.days:
                if (own := sequences.weakest(day, x, flooding=False)).margin < math.inf:
                    normal, offset = self._side(day, own.plane, u, free)
                    sides.append(Side(-normal, -offset))
            normals, offsets = (np.array(each) for each in zip(*sides, strict=True))
            nearest = -nearest_point_multipliers(normals, offsets) @ normals
            nearest *= _FARTHEST / max(float(np.linalg.norm(nearest)), _FARTHEST)
            last, u = u, np.where(free, nearest, u)
            reached = Reached(u, side, weakest.plane)
            if number and (np.linalg.norm(u - last) < _SETTLED or not self._matters(u / 1.5)):
                break
        return reached

    def _side(self, slope: Slope, plane: Floats, u: Floats, free: NDArray[np.bool_]) -> Side:
        margin, gradient = slope.margin(self._x(u), plane), np.zeros(len(u))
        for column in np.flatnonzero(free):
            step = _DIFFERENCE * (np.arange(len(u)) == column)
            change = slope.margin(self._x(u + step), plane) - slope.margin(self._x(u - step), plane)
            gradient[column] = change / (2 * _DIFFERENCE) if math.isfinite(change) else 0.0
        size = max(float(np.linalg.norm(gradient)), 1e-6)
        return Side(gradient / size, float(margin - gradient @ u) / size)

    def _x(self, u: Floats) -> Floats:
        return self._variables.from_standard_normal(u)

    def _matters(self, u: Floats) -> bool:
        return _cost(u) <= min(map(_cost, self._found), default=math.inf) + _BEHIND


def _cost(u: Floats) -> float:
    return float(u @ u)
