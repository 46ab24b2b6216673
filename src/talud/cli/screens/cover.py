"""What `talud cover` prints: one cover in full, or a table of cases."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from talud.cli.common.output import print_facts, print_line, print_table
from talud.cli.screens.assumed import print_assumptions
from talud.formatting import (
    format_factor,
    format_index,
    format_influence,
    format_probability,
    format_verdict,
)
from talud.mechanisms.cover import CoverCheck
from talud.studies.cover import CoverAssessment, passing_in_force, shared_assumptions

if TYPE_CHECKING:
    from talud.mechanisms.cover.cross_check import ModelUncertainty

_STRENGTHS = {"mean": "mean strengths", "characteristic": "5% strengths"}
_NO_TARGET = "For a target, give --norm, --length and --overtopping-probability."
_MOST_ROWS = 50


def print_cover(case: CoverAssessment) -> None:
    """The verdict, the three checks, what drives the result and what to try."""
    verdict = f": {format_verdict(case.probabilistic.meets_standard)}" if case.probabilistic else ""
    print_facts(f"Cover sliding{f', {case.name}' if case.name else ''}{verdict}", _facts(case))
    print_line()
    print_table("Given overtopping", ["", "", "found", "required", "meets"], _checks(case))
    if case.budgets:
        print_line()
        _print_budgets([case], ["no", "yes"])
    print_line()
    print_assumptions(case.assumptions)
    print_line(_advice(case))


def print_cases(cases: Sequence[CoverAssessment], groups: Sequence["ModelUncertainty"]) -> None:
    """One row for each case. Of a long table, only the weakest."""
    shown, title = cases, f"Cover sliding, {len(cases)} cases"
    if len(cases) > _MOST_ROWS:
        shown = sorted(
            cases, key=lambda each: -(each.probabilistic or each.form).failure_probability
        )
        shown, title = shown[:_MOST_ROWS], f"{title}: the weakest {_MOST_ROWS}; --json has all"
    rows = [_row(each) for each in shown]
    header = [name for name in rows[0] if any(row[name] != "-" for row in rows)]
    print_table(title, header, [[row[name] for name in header] for row in rows])
    first = cases[0]
    beside = ", with the means beside them" * (len(first.checks_in_force) > 1)
    print_line(
        f"In force: {_STRENGTHS[first.in_force.strengths]}{beside}. "
        f"{_label(first.proposed).capitalize()}: {_STRENGTHS[first.proposed.strengths]}. "
        "! does not meet the standard. Beta holds given overtopping."
    )
    counts = (f"{count:,} on {_STRENGTHS[it]}" for it, count in passing_in_force(cases).items())
    print_line(f"Of {len(cases):,} cases, the factors in force pass {', and '.join(counts)}.")
    print_assumptions(shared_assumptions(cases))
    if first.budgets:
        print_line()
        _print_budgets(cases, [str(count) for count in range(len(cases) + 1)])
    else:
        print_line(_NO_TARGET)
    if groups:
        print_line()
        _print_uncertainty(groups)


def _facts(case: CoverAssessment) -> Iterator[tuple[str, str]]:
    if case.probabilistic and case.target:
        yield (
            "Failure probability",
            f"{format_probability(case.probabilistic.failure_probability)} per year",
        )
        yield "Target", f"{format_probability(case.target.failure_probability)} per year"
        yield (
            "Overtopping, 1 l/s/m",
            f"{format_probability(case.cover.overtopping_probability)} per year",
        )
    yield (
        "Screening",
        f"{'passed' if case.screening.passed else 'not passed'}: {case.screening.reason}",
    )
    factors = format_factor(case.unfactored_factor_of_safety)
    if check := case.cross_check:
        factors += f"; Spencer {format_factor(check.spencer)}, Bishop {format_factor(check.bishop)}"
    yield "F without factors", factors
    if case.cover.toe_correction:
        toe = (format_factor(each.toe_factor) for each in (case.in_force, case.proposed))
        yield "Toe correction", "{} in force, {} proposed".format(*toe)
    if math.isfinite(case.reliability_index):
        yield "Influence", format_influence({name: a**2 for name, a in case.form.alphas.items()})


def _checks(case: CoverAssessment) -> Iterator[list[str]]:
    for check in (*case.checks_in_force, case.proposed):
        factors = map(format_factor, (check.factor_of_safety, check.required_factor_of_safety))
        label = f"{_label(check)}, {_STRENGTHS[check.strengths]}"
        yield [label, "F", *factors, _yes(check.meets_standard)]
    target = case.target_given_overtopping
    for label, result in (("FORM", case.form), ("Monte Carlo", case.sampling)):
        if result:
            indices = result.reliability_index, target.reliability_index if target else None
            meets = target.is_met_by(result.reliability_index) if target else None
            yield [label, "beta", *map(format_index, indices), _yes(meets)]


def _advice(case: CoverAssessment) -> str:
    if case.probabilistic is None or case.budget_needed is None:
        return _NO_TARGET
    if case.target_given_overtopping and case.target_given_overtopping.failure_probability == 1:
        return "Overtopping itself is rare enough, so any cover meets the standard."
    if case.probabilistic.meets_standard:
        return "This holds for clay on clay. With sand under the cover, the formula does not."
    budget = f"a budget of {case.budget_needed:.2g}, " if case.budget_needed <= 0.3 else ""
    return f"Next: try {budget}a flatter slope, a higher crest, or tests that narrow the strength."


def _row(case: CoverAssessment) -> dict[str, str]:
    annual, target, check = case.probabilistic, case.target_given_overtopping, case.cross_check
    return {
        "case": case.name,
        "screening": "passed" if case.screening.passed else "",
        "F": format_factor(case.unfactored_factor_of_safety),
        "Spencer": format_factor(check.spencer if check else None),
        "Bishop": format_factor(check.bishop if check else None),
        **{
            label: _marked(format_factor(each.factor_of_safety), each.meets_standard)
            for label, each in (
                *zip(("in force", "on means"), case.checks_in_force, strict=False),
                (_label(case.proposed), case.proposed),
            )
        },
        "beta": _marked(
            format_index(case.reliability_index), annual.meets_standard if annual else None
        ),
        "sampled": format_index(case.sampling.reliability_index if case.sampling else None),
        "target": format_index(target.reliability_index if target else None),
        "per year": f"{annual.failure_probability:.1e}" if annual else "-",
    }


def _print_budgets(cases: Sequence[CoverAssessment], counts: Sequence[str]) -> None:
    """`counts` says how to write the number of cases that meet the standard."""
    columns = list(zip(*(case.budgets for case in cases), strict=True))
    proposed = [counts[sum(each.proposed_meets_standard for each in column)] for column in columns]
    by_form = [counts[sum(each.form_meets_standard for each in column)] for column in columns]
    in_force = [
        [f"in force, {_STRENGTHS[strengths]}", *[counts[count]] * len(columns)]
        for strengths, count in passing_in_force(cases).items()
        if len(cases) > 1  # one cover has them among its checks
    ]
    print_table(
        "Meets the standard, by budget",
        ["", *(f"{column[0].budget:g}" for column in columns)],
        [
            *in_force,
            [_label(cases[0].proposed), *proposed],
            ["FORM", *by_form],
        ],
    )


def _print_uncertainty(groups: Sequence["ModelUncertainty"]) -> None:
    print_table(
        "The formula over Spencer",
        ["", "cases", "least squares", "scatter", "mean ratio", "std of ratio"],
        [
            [
                "all" if math.isinf(each.below) else f"F under {each.below:g}",
                str(each.cases),
                *map(format_factor, (each.mean, each.std, each.ratio_mean, each.ratio_std)),
            ]
            for each in groups
        ],
    )


def _label(check: CoverCheck) -> str:
    return {"cover-in-force": "in force", "cover-proposed": "proposed"}.get(check.rule, check.rule)


def _yes(meets: bool | None) -> str:
    return "-" if meets is None else "yes" if meets else "no"


def _marked(number: str, meets: bool | None) -> str:
    return f"{number} !" if meets is False else number
