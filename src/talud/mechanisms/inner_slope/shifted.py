"""The fragility curve of a slope that is much like one which has been solved.

At each level the probability changes as it does, to first order, in the waters that mattered. The
same waters and planes serve both slopes, so a change that does nothing gives the same curve.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.mechanisms.inner_slope.given_water import Event
from talud.mechanisms.inner_slope.levels import LevelSolver
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.mechanisms.inner_slope.margins import Plane
from talud.mechanisms.inner_slope.over_water import WaterSampler
from talud.mechanisms.inner_slope.peaks import NOTABLE, of_each_kind
from talud.mechanisms.inner_slope.pool import raced, together
from talud.probability import FragilityCurve, reliability_index

# After a larger change in β, other water may matter.
_SMALL_CHANGE = 0.6


def shifted_curve(known: SlopeFragility, cases: Mapping[float, SlopeCase]) -> FragilityCurve | None:
    """`cases` holds the other slope at each known level. None if it differs too much."""
    by_identity = {id(each): each for each in cases.values()}
    solvers = {key: LevelSolver(each) for key, each in by_identity.items()}
    others = {level: solvers[id(each)] for level, each in cases.items()}
    pairs = [(others[level].slope, each.slope) for level, each in known.solvers.items()]
    if any(one.variables.names != other.variables.names for one, other in pairs):
        return None
    solver, level = known.at_design_point, known.governing.water_level
    event, sampler = others[level].event_at(level), solver.samplers[level]
    if any(_far_off(others[h].event_at(h), each.samplers[h]) for h, each in known.solvers.items()):
        return None
    event.slope.set_water(sampler.peaks.waters[0], level)
    more = of_each_kind(event.slope.linear(solver.pool.planes))
    if event.slope.search:
        more = raced(event.slope, more, np.random.default_rng(solver.case.seed))
    indices = {
        level: _index(others[level].event_at(level), each.samplers[level], more)
        for level, each in known.solvers.items()
    }
    return FragilityCurve(
        replace(each, reliability_index=indices[min(each.level, max(indices))])
        for each in known.curve.points
    )


def _far_off(event: Event, known: WaterSampler) -> bool:
    """Whether β changes much in the likeliest water, or in the usual water if that then counts."""
    peaks, top = known.peaks, known.peaks.waters[0]
    for water in (top, 0 * top) if top.any() else (top,):
        after = event.outlook(water, peaks.planes).chance(peaks.fails)
        if water is top or after > NOTABLE * peaks.survey.heights.max():
            chances = np.clip([peaks.first_order(water), after], 1e-60, 1 - 1e-9)
            if np.ptp(reliability_index(chances)) > _SMALL_CHANGE:
                return True
    return False


def _index(event: Event, known: WaterSampler, more: list[Plane]) -> float:
    peaks, envelope = known.peaks, known.peaks.envelope
    planes, shares = together(peaks.planes, known.in_use, more), envelope.shares[:2]
    ratios = [
        (event.outlook(each, planes).chance(peaks.fails) + 1e-60)
        / (peaks.first_order(each, planes) + 1e-60)
        for each in envelope.centres[:2]
    ]
    chance = float(np.clip(known.chance * np.average(ratios, weights=shares), 1e-60, 1 - 1e-9))
    return reliability_index(chance) * (1 if peaks.fails else -1)
