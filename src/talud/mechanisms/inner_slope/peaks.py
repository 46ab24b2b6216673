"""The waters and the planes that matter at one level, to first order.

The water has few variables, and all the kinks: a line that is held at its daily level, a blanket
that ruptures. So nothing is taken to be smooth in them.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from weakref import WeakSet

import numpy as np
from scipy.special import ndtri

from talud.arrays import Floats
from talud.mechanisms.inner_slope.given_water import Event, Outlook
from talud.mechanisms.inner_slope.margins import Linear, Plane
from talud.mechanisms.inner_slope.pool import SAME_STRENGTHS, Pool, kinds, raced, together
from talud.probability.envelope import Envelope
from talud.probability.rays import Survey

# A part of the probability under this moves β by less than its error, and is not followed up.
NOTABLE = 0.03
# So many kinds of plane are taken from the pool, up to so far behind in β. Rupture or a high
# phreatic line seldom gains more on the water for which they were chosen.
KINDS, _BEHIND = 20, 3.0
# Standard deviations of each variable in the worst water that is covered. Four of them together
# are then as rare as a design point.
_ADVERSE = 2.0


def of_each_kind(linear: Linear) -> list[Plane]:
    return kinds(linear, linear.betas, KINDS, _BEHIND)


class Peaks:
    """Of the rarer outcome of an event, which `fails` tells, unless that is given.

    With `cover`, planes of every kind are sought anew. Without `race`, none is improved.
    """

    def __init__(
        self,
        event: Event,
        pool: Pool,
        rng: np.random.Generator,
        neighbours: Sequence["Peaks"] = (),
        *,
        cover: bool = False,
        race: bool = True,
        fails: bool | None = None,
    ) -> None:
        self.event, self._pool, self._rng = event, pool, rng
        origin = np.zeros(event.split.outer_size)
        self.planes = self._candidates(origin, cover and not neighbours)
        usual = event.outlook(origin, self.planes)
        self.fails = usual.chance(True) < usual.chance(False) if fails is None else fails
        # Water that is rarer than the outcome itself is in the usual water cannot matter.
        reach = float(np.clip(-ndtri(usual.chance(self.fails)), 2.5, 7))
        self.harm: Floats = (
            np.max([each.harm for each in neighbours], axis=0)
            if neighbours and not cover
            else self._harm(usual, reach)
        )
        adverse = np.sign(self.harm[0] - self.harm[1]) * (self.harm.max(axis=0) > NOTABLE)
        if adverse.any() or (cover and neighbours):
            # The first level covers the usual and the worst water, and the others one between.
            water = adverse * (_ADVERSE / 2 if neighbours and cover else _ADVERSE)
            self.planes = together(self.planes, self._candidates(water, cover))
        self.survey = Survey(len(origin), self.first_order(origin))
        self._follow_rays(adverse, reach)
        for each in neighbours:
            for water in each.waters[:2]:
                self.survey.visit(water, self.first_order(water))
        self._settle_planes(race)
        # Weak, since neighbours hear each other, and a cycle would hold all their samples.
        self._seen, self._heard = set(pool.planes), WeakSet(neighbours)

    @property
    def envelope(self) -> Envelope:
        return Envelope(np.array(self.survey.points), self.survey.heights)

    @property
    def waters(self) -> list[Floats]:
        """Those in which the outcome is likeliest."""
        envelope = self.envelope
        return list(envelope.centres[envelope.shares >= min(NOTABLE, envelope.shares[0])])

    def first_order(self, water: Floats, more: Sequence[Plane] = ()) -> float:
        return self.event.outlook(water, together(self.planes, more)).chance(self.fails)

    def missed(self, cover: bool, neighbours: Sequence["Peaks"], in_use: list[Plane]) -> bool:
        """Whether planes or waters that other levels found later would add to these."""
        slope, waters, envelope = self.event.slope, self.waters[:2], self.envelope
        if cover and slope.search:
            self._pool.add(raced(slope, self._candidates(waters[0], cover), self._rng))
        new = [each for each in self._pool.planes if each not in self._seen]
        top, gains = self.survey.heights.max(), []
        for water in waters:
            before = self.first_order(water, in_use)
            more = of_each_kind(slope.linear(new))[: KINDS // 4]
            gains.append((water, abs(self.first_order(water, in_use + more) - before)))
        for each in neighbours:
            if each not in self._heard:
                water = each.waters[0]
                known = 2 * top / envelope.shares[0] * envelope.over_normal(water)
                gains.append((water, self.first_order(water, each.planes) - known))
        self._seen.update(new)
        self._heard.update(neighbours)
        # What is less than this, the steps in each sample make up for.
        return any(gain * math.exp(-0.5 * e @ e) > 3 * NOTABLE * top for e, gain in gains)

    def _candidates(self, water: Floats, cover: bool) -> list[Plane]:
        """The best of each kind in the pool for a water, to which the slope is then set."""
        slope = self.event.slope
        slope.set_water(water, self.event.level)
        if cover and slope.search:
            self._pool.add(slope.cover(self._rng))
        planes = of_each_kind(slope.linear(self._pool.planes))
        for day, level in self.event.days:
            day.set_water(water, level)
            planes += of_each_kind(day.linear(self._pool.planes))[: KINDS // 4]
        return together(planes)

    def _harm(self, usual: Outlook, reach: float) -> Floats:
        """The most that any plane loses in β with each variable high (row 0) and low (row 1)."""
        slope, size = self.event.slope, self.event.split.outer_size
        before = dict(zip(usual.linear.planes, usual.linear.betas, strict=True))
        harm = np.zeros((2, size))
        for row, axis in np.ndindex(2, size):
            slope.set_water((1 - 2 * row) * reach * np.eye(size)[axis], self.event.level)
            linear = slope.linear(usual.linear.planes)
            falls = [before[each] for each in linear.planes] - linear.betas
            harm[row, axis] = falls.max(initial=0.0)
        return harm

    def _follow_rays(self, adverse: Floats, reach: float) -> None:
        axes = reach * np.eye(len(adverse))
        # What moves a survived day alone, or makes a slope hold, need not harm it.
        sides = (self.harm > NOTABLE) | bool(self.event.days or not self.fails)
        self.survey.follow([*axes[sides[0]], *-axes[sides[1]]], self.first_order)
        # Variables can act together, as both leakage lengths do, where each alone does nothing.
        # What acts together with the one at the peak, the samples there will show.
        harm = self.harm.max(axis=0) * (adverse != 0) * (self.survey.highest == 0)
        acting = [each for each in np.argsort(-harm)[:3] if harm[each]]
        towards = axes * adverse * (1 if self.fails else -1)
        groups = [*combinations(acting, 2), *combinations(acting, 3)]
        ends = (towards[[*each]].sum(axis=0) / math.sqrt(len(each)) for each in groups)
        self.survey.follow(ends, self.first_order)

    def _settle_planes(self, race: bool) -> None:
        """Race the planes at each peak that fails in a way of its own, and keep those that add."""
        slope, kept, done = self.event.slope, list[Plane](), list[tuple[Floats, Floats]]()
        for chosen in self.envelope.chosen[:6]:
            water = self.survey.points[chosen]
            if not kept and water.any():
                self.planes = together(self._candidates(water, False), self.planes)
            outlook = self.event.outlook(water, self.planes)
            if not outlook.linear.planes:
                continue
            alphas = outlook.linear.alphas[outlook.adds.argmax()]
            same = any(
                alphas @ other > SAME_STRENGTHS and np.linalg.norm(water - there) < 2 * _ADVERSE
                for other, there in done
            )
            if race and slope.search and not same:
                done.append((alphas, water))
                starts = kinds(outlook.linear, outlook.scores, KINDS, _BEHIND / 2)
                self._pool.add(better := raced(slope, starts, self._rng))
                self.planes = together(better, self.planes)
                outlook = self.event.outlook(water, self.planes)
            self.survey.chances[chosen] = outlook.chance(self.fails)
            adding = np.flatnonzero(outlook.adds > NOTABLE**2 * outlook.adds.sum())
            kept += [outlook.linear.planes[k] for k in adding]
            kept += kinds(outlook.linear, outlook.scores, KINDS // 4, _BEHIND / 2)
            kept += [each for day in outlook.days for each in kinds(day, day.betas, 3, _BEHIND / 2)]
        self.planes = together(kept) or self.planes
