"""Adaptive importance sampling from a mixture of normals around the design points."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.notices import Notice
from talud.probability.estimate import Estimate, check_stopping_rule, rare_outcome, sampled_result
from talud.probability.exploration import sampling_centres
from talud.probability.random_vector import RandomVector
from talud.probability.reliability import Reliability
from talud.probability.standard_space import Gradient, LimitState, StandardSpace

_TARGET_COV = 0.1
_MAX_SAMPLES = 100_000
_SMALLEST_BATCH = 100
_LARGEST_BATCH = 20_000
# Below this many equally weighted hits, the estimate of the scatter is itself unreliable.
_EFFECTIVE_HITS = 30
# A share of the samples is spread wider, which bounds the weights on a curved limit state.
_WIDE_SHARE = 0.1
_WIDE_SPREAD = 2.0
# The share of the samples that is divided equally, so that no centre starves.
_EQUAL_SHARE = 0.3


def importance_sampling(
    limit_state: LimitState,
    variables: RandomVector,
    *,
    start: Mapping[str, float] | Sequence[Mapping[str, float]] | None = None,
    gradient: Gradient | None = None,
    target_cov: float = _TARGET_COV,
    max_samples: int = _MAX_SAMPLES,
    seed: int = 0,
) -> Reliability:
    """Sample around design points until the coefficient of variation is `target_cov`.

    `start` is one design point by name, or one for each way to fail; a variable left out is at
    its median. Without it the design points are searched for, with `gradient` if given. That
    search counts in `evaluations`, but not towards `max_samples`.
    """
    check_stopping_rule(target_cov, max_samples)
    points = [start] if isinstance(start, Mapping) else start or []
    centres = np.array([variables.to_standard_normal(each) for each in points]) if points else None
    space = StandardSpace(limit_state, variables, gradient)
    return sample_adaptively(space, centres, seed, target_cov, int(max_samples))


def sample_adaptively(
    space: StandardSpace,
    centres: Floats | None,
    seed: int,
    target_cov: float = _TARGET_COV,
    max_samples: int = _MAX_SAMPLES,
    progress: Callable[[float], None] | None = None,
    searched: bool = False,
) -> Reliability:
    """`progress` is told what share of the samples seems to have been drawn. Centres that have
    been `searched` for are only moved, and never sought anew."""
    rng = np.random.default_rng(seed)
    searched = searched or centres is None
    mixture = _Mixture(_found_centres(space, rng) if centres is None else centres)
    tally, drawn = _Tally(len(space.origin)), 0
    while drawn < max_samples and not tally.suffices(target_cov):
        size = min(max(_SMALLEST_BATCH, drawn // 5), _LARGEST_BATCH, max_samples - drawn)
        u = mixture.draw(size, rng)
        rare = u[space.is_rare(u)]
        drawn += size
        tally.add(size, rare, mixture.log_weights(rare))
        if progress and tally.effective_hits > 3:
            progress(min(max((target_cov / (tally.scatter or 1)) ** 2, drawn / max_samples), 1.0))
        if drawn > max_samples // 2:
            continue
        if not searched and not (0.05 <= len(rare) / size <= 0.9 and tally.effective_hits > 3):
            # The given points are far from any design point.
            mixture = _Mixture(np.vstack([mixture.centres, sampling_centres(space, rng)]))
            tally = _Tally(len(space.origin))
        elif not tally.suffices(target_cov) and mixture.adapt(tally, space.uncertain) > 1:
            # The weights from a poor centre would dominate the scatter for a long time.
            tally = _Tally(len(space.origin))
        searched = True
    return _result(space, tally, seed, target_cov)


class _Tally:
    """The samples that hit the rare outcome, each weighted by the mixture that drew it."""

    def __init__(self, dimension: int) -> None:
        self.samples = 0
        self.u, self.log_weights = np.empty((0, dimension)), np.empty(0)

    def add(self, samples: int, u: Floats, log_weights: Floats) -> None:
        self.samples += samples
        self.u = np.concatenate([self.u, u])
        self.log_weights = np.concatenate([self.log_weights, log_weights])

    @property
    def shares(self) -> Floats:
        return np.asarray(np.exp(self.log_weights - np.logaddexp.reduce(self.log_weights)))

    @property
    def effective_hits(self) -> float:
        return 1 / float(np.square(self.shares).sum()) if len(self.u) else 0.0

    @property
    def scatter(self) -> float:
        return math.sqrt(max(1 / self.effective_hits - 1 / self.samples, 0.0))

    def suffices(self, target_cov: float) -> bool:
        enough = self.samples >= 2 * _SMALLEST_BATCH and self.effective_hits >= _EFFECTIVE_HITS
        return enough and self.scatter <= target_cov


class _Mixture:
    """Unit normals around centres (k, m), with a wider twin of each."""

    def __init__(self, centres: Floats) -> None:
        self.centres = centres
        log_masses = log_ndtr(-np.linalg.norm(centres, axis=1))
        self._expected = np.exp(log_masses - np.logaddexp.reduce(log_masses))
        self._divide(self._expected)

    def _divide(self, masses: Floats) -> None:
        self.shares = (1 - _EQUAL_SHARE) * masses / masses.sum() + _EQUAL_SHARE / len(masses)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        centres = self.centres[rng.choice(len(self.centres), count, p=self.shares)]
        spread = np.where(rng.random((count, 1)) < _WIDE_SHARE, _WIDE_SPREAD, 1.0)
        return centres + spread * rng.standard_normal(centres.shape)

    def log_weights(self, u: Floats) -> Floats:
        """The true density over that of the mixture."""
        return np.asarray(-0.5 * (u * u).sum(axis=1) - np.logaddexp.reduce(self._parts(u), axis=1))

    def adapt(self, tally: _Tally, uncertain: Floats) -> float:
        """Move each centre to the mean of its hits. Returns the mean length of the moves.

        In m dimensions the mean of n hits is off by √(m/n), which would spoil the weights. So a
        move is shrunk by the part of it that noise can explain, as in James and Stein's estimator.
        """
        if not len(tally.u):
            return 0.0
        parts = self._parts(tally.u)
        claims = np.exp(parts - np.logaddexp.reduce(parts, axis=1)[:, None])
        owned = claims * tally.shares[:, None]
        masses = owned.sum(axis=0)
        owned /= np.maximum(masses, 1e-100)
        # A centre without hits of its own would jump to those of another, and lose its way to fail.
        has_hits = (masses > 1e-100) & (claims.sum(axis=0) > 0.5)
        moves = (owned.T @ tally.u - self.centres) * uncertain * has_hits[:, None]
        noise = (uncertain.sum() + 2) * np.square(owned).sum(axis=0)
        moves *= np.maximum(1 - noise / np.maximum((moves**2).sum(axis=1), 1e-100), 0)[:, None]
        self.centres = self.centres + moves
        self._divide(np.where(has_hits, masses, self._expected))
        return float(masses @ np.linalg.norm(moves, axis=1))

    def _parts(self, u: Floats) -> Floats:
        """Log densities (n, k), without the constant that cancels in a weight."""
        square = (u * u).sum(axis=1)[:, None] - 2 * u @ self.centres.T + (self.centres**2).sum(1)
        narrow = math.log(1 - _WIDE_SHARE) - 0.5 * square
        wide = math.log(_WIDE_SHARE) - u.shape[1] * math.log(_WIDE_SPREAD)
        both = np.logaddexp(narrow, wide - 0.5 * square / _WIDE_SPREAD**2)
        return np.asarray(np.log(self.shares) + both)


def _found_centres(space: StandardSpace, rng: np.random.Generator) -> Floats:
    centres = sampling_centres(space, rng)
    if not len(centres):
        raise _nothing_found(space)
    return centres


def _nothing_found(space: StandardSpace) -> CalculationError:
    return CalculationError(
        f"no {rare_outcome(space)} was found in {space.evaluations} evaluations. It may be "
        "impossible with these distributions; if it is not, give a start point near it."
    )


def _result(space: StandardSpace, tally: _Tally, seed: int, target_cov: float) -> Reliability:
    if not len(tally.u):
        raise _nothing_found(space)
    log_probability = float(np.logaddexp.reduce(tally.log_weights)) - math.log(tally.samples)
    if log_probability >= 0:
        raise CalculationError("the estimated probability is not below 1. Use crude Monte Carlo.")
    # The estimate is skewed, so the interval is symmetric in its logarithm.
    margin = 1.96 * tally.scatter
    interval = math.exp(log_probability - margin), min(math.exp(log_probability + margin), 1.0)
    estimate = Estimate(log_probability, tally.scatter, interval, tally.shares @ tally.u)
    result = sampled_result(space, estimate, "importance_sampling", seed, target_cov)
    if tally.effective_hits >= _EFFECTIVE_HITS:
        return result
    note = Notice(
        "few-effective-samples",
        f"The estimate rests on about {tally.effective_hits:.0f} samples, so the confidence "
        "interval itself is not to be trusted.",
    )
    return replace(result, warnings=(*result.warnings, note))
