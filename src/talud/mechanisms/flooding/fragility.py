"""The modes of flooding against the water level, and per year (RET equation 4)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from talud.mechanisms.flooding.chain import Ending, EventTree, FloodingAtLevel
from talud.mechanisms.flooding.crest import Crest
from talud.mechanisms.flooding.profiles import ERROR, Profile
from talud.mechanisms.flooding.settings import SlideSettings
from talud.mechanisms.inner_slope.fragility import SlopeFragility
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.notices import Notice, code_of, placed
from talud.probability import (
    Distribution,
    FragilityCurve,
    FragilityPoint,
    IntegratedReliability,
    failure_probability,
)
from talud.probability.fragility import RISING
from talud.section import CharacteristicPoints, Damaged, Section
from talud.section.slid_state import history
from talud.section.water import WATER_LEVEL

_MOST_LEVELS = 10
# In β. The rule for the damage is no finer than this, and each level takes several searches.
_TOLERANCE = 0.1
# The curves jump at the crest, where any slide floods. Their last level lies this far under it.
_UNDER_CREST = 0.01  # m
# The curves start with the levels that are exceeded this often a year.
_FIRST_LEVELS = (1e-4, 0.5)
_NOTABLE_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class FloodingFragility:
    """`curves` and `annual` have the keys of a level's `points`."""

    levels: tuple[FloodingAtLevel, ...]
    curves: dict[str, FragilityCurve]
    annual: dict[str, IntegratedReliability]
    crest_level: float
    warnings: tuple[str, ...]


def flooding_fragility(
    case: SlopeCase,
    first: SlopeFragility,
    drawn: Sequence[tuple[float, Section]],
    points: CharacteristicPoints,
    settings: SlideSettings,
    load: Distribution,
) -> FloodingFragility:
    """`first` is the fragility of the first slide. `drawn` has its sections, if water is drawn."""
    crest, solver = Crest(case.section.surface, points).level, first.solver
    highest = crest - _UNDER_CREST
    if solver is None:
        levels = [
            EventTree(Profile(case, Damaged(section, points, 0.0)), settings, at_level).solve()
            for (_, section), at_level in zip(drawn, first.levels, strict=True)
        ]
        return _integrated(levels, first, load, crest)
    wanted = [highest, *(min(float(load.quantile(1 - each)), highest) for each in _FIRST_LEVELS)]
    wanted, intact = list(dict.fromkeys(wanted)), None
    levels = []
    while wanted and len(levels) < _MOST_LEVELS:
        at_level = solver.at(wanted.pop(0), ERROR)
        # A state that is given at high water differs from level to level, and so does the damage.
        if intact is None or history(case.section)[-1] is case.section:
            section = case.section.at_water_level(at_level.water_level)
            intact = Profile(case, Damaged(section, points, 0.0))
        known = _known(levels, first, load, crest)
        levels.append(EventTree(intact, settings, at_level).solve(known))
        if not wanted:
            level = _next_level(_curve("flooding", levels, first, crest), load, crest)
            wanted = [] if level is None else [level]
    return _integrated(sorted(levels, key=lambda each: each.water_level), first, load, crest)


def _known(
    levels: Sequence[FloodingAtLevel], first: SlopeFragility, load: Distribution, crest: float
) -> float:
    """The annual β of flooding from the levels so far, if lower water never flooded."""
    if not levels:
        return math.inf
    curve = _curve("flooding", levels, first, crest)
    never = FragilityPoint(curve.points[0].level - _UNDER_CREST, math.inf)
    return curve.with_point(never).integrate(load, load_name=WATER_LEVEL).reliability_index


def _next_level(curve: FragilityCurve, load: Distribution, crest: float) -> float | None:
    level = curve.next_level(load, highest=crest - _UNDER_CREST, tolerance=_TOLERANCE)
    return None if any(each.level == level for each in curve.points) else level


