"""The probability of a slide in one state of the water, by line sampling in the strengths.

ln(F/md) is almost linear in the strengths. So along a line on which they all fall, the slope
fails from one point on, and the probability beyond that point is Φ(−t).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from talud.arrays import Floats, Ints
from talud.mechanisms.inner_slope.margins import Linear, Margins, Plane, design_points
from talud.probability.conditioning import Split
from talud.probability.normal import log_density
from talud.stability.kernels.margins import FARTHEST, STEEPNESS

# Lines cost little beside drawing the water. With more, the scatter is that of the water alone.
_LINE_PAIRS = 4
_STEPS = 50  # of a plane towards one sample. Few will do, as it comes from a like one.
# Quantiles of a plane's failures, crowded near its limit, where other planes differ from it.
_EDGES = np.array([1.0, 0.97, 0.85, 0.6, 0.25, 0.0])
_LOG_QUANTILES, _WEIGHTS = np.log((_EDGES[1:] + _EDGES[:-1]) / 2), -np.diff(_EDGES)
# Of the failures of a plane, the share that is taken to remain however well it is hidden.
_LEAST_SHARE = 1e-5


class Outlook(NamedTuple):
    """In one water, to first order: what each plane adds to the probability of those before."""

    linear: Linear
    days: list[Linear]
    adds: Floats

    @property
    def scores(self) -> Floats:
        """As the planes' own indices, but for their failures on the days that were survived."""
        if not self.days:
            return self.linear.betas
        alone = _added(self.linear, self.days, among_each_other=False)
        return np.asarray(-ndtri_exp(np.log(alone)))

    def chance(self, fails: bool) -> float:
        if fails:
            return min(float(self.adds.sum()), 1.0)
        betas = [each.betas.min(initial=FARTHEST) for each in (self.linear, *self.days)]
        return float(ndtr(max(min(betas), -FARTHEST)))


class Sample(NamedTuple):
    """The `chance` of an outcome, and the mean of the strengths' v over it times that chance."""

    chance: float
    moment: Floats
    winners: list[Plane]
    gain: float


@dataclass(frozen=True)
class Event:
    """A slope at a water level, on the condition that it survived `days` with their levels.

    The outcomes are that it fails and that it holds, each together with that survival.
    """

    split: Split
    slope: Margins
    level: float | None
    days: Sequence[tuple[Margins, float]] = ()

    def outlook(self, water: Floats, planes: Sequence[Plane]) -> Outlook:
        """Also sets the slopes to this water."""
        for margins, level in ((self.slope, self.level), *self.days):
            margins.set_water(water, level)
        linear, days = self.slope.linear(planes), [day.linear(planes) for day, _ in self.days]
        return Outlook(linear, days, _added(linear, days))

    def sample(
        self, outlook: Outlook, fails: bool, gain: float | None, rng: np.random.Generator
    ) -> Sample:
        """In the water of the last outlook.

        `gain` is how much sooner the slope fails on a plane that fits the sample. If it is not
        given, the planes take steps to find that.
        """
        linear = outlook.linear
        if not linear.planes:
            return Sample(float(not fails), np.zeros(self.split.inner_size), [], 0.0)
        through, direction, weights = _lines(outlook, rng)
        slopes = [(self.slope, linear)]
        slopes += [(day, own) for (day, _), own in zip(self.days, outlook.days, strict=True)]
        found = [margins.first_failures(own, through, direction) for margins, own in slopes]
        highs, firsts = (np.array(each) for each in zip(*found, strict=True))
        lows = -np.array([each.first_failures(own, through, -direction)[0] for each, own in slopes])
        winners = [own.planes[k] for n, (_, own) in enumerate(slopes) for k in firsts[n] if k >= 0]
        gains = np.full(len(slopes), gain or 0.0)
        if gain is None and self.slope.search:
            # One line gets the steps. Drawn by its share, its gain is a fair one for all.
            shares = np.cumsum(weights * (_chances(lows, highs, fails) + 1e-300))
            j, state = shares.searchsorted(rng.random() * shares[-1]), rng.bit_generator.state
            for n, (margins, own) in enumerate(slopes):
                if (k := firsts[n, j]) >= 0 and abs(highs[n, j]) < FARTHEST / 2:
                    rng.bit_generator.state = state  # so that like days take like steps
                    point = through[j] + highs[n, j] * direction
                    plane, lower = margins.weaker(own.planes[k], point, _STEPS, rng)
                    gains[n] = (
                        lower / own.facts[k, STEEPNESS] / max(-own.alphas[k] @ direction, 0.3)
                    )
                    winners += [plane] if lower > 0 else []
        chances = weights * _chances(lows, highs - gains[:, None], fails)
        moment = chances @ _means(linear, firsts[0], fails)
        return Sample(float(chances.sum()), moment, winners, float(gains[0]))


