"""The annual probability again, by sampling all variables with the plane left free."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from talud.arrays import Floats
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.fragility import SlopeFragility, level_weights
from talud.mechanisms.inner_slope.free_plane import FreePlane
from talud.mechanisms.inner_slope.levels import SlopeCase, lighter
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.survival import Observation, SurvivedDays
from talud.probability import (
    Distribution,
    LimitState,
    Reliability,
    importance_sampling,
    reliability_index,
)
from talud.section.water import WATER_LEVEL
from talud.stability import Search

_MOST_STARTS = 8
_MOST_SAMPLES = 20_000


def sampled(case: SlopeCase, fragility: SlopeFragility, load: Distribution) -> Reliability:
    """The fragility curve says where to sample, which leaves the estimate itself unbiased."""
    slope, state = _annual_state(case, fragility, load)
    starts = _starts(fragility, load)
    return importance_sampling(
        state, slope.variables, start=starts, seed=case.seed, max_samples=_MOST_SAMPLES
    )


def sampled_with_survival(
    case: SlopeCase,
    fragility: SlopeFragility,
    observations: Sequence[Observation],
    load: Distribution,
    design_level: float,
) -> tuple[float, float, tuple[str, ...]]:
    """β given survival, the probability of that survival, and warnings."""
    slope, future = _annual_state(case, fragility, load)
    events = _Events(slope, case, fragility, observations)

    def fails_after_all(x: Floats) -> Floats:
        z = np.asarray(future(x[:, : len(slope.variables)]))
        failing = z < 0
        z[failing] = np.maximum(z[failing], -events.margin(x[failing]))
        return z

    starts = _starts(fragility, load)
    starts += [{**each, WATER_LEVEL: design_level} for each in starts[:2]]
    sample = partial(importance_sampling, seed=case.seed, max_samples=_MOST_SAMPLES)
    joint = sample(fails_after_all, events.variables, start=starts)
    failed = sample(events.margin, events.variables, start=events.starts)
    survival = 1 - failed.failure_probability
    beta = reliability_index(min(joint.failure_probability / survival, 1.0))
    return float(beta), survival, (*joint.warnings, *failed.warnings)


class _Events:
    """The survived days with the plane left free, over the variables of all events."""

    def __init__(
        self,
        future: UncertainSlope,
        case: SlopeCase,
        fragility: SlopeFragility,
        observations: Sequence[Observation],
    ) -> None:
        days = SurvivedDays(case, observations)
        self.variables, columns = days.joint(future)
        self.starts: list[Mapping[str, float]] = []
        self._days: list[tuple[LimitState, list[int]]] = []
        for solver, modes, taken in zip(days.solvers, days.modes, columns, strict=True):
            planes = [mode.plane for mode in modes] + _planes(fragility)
            self._days.append((_state(solver.slope, case, planes), taken))
            names = [self.variables.names[column] for column in taken]
            points = (mode.reliability.design_point.values() for mode in modes)
            self.starts += [dict(zip(names, point, strict=True)) for point in points]

    def margin(self, x: Floats) -> Floats:
        """Z of the day that came closest to failing."""
        if not len(x):
            return np.empty(0)
        return np.asarray(np.min([state(x[:, columns]) for state, columns in self._days], axis=0))


def _annual_state(
    case: SlopeCase, fragility: SlopeFragility, load: Distribution
) -> tuple[UncertainSlope, LimitState]:
    slope = replace(case, section=case.section.at_water_level(load)).uncertain()
    return slope, _state(slope, case, _planes(fragility))


def _state(slope: UncertainSlope, case: SlopeCase, planes: list[Floats]) -> LimitState:
    if isinstance(case.where, Search):
        return FreePlane(slope, lighter(case.where), planes)
    slope.use(None)
    return FixedPlane(slope, case.where.numbers())


def _planes(fragility: SlopeFragility) -> list[Floats]:
    planes = [mode.plane for level in fragility.levels for mode in level.modes]
    finder = fragility.solver.finder if fragility.solver else None
    return planes + (finder.candidates[:12] if finder else [])


def _starts(fragility: SlopeFragility, load: Distribution) -> list[Mapping[str, float]]:
    """The design points of the levels and planes that matter most."""
    weighted = [
        (
            weight * math.exp((max(level.modes[0].index, 0) ** 2 - max(mode.index, 0) ** 2) / 2),
            level,
            mode,
        )
        for level, weight in zip(
            fragility.levels, level_weights(fragility.levels, load), strict=True
        )
        for mode in level.modes
        if math.isfinite(mode.index)
    ]
    weighted.sort(key=lambda each: -each[0])
    starts: list[Mapping[str, float]] = [
        {
            **(mode.reliability.design_point if mode.index > 0 else {}),
            WATER_LEVEL: level.water_level,
        }
        for weight, level, mode in weighted[:_MOST_STARTS]
        if weight > 0.01 * weighted[0][0]
    ]
    if load.std and fragility.annual.reliability_index > 0:
        return starts
    return (
        [] if load.std else [{k: x for k, x in each.items() if k != WATER_LEVEL} for each in starts]
    )
