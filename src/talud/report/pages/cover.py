"""Cover sliding: one cover in full, or a table of cases."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import cast

from talud.formatting import format_factor, format_index, format_verdict
from talud.mechanisms.cover import Cover, CoverCheck
from talud.report.document import Block, Chapter, Document, Headline, Picture, Table, facts
from talud.report.figures.cover import cover_figure, covers_figure
from talud.report.figures.probability import margins_figure
from talud.report.figures.slope import plane_figure
from talud.report.pages.assumed import assumptions_table
from talud.report.pages.requirement import (
    TARGET_METHOD,
    meets_or_not,
    result_headline,
    rule_table,
    target_headline,
    target_table,
)
from talud.report.pages.slope import influence_picture
from talud.report.pages.values import (
    distribution_name,
    number,
    settings_table,
    variables_table,
    words,
    yes_or_no,
)
from talud.report.units import NONE, unit_of
from talud.section.values import distribution_of, mean_of
from talud.standards import COVER_RULE_IN_FORCE, SafetyRule
from talud.studies.cover import CoverAssessment, Strengths, passing_in_force, shared_assumptions

_MOST_ROWS = 2000
_VARIABLES = ("thickness", "cohesion", "unit_weight", "model_factor")
_STRENGTHS = (
    "Characteristic strengths are the 5% quantiles. Whether the factors in force are strict or "
    "mild hangs on the strengths that they are applied to."
)
_METHOD = (
    "The cover is a saturated layer on an endless slope, with flow parallel to it: the formula of "
    "Edelman and Joustra (COV 2.1.2). FORM gives its probability of sliding given overtopping. "
    "Times the annual probability of 1 l/s/m, that is the annual failure probability."
)


def cover_page(case: CoverAssessment, rule: SafetyRule | None = None) -> Document:
    """`rule` is the one that stood beside the rule in force."""
    annual, cover, factor = case.probabilistic, case.cover, case.unfactored_factor_of_safety
    given = f"Given overtopping, β is {format_index(case.reliability_index)}. No target is given."
    variables = variables_table(
        "Variables",
        cover.variables(),
        {"Design point": case.form.design_point},
        note="The variable friction is the tangent of the friction angle.",
    )
    return Document(
        subject="Sliding of the cover",
        name=case.name,
        verdict=f"The cover {format_verdict(annual.meets_standard)}." if annual else given,
        meets=annual.meets_standard if annual else None,
        headlines=[
            *([result_headline("Reliability index β", annual)] if annual else []),
            *([target_headline(case.target)] if case.target else []),
            Headline("Factor of safety", format_factor(factor), "without partial factors"),
        ],
        summary=[_checks(case), *_budgets(case), assumptions_table(case.assumptions)],
        warnings=case.warnings,
        chapters=[Chapter("The cover, given overtopping", list(_pictures(case)))],
        inputs=[
            *([target_table(case.target)] if case.target else []),
            settings_table("Cover", cover, skip={"name", *_VARIABLES}),
            variables,
        ],
        method=list(_method(case, rule)),
    )


def covers_page(
    cases: Sequence[CoverAssessment], rule: SafetyRule, warnings: Sequence[str]
) -> Document:
    first, shown, note = cases[0], cases, "β and its target hold given overtopping."
    if len(cases) > _MOST_ROWS:
        shown = sorted(
            cases, key=lambda each: -(each.probabilistic or each.form).failure_probability
        )
        shown, note = shown[:_MOST_ROWS], f"{note} These are the weakest {_MOST_ROWS:,} cases."
    judged = [each.probabilistic.meets_standard for each in cases if each.probabilistic]
    lowest = format_index(min(each.reliability_index for each in cases))
    header = [
        "Case",
        "F",
        *("F, in force", "F, in force on means")[: len(first.checks_in_force)],
        "F, rule",
        "F, Spencer",
        "β",
        "Target",
        "Per year",
        "Verdict",
    ]
    caption = "Each case, by its factor of safety and its reliability index."
    blocks: list[Block] = [Picture("cases", caption, partial(covers_figure, cases))]
    blocks.append(Table("Results", header, [_row(each) for each in shown], note=note))
    return Document(
        subject="Sliding of the cover",
        name=f"{len(cases):,} cases",
        verdict=f"{sum(judged):,} of {len(cases):,} cases meet the standard."
        if judged
        else f"Given overtopping, the lowest β is {lowest}. No target is given.",
        meets=all(judged) if judged else None,
        summary=[_passing(cases), assumptions_table(shared_assumptions(cases))],
        warnings=warnings,
        chapters=[Chapter("Cases", blocks)],
        inputs=[*([target_table(first.target)] if first.target else []), *_case_inputs(shown)],
        method=list(_method(first, rule)),
    )


def _passing(cases: Sequence[CoverAssessment]) -> Table:
    rows = [
        [strengths, f"{count:,} of {len(cases):,}"]
        for strengths, count in passing_in_force(cases).items()
    ]
    return Table("The factors in force", ["Strengths", "Cases that pass"], rows, note=_STRENGTHS)


def _label(check: CoverCheck) -> str:
    return f"{check.rule}, {check.strengths} strengths"


def _checks(case: CoverAssessment) -> Table:
    rows = [
        [
            f"F by {_label(each)}",
            format_factor(each.factor_of_safety),
            format_factor(each.required_factor_of_safety),
            meets_or_not(each.meets_standard),
        ]
        for each in (*case.checks_in_force, case.proposed)
    ]
    target = case.target_given_overtopping
    for name, each in (("β by FORM", case.form), ("β by Monte Carlo", case.sampling)):
        if each:
            needed = format_index(target.reliability_index if target else None)
            meets = meets_or_not(target.is_met_by(each.reliability_index) if target else None)
            rows.append([name, format_index(each.reliability_index), needed, meets])
    passed = "passed" if case.screening.passed else "not passed"
    note = f"The screening is {passed}: {case.screening.reason}."
    note += " FORM decides." if target else ""
    return Table("Given overtopping", ["Check", "Found", "Required", "Verdict"], rows, note=note)


def _budgets(case: CoverAssessment) -> list[Table]:
    rows = [
        [case.proposed.rule, *(yes_or_no(each.proposed_meets_standard) for each in case.budgets)],
        ["FORM", *(yes_or_no(each.form_meets_standard) for each in case.budgets)],
    ]
    header = ["Budget", *(f"{each.budget:g}" for each in case.budgets)]
    return [Table("Meets the standard, by budget", header, rows)] if case.budgets else []


def _pictures(case: CoverAssessment) -> Iterator[Block]:
    title = f"F = {format_factor(case.unfactored_factor_of_safety)} without partial factors"
    yield Picture("cover", "The cover on its slope.", partial(cover_figure, case.cover, title))
    rows = [
        (_label(each), each.factor_of_safety, each.required_factor_of_safety)
        for each in (*case.checks_in_force, case.proposed)
    ]
    draw = partial(margins_figure, "The checks with partial factors", "Factor of safety", rows)
    yield Picture("checks", "Each factor of safety, against what its rule requires.", draw)
    if math.isfinite(case.reliability_index):
        yield influence_picture({name: alpha**2 for name, alpha in case.form.alphas.items()})
    for plane in case.cross_check.planes if case.cross_check else ():
        title = f"{plane.method.label}, F = {format_factor(plane.factor_of_safety)}"
        caption = "The critical plane within the cover, at mean values."
        yield Picture(plane.method.value, caption, partial(plane_figure, plane, title))


def _method(case: CoverAssessment, rule: SafetyRule | None) -> Iterator[Block]:
    yield _METHOD
    yield from [TARGET_METHOD] if case.target else []
    if case.sampling:
        yield f"Monte Carlo checks FORM, with the seed {case.sampling.seed}."
    for each, check in ((COVER_RULE_IN_FORCE, case.in_force), (rule, case.proposed)):
        if each:
            yield rule_table(replace(each, strengths=cast(Strengths, check.strengths)))


def _row(case: CoverAssessment) -> list[str]:
    annual, target = case.probabilistic, case.target_given_overtopping
    return [
        case.name,
        format_factor(case.unfactored_factor_of_safety),
        *(format_factor(each.factor_of_safety) for each in (*case.checks_in_force, case.proposed)),
        format_factor(case.cross_check.spencer) if case.cross_check else "",
        format_index(case.reliability_index),
        format_index(target.reliability_index) if target else "",
        f"{annual.failure_probability:.1e}" if annual else "",
        meets_or_not(annual.meets_standard if annual else None),
    ]


def _case_inputs(cases: Sequence[CoverAssessment]) -> Iterator[Table]:
    """What all cases have in common stands once."""
    names = [field.name for field in fields(Cover) if field.name != "name"]
    columns = {name: [_cell(case.cover, name) for case in cases] for name in names}
    varying = [name for name in names if len(set(columns[name])) > 1]
    common = [(_heading(name), columns[name][0]) for name in names if name not in varying]
    yield facts("All cases", [pair for pair in common if pair[1]])
    rows = [[case.name, *(columns[name][i] for name in varying)] for i, case in enumerate(cases)]
    note = "Mean ± standard deviation; normal unless said."
    yield Table("Each case", ["Case", *map(_heading, varying)], rows, note=note, folded=True)


def _heading(name: str) -> str:
    return f"{words(name).capitalize()} [{unit_of(name) or NONE}]"


def _cell(cover: Cover, name: str) -> str:
    value = getattr(cover, name)
    if value is None or isinstance(value, bool):
        return yes_or_no(value)
    variables = cover.variables() if name in (*_VARIABLES, "friction_angle") else {}
    spread = distribution_of(variables.get(name, value))
    if spread is None:
        tangent = variables["friction"].std if name == "friction_angle" else 0
        return number(mean_of(value)) + (f" (tangent ± {number(tangent, 2)})" if tangent else "")
    kind = "" if spread.kind == "normal" else f" {distribution_name(spread)}"
    return f"{number(spread.mean)} ± {number(spread.std, 2)}{kind}"
