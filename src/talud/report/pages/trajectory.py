"""A whole trajectory."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from talud.formatting import format_factor, format_index, format_probability, format_verdict
from talud.notices import code_of
from talud.report.document import Block, Chapter, Document, Headline, Picture, Table
from talud.report.figures.probability import shares_figure
from talud.report.figures.trajectory import classes_figure
from talud.report.pages.assumed import assumptions_table, caveat
from talud.report.pages.values import number, yes_or_no
from talud.report.pages.within_section import (
    correlation_lengths,
    fully_sensitive_headline,
    length_effects,
)
from talud.standards import format_norm
from talud.studies.trajectory import SectionResult, Trajectory, TrajectoryAssessment
from talud.studies.trajectory.overview import group_lines, section_warnings

_LISTED = 15  # sections
_METHOD = (
    "The scenarios of a cross-section add up by their weights, and the length effect turns that "
    "into the probability of its section. The sections of a mechanism are independent, unless the "
    "mechanism has a length effect of its own. Mechanisms are independent, but of those marked as "
    "correlated only the largest counts. A section without a result never counts as safe."
)
_CAUTIOUS = "A cautious β is that of the whole trajectory, with that choice in every section."
_CLASSES = (
    "A section has class +III, +II, +I or 0 up to a thousandth, a hundredth, a tenth and the whole "
    "of the signal value; -I up to the lower limit; -II up to ten times that; and -III above. The "
    "trajectory has category A+ up to a thirtieth of the signal value, A up to the signal value, B "
    "up to the lower limit, C up to thirty times that, and D above."
)


def trajectory_page(result: TrajectoryAssessment, given: Trajectory | None = None) -> Document:
    bound = "" if result.complete else "at least "
    driving = [each for each in result.sections if each.share][:_LISTED]
    return Document(
        subject=f"Assessment of a trajectory of {result.length / 1000:g} km",
        name=result.name,
        verdict=_verdict(result),
        meets=result.meets_standard,
        caveat=caveat(result.assumptions),
        headlines=[
            Headline(
                "Category" if result.complete else "At best, category",
                result.category or result.best_possible_category,
            ),
            Headline(
                "Failure probability",
                f"{bound}{format_probability(result.failure_probability)}",
                "per year",
            ),
            *fully_sensitive_headline(result),
            Headline(
                "Lower limit",
                format_norm(result.lower_limit),
                f"signal value {format_norm(result.signal_value)}",
            ),
        ],
        summary=[_mechanisms(result), *_estimates(result), *_assumptions(result)],
        warnings=[
            *result.errors,
            *_messages(result),
            *(line for group in result.warning_groups for line in group_lines(group)),
        ],
        chapters=[Chapter("Along the trajectory", list(_along(result, driving)))],
        inputs=list(_inputs(result, given)),
        method=[
            _METHOD,
            _CLASSES,
            "The rule and the seeds are those of the input files: by default wbi2017 and 0.",
        ],
    )


def _verdict(result: TrajectoryAssessment) -> str:
    if result.complete:
        meets = format_verdict(bool(result.meets_standard))
        return f"The trajectory {meets}: category {result.category}."
    if result.meets_standard is None:
        return "The assessment is incomplete, so there is no verdict."
    return (
        f"The assessment is incomplete, but the trajectory {format_verdict(result.meets_standard)}."
    )


def _messages(result: TrajectoryAssessment) -> Iterator[str]:
    """Each message once, behind the sections that have it."""
    owners: dict[str, list[str]] = {}
    for section in result.sections:
        if section.message:
            owners.setdefault(section.message, []).append(_name(section))
    for text, names in owners.items():
        more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
        yield f"{', '.join(names[:3])}{more}: {text}"


def _name(section: SectionResult) -> str:
    return f"{section.name} ({section.mechanism})"


def _assumptions(result: TrajectoryAssessment) -> list[Table]:
    """All mechanisms together have many, so those that were not weighed are folded."""
    weighed = [each for each in result.assumptions if each.reliability_index is not None]
    others = assumptions_table([each for each in result.assumptions if each not in weighed])
    title = f"{len(others.rows)} {'other ' * bool(weighed)}assumptions"
    return [assumptions_table(weighed, _CAUTIOUS), replace(others, title=title, folded=True)]


def _estimates(result: TrajectoryAssessment) -> list[Table]:
    rows = [
        [each.name, format_index(each.reliability_index), format_index(index)]
        for each in sorted(result.sections, key=lambda each: each.start)
        if (index := each.estimated_reliability_index) is not None
    ]
    note = (
        f"With these the trajectory would have {'' if result.complete else 'at least '}"
        f"{format_probability(result.estimated_failure_probability)} per year. They rest on "
        "assumed input, so the semi-probabilistic check decides."
    )
    header = ["Section", "β, rule", "β, estimate"]
    title, folded = "Estimates of the inner slope", len(rows) > _LISTED
    return [Table(title, header, rows, note=note, folded=folded)] if rows else []


def _mechanisms(result: TrajectoryAssessment) -> Table:
    sensitive = result.fully_sensitive_failure_probability is not None
    rows = [
        [
            each.name,
            format_probability(each.failure_probability),
            *[format_probability(each.fully_sensitive_failure_probability)] * sensitive,
            f"{each.share:.0%}",
            "" if each.complete else f"{each.unassessed_length:.0f}",
        ]
        for each in sorted(result.mechanisms, key=lambda each: -each.share)
    ]
    note = "No other mechanisms are counted."
    if better := result.improvement:
        which = "section" if better.sections == 1 else f"{better.sections:,} sections"
        reach = "" if result.complete else "at best "
        note += f" Making the weakest {which} safe gives {reach}category {better.category}."
    header = [
        "Mechanism",
        "Probability per year",
        *["With a = 1"] * sensitive,
        "Share",
        "Without a result [m]",
    ]
    return Table("Mechanisms", header, rows, note=note)


def _along(result: TrajectoryAssessment, driving: Sequence[SectionResult]) -> Iterator[Block]:
    caption = (
        "Above: the class of each section. Below: its annual probability, for the four mechanisms "
        "that add most. Probabilities under a millionth of the signal value lie at the lower edge."
    )
    yield Picture("classes", caption, partial(classes_figure, result))
    if shares := [(_name(each), each.share) for each in result.sections if each.share]:
        draw = partial(
            shares_figure, "The sections that drive it", "Share of the probability", shares
        )
        yield Picture("shares", "Each section's part in the probability of the trajectory.", draw)
    if len(result.sections) > 2 * _LISTED:
        yield _sections("The sections that add most", driving)
    in_order = sorted(result.sections, key=lambda each: (each.mechanism, each.start))
    yield _sections(f"All {len(in_order):,} sections", in_order)
    yield from length_effects(in_order)
    rows = [
        [
            each.name,
            each.mechanism,
            format_index(each.reliability_index),
            it.cautious_choice or "",
            format_index(it.reliability_index),
        ]
        for each in in_order
        for it in each.assumptions
        if it.reliability_index is not None
    ]
    header = ["Section", "Mechanism", "β", "Cautious choice", "Cautious β"]
    yield Table("Cross-sections under a cautious choice", header, rows, folded=len(rows) > _LISTED)
    if any(len(group_lines(group)) < group.texts for group in result.warning_groups):
        rows = sorted([code_of(it), it] for it in (*result.warnings, *section_warnings(result)))
        yield Table(f"All {len(rows):,} warnings", ["Code", "Warning"], rows, folded=True)


def _sections(title: str, sections: Sequence[SectionResult]) -> Table:
    rows = [
        [
            each.name,
            each.mechanism,
            f"{each.start:.0f}",
            f"{each.end:.0f}",
            "" if each.reliability_index is None else format_index(each.reliability_index),
            "" if each.length_effect is None else f"{each.length_effect:.2f}",
            "" if each.failure_probability is None else f"{each.failure_probability:.2e}",
            each.section_class,
            each.verdict or each.status,
        ]
        for each in sections
    ]
    header = [
        "Section",
        "Mechanism",
        "From [m]",
        "To [m]",
        "β",
        "N",
        "Per year",
        "Class",
        "Analysis",
    ]
    note = "β is that of the cross-section, and N the length effect within the section."
    return Table(title, header, rows, note=note, folded=len(rows) > 2 * _LISTED)


def _inputs(result: TrajectoryAssessment, given: Trajectory | None) -> Iterator[Block]:
    rows = [
        ["Signal value", format_norm(result.signal_value), "per year"],
        ["Lower limit", format_norm(result.lower_limit), "per year"],
        ["Start", f"{result.start:.0f}", "m"],
        ["Length", f"{result.length:.0f}", "m"],
    ]
    if any(each.name == "piping" for each in result.mechanisms):
        rows.append(["Norm in the rule for piping", result.piping_norm.replace("-", " "), "–"])
    if given:
        formula = "1 + a L/b" if given.form == "sum" else "max(1, a L/b)"
        rows.append(["Length effect within a section", formula, "–"])
    yield Table("Trajectory", ["Quantity", "Value", "Unit"], rows)
    rows = [
        [
            each.name,
            *(
                (number(it.sensitive_fraction), number(it.independent_length))
                if (it := each.within_section)
                else ("", "")
            ),
            "" if each.length_effect is None else number(each.length_effect),
            yes_or_no(each.correlated),
        ]
        for each in (given.mechanisms if given else ())
    ]
    yield Table(
        "Mechanisms", ["Mechanism", "a [–]", "b [m]", "Length effect [–]", "Correlated"], rows
    )
    yield from [correlation_lengths(given)] if given else []
    rows = [
        [
            section.name,
            section.mechanism,
            each.source,
            number(each.weight, 3),
            "" if each.factor_of_safety is None else format_factor(each.factor_of_safety),
            "" if each.failure_probability is None else f"{each.failure_probability:.2e}",
        ]
        for section in sorted(result.sections, key=lambda each: (each.mechanism, each.start))
        for each in section.scenarios
    ]
    header = ["Section", "Mechanism", "Source", "Weight", "F", "Per year"]
    note = (
        "Soils and geometry are in the files under Origin. A cross-section's own report lists them."
    )
    yield Table("Cross-sections", header, rows, note=note, folded=len(rows) > 2 * _LISTED)
