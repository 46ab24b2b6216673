"""Fragility curves: the reliability index as a function of the level of a load."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.probability.correlation import Correlations
from talud.probability.distributions import Distribution
from talud.probability.exceedance_table import ExceedanceTable
from talud.probability.linearised import Planes, check_plane
from talud.probability.load_integral import CERTAIN, IntegratedReliability, LoadIntegral
from talud.probability.mixture import blend, scenario_mixture
from talud.probability.normal import Values, check_finite, elementwise, failure_probability
from talud.probability.refinement import level_inside, level_outside
from talud.results import INTERNAL, Result

RISING = "curve-rises"

# A part of the failure probability above this governs the result.
_GOVERNING_SHARE = 0.25
# Smaller differences in β are within the precision of the points.
_NOTABLE_RISE = 0.02
_NOTABLE_CHANGE = 0.1
# Points are never proposed closer together than this, in standard deviations of the load.
_LEAST_GAP = 0.01


@dataclass(frozen=True)
class FragilityPoint(Result):
    """β and alphas, given the load `level`. `correlations` are those of the FORM result."""

    level: float
    reliability_index: float
    alphas: Mapping[str, float] = field(default_factory=dict)
    correlations: Correlations = field(default_factory=dict, metadata=INTERNAL, repr=False)

    def __post_init__(self) -> None:
        check_finite("a fragility point", level=self.level)
        check_plane(self)


@dataclass(frozen=True, init=False)
class FragilityCurve(Result):
    """Points in order of level, with β and the alphas linear between them.

    Past the ends β follows the outer segment if that falls with the load, and is constant if it
    does not; the alphas are constant. Between points an infinite β counts as ±38.
    """

    points: tuple[FragilityPoint, ...]

    def __init__(self, points: Iterable[FragilityPoint]) -> None:
        object.__setattr__(self, "points", tuple(sorted(points, key=lambda each: each.level)))
        if not self.points:
            raise InputError("the fragility curve has no points. Give at least one.")
        for first, second in pairwise(self.points):
            if first.level == second.level:
                raise InputError(
                    f"the fragility curve has two points at level {first.level:g}. Keep one."
                )

    @classmethod
    def mixture(
        cls, curves: Sequence["FragilityCurve"], probabilities: Sequence[float]
    ) -> "FragilityCurve":
        """The curve over scenarios, at the levels of all of them.

        A mixture is not linear in β, so for the total probability integrate each curve and give
        the results to `scenario_mixture`.
        """
        points = []
        for level in sorted({point.level for curve in curves for point in curve.points}):
            mixed = scenario_mixture([curve.at(level) for curve in curves], probabilities)
            points.append(
                FragilityPoint(level, mixed.reliability_index, mixed.alphas, mixed.correlations)
            )
        return cls(points)

    def with_point(self, point: FragilityPoint) -> "FragilityCurve":
        return FragilityCurve([*self.points, point])

    def reliability_index_at(self, level: Values) -> Values:
        return elementwise(self._index_at, level)

    def at(self, level: float) -> FragilityPoint:
        """The interpolated point."""
        alphas = self._planes.named(self._mean_alphas(np.array([level]), np.ones(1)))
        beta = self.reliability_index_at(level)
        return FragilityPoint(level, beta, alphas, self._planes.correlations)

    def integrate(self, load: Distribution, *, load_name: str = "load") -> IntegratedReliability:
        """P = ∫ Φ(−β(h)) f(h) dh. The load appears among the alphas as `load_name`."""
        if load_name in self._planes.names:
            raise InputError(
                f"'{load_name}' is both the load and a variable of the fragility curve. Rename one."
            )
        integral = LoadIntegral(self._index_at, self._levels, load)
        load_alpha, weights = integral.sensitivities()
        others = self._mean_alphas(integral.levels, weights) * math.sqrt(1 - load_alpha**2)
        alphas = {**self._planes.named(others), load_name: load_alpha}
        outside = (integral.levels < self._levels[0]) | (integral.levels > self._levels[-1])
        return IntegratedReliability(
            reliability_index=integral.reliability_index,
            failure_probability=failure_probability(integral.reliability_index),
            design_level=integral.design_level(),
            alphas=alphas,
            influence={name: alpha**2 for name, alpha in alphas.items()},
            extrapolated_share=float(integral.shares[outside].sum()),
            warnings=(*self._doubts(integral), *_table_doubts(integral, load), *self.rises()),
            correlations=self._planes.correlations,
        )

    def sensitivities(self, load: Distribution) -> list[float]:
        """For each point, how much the integrated β changes with its own."""
        integral = LoadIntegral(self._index_at, self._levels, load)
        beta = min(abs(integral.reliability_index), CERTAIN)
        slopes = np.exp(np.minimum(integral.log_weights + (beta**2 - integral.betas**2) / 2, 0))
        units = np.eye(len(self.points))
        return [float(np.interp(integral.levels, self._levels, each) @ slopes) for each in units]

    def next_level(
        self,
        load: Distribution,
        *,
        lowest: float = -math.inf,
        highest: float = math.inf,
        tolerance: float = 0.03,
    ) -> float | None:
        """The level to compute next, or None once the integrated β is settled to `tolerance`.

        Proposals stay from `lowest` to `highest`, and never repeat a point.
        """
        if not (tolerance > 0 and lowest <= highest):
            raise InputError(
                f"cannot refine from {lowest:g} to {highest:g} to a tolerance of {tolerance:g}. "
                "Give rising bounds and a positive tolerance."
            )
        if not load.std:
            only = min(max(load.mean, lowest), highest)
            return None if only in self._levels else only
        integral = LoadIntegral(self._index_at, self._levels, load)
        state = integral, self._levels, self._betas, (lowest, highest), _LEAST_GAP * load.std
        level = level_outside(*state)
        if level is None:
            level = level_inside(*state, tolerance)
        return None if level is None else float(min(max(level, lowest), highest))

    @cached_property
    def _planes(self) -> Planes:
        planes = Planes(self.points)
        lengths = np.linalg.norm(planes.alphas, axis=1, keepdims=True)
        planes.alphas /= np.where(lengths > 0, lengths, 1.0)
        return planes

    @cached_property
    def _levels(self) -> Floats:
        return np.array([each.level for each in self.points], dtype=float)

    @cached_property
    def _betas(self) -> Floats:
        return np.asarray(np.nan_to_num(self._planes.betas, posinf=CERTAIN, neginf=-CERTAIN))

    def _index_at(self, level: Floats) -> Floats:
        levels, betas = self._levels, self._betas
        index = np.interp(level, levels, betas)
        if len(levels) > 1:
            first, last = np.minimum(np.diff(betas) / np.diff(levels), 0)[[0, -1]]
            index += first * np.minimum(level - levels[0], 0)
            index += last * np.maximum(level - levels[-1], 0)
        return index

    def _mean_alphas(self, levels: Floats, weights: Floats) -> Floats:
        """Points without alphas take those of their neighbours."""
        known = self._planes.alphas.any(axis=1)
        if not known.any():
            return np.zeros(len(self._planes.names))
        hats = [np.interp(levels, self._levels[known], unit) for unit in np.eye(known.sum())]
        return blend(np.array(hats) @ weights, self._planes.alphas[known])

    def _doubts(self, integral: LoadIntegral) -> Iterable[str]:
        levels, first, last = integral.levels, self._levels[0], self._levels[-1]
        below = levels < first
        if (share := integral.shares[levels > last].sum()) > _GOVERNING_SHARE:
            yield (
                Notice(
                    "curve-extrapolated",
                    f"{share:.0%} of the failure probability comes from levels above {last:g}, "
                    "where the fragility curve is extrapolated. Add a higher point, or check the "
                    "statistics if such levels are far above the crest.",
                )
            )
        held = integral.index_with(np.where(below, self._betas[0], integral.betas))
        if (share := integral.shares[below].sum()) > _GOVERNING_SHARE:
            yield (
                Notice(
                    "curve-extrapolated",
                    f"{share:.0%} of the failure probability comes from levels below {first:g}, "
                    "where the fragility curve is extrapolated. Add a lower point.",
                )
            )
        elif integral.reliability_index - held > _NOTABLE_CHANGE:
            yield (
                Notice(
                    "curve-extrapolated",
                    f"The result relies on the fragility curve as extrapolated below {first:g}: "
                    f"if it is flat there, the reliability index is {held:.2f}. Add a lower point.",
                )
            )
        for left, right in pairwise(self.points):
            jump = math.isinf(left.reliability_index) != math.isinf(right.reliability_index)
            between = (levels > left.level) & (levels < right.level)
            worst = min(left.reliability_index, right.reliability_index)
            if jump and between.any():
                held = integral.index_with(np.where(between, worst, integral.betas))
                if integral.reliability_index - held > _NOTABLE_CHANGE:
                    yield (
                        Notice(
                            "curve-jumps",
                            "The fragility curve jumps to an infinite index between "
                            f"{left.level:g} and {right.level:g}, and it matters where. Add a "
                            "point between them.",
                        )
                    )

    def rises(self) -> Iterable[str]:
        """A warning for each segment on which the index rises with the load."""
        for left, right in pairwise(self.points):
            if right.reliability_index > left.reliability_index + _NOTABLE_RISE:
                yield Notice(
                    RISING,
                    f"The reliability index rises with the load, from {left.reliability_index:.2f} "
                    f"at {left.level:g} to {right.reliability_index:.2f} at {right.level:g}. "
                    "Check both points.",
                )


def _table_doubts(integral: LoadIntegral, load: Distribution) -> Iterable[str]:
    if not isinstance(load, ExceedanceTable):
        return
    first, last = load.levels[0], load.levels[-1]
    tails = {f"below {first:g}": integral.levels < first, f"above {last:g}": integral.levels > last}
    for where, tail in tails.items():
        if (share := integral.shares[tail].sum()) > _GOVERNING_SHARE:
            yield (
                Notice(
                    "statistics-extrapolated",
                    f"{share:.0%} of the failure probability comes from levels {where}, where the "
                    "exceedance table is extended with a Gumbel tail. Give a longer table.",
                )
            )
