"""What happens to one dike in one high water: search, slide, damage, and search again."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError, InputError
from talud.mechanisms.flooding.rules import MOST_SLIDES, Rules, Standing
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.survival import Observation, joint_variables
from talud.probability import Distribution
from talud.section.water import WATER_LEVEL
from talud.stability import AutomaticSearch, Search, SlopeStability
from talud.stability.analysis import PlaneOrSearch
from talud.stability.kernels.margins import LOWEST_FACTOR
from talud.stability.planes import stacked
from talud.stability.result import describe
from talud.stability.solver import Solver

# Of the planes that earlier samples had in the same step: how many are kept, and how many take
# steps for this sample. One search in so many also starts from nothing, with this effort.
_KEPT, _TRIED, _STEPS = 60, 2, 150
_AFRESH_EVERY, _EFFORT = 4, 0.15
_NEW = 0.002  # in ln F: a plane is kept when it is this much worse than all that were


@dataclass(frozen=True, eq=False)
class Slope:
    """A profile whose variables are the `columns` of a sample, after so many `slides`."""

    uncertain: UncertainSlope
    columns: Sequence[int]
    standing: Standing
    slides: int = 0

    def at(self, x: Floats) -> tuple[Solver, float]:
        """The solver for a sample, and the model factor to set its factors against."""
        own = x[self.columns]
        self.uncertain.use(own)
        gain = float(own[-1] / self.uncertain.if_drained(own[-1]))
        return self.uncertain.solver.aiming(LOWEST_FACTOR._replace(drained_gain=gain)), own[-1]

    def margin(self, x: Floats, plane: Floats) -> float:
        solver, model_factor = self.at(x)
        return _margin(solver.factor(plane), model_factor)


class Weakest(NamedTuple):
    """`margin` is ln(F/md), and infinite if no plane has an equilibrium."""

    margin: float
    plane: Floats


class Outcome(NamedTuple):
    """`stopped` says why a sequence could not be followed, and so counts as a flood."""

    floods: bool
    slides: int
    stopped: str = ""


class Sequences:
    """Follows samples x of `variables`: the future with its level, and the survived days."""

    def __init__(
        self,
        rules: Rules,
        load: Distribution,
        observations: Sequence[Observation],
        rng: np.random.Generator,
    ) -> None:
        self.rules, self._load, self._rng = rules, load, rng
        case, section = rules.case, rules.case.section.at_water_level(load)
        future = replace(case, section=section).uncertain()
        days = [replace(case, section=each.section).by_level() for each in observations]
        for day, observation in zip(days, observations, strict=True):
            if WATER_LEVEL in day.kinds:
                day.hold(WATER_LEVEL, observation.level)
        self.variables, columns = joint_variables(future, days, observations)
        standing = rules.intact(section)
        self.intact = Slope(future, list(range(len(future.variables))), standing)
        self.days = [Slope(day, own, standing) for day, own in zip(days, columns, strict=True)]
        self.level_column = self.variables.names.index(WATER_LEVEL)
        self._planes: dict[tuple[int, bool], list[Floats]] = defaultdict(list)

    def follow(self, x: Floats) -> Outcome:
        """A plane that fails and floods counts, also if a smaller one is weaker: RET's tree."""
        slope = self.intact
        while True:
            weakest = self.weakest(slope, x, flooding=False)
            if weakest.margin < 0 and self.floods(slope, x, weakest.plane):
                return Outcome(True, slope.slides + 1)
            # In a damaged profile the planes that flood are among those just searched. They get a
            # search of their own all the same, as a search favours the scarp.
            if self.weakest(slope, x, flooding=True).margin < 0:
                return Outcome(True, slope.slides + 1)
            if not weakest.margin < 0:
                return Outcome(False, slope.slides)
            try:
                slope = self.after(slope, x, weakest.plane)
            except (CalculationError, InputError) as error:
                return Outcome(True, slope.slides + 1, str(error))

    def survived(self, x: Floats) -> bool:
        return all(self.weakest(day, x, flooding=False).margin > 0 for day in self.days)

    def weakest(self, slope: Slope, x: Floats, *, flooding: bool, afresh: bool = False) -> Weakest:
        """Of the planes that may slide next, or of those that are `flooding`."""
        where, (solver, model_factor) = self._where(slope, x, flooding), slope.at(x)
        if not isinstance(where, Search):
            return Weakest(_margin(solver.factor(where.numbers()), model_factor), where.numbers())
        planes, limited = self._planes[slope.slides, flooding], where.limited(solver)
        factors = limited.factors(stacked(planes)) if planes else np.empty(0)
        best = [k for k in factors.argsort(kind="stable")[:_TRIED] if factors[k] < math.inf]
        starts = [planes[k] for k in best]
        if best:
            planes.insert(0, planes.pop(best[0]))
        if afresh or not best or self._rng.random() * _AFRESH_EVERY < 1:
            starts += self._searched(where, solver)
        found = [where.improve(limited, each, _STEPS, self._rng) for each in starts]
        plane, factor = min(found, key=lambda each: each[1], default=(np.empty(0), math.inf))
        if factor < factors.min(initial=math.inf) * (1 - _NEW):
            planes[:] = [plane, *planes[: _KEPT - 1]]
        return Weakest(_margin(factor, model_factor), plane)

    def floods(self, slope: Slope, x: Floats, plane: Floats) -> bool:
        return self.rules.floods(_described(slope, x, plane), x[self.level_column])

    def after(self, slope: Slope, x: Floats, plane: Floats) -> Slope:
        """The profile that this very plane leaves."""
        if slope.slides + 1 == MOST_SLIDES:
            raise CalculationError(
                f"The crest is still above the water after {MOST_SLIDES} slides."
            )
        rules, standing = self.rules, slope.standing
        if not slope.slides and rules.damage_follows_level:
            standing = rules.intact(rules.case.section.at_water_level(x[self.level_column]))
        standing = rules.after(standing, _described(slope, x, plane))
        section = standing.dike.section.at_water_level(self._load)
        uncertain = replace(rules.case, section=section).uncertain()
        columns = [self.variables.names.index(name) for name in uncertain.variables.names]
        return Slope(uncertain, columns, standing, slope.slides + 1)

    def _where(self, slope: Slope, x: Floats, flooding: bool) -> PlaneOrSearch:
        rules, level = self.rules, float(x[self.level_column])
        if not (flooding or slope.slides):
            return rules.case.where
        reach = rules.flooding_reach if flooding else rules.next_reach
        return rules.search(slope.standing, reach(slope.standing, level))

    def _searched(self, search: Search, solver: Solver) -> list[Floats]:
        if isinstance(search, AutomaticSearch):
            seed = int(self._rng.integers(2**62))
            search = replace(search, effort=max(_EFFORT * search.effort, 0.1), seed=seed)
        try:
            return search.find(solver).planes[:1]
        except CalculationError:
            return []


def _described(slope: Slope, x: Floats, plane: Floats) -> SlopeStability:
    slope.at(x)
    return describe(slope.uncertain.solver, plane)


def _margin(factor: float, model_factor: float) -> float:
    return math.log(max(factor, 1e-3) / max(model_factor, 1e-3))
