"""The calibrated rule beside the published ones: in factors, and in metres of berm."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from talud.results import Result
from talud.standards import Analysis, SafetyRule
from talud.studies.calibration.cloud import Ladder, Point
from talud.studies.calibration.fit import Fit

PROBABILISTIC = "probabilistic"

_Size = tuple[float, float]


@dataclass(frozen=True)
class Comparison(Result):
    """`required_factors` are γn γd at the `indices`, for the commonest method; None without a γd.

    `optimistic_share` is the share of points for which the rule implies more than their β. It is
    None for a rule with other strengths or material factors, since its F is another number.
    """

    rule: str
    slope: float
    intercept: float
    indices: tuple[float, ...]
    required_factors: tuple[float, ...] | None
    optimistic_share: float | None


@dataclass(frozen=True)
class Consequence(Result):
    """The berms with which the cases meet their own targets by one rule.

    The means are over the `compared` cases, which every rule solves, and count no berm as 0.
    """

    rule: str
    cases: int
    need_berm: int
    unsolved: int
    compared: int
    mean_length: float | None
    mean_volume: float | None


def compare(
    rule: SafetyRule, calibrated: SafetyRule, points: Sequence[Point], indices: Sequence[float]
) -> Comparison:
    methods = [each.method for each in points]
    method, required, optimistic = max(sorted(set(methods)), key=methods.count), None, None
    if method in rule.model_factors:
        fixed = rule.model_factor(Analysis(method))
        required = tuple(fixed * rule.damage_factor(each) for each in indices)
    if rule.slope and judges_alike(rule, calibrated, methods):
        optimistic = fmean(
            _implied(rule, each.factor_of_safety, each.analysis) > each.reliability_index
            for each in points
        )
    return Comparison(rule.name, rule.slope, rule.intercept, tuple(indices), required, optimistic)


def judges_alike(rule: SafetyRule, other: SafetyRule, methods: Sequence[str]) -> bool:
    """Whether a factor of safety that was computed for the other holds for this rule too."""
    formats = [(each.strengths, each.materials, each.materials_by_soil) for each in (rule, other)]
    return formats[0] == formats[1] and set(methods) <= set(rule.model_factors)


def consequences(
    rules: Sequence[SafetyRule], ladders: Sequence[Ladder], fit: Fit
) -> tuple[Consequence, ...]:
    """For the rules that judge as the first does, and for the annual probability itself."""
    if not ladders:
        return ()
    methods = [ladder.rungs[0].analysis.method for ladder in ladders]
    sizes = {
        rule.name: [_shortest(each, _by_rule(each, rule)) for each in ladders]
        for rule in rules
        if judges_alike(rule, rules[0], methods)
    }
    sizes[PROBABILISTIC] = [_shortest(each, _estimated(each, rules[0], fit)) for each in ladders]
    solved = [all(each) for each in zip(*sizes.values(), strict=True)]
    return tuple(_consequence(name, own, solved) for name, own in sizes.items())


def _consequence(name: str, sizes: Sequence[_Size | None], solved: Sequence[bool]) -> Consequence:
    shared = [size for size, by_all in zip(sizes, solved, strict=True) if size and by_all]
    length, volume = np.mean(shared, axis=0).tolist() if shared else (None, None)
    return Consequence(
        rule=name,
        cases=len(sizes),
        need_berm=sum(size is None or size[0] > 0 for size in sizes),
        unsolved=sizes.count(None),
        compared=len(shared),
        mean_length=length,
        mean_volume=volume,
    )


def _implied(rule: SafetyRule, factor_of_safety: float, analysis: Analysis) -> float:
    return rule.reliability_index(factor_of_safety / rule.model_factor(analysis))


def _by_rule(ladder: Ladder, rule: SafetyRule) -> list[float]:
    return [_implied(rule, each.factor_of_safety, each.analysis) for each in ladder.rungs]


def _estimated(ladder: Ladder, rule: SafetyRule, fit: Fit) -> list[float]:
    """β at each berm: the mean line, moved to pass through this case's own points."""
    rungs = ladder.rungs
    line = [
        fit.expected_index(each.factor_of_safety / rule.model_factor(each.analysis))
        for each in rungs
    ]
    known = [
        (rung.length, min(rung.reliability_index, 38) - expected)
        for rung, expected in zip(rungs, line, strict=True)
        if rung.reliability_index is not None
    ]
    if not known:
        return line
    return list(line + np.interp([each.length for each in rungs], *np.transpose(known)))


def _shortest(ladder: Ladder, indices: Sequence[float]) -> _Size | None:
    """The length and volume at which the index first reaches the target, by interpolation."""
    first = next((i for i, each in enumerate(indices) if each >= ladder.target_index), None)
    if not first:
        return None if first is None else (0.0, 0.0)
    short, long = ladder.rungs[first - 1 : first + 1]
    share = (ladder.target_index - indices[first - 1]) / (indices[first] - indices[first - 1])
    return (
        short.length + share * (long.length - short.length),
        short.volume + share * (long.volume - short.volume),
    )
