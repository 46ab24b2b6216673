"""The assessment of cover sliding: three verdicts side by side, for one slope or a table."""

import math
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from talud.assumptions import Assumption
from talud.errors import CalculationError, InputError
from talud.expected import expect, expect_each
from talud.mechanisms.cover import (
    Cover,
    CoverCheck,
    Screening,
    check_cover,
    cover_reliabilities,
    sampled_reliability,
    screen,
)
from talud.mechanisms.cover.plausible import cover_doubts
from talud.notices import Notice, placed
from talud.probability import Reliability
from talud.results import INTERNAL, Result
from talud.standards import (
    COVER_RULE_IN_FORCE,
    COVER_RULE_PROPOSED,
    Requirement,
    SafetyRule,
    Target,
)
from talud.standards.normal import index_of, probability_of
from talud.studies.assumed.others import cover_assumptions
from talud.studies.origins import Origins
from talud.studies.verdicts import Probabilistic, SemiProbabilistic, disagreement

if TYPE_CHECKING:
    from talud.mechanisms.cover.cross_check import CrossCheck
    from talud.studies.project import Project

Strengths = Literal["characteristic", "mean"]

_IN_FORCE_ON_MEANS = replace(COVER_RULE_IN_FORCE, strengths="mean")
_BUDGETS = (0.01, 0.02, 0.04, 0.1, 0.24)
_NO_OVERTOPPING = (
    "The overtopping probability is missing. Give the annual probability of 1 l/s/m, "
    "a table of hydraulic load levels and the crest level, or [overtopping]."
)


@dataclass(frozen=True)
class BudgetVerdict(Result):
    """The verdicts if cover sliding had this budget. The target holds given overtopping."""

    budget: float
    target_index: float
    proposed_meets_standard: bool
    form_meets_standard: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class CoverAssessment(Result):
    """One cover.

    `reliability_index`, `in_force`, `proposed`, `form` and `sampling` hold given overtopping.
    `target`, `semi_probabilistic` (the proposed rule) and `probabilistic` are per year, as for any
    mechanism, and are None without a requirement. `budget_needed` is the share of the norm with
    which FORM just meets the standard. `in_force_on_means` stands beside `in_force`, as the
    verdict of those factors hangs on the strengths that they are applied to.
    """

    name: str
    unfactored_factor_of_safety: float
    reliability_index: float
    screening: Screening
    in_force: CoverCheck
    in_force_on_means: CoverCheck
    proposed: CoverCheck
    form: Reliability
    sampling: Reliability | None = None
    cross_check: "CrossCheck | None" = None
    target: Target | None = None
    target_given_overtopping: Target | None = None
    semi_probabilistic: SemiProbabilistic | None = None
    probabilistic: Probabilistic | None = None
    budgets: tuple[BudgetVerdict, ...] = ()
    budget_needed: float | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    assumptions: tuple[Assumption, ...] = ()
    cover: Cover = field(metadata=INTERNAL)

    @property
    def checks_in_force(self) -> tuple[CoverCheck, ...]:
        """One for each kind of strength."""
        on_means = self.in_force.strengths == "mean"
        return (self.in_force,) if on_means else (self.in_force, self.in_force_on_means)

    def __repr__(self) -> str:
        notes = f", warnings={self.warnings}" if self.warnings else ""
        return (
            f"<CoverAssessment F={self.unfactored_factor_of_safety:.3f}, "
            f"beta={self.reliability_index:.3f} given overtopping{notes}>"
        )


def assess_cover(
    project: "Project",
    *,
    rule: SafetyRule = COVER_RULE_PROPOSED,
    strengths: Strengths | None = None,
    verify: bool = True,
    slip_planes: bool = False,
) -> CoverAssessment:
    """The cover of a project. The options are those of `assess_covers`."""
    # Late: these load the kernels' compiler.
    from talud.studies.plausible.project import checked
    from talud.studies.project import as_project

    project = checked(as_project(project))
    [result] = assess_covers(
        [cover_of(project)],
        project.requirement,
        rule=rule,
        strengths=strengths,
        verify=verify,
        slip_planes=slip_planes,
    )
    return replace(
        result,
        warnings=tuple(dict.fromkeys([*project.warnings, *result.warnings])),
        assumptions=assumptions_in(project, result.cover),
    )


