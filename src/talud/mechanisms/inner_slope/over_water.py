"""The probability of a slide at one level, by importance sampling of the water.

The water has few variables, and all the kinks: a line that is held at its daily level, a blanket
that ruptures. So nothing is assumed to be smooth in them.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.special import ndtri

from talud.arrays import Floats
from talud.mechanisms.inner_slope.given_water import Event, Outlook
from talud.mechanisms.inner_slope.margins import Plane
from talud.mechanisms.inner_slope.pool import SAME_STRENGTHS, Pool, kinds, raced
from talud.probability.envelope import Envelope
from talud.probability.rays import along_rays
from talud.stability.kernels.margins import FARTHEST

_PAIRS = 8  # of samples in a batch
# From the pool, this many kinds of plane are tried, up to this far behind in β. Rupture or a
# high phreatic line seldom gains more on the water for which they were chosen.
_KINDS, _BEHIND = 20, 3.0
_IN_USE = 16  # planes that have lately been first, beside those of the peaks
# A part of the probability under this moves β by less than its error, and is not followed up.
NOTABLE = 0.03
_MISSED = 0.1  # of the highest peak. Less than that, the steps in each sample make up for.
_ADVERSE = 2.0  # standard deviations, of each variable in the worst water that is covered


class WaterSampler:
    """Samples the rarer outcome of an event. `total` is the chance of both together."""

    def __init__(
        self, event: Event, pool: Pool, rng: np.random.Generator, total: float = 1.0
    ) -> None:
        self.event, self._pool, self._rng, self._total = event, pool, rng, total
        self._origin = np.zeros(event.split.outer_size)

    def start(
        self, cover: bool, neighbours: Sequence["WaterSampler"] = (), fails: bool | None = None
    ) -> None:
        """Find the water and the planes that matter, and draw the first samples."""
        harm = neighbours[-1].harm if neighbours else None
        hints = [water for each in neighbours for water in each.peaks[:2]]
        planes = self._candidates(self._origin, cover)
        outlook = self.event.outlook(self._origin, planes)
        self.fails = outlook.chance(True) < outlook.chance(False) if fails is None else fails
        reach = float(np.clip(-ndtri(outlook.chance(self.fails)), 2.5, 7))
        axes = np.eye(len(self._origin))
        if cover or harm is None:
            harm = np.array([self._harm(reach * each, planes) for each in axes])
        if harm.any():
            planes += self._candidates(_ADVERSE * np.sign(harm), cover)
        self.harm: Floats = harm
        self._planes = list(dict.fromkeys(planes))
        # Variables can act together, as both leakage lengths do, where each alone does nothing.
        acting = [each for each in np.argsort(-np.abs(harm))[:4] if harm[each]]
        towards = axes * np.sign(harm) * (1 if self.fails else -1)
        groups = [*combinations(acting, 2), *([acting] if len(acting) > 2 else [])]
        rays = [*axes, *-axes, *(towards[[*e]].sum(axis=0) / math.sqrt(len(e)) for e in groups)]
        self._points, self._chances = along_rays(self._first_order, self._origin, rays, reach)
        for each in hints:
            self._know(each, self._first_order(each))
        self._settle_planes()
        self._seen, self._heard = set(self._pool.planes), set(neighbours)
        self._waters, self._envelopes = np.empty((0, 2, len(self._origin))), list[Envelope]()
        self._outcomes: list[float] = []
        self._moments: list[Floats] = []
        self._voids: list[bool] = []
        self.add_batch()

    def add_batch(self) -> None:
        envelope = self.envelope
        waters = envelope.draw_pairs(_PAIRS, self._rng)
        usual = self._chances[envelope.chosen[0]] / envelope.over_normal(envelope.centres[0])
        for water in waters.reshape(2 * _PAIRS, -1):
            outlook = self.event.outlook(water, list(dict.fromkeys(self._planes + self._in_use)))
            chance = outlook.chance(self.fails)
            counts = chance / envelope.over_normal(water) > NOTABLE * usual
            sample = self.event.sample(outlook, self.fails, counts, self._rng)
            if counts:
                self._in_use = list(dict.fromkeys(sample.winners[::-1] + self._in_use))[:_IN_USE]
            self._know(water, max(chance, sample.chance))
            self._outcomes.append(sample.chance)
            self._moments.append(sample.moment)
            self._voids.append(not outlook.linear.planes)
        self._waters = np.concatenate([self._waters, waters])
        self._envelopes.append(envelope)
        self._pool.add(self._in_use[: _IN_USE // 4])
        self._estimate()

    def missed_something(self, cover: bool, neighbours: Sequence["WaterSampler"]) -> bool:
        """Whether planes or waters that other levels found later would add to this estimate."""
        slope, own, peaks = self.event.slope, self._planes + self._in_use, self.peaks[:2]
        if cover and slope.search:
            self._pool.add(raced(slope, self._candidates(peaks[0], cover), self._rng))
        new = [each for each in self._pool.planes if each not in self._seen]
        for water in peaks:
            before = self.event.outlook(water, own).chance(self.fails)
            linear = slope.linear(new)
            more = kinds(linear, linear.betas, _KINDS // 4, _BEHIND)
            gain = abs(self.event.outlook(water, own + more).chance(self.fails) - before)
            if gain * math.exp(-0.5 * water @ water) > _MISSED * self._heights.max():
                return True
        self._seen, envelope = self._seen | {*new}, self.envelope
        for each in neighbours:
            if each not in self._heard:
                water, planes = each.peaks[0], own + each._planes
                known = self._heights.max() / envelope.shares[0] * envelope.over_normal(water)
                gain = self.event.outlook(water, planes).chance(self.fails) - 2 * known
                if gain * math.exp(-0.5 * water @ water) > _MISSED * self._heights.max():
                    return True
        self._heard |= {*neighbours}
        return False

    @property
    def envelope(self) -> Envelope:
        return Envelope(self._points, self._heights)

    @property
    def peaks(self) -> list[Floats]:
        """The waters in which the outcome is likeliest."""
        envelope = self.envelope
        return list(envelope.centres[envelope.shares >= min(NOTABLE, envelope.shares[0])][:4])

    @property
    def samples(self) -> int:
        return len(self._outcomes)

    def governing(self) -> Outlook:
        """The planes in the likeliest water, to which the slope is then set."""
        planes = list(dict.fromkeys(self._planes + self._in_use))
        return self.event.outlook(self.peaks[0], planes)

    @property
    def _heights(self) -> Floats:
        density = np.exp(-0.5 * np.square(self._points).sum(axis=1))
        return np.asarray(np.maximum(self._chances, 1e-200) * density)

    def _know(self, water: Floats, chance: float) -> None:
        self._points = np.vstack([self._points, water])
        self._chances = np.append(self._chances, chance)

    def _first_order(self, water: Floats) -> float:
        return self.event.outlook(water, self._planes).chance(self.fails)

    def _candidates(self, water: Floats, cover: bool) -> list[Plane]:
        """The best of each kind in the pool for a water, to which the slope is then set."""
        slope = self.event.slope
        slope.set_water(water, self.event.level)
        if cover and slope.search:
            self._pool.add(slope.cover(self._rng))
        linear = slope.linear(self._pool.planes)
        planes = kinds(linear, linear.betas, _KINDS, _BEHIND)
        for day, level in self.event.days:
            day.set_water(water, level)
            linear = day.linear(self._pool.planes)
            planes += kinds(linear, linear.betas, _KINDS // 4, _BEHIND)
        return list(dict.fromkeys(planes))

    def _harm(self, water: Floats, planes: list[Plane]) -> float:
        """How much less safe the planes are in a water than in its opposite, or 0 for little."""
        betas = []
        for side in (water, -water):
            self.event.slope.set_water(side, self.event.level)
            linear = self.event.slope.linear(planes)
            betas.append(dict(zip(linear.planes, np.clip(linear.betas, -20, 20), strict=True)))
        falls = [betas[1][each] - beta for each, beta in betas[0].items() if each in betas[1]]
        harm = float(max(falls, key=abs, default=0.0))
        return harm if abs(harm) > NOTABLE else 0.0

    def _settle_planes(self) -> None:
        """Race the planes at each peak that fails in a way of its own, and keep those that add."""
        slope, kept, done = self.event.slope, list[Plane](), list[tuple[Floats, Floats]]()
        for chosen in self.envelope.chosen[:6]:
            water = self._points[chosen]
            if not done and water.any():
                self._planes = list(dict.fromkeys(self._candidates(water, False) + self._planes))
            outlook = self.event.outlook(water, self._planes)
            if not outlook.linear.planes:
                continue
            alphas = outlook.linear.alphas[outlook.adds.argmax()]
            same = any(
                alphas @ other > SAME_STRENGTHS and np.linalg.norm(water - there) < 2 * _ADVERSE
                for other, there in done
            )
            if slope.search and not same:
                done.append((alphas, water))
                starts = kinds(outlook.linear, outlook.scores, _KINDS, _BEHIND / 2)
                better = raced(slope, starts, self._rng)
                self._planes = list(dict.fromkeys(better + self._planes))
                self._pool.add(better)
                outlook = self.event.outlook(water, self._planes)
            self._chances[chosen] = outlook.chance(self.fails)
            adding = outlook.adds > NOTABLE**2 * outlook.adds.sum()
            kept += [each for each, adds in zip(outlook.linear.planes, adding, strict=True) if adds]
            kept += kinds(outlook.linear, outlook.scores, _KINDS // 4, _BEHIND / 2)
            kept += [each for day in outlook.days for each in kinds(day, day.betas, 3, _BEHIND / 2)]
        self._planes = list(dict.fromkeys(kept)) or self._planes
        self._in_use = list[Plane]()

    def _estimate(self) -> None:
        """Each sample is weighed against all batches' densities together (Owen and Zhou 2000)."""
        waters = self._waters.reshape(self.samples, -1)
        weights = 1 / np.mean([each.over_normal(waters) for each in self._envelopes], axis=0)
        terms = weights * self._outcomes
        chance, pairs = float(terms.mean()), terms.reshape(-1, 2).mean(axis=1)
        # One pair more that is off by half, as few samples can agree by chance.
        variance = (np.square(pairs - chance).sum() + chance**2 / 4) / len(pairs) ** 2
        self.chance = chance
        share = min(max(chance / self._total, 1e-60), 1 - 1e-9)
        rare = min(-float(ndtri(share)), FARTHEST)
        side = 1.0 if self.fails else -1.0
        self.index = side * rare
        self.scatter = math.sqrt(variance) / chance if chance else 0.0
        self.error = self.scatter * share * math.sqrt(math.tau) * math.exp(rare**2 / 2)
        mean = self.event.split.standard(terms @ waters, weights @ np.array(self._moments))
        self.alphas = -side * mean / (np.linalg.norm(mean) or 1) + 0.0
        self.void_share = float(np.mean(self._voids))
