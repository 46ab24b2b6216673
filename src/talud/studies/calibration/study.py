"""From a cloud of points to a rule, with all that a reviewer would ask of it."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from talud.errors import InputError
from talud.expected import expect
from talud.notices import Notice
from talud.results import Result
from talud.standards import COVER_RULE_IN_FORCE, COVER_RULE_PROPOSED, RULES, ModelFactor, SafetyRule
from talud.studies.calibration import factors
from talud.studies.calibration.cloud import Cloud, Failure, Point
from talud.studies.calibration.comparison import Comparison, Consequence, compare, consequences
from talud.studies.calibration.fit import Fit, fit_rule
from talud.studies.calibration.settings import Settings

_MOST_GROUPS = 12  # of one label; with more it is a measurement or a name
_NOTABLE_CUT = 0.15  # of the points
_NOTABLE_GAP = 0.05  # in γ, between the two criteria


@dataclass(frozen=True)
class Group(Result):
    """The points with one value of a label. `offset` is their mean β above the line of all.

    `fit` is None, for the reason in `message`, where they allow none of their own.
    """

    label: str
    value: str
    points: int
    offset: float
    fit: Fit | None
    message: str | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Calibration(Result):
    """`slope` and `intercept` are those of `fit`, and of `rule` before rounding.

    `model_factors` and `material_factors` follow from the `influence` at `reference_index`.
    `rule` holds the factors with which it was fitted, and with which it has to be used.
    """

    name: str
    mechanism: str
    slope: float
    intercept: float
    reference_index: float
    fit: Fit
    rule: SafetyRule
    influence: dict[str, float]
    model_factors: dict[str, float]
    drained_model_factors: dict[str, float]
    material_factors: dict[str, float]
    groups: tuple[Group, ...]
    comparison: tuple[Comparison, ...]
    consequences: tuple[Consequence, ...]
    cases: int
    failed: tuple[Failure, ...]
    outside: tuple[str, ...]
    points: tuple[Point, ...] = field(repr=False)
    seed: int
    warnings: tuple[str, ...]
    seconds: float

    def __repr__(self) -> str:
        return (
            f"<Calibration {self.slope:.3f} beta + {self.intercept:.3f}, on {self.fit.points} "
            f"points of {self.fit.cases} cases, {len(self.warnings)} warnings>"
        )


def calibrate(cloud: Cloud, settings: Settings | None = None) -> Calibration:
    """Fit the damage factor. Without settings, as CAL does for the inner slope."""
    remedy = "Give calibrate(study.cloud(), study.settings), with study = read_study(path)."
    expect("The cloud", cloud, Cloud, remedy)
    expect("settings", settings, Settings | None, remedy)
    start, settings = time.process_time(), settings or Settings.of()
    points = _placed(cloud.points, settings.safety_format, settings)
    solved = [each for each in points if math.isfinite(each.reliability_index)]
    derived = factors.model_factors(solved, settings)
    safety_format = settings.safety_format
    if settings.derive_model_factors:
        safety_format = _with_model_factors(safety_format, derived)
        points = _placed(points, safety_format, settings)
    fitted = [each for each in points if each.fitted]
    try:
        fit = fit_rule(fitted, settings)
    except InputError as error:
        raise InputError(" ".join([str(error), *_losses(cloud, points)])) from None
    rule = _rule(fit, fitted, safety_format, settings)
    published = RULES.values() if settings.of_slope else [COVER_RULE_PROPOSED, COVER_RULE_IN_FORCE]
    low, high = settings.range_of_interest
    indices = (low, (low + high) / 2, high)
    groups, ungrouped = _groups(fitted, fit, settings)
    return Calibration(
        name=settings.name,
        mechanism=settings.mechanism,
        slope=fit.slope,
        intercept=fit.intercept,
        reference_index=settings.reference_index,
        fit=fit,
        rule=rule,
        influence=factors.influence_shares(solved),
        model_factors={method: each.value for method, each in derived.items()},
        drained_model_factors={key: each.drained for key, each in derived.items() if each.drained},
        material_factors=factors.material_factors(solved, settings),
        groups=tuple(groups),
        comparison=tuple(compare(each, rule, fitted, indices) for each in (rule, *published)),
        consequences=consequences([rule, *published], cloud.ladders, fit),
        cases=cloud.cases or len({each.case for each in points}),
        failed=cloud.failed,
        outside=cloud.outside,
        points=tuple(points),
        seed=settings.seed,
        warnings=(*cloud.warnings, *_doubts(fit, points, settings), *ungrouped),
        seconds=cloud.seconds + time.process_time() - start,
    )


def _with_model_factors(rule: SafetyRule, derived: dict[str, ModelFactor]) -> SafetyRule:
    if not derived:
        raise InputError("These points hold no influences to derive a model factor from. Give one.")
    return replace(rule, model_factors={**rule.model_factors, **derived})


def _placed(points: Sequence[Point], rule: SafetyRule, settings: Settings) -> list[Point]:
    placed = []
    for point in points:
        factor = point.factor_of_safety / rule.model_factor(point.analysis)
        index = point.reliability_index
        within = index <= settings.highest_index and factor <= settings.highest_factor
        fitted = within and math.isfinite(index) and math.isfinite(factor)
        placed.append(replace(point, damage_factor=factor, fitted=fitted))
    return placed


def _losses(cloud: Cloud, points: Sequence[Point]) -> Iterator[str]:
    if left_out := sum(not each.fitted for each in points):
        yield f"{left_out} more points lie above the cut-off of the fit."
    if cloud.outside:
        yield f"{len(cloud.outside)} cases lie far from the range of interest."
    if cloud.failed:
        first = cloud.failed[0]
        yield f"{len(cloud.failed)} cases failed, such as {first.case}: {first.message}"


def _rule(
    fit: Fit, points: Sequence[Point], safety_format: SafetyRule, settings: Settings
) -> SafetyRule:
    indices = [each.reliability_index for each in points]
    kinds = {each.drained for each in points if each.influence and settings.of_slope}
    return replace(
        safety_format,
        name=settings.name,
        slope=round(fit.slope, 4),
        intercept=round(fit.intercept, 4),
        calibrated_on=("drained" if True in kinds else "undrained") if len(kinds) == 1 else None,
        calibrated_range=(math.floor(10 * min(indices)) / 10, math.ceil(10 * max(indices)) / 10),
        source=f"talud calibrate, on {fit.points} points of {fit.cases} cases",
    )


def _groups(
    points: Sequence[Point], overall: Fit, settings: Settings
) -> tuple[list[Group], list[Notice]]:
    found, warnings = [], []
    by_label: dict[str, dict[str, list[Point]]] = defaultdict(lambda: defaultdict(list))
    for point in points:
        for label, value in {"method": point.method, **point.labels}.items():
            by_label[label][value].append(point)
    for label, groups in by_label.items():
        if len(groups) > _MOST_GROUPS:
            warnings.append(
                Notice(
                    "too-many-groups",
                    f"'{label}' has {len(groups)} values, too many to fit by group.",
                )
            )
            continue
        for value in sorted(groups, key=lambda each: (len(each), each)):
            if len(groups[value]) < len(points):
                found.append(_group(label, value, groups[value], overall, settings))
    return found, warnings


def _group(
    label: str, value: str, points: Sequence[Point], overall: Fit, settings: Settings
) -> Group:
    offset = fmean(
        each.reliability_index - overall.expected_index(each.damage_factor) for each in points
    )
    try:
        return Group(label, value, len(points), offset, fit_rule(points, settings))
    except InputError as error:
        return Group(label, value, len(points), offset, None, str(error))


def _doubts(fit: Fit, placed: Sequence[Point], settings: Settings) -> Iterator[str]:
    points = [each for each in placed if each.fitted]
    cut = fmean(each.reliability_index > settings.highest_index for each in placed)
    if cut > _NOTABLE_CUT:
        yield (
            Notice(
                "points-left-out",
                f"{cut:.0%} of the points lie above beta {settings.highest_index:g} and are left "
                "out, which steepens the rule. See what a higher highest_index gives.",
            )
        )
    indices = [each.reliability_index for each in points]
    if not min(indices) <= settings.reference_index <= max(indices):
        yield (
            Notice(
                "fit-extrapolated",
                f"The points run from beta {min(indices):.1f} to {max(indices):.1f}, so at the "
                f"reference index of {settings.reference_index:g} the rule is extrapolated.",
            )
        )
    if (gap := fit.mean_probability_intercept - fit.intercept) > _NOTABLE_GAP:
        yield (
            Notice(
                "wide-scatter",
                f"To meet the mean failure probability the damage factor has to be {gap:.2f} "
                "higher than by the 20% quantile. The points scatter widely, or a few lie far "
                "below the rest.",
            )
        )
    if doubtful := [each for each in points if each.warnings]:
        yield (
            Notice(
                "doubtful-points",
                f"{len(doubtful)} of the {len(points)} fitted points carry a warning; --json lists "
                f"them. The first, of {doubtful[0].case}: {doubtful[0].warnings[0]}",
            )
        )