def assumptions_in(project: "Project", cover: Cover) -> tuple[Assumption, ...]:
    """Those of the project's cover, and of the overtopping that it takes."""
    from talud.studies.assumed.overtopping import overtopping_assumptions

    taken = cover.overtopping_probability == cover_of(project).overtopping_probability
    waves = overtopping_assumptions(project) if taken else ()
    return (*cover_assumptions(cover, project.origins), *waves)


def cover_failure_probability(project: "Project") -> float:
    """The annual probability that the cover slides: P(q ≥ 1 l/s/m) Φ(−β)."""
    cover = cover_of(project)
    return _overtopping(cover) * cover_reliabilities([cover])[0].failure_probability


def assess_covers(
    covers: Sequence[Cover],
    requirement: Requirement | None = None,
    *,
    rule: SafetyRule = COVER_RULE_PROPOSED,
    strengths: Strengths | None = None,
    verify: bool = False,
    slip_planes: bool = False,
) -> list[CoverAssessment]:
    """The factored F and FORM for each cover.

    `rule` takes the place of the proposed factors. `strengths` replaces those of both rules.
    `verify` adds Monte Carlo, and `slip_planes` adds Spencer and Bishop.
    """
    covers = expect_each("covers", covers, Cover, "Give a Cover, or read_cover_table(path).covers.")
    expect("requirement", requirement, Requirement | None, "Give Requirement(norm, length).")
    expect("rule", rule, SafetyRule, "Give a SafetyRule, such as read_rule(path).")
    if not rule.slope:
        raise InputError(f"The rule {rule.name} has a fixed damage factor. Give one with a slope.")
    in_force, proposed = (
        replace(each, strengths=strengths or each.strengths) for each in (COVER_RULE_IN_FORCE, rule)
    )
    start = time.process_time()
    first_orders = cover_reliabilities(covers)
    shared = (time.process_time() - start) / max(len(covers), 1)
    results, annual = [], requirement.target("cover-sliding") if requirement else None
    for cover, first_order in zip(covers, first_orders, strict=True):
        start = time.process_time()
        result = _judged(cover, first_order, in_force, proposed, requirement)
        if annual:
            result = _per_year(result, annual)
        if verify:
            result = _with_sampling(result)
        if slip_planes:
            result = _with_slip_planes(result)
        warnings = tuple(dict.fromkeys([*_doubts(result), *result.warnings]))
        seconds = shared + time.process_time() - start
        results.append(replace(result, warnings=warnings, seconds=seconds))
    return results


def shared_assumptions(cases: Sequence[CoverAssessment]) -> tuple[Assumption, ...]:
    """Each different assumption once. Unless all cases have it, it says how many do."""
    counts = Counter(each for case in cases for each in case.assumptions)
    return tuple(
        each
        if count == len(cases)
        else replace(
            each,
            message=f"In {count:,} of {len(cases):,} cases: {each.message}",
            brief=f"{each.brief} ({count:,} of {len(cases):,})",
        )
        for each, count in counts.items()
    )


def passing_in_force(cases: Sequence[CoverAssessment]) -> dict[str, int]:
    """How many cases pass the factors in force, by the strengths that they are applied to."""
    columns = zip(*(case.checks_in_force for case in cases), strict=True)
    return {it[0].strengths: sum(bool(check.meets_standard) for check in it) for it in columns}


def cover_of(project: "Project") -> Cover:
    if project.cover is None:
        raise InputError("The project has no cover. Add a [cover] table.")
    if project.overtopping is None:
        return project.cover
    from talud.studies.overtopping import overtopping_probability  # late, as in `assess_cover`

    return replace(project.cover, overtopping_probability=overtopping_probability(project))


