"""The probability of a slide at one level, by importance sampling of the water."""

import math

import numpy as np
from scipy.special import ndtri

from talud.arrays import Floats
from talud.mechanisms.inner_slope.given_water import Outlook
from talud.mechanisms.inner_slope.margins import Plane
from talud.mechanisms.inner_slope.peaks import KINDS, NOTABLE, Peaks
from talud.mechanisms.inner_slope.pool import Pool, together
from talud.probability.envelope import Envelope
from talud.stability.kernels.margins import FARTHEST

MOST_SAMPLES = 1024  # at one level: several seconds, and ten times what most take
# While steps gain less than this in β, one sample in three takes them and lends its gain.
_SMALL_GAIN = 0.015


class WaterSampler:
    """Samples the outcome of `peaks` in batches of `pairs`. Both outcomes have the chance `total`.

    `index` is β and `error` its standard error. `chance` and `scatter`, its coefficient of
    variation, are those of the sampled outcome.
    """

    def __init__(
        self, peaks: Peaks, pool: Pool, rng: np.random.Generator, pairs: int, total: float = 1.0
    ) -> None:
        self.peaks, self._pool, self._rng, self._pairs, self._total = peaks, pool, rng, pairs, total
        self.in_use: list[
            Plane
        ] = []  # those that were lately first, beside the planes of the peaks
        self._envelopes: list[Envelope] = []
        self._waters: list[Floats] = []
        self._outcomes: list[float] = []
        self._moments: list[Floats] = []
        self._gains: list[float] = []
        self._voids = 0
        self.add_batch()

    @property
    def samples(self) -> int:
        return len(self._outcomes)

    @property
    def void_share(self) -> float:
        """Of the samples, those in which no plane had an equilibrium."""
        return self._voids / self.samples

    def add_batch(self) -> None:
        survey = self.peaks.survey
        if self._outcomes:
            # The highest sample is off-centre by chance in each variable that does nothing.
            centred = survey.highest * (np.abs(self._mean_water) > 0.5)
            if (centred != survey.highest).any():
                survey.visit(centred, self.peaks.first_order(centred, self.in_use))
        envelope = self.peaks.envelope
        top = envelope.chosen[0]
        usual = survey.chances[top] / float(envelope.over_normal(survey.points[top]))
        for water in envelope.draw_pairs(self._pairs, self._rng).reshape(2 * self._pairs, -1):
            self._add(water, NOTABLE * usual * float(envelope.over_normal(water)))
        self._envelopes.append(envelope)
        self._pool.add(self.in_use[:3])
        self._estimate()

    def governing(self) -> Outlook:
        """The planes in the likeliest water, to which the slope is then set."""
        return self._outlook(self.peaks.waters[0])

    def _outlook(self, water: Floats) -> Outlook:
        return self.peaks.event.outlook(water, together(self.peaks.planes, self.in_use))

    def _add(self, water: Floats, least: float) -> None:
        """A sample with a chance under the `least` is not worth any steps."""
        event, fails, outlook = self.peaks.event, self.peaks.fails, self._outlook(water)
        chance, gain = outlook.chance(fails), float(np.mean(self._gains[-6:] or math.inf))
        lent = gain < _SMALL_GAIN and self.samples % 3 and not event.days
        adapt = chance > least and not lent
        sample = event.sample(outlook, fails, None if adapt else gain if lent else 0.0, self._rng)
        if adapt:
            self._gains.append(sample.gain)
        if chance > least:
            self.in_use = together(sample.winners[::-1], self.in_use)[: KINDS // 2]
        self.peaks.survey.visit(water, max(chance, sample.chance))
        self._waters.append(water)
        self._outcomes.append(sample.chance)
        self._moments.append(sample.moment)
        self._voids += not outlook.linear.planes

    def _estimate(self) -> None:
        """Each sample is weighed against all batches' densities together (Owen and Zhou 2000)."""
        waters, batches = np.array(self._waters), len(self._envelopes)
        weights = 1 / np.mean([each.over_normal(waters) for each in self._envelopes], axis=0)
        terms = weights * self._outcomes
        self.chance = chance = float(terms.mean())
        # Batches agree better than their pairs suggest, as each is stratified. But there are few,
        # so that suggestion counts as one more, with a tenth of the chance for what is unseen.
        plain = (terms.reshape(-1, 2).mean(axis=1).var(ddof=1) + (chance / 10) ** 2) / self._pairs
        between = np.square(terms.reshape(batches, -1).mean(axis=1) - chance).sum()
        self.scatter = math.sqrt(between + plain) / batches / chance if chance else 0.0
        share = min(max(chance / self._total, 1e-60), 1 - 1e-9)
        rare, side = min(-float(ndtri(share)), FARTHEST), 1.0 if self.peaks.fails else -1.0
        self.index = side * rare
        self.error = self.scatter * share * math.sqrt(math.tau) * math.exp(rare**2 / 2)
        self._mean_water = terms @ waters / (terms.sum() or 1)
        split = self.peaks.event.split
        mean = split.standard(terms @ waters, weights @ np.array(self._moments))
        self.alphas = -side * mean / (np.linalg.norm(mean) or 1) + 0.0