def _curve(
    mode: str, levels: Sequence[FloodingAtLevel], first: SlopeFragility, crest: float
) -> FragilityCurve:
    """From the crest up, every mode is the first slide."""
    below = [each.points[mode] for each in levels if each.water_level < crest]
    # The first slide's own curve may be extrapolated up there.
    slides = [first.curve.at(crest), *(each.points["first_slide"] for each in levels)]
    slide = min(slides, key=lambda each: each.reliability_index)
    return FragilityCurve([*below, replace(slide, level=crest), replace(slide, level=crest + 1)])


def _integrated(
    levels: Sequence[FloodingAtLevel], first: SlopeFragility, load: Distribution, crest: float
) -> FloodingFragility:
    curves = {mode: _curve(mode, levels, first, crest) for mode in levels[0].points}
    annual = {mode: each.integrate(load, load_name=WATER_LEVEL) for mode, each in curves.items()}

    curve_of = {id(annual[mode]): curve for mode, curve in curves.items()}

    def likeliest(*results: IntegratedReliability) -> IntegratedReliability:
        return min(results, key=lambda each: each.reliability_index)

    # Past its points each curve goes its own way, which must not upset the order of the modes.
    annual["successive"] = likeliest(annual["successive"], annual["independent"])
    annual["fully_dependent"] = likeliest(annual["fully_dependent"], annual["successive"])
    annual["flooding"] = likeliest(annual["flooding"], annual["successive"], annual["direct"])
    annual["first_slide"] = likeliest(first.annual, annual["flooding"])
    warnings = (
        *first.warnings,
        *(each for each in annual["flooding"].warnings if code_of(each) != RISING),
        *_rises(curve_of[id(annual["flooding"])], levels),
        *_curve_warnings(curves["flooding"], annual["flooding"], first, load, crest),
        *_level_warnings(levels, annual["flooding"].design_level),
    )
    return FloodingFragility(tuple(levels), curves, annual, crest, tuple(dict.fromkeys(warnings)))


def _rises(curve: FragilityCurve, levels: Sequence[FloodingAtLevel]) -> Iterator[str]:
    """Where a chain was cut short, β is a lower bound, and the next level may well be higher."""
    bounds = {each.water_level for each in levels if each.ending is not Ending.FLOODS}
    for left, right in pairwise(curve.points):
        if left.level not in bounds:
            yield from FragilityCurve([left, right]).rises()


def _curve_warnings(
    curve: FragilityCurve,
    annual: IntegratedReliability,
    first: SlopeFragility,
    load: Distribution,
    crest: float,
) -> Iterator[str]:
    if (level := _next_level(curve, load, crest)) is not None:
        yield (
            Notice(
                "curve-unsettled",
                "The fragility curve of flooding did not settle, so the index is uncertain.",
            )
            if first.solver
            else Notice(
                "curve-needs-level",
                f"Drawn water gives slides at its own levels only. Draw it at {level:.2f} m too.",
            )
        )
    over = failure_probability(float(load.to_standard_normal(crest)))
    slides = failure_probability(curve.points[-1].reliability_index)
    if over * slides > _NOTABLE_SHARE * annual.failure_probability:
        yield (
            Notice(
                "design-point-above-crest",
                "Much of the probability of flooding comes from water above the crest of "
                f"{crest:.2f} m, where any slide counts. Overflow is outside the model, so assess "
                "overtopping too.",
            )
        )


def _level_warnings(levels: Sequence[FloodingAtLevel], design_level: float) -> Iterator[str]:
    """Those of the levels around the design point, and of all that fell back on a bound."""
    below = [each for each in levels if each.water_level <= design_level][-1:]
    above = [each for each in levels if each.water_level >= design_level][:1]
    places: dict[str, list[str]] = {}
    for each in levels:
        stood_in = each.direct_slide is None and not each.slides[0].floods
        if each in below + above or stood_in or each.ending is Ending.UNFINISHED:
            for warning in each.warnings:
                places.setdefault(warning, []).append(f"{each.water_level:.2f}")
    for warning, at in places.items():
        yield placed(f"With water at {', '.join(at)} m", warning)