def _overtopping(cover: Cover) -> float:
    if cover.overtopping_probability is None:
        raise InputError(_NO_OVERTOPPING)
    return cover.overtopping_probability


def _judged(
    cover: Cover,
    first_order: Reliability,
    in_force: SafetyRule,
    proposed: SafetyRule,
    requirement: Requirement | None,
) -> CoverAssessment:
    given = None
    if requirement:
        given = requirement.target("cover-sliding", overtopping_probability=_overtopping(cover))
    return CoverAssessment(
        name=cover.name,
        unfactored_factor_of_safety=cover.slab().factor_of_safety(),
        reliability_index=first_order.reliability_index,
        screening=screen(cover),
        in_force=check_cover(cover, in_force),
        in_force_on_means=check_cover(cover, _IN_FORCE_ON_MEANS),
        proposed=check_cover(cover, proposed, given),
        form=first_order,
        target_given_overtopping=given,
        assumptions=cover_assumptions(cover, Origins()),
        cover=cover,
    )


def _per_year(result: CoverAssessment, target: Target) -> CoverAssessment:
    overtopping, check = _overtopping(result.cover), result.proposed
    assert check.reliability_index is not None
    by_rule = overtopping * probability_of(check.reliability_index)
    by_form = overtopping * result.form.failure_probability
    per_budget = target.failure_probability / target.budget
    return replace(
        result,
        target=target,
        semi_probabilistic=SemiProbabilistic(
            factor_of_safety=check.factor_of_safety,
            required_factor_of_safety=check.required_factor_of_safety or 0.0,
            reliability_index=index_of(by_rule),
            failure_probability=by_rule,
            meets_standard=bool(check.meets_standard),
        ),
        probabilistic=Probabilistic(
            reliability_index=index_of(by_form),
            failure_probability=by_form,
            meets_standard=by_form <= target.failure_probability,
            influence={name: alpha**2 for name, alpha in result.form.alphas.items()},
        ),
        budgets=tuple(
            BudgetVerdict(
                budget,
                index_of(budget * per_budget / overtopping) if overtopping else -math.inf,
                by_rule <= budget * per_budget,
                by_form <= budget * per_budget,
            )
            for budget in sorted({*_BUDGETS, target.budget})
        ),
        budget_needed=by_form / per_budget,
    )


def _with_sampling(result: CoverAssessment) -> CoverAssessment:
    if math.isinf(result.reliability_index):
        return result
    try:
        sampled = sampled_reliability(result.cover, result.form)
    except CalculationError as error:
        return replace(
            result, warnings=(Notice("not-verified", f"Sampling could not check FORM: {error}"),)
        )
    return replace(result, sampling=sampled, warnings=disagreement(result.form, sampled))


def _with_slip_planes(result: CoverAssessment) -> CoverAssessment:
    from talud.mechanisms.cover.cross_check import cross_check

    check = cross_check(result.cover)
    return replace(result, cross_check=check, warnings=(*result.warnings, *check.warnings))


def _doubts(result: CoverAssessment) -> Iterator[str]:
    yield from cover_doubts(result.cover)
    if result.cover.sand_below:
        yield Notice(
            "sand-under-cover",
            "The formula does not hold with a sand layer under the cover: such a slope slid in a "
            "field test where the formula found it stable. Analyse it with the sand in the "
            "section.",
        )
    yield from (*result.in_force.warnings, *result.proposed.warnings, *result.form.warnings)
    for warning in result.in_force_on_means.warnings:
        if not result.in_force.warnings:
            yield placed("On mean strengths", warning)
    if result.proposed.toe_factor > 1:
        yield Notice(
            "toe-counts-twice",
            "The proposed factors and the model factor were derived without the toe correction, "
            "so with it the toe may count twice.",
        )
    if result.screening.passed and result.probabilistic and not result.probabilistic.meets_standard:
        yield Notice(
            "screening-too-mild",
            "The cover passes the screening, but by FORM it does not meet the standard.",
        )
