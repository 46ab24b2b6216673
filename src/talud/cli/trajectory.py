"""`talud trajectory`: every section of a trajectory, assembled to its category."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.assumptions import turning
from talud.cli.common import kernels
from talud.cli.common.changes import SetOption, chosen_changes
from talud.cli.common.exits import CALCULATION_FAILED
from talud.cli.common.output import (
    note,
    print_facts,
    print_json,
    print_line,
    print_table,
    report_error,
    warn,
)
from talud.cli.common.reporting import Reporter
from talud.cli.common.running import (
    BatchOptions,
    running,
)
from talud.cli.screens.assumed import print_assumptions
from talud.formatting import format_probability, format_verdict
from talud.standards import format_norm

if TYPE_CHECKING:
    from talud.studies.trajectory import SectionResult, TrajectoryAssessment

_SHOWN = 5
_COMMANDS = {"inner-slope": "assess", "piping": "piping", "cover-sliding": "cover"}


def trajectory(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A trajectory file (.toml).")],
    criterion: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="What counts as failure of the inner slope: first-slide or flooding. "
            "Default: as each row or file says.",
        ),
    ] = None,
    settings: SetOption = None,
    *,
    batch: BatchOptions,
    reporter: Reporter,
) -> None:
    """Assess a whole trajectory: its category, and the sections that drive it."""
    from talud.io.trajectory import check_results, read_trajectory, write_results
    from talud.io.values.names import fold
    from talud.studies.trajectory import assess_trajectory

    changes = chosen_changes(settings, file)
    read = read_trajectory(file, criterion=criterion, changes=changes)
    if "lower_limit" in map(fold, changes):
        note(
            "lower_limit: a design level of a row or of [profiles] stays, and now belongs to this "
            "norm, so there the river changes. Statistics from a table, or from a project file "
            "with its own norm, keep the river."
        )
    prepare = kernels.prepare if read.calculation_count("inner-slope") else None
    total = read.calculation_count()
    with batch.store() as store:
        if out := batch.out:
            check_results(out, inputs=read.inputs)
        with running("Calculations", total, store) as progress:
            result = assess_trajectory(
                read,
                workers=batch.workers,
                scheduler=batch.scheduler,
                store=store,
                prepare=prepare,
                progress=progress,
            )
        _report_doubts(result)
        if reporter.as_json:
            print_json(result)
        else:
            _report(result)
        if out:  # after the verdict, which a failure here must not cost
            written = write_results(out, result, inputs=read.inputs)
            reporter.wrote(*written)
    reporter.write(result, given=read)
    if not result.complete:
        raise typer.Exit(CALCULATION_FAILED)


def _report_doubts(result: "TrajectoryAssessment") -> None:
    """Those of the sections that matter most come first."""
    from talud.studies.trajectory.overview import group_lines

    warn(line for group in result.warning_groups for line in group_lines(group))
    if any(len(group_lines(group)) < group.texts for group in result.warning_groups):
        note("Warnings of one kind are grouped; --report, --json and --out give all.")
    errors = _by_text(result, lambda each: [each.message] if each.message else [])
    _show("errors", report_error, [*result.errors, *errors])


def _by_text(
    result: "TrajectoryAssessment", texts_of: Callable[["SectionResult"], Sequence[str]]
) -> list[str]:
    """Each text once, behind the sections that have it."""
    owners: dict[str, list[SectionResult]] = {}
    for section in result.sections:
        for text in texts_of(section):
            owners.setdefault(text, []).append(section)
    return [
        f"{first.name} ({first.mechanism}){f' and {len(rest)} more' if rest else ''}: {text}"
        for text, (first, *rest) in owners.items()
    ]


def _show(what: str, show: Callable[[str], None], texts: Sequence[str]) -> None:
    for text in texts[:_SHOWN]:
        show(text)
    if len(texts) > _SHOWN:
        note(f"There are {len(texts) - _SHOWN} more {what}; --json and --out give all.")


def _report(result: "TrajectoryAssessment") -> None:
    from talud.studies.trajectory.within_section import FRACTION

    title = f"{result.name}, {result.length / 1000:g} km: {_headline(result)}"
    print_facts(
        f"{title}. {but}" if (but := turning(result.assumptions)) else title, _facts(result)
    )
    print_table(
        "Mechanisms (no others are counted)",
        ["mechanism", "probability", "share", ""],
        [
            [
                each.name,
                f"{each.failure_probability:.2e}",
                f"{each.share:.0%}",
                "" if each.complete else f"{each.unassessed_length:g} m has no result",
            ]
            for each in sorted(result.mechanisms, key=lambda each: -each.share)
        ],
    )
    driving = [each for each in result.sections if each.share][:_SHOWN]
    if driving:
        header = ["section", "mechanism", "m", "probability", "class", "share", "verdict"]
        print_table("Sections that drive it", header, map(_row, driving))
    # What a = 1 does stands among the facts.
    print_assumptions(
        [
            replace(it, reliability_index=None) if it.key == FRACTION else it
            for it in result.assumptions
        ]
    )
    for step in _next_steps(result, driving):
        print_line(step)


def _headline(result: "TrajectoryAssessment") -> str:
    if result.complete:
        return f"category {result.category}, {format_verdict(bool(result.meets_standard))}"
    known = "" if result.meets_standard is None else f", {format_verdict(result.meets_standard)}"
    return f"INCOMPLETE, at best category {result.best_possible_category}{known}"


def _facts(result: "TrajectoryAssessment") -> Iterator[tuple[str, str]]:
    at_least, at_most = ("", "") if result.complete else ("at least ", "at most ")
    yield "annual probability", at_least + format_probability(result.failure_probability)
    for name, norm in (("lower limit", result.lower_limit), ("signal value", result.signal_value)):
        ratio = result.failure_probability / norm
        if ratio > 1:
            yield name, f"{format_norm(norm)}, exceeded by a factor {at_least}{_rounded(ratio)}"
        else:
            margin = f", a margin of {at_most}a factor {_rounded(1 / ratio)}" if ratio else ""
            yield name, format_norm(norm) + margin
    if (sensitive := result.fully_sensitive_failure_probability) is not None:
        category = f", category {result.fully_sensitive_category}" if result.complete else ""
        yield "with a = 1", f"{at_least}{format_probability(sensitive)}{category}"
    if result.piping_norm == "signal-value":
        yield "piping by its rule", "with the signal value as the norm"
    if (estimate := result.estimated_failure_probability) is not None:
        category = f", as in category {result.estimated_category}" if result.complete else ""
        yield "with the estimates", f"{at_least}{format_probability(estimate)}{category}"
    kinds = Counter(each.verdict or each.status for each in result.sections)
    yield "sections", ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())


def _rounded(factor: float) -> str:
    return f"{factor:.3g}" if not 1000 <= factor < 1e6 else f"{factor:.0f}"


def _row(section: "SectionResult") -> list[str]:
    return [
        section.name,
        section.mechanism,
        f"{section.start:.0f}-{section.end:.0f}",
        f"{section.failure_probability:.2e}",
        section.section_class,
        f"{section.share:.0%}",
        section.verdict or "",
    ]


def _next_steps(
    result: "TrajectoryAssessment", driving: Sequence["SectionResult"]
) -> Iterator[str]:
    from talud.studies.trajectory.calculations import ON_FLOODING

    if not result.complete:
        yield "Next: mend the errors; a section without a result never counts as safe."
    if better := result.improvement:
        which = "section" if better.sections == 1 else f"{better.sections} sections"
        reach = "" if result.complete else "at best "
        yield f"Making the weakest {which} safe gives {reach}category {better.category}."
    if not driving or not result.complete:
        return
    first = driving[0]
    worst = max(
        first.scenarios, key=lambda s: s.weight * (s.failure_probability or 0), default=None
    )
    if first.estimated_reliability_index is not None:
        yield f"Next: refine {first.name}, starting from what `talud convert --estimate` writes."
    elif first.verdict in ("semi-probabilistic", "mixed"):
        yield f"Next: give {first.name} water level statistics, for a probabilistic verdict."
    elif worst and worst.source.lower().endswith(".toml"):
        command = "flooding" if worst.verdict in ON_FLOODING else _COMMANDS[first.mechanism]
        yield f"Next: see what drives {first.name}, with `talud {command} {worst.source}`."
    else:
        yield f"Next: check the input of {first.name} for {first.mechanism}."
