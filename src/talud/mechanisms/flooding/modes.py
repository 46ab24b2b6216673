"""The modes of flooding against the water level, and per year (RET equation 4)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from talud.mechanisms.flooding.at_level import Ending, FloodingAtLevel
from talud.mechanisms.flooding.overtopped import Saturated
from talud.mechanisms.flooding.proof import Proof
from talud.mechanisms.flooding.trees import Trees
from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.mechanisms.inner_slope.proven import ProvenStrength
from talud.notices import Notice, code_of, placed
from talud.probability import Distribution, FragilityCurve, FragilityPoint, IntegratedReliability
from talud.probability.fragility_curve import RISING
from talud.section.water import WATER_LEVEL

_MOST_LEVELS = 14
# In β: what another level may change, when levels are added and when that is worth a warning.
_TOLERANCE, _UNSETTLED = 0.05, 0.1
# The curves jump at the crest, where any slide floods. Their last level lies this far under it.
_UNDER_CREST = 0.01  # m
# The curves start with the levels that are exceeded this often a year.
_FIRST_LEVELS = (1e-4, 0.5)

FirstSlide = SlopeFragility | ProvenStrength


@dataclass(frozen=True, eq=False)
class AnnualMode:
    """`below_crest` is β if water above the crest never flooded, and `at_best` if nothing did
    that was only taken to happen."""

    curve: FragilityCurve
    annual: IntegratedReliability
    below_crest: float
    at_best: float


@dataclass(frozen=True, eq=False)
class FloodingFragility:
    """`modes` has the keys of a level's `points`. `above_crest` is the annual probability of a
    slide with the water at or above the crest, and `overtopped` that of a slide of the saturated
    dike. Both are a part of each mode. The `levels` are of the dry dike."""

    levels: tuple[FloodingAtLevel, ...]
    modes: dict[str, AnnualMode]
    above_crest: float
    overtopped: float
    crest_level: float
    warnings: tuple[str, ...]


def flooding_fragility(
    trees: Trees,
    load: Distribution,
    chosen: Sequence[float] = (),
    proof: Proof | None = None,
    saturated: Saturated | None = None,
) -> FloodingFragility:
    """The `chosen` levels are computed beside those that the curve needs."""
    crest, first = trees.rules.crest.level, proof.first if proof else trees.first
    if trees.drawn:
        drawn = [trees.at(each, proof) for each in trees.drawn]
        return _integrated(drawn, first, load, trees, saturated)
    usual = [
        *(float(load.quantile(1 - e)) for e in _FIRST_LEVELS),
        *(proof.levels if proof else ()),
    ]
    wanted = list(dict.fromkeys(min(each, crest - _UNDER_CREST) for each in (crest, *usual)))
    levels: list[FloodingAtLevel] = []
    while wanted and len(levels) < _MOST_LEVELS:
        levels.append(trees.at(wanted.pop(0), proof, _known(levels, first, load, crest)))
        if not wanted:
            curve = _curve("flooding", [each.points for each in levels], first, crest)
            level = _next_level(curve, load, crest, _TOLERANCE)
            level = _beside_bound(levels, first, load, crest) if level is None else level
            wanted = [] if level is None else [level]
    # A chosen level takes the place of one that differs in the last digits only.
    levels = [e for e in levels if not any(math.isclose(e.water_level, h) for h in chosen)]
    levels += [trees.at(each, proof) for each in chosen]
    levels.sort(key=lambda each: each.water_level)
    return _integrated(levels, first, load, trees, saturated)


def _known(
    levels: Sequence[FloodingAtLevel], first: FirstSlide, load: Distribution, crest: float
) -> float:
    """The annual β of flooding from the levels so far, if lower water never flooded."""
    if not levels:
        return math.inf
    curve = _curve("flooding", [each.points for each in levels], first, crest)
    never = FragilityPoint(curve.points[0].level - _UNDER_CREST, math.inf)
    return curve.with_point(never).integrate(load, load_name=WATER_LEVEL).reliability_index


def _next_level(
    curve: FragilityCurve, load: Distribution, crest: float, tolerance: float
) -> float | None:
    level = curve.next_level(load, highest=crest - _UNDER_CREST, tolerance=tolerance)
    return None if any(each.level == level for each in curve.points) else level


def _beside_bound(
    levels: Sequence[FloodingAtLevel], first: FirstSlide, load: Distribution, crest: float
) -> float | None:
    """A chain that is negligible at its own level still lowers the curve up to the next one."""
    ordered = sorted(levels, key=lambda each: each.water_level)
    cut = [each.ending is Ending.NEGLIGIBLE and "flooding" in each.bounds for each in ordered]
    if not any(cut[:-1]):
        return None
    best = [each.at_best if own else each.points for each, own in zip(ordered, cut, strict=True)]
    bound, at_best = (
        _curve("flooding", each, first, crest).integrate(load).reliability_index
        for each in ([each.points for each in ordered], best)
    )
    if at_best - bound < _TOLERANCE / 2:
        return None
    last = max(number for number, own in enumerate(cut[:-1]) if own)
    return (ordered[last].water_level + ordered[last + 1].water_level) / 2


def _curve(
    mode: str, levels: Sequence[Mapping[str, FragilityPoint]], first: FirstSlide, crest: float
) -> FragilityCurve:
    """From the crest up, every mode is the first slide."""
    below = [each[mode] for each in levels if each[mode].level < crest]
    # The first slide's own curve may be extrapolated up there.
    slides = [first.curve.at(crest), *(each["first_slide"] for each in levels)]
    slide = min(slides, key=lambda each: each.reliability_index)
    return FragilityCurve([*below, replace(slide, level=crest), replace(slide, level=crest + 1)])


def _annual(
    curve: FragilityCurve, at_best: FragilityCurve, load: Distribution, crest: float
) -> AnnualMode:
    never = [FragilityPoint(crest + above, math.inf) for above in (1e-9, 1)]
    below = FragilityCurve([*(each for each in curve.points if each.level <= crest), *never])
    annual, *others = (e.integrate(load, load_name=WATER_LEVEL) for e in (curve, below, at_best))
    return AnnualMode(curve, annual, *(each.reliability_index for each in others))


def _above(curve: FragilityCurve, load: Distribution, crest: float) -> float:
    never = [FragilityPoint(crest - under, math.inf) for under in (1, 1e-9)]
    above = FragilityCurve([*never, *(each for each in curve.points if each.level >= crest)])
    return above.integrate(load, load_name=WATER_LEVEL).failure_probability


def _integrated(
    levels: Sequence[FloodingAtLevel],
    first: FirstSlide,
    load: Distribution,
    trees: Trees,
    saturated: Saturated | None,
) -> FloodingFragility:
    def whole(dry: FragilityCurve) -> FragilityCurve:
        return saturated.together_with(dry) if saturated else dry

    crest, both = trees.rules.crest.level, [(each.points, each.at_best) for each in levels]
    own, dry = {}, _curve("flooding", [each.points for each in levels], first, crest)
    for mode in levels[0].points:
        curves = (whole(_curve(mode, each, first, crest)) for each in zip(*both, strict=True))
        own[mode] = _annual(next(curves), next(curves), load, crest)

    def likeliest(*modes: AnnualMode) -> AnnualMode:
        return min(modes, key=lambda each: each.annual.reliability_index)

    # Past its points each curve goes its own way, which must not upset the order of the modes.
    modes = dict(own)
    modes["successive"] = likeliest(own["successive"], own["independent"])
    modes["fully_dependent"] = likeliest(own["fully_dependent"], modes["successive"])
    flooding = likeliest(own["flooding"], modes["successive"], own["direct"])
    modes["flooding"] = replace(flooding, at_best=min(flooding.at_best, own["flooding"].at_best))
    any_slide = whole(first.curve)
    modes["first_slide"] = likeliest(_annual(any_slide, any_slide, load, crest), flooding)
    warnings = (
        *(each for each in first.warnings if code_of(each) != "design-point-above-crest"),
        *(each for each in flooding.annual.warnings if code_of(each) != RISING),
        *_rises(dry, levels),
        *_curve_warnings(dry, load, crest, bool(trees.drawn)),
        *_level_warnings(levels, flooding.annual.design_level),
    )
    return FloodingFragility(
        levels=tuple(levels),
        modes={name: replace(each, curve=own[name].curve) for name, each in modes.items()},
        above_crest=_above(flooding.curve, load, crest),
        overtopped=saturated.probability if saturated else 0.0,
        crest_level=crest,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _rises(curve: FragilityCurve, levels: Sequence[FloodingAtLevel]) -> Iterator[str]:
    """Where a chain was cut short, β is a lower bound, and the next level may well be higher."""
    bounds = {each.water_level for each in levels if each.bounds}
    for left, right in pairwise(curve.points):
        if left.level not in bounds:
            yield from FragilityCurve([left, right]).rises()


def _curve_warnings(
    curve: FragilityCurve, load: Distribution, crest: float, drawn: bool
) -> Iterator[str]:
    if (level := _next_level(curve, load, crest, _UNSETTLED)) is None:
        return
    if drawn:
        text = f"Drawn water gives slides at its own levels only. Draw it at {level:.2f} m too."
        yield Notice("curve-needs-level", text)
    else:
        text = "The fragility curve of flooding did not settle, so the index is uncertain."
        yield Notice("curve-unsettled", text)


def _level_warnings(levels: Sequence[FloodingAtLevel], design_level: float) -> Iterator[str]:
    """Those of the levels around the design point, and of all that fell back on a bound."""
    below = [each for each in levels if each.water_level <= design_level][-1:]
    above = [each for each in levels if each.water_level >= design_level][:1]
    places: dict[str, list[str]] = {}
    for each in levels:
        stood_in = each.direct_slide is None and not each.slides[0].floods
        unfinished = each.ending is Ending.UNFINISHED and "successive" in each.bounds
        if each in below + above or stood_in or unfinished:
            for warning in each.warnings:
                places.setdefault(warning, []).append(f"{each.water_level:.2f}")
    for warning, at in places.items():
        yield placed(f"With water at {', '.join(at)} m", warning)
