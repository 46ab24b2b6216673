"""The reliability of a slope, given the outside water level."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from talud.errors import CalculationError
from talud.mechanisms.inner_slope.given_water import Event, Outlook
from talud.mechanisms.inner_slope.limit_state import SlopeCase, UncertainSlope
from talud.mechanisms.inner_slope.margins import Margins, Plane, design_points
from talud.mechanisms.inner_slope.over_water import MOST_SAMPLES, WaterSampler
from talud.mechanisms.inner_slope.peaks import NOTABLE, Peaks
from talud.mechanisms.inner_slope.pool import Pool, kinds
from talud.notices import Notice
from talud.probability import FragilityPoint, Linearised, failure_probability, series_system
from talud.probability.conditioning import Split
from talud.results import INTERNAL, Result
from talud.stability import Search, SlopeStability
from talud.stability.kernels.margins import DRAINED, STEEPNESS

# A level gets planes of its own when it lies this share of the relief from all that had them.
# Between those, the races follow the planes as they move with the water.
_COVERED = 0.3
NO_EQUILIBRIUM = "no-equilibrium"


@dataclass(frozen=True, eq=False, repr=False)
class AtLevel(Result):
    """β given a water level, with the `standard_error` of its sampling.

    `critical` is the governing plane at its design point, and `drained` says whether that lies in
    drained soil only. `planes` counts the kinds of plane that rival it, with itself.
    """

    water_level: float
    reliability_index: float
    failure_probability: float
    planes: int
    alphas: dict[str, float]
    standard_error: float
    critical: SlopeStability = field(metadata=INTERNAL)
    drained: bool = field(metadata=INTERNAL)
    point: FragilityPoint = field(metadata=INTERNAL)
    warnings: tuple[str, ...] = field(metadata=INTERNAL)

    def __repr__(self) -> str:
        return f"<AtLevel {self.water_level:.2f} m: beta={self.reliability_index:.3f}>"


class Effort(NamedTuple):
    """`error` is the standard error of the annual β. `sag` is the most that the curve between its
    levels may change that by, which is about three times what it does."""

    error: float
    sag: float
    pairs: int  # of samples in a batch
    seeks_planes: bool


# The error is estimated on the high side, so two runs seldom differ by more than 0.03.
FULL = Effort(0.012, 0.025, 6, True)
# For the like of a slope whose planes are known.
ROUGH = Effort(0.05, 0.15, 4, False)


class Levels:
    """The samplers of one event at any number of levels, which share their planes.

    `total` is the probability of the survival on which the event is conditional.
    """

    def __init__(
        self,
        event_at: Callable[[float], Event],
        pool: Pool,
        rng: np.random.Generator,
        effort: Effort = FULL,
        total: float = 1.0,
    ) -> None:
        self.event_at, self._rng, self._total = event_at, rng, total
        self.pool, self.effort = pool, effort
        self.samplers: dict[float, WaterSampler] = {}
        self._covered: list[float] = []

    def sampler(self, level: float) -> WaterSampler:
        if level not in self.samplers:
            self._start(level, self._neighbours(level), self._wants_cover(level))
        return self.samplers[level]

    def point(self, level: float) -> FragilityPoint:
        sampler = self.sampler(level)
        variables = sampler.peaks.event.split.variables
        alphas = dict(zip(variables.names, sampler.alphas.tolist(), strict=True))
        return FragilityPoint(float(level), sampler.index, alphas, variables.correlations)

    def reconsider(self, level: float, cover: bool) -> bool:
        """Start a level anew if what the others have found changes it, and say if it did."""
        sampler, neighbours = self.samplers[level], self._neighbours(level)
        missed = self.effort.seeks_planes and sampler.peaks.missed(
            cover, neighbours, sampler.in_use
        )
        if missed:
            self._start(level, [*neighbours, sampler.peaks], cover=False)
        return missed

    def _start(self, level: float, neighbours: list[Peaks], cover: bool) -> None:
        event, pool, rng = self.event_at(level), self.pool, self._rng
        peaks = Peaks(event, pool, rng, neighbours, cover=cover, race=self.effort.seeks_planes)
        self.samplers[level] = WaterSampler(peaks, pool, rng, self.effort.pairs, self._total)

    def _neighbours(self, level: float) -> list[Peaks]:
        others = sorted(each for each in self.samplers if each != level)
        place = int(np.searchsorted(others, level))
        return [self.samplers[each].peaks for each in others[max(place - 1, 0) : place + 1]]

    def _wants_cover(self, level: float) -> bool:
        event = self.event_at(level)
        apart = _COVERED * np.ptp(event.slope.slope.solver.section.surface[:, 1])
        near = any(abs(level - each) <= apart for each in self._covered)
        if near or event.days or not self.effort.seeks_planes:
            return False
        self._covered.append(level)
        return True


class LevelSolver(Levels):
    """Solves one case at any number of levels.

    A section with drawn water has one level only, which then is just its label.
    """

    def __init__(
        self,
        case: SlopeCase,
        pool: Pool | None = None,
        effort: Effort = FULL,
        slope: UncertainSlope | None = None,
    ) -> None:
        """With a `slope` of its own, the level is among the variables and not held."""
        self.case, self.slope = case, slope or case.by_level()
        split = Split(self.slope.variables, self.slope.stress.tolist())
        margins = Margins(self.slope, case.where, split, range(len(self.slope.variables)))
        if not isinstance(case.where, Search):
            pool = Pool([Plane(case.where.numbers(), margins.medians)])
        self._last: tuple[SlopeStability, bool, int] | None = None
        super().__init__(
            lambda level: Event(split, margins, None if slope else level),
            pool or Pool(),
            np.random.default_rng(case.seed),
            effort,
        )

    def at(self, level: float, error: float = np.inf) -> AtLevel:
        """`error` is the standard error of β that is wanted."""
        sampler = self.sampler(level)
        while sampler.error > error and sampler.samples < MOST_SAMPLES:
            sampler.add_batch()
        outlook = sampler.governing()
        self._last = critical, drained, rivals = self._governing(sampler, outlook)
        point = self.point(level)
        return AtLevel(
            water_level=point.level,
            reliability_index=point.reliability_index,
            failure_probability=failure_probability(point.reliability_index),
            planes=rivals,
            alphas=dict(point.alphas),
            standard_error=sampler.error,
            critical=critical,
            drained=drained,
            point=point,
            warnings=(*_doubts(sampler, outlook), *critical.warnings),
        )

    def _governing(
        self, sampler: WaterSampler, outlook: Outlook
    ) -> tuple[SlopeStability, bool, int]:
        linear, slope = outlook.linear, sampler.peaks.event.slope
        adding = np.where(outlook.adds >= NOTABLE * outlook.adds.sum(), linear.betas, np.inf)
        rivals = len(kinds(linear, adding, len(adding), 2.0))
        for plane, point, facts in zip(
            linear.planes, design_points(linear), linear.facts, strict=True
        ):
            try:
                return slope.described(plane, point), bool(facts[DRAINED]), rivals
            except CalculationError:
                continue
        if self._last:  # no plane has an equilibrium here, which `_doubts` tells
            return *self._last[:2], 0
        if not isinstance(self.case.where, Search):
            self.slope.solver.cut(self.case.where.numbers())  # to say what is wrong with it
        raise CalculationError(
            "The search found no valid slip plane. Loosen the constraints, and check that there is "
            "a slope."
        )


def _doubts(sampler: WaterSampler, outlook: Outlook) -> Iterator[str]:
    # ln(F/md) then scatters by less than the error of the slope model's own slices.
    if (outlook.linear.facts[:1, STEEPNESS] < 0.005).any():
        yield Notice(
            "sampling-error",
            "Neither the strengths on the slip plane nor the model factor have a spread, so the "
            "index is less sure than its standard error says. Check it with --verify.",
        )
    if sampler.void_share > NOTABLE:
        yield Notice(
            NO_EQUILIBRIUM,
            f"In {sampler.void_share:.0%} of the sampled water no slip plane has an equilibrium. "
            "That counts as no slide, so the index may be too high. Try another method or plane.",
        )


def in_series(parts: Sequence[Linearised]) -> Linearised:
    return parts[0] if len(parts) == 1 else series_system(parts)