def _added(linear: Linear, days: Sequence[Linear], among_each_other: bool = True) -> Floats:
    """P(plane k fails, and the one before it that hides it best does not)."""
    betas = np.clip(linear.betas, -FARTHEST, FARTHEST)
    log_own = log_ndtr(-betas)
    # A plane that is this unlikely beside the first adds nothing, whatever hides it.
    count = len(betas) if days else int(np.sum(log_own > log_own[:1] + math.log(_LEAST_SHARE)))
    own = count if among_each_other else 0
    their_betas = np.concatenate([*(each.betas for each in days), linear.betas[:own]])
    their_alphas = np.concatenate([*(each.alphas for each in days), linear.alphas[:own]])
    rho = linear.alphas[:count] @ their_alphas.T
    before = np.arange(len(their_betas)) - (len(their_betas) - own) < np.arange(count)[:, None]
    spread = np.sqrt(np.maximum(1 - rho**2, 1e-6))
    depths = -ndtri_exp(_LOG_QUANTILES[:, None] + log_own[:count])[..., None]
    room = np.where(before, their_betas / spread, np.inf) - rho / spread * depths
    shares = np.zeros(len(betas))
    shares[:count] = _WEIGHTS @ ndtr(room.min(axis=2, initial=np.inf))
    return np.asarray(np.exp(log_own) * np.maximum(shares, _LEAST_SHARE))


def _lines(outlook: Outlook, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """Parallel lines past the design points: a point on each, their direction and weights."""
    linear, shares = outlook.linear, outlook.adds / outlook.adds.sum()
    direction = -shares @ linear.alphas
    direction /= np.linalg.norm(direction) or 1
    centres = design_points(linear) * (linear.betas > 0)[:, None]
    centres -= np.outer(centres @ direction, direction)
    strata = (np.arange(_LINE_PAIRS) + rng.random()) / _LINE_PAIRS
    chosen = centres[np.searchsorted(np.cumsum(shares)[:-1], strata)]
    noise = rng.standard_normal(chosen.shape)
    noise -= np.outer(noise @ direction, direction)
    through = np.concatenate([chosen + noise, chosen - noise])
    density = np.exp(through @ centres.T - 0.5 * np.square(centres).sum(axis=1)) @ shares
    return through, direction, 1 / (len(through) * density)


def _chances(lows: Floats, highs: Floats, fails: bool) -> Floats:
    """On each line. Row 0 is where the slope holds, and the others where it did on each day."""
    if not fails:
        return _between(lows.max(axis=0), highs.min(axis=0))
    low, high = lows[1:].max(axis=0, initial=-np.inf), highs[1:].min(axis=0, initial=np.inf)
    beyond = np.maximum(highs[0], lows[0])
    below = _between(low, np.minimum(lows[0], high)) * (lows[0] > -FARTHEST)
    return np.asarray(_between(np.maximum(beyond, low), high) + below)


def _between(low: Floats, high: Floats) -> Floats:
    """Φ(high) − Φ(low), from the tail in which that keeps its digits."""
    side = np.where(low > 0, -1.0, 1.0)
    return np.asarray(np.maximum(side * (ndtr(side * high) - ndtr(side * low)), 0))


def _means(linear: Linear, winners: Ints, fails: bool) -> Floats:
    """The mean of v over the outcome, were each line's first plane the only one."""
    side = 1 if fails else -1
    betas = side * np.clip(linear.betas[winners], -FARTHEST, FARTHEST)
    depths = np.exp(log_density(betas) - log_ndtr(-betas)) * (winners >= 0)
    return np.asarray(-side * depths[:, None] * linear.alphas[winners])
