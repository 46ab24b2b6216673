"""`talud cover`: sliding of the clay cover under overtopping."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from talud.cli.common import kernels
from talud.cli.common.changes import SetOption, project_changes
from talud.cli.common.numbers import number_option
from talud.cli.common.options import (
    LengthOption,
    NormOption,
    chosen_requirement,
    chosen_rule,
    length_doubts,
)
from talud.cli.common.output import print_json, warn
from talud.cli.common.reporting import Reporter
from talud.errors import InputError, at
from talud.notices import Notice, code_of, placed
from talud.standards import Requirement

if TYPE_CHECKING:
    from talud.mechanisms.cover import Cover
    from talud.studies.cover import CoverAssessment
    from talud.studies.project import Project

_MOST_VERIFIED = 200  # cases that are sampled without being asked


class Strengths(StrEnum):
    MEAN = "mean"
    CHARACTERISTIC = "characteristic"


def cover(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A project .toml, or a .csv or .xlsx of cases.")
    ],
    norm: NormOption = None,
    length: LengthOption = None,
    overtopping_probability: Annotated[
        float | None,
        number_option(
            form="probability",
            quantity="overtopping_probability",
            metavar="P",
            help="The annual probability of 1 l/s/m or more.",
        ),
    ] = None,
    budget: Annotated[
        float | None,
        number_option(
            form="probability",
            quantity="budget",
            metavar="SHARE",
            help="The share of the norm, if not 0.04.",
        ),
    ] = None,
    rule: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A calibrated rule, in place of the proposed factors."),
    ] = None,
    strengths: Annotated[
        Strengths | None, typer.Option(help="The strengths to which both sets of factors apply.")
    ] = None,
    toe_correction: Annotated[
        bool, typer.Option("--toe-correction", help="Count the toe, where that is allowed.")
    ] = False,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Add Spencer and Bishop within the cover.")
    ] = False,
    verify: Annotated[
        bool | None,
        typer.Option(help=f"Check FORM by Monte Carlo. Default: up to {_MOST_VERIFIED} cases."),
    ] = None,
    settings: SetOption = None,
    *,
    reporter: Reporter,
) -> None:
    """Sliding of the clay cover on the inner slope, under overtopping."""
    from talud.cli.screens.cover import print_cases, print_cover
    from talud.studies.cover import assess_covers, assumptions_in

    changes: dict[str, Any] = {"toe_correction": True} if toe_correction else {}
    if overtopping_probability is not None:
        changes["overtopping_probability"] = overtopping_probability
    edits = project_changes(settings, file, norm=norm, trajectory_length=length, **changes)
    covers, project, warnings = _read(file, changes, norm, length, edits)
    requirement = _requirement(norm, length, budget, project.requirement if project else None)
    if requirement is None and any(each.overtopping_probability is not None for each in covers):
        text = "The overtopping probability is not used. Give --norm and --length too."
        warnings += (Notice("no-effect", text),)
    proposed = chosen_rule(rule, "cover-sliding")
    if cross_check:
        kernels.prepare()
    with at(file):
        cases = assess_covers(
            covers,
            requirement,
            rule=proposed,
            strengths=strengths.value if strengths else None,
            verify=len(covers) <= _MOST_VERIFIED if verify is None else verify,
            slip_planes=cross_check,
        )
    if project:
        cases = [replace(it, assumptions=assumptions_in(project, it.cover)) for it in cases]
    warnings = tuple(dict.fromkeys([*warnings, *length_doubts(requirement), *_gathered(cases)]))
    warn(warnings)
    uncertainty: Sequence[Any] = ()
    if cross_check:
        from talud.mechanisms.cover.cross_check import model_uncertainty

        uncertainty = model_uncertainty([each.cross_check for each in cases if each.cross_check])
    if reporter.as_json:
        print_json(_document(cases) | {"model_uncertainty": uncertainty, "warnings": warnings})
    elif len(cases) == 1:
        print_cover(cases[0])
    else:
        print_cases(cases, uncertainty)
    if len(cases) == 1:
        reporter.write(replace(cases[0], warnings=warnings), rule=proposed)
    elif reporter.wanted:
        from talud.report.pages.cover import covers_page

        reporter.write(covers_page(cases, proposed, warnings))


def _read(
    file: Path,
    changes: dict[str, Any],
    norm: str | None,
    length: float | None,
    edits: dict[str, object],
) -> tuple[Sequence["Cover"], "Project | None", tuple[str, ...]]:
    if file.suffix.lower() == ".stix":
        raise InputError(f"{file}: a D-Stability file has no cover. Give a .toml or a table.")
    if file.suffix.lower() != ".toml":
        from talud.io.cover_table import read_cover_table

        table = read_cover_table(file, **changes)
        return table.covers, None, table.warnings
    from talud.io.project import read_project
    from talud.studies.cover import cover_of

    project = read_project(file, norm=norm, trajectory_length=length, changes=edits)
    with at(file):
        return [replace(cover_of(project), **changes)], project, project.warnings


def _requirement(
    norm: str | None, length: float | None, budget: float | None, from_file: Requirement | None
) -> Requirement | None:
    if all(each is None for each in (norm, length, budget, from_file)):
        return None
    requirement = chosen_requirement(norm, length, from_file)
    if budget is None:
        return requirement
    with at("--budget"):
        return replace(requirement, budgets={**requirement.budgets, "cover-sliding": budget})


def _gathered(cases: Sequence["CoverAssessment"]) -> Iterator[str]:
    """Each warning once, with the cases that have it."""
    from talud.studies.plausible.project import CODES

    names = defaultdict(list)
    for case in cases:
        for warning in case.warnings:
            if code_of(warning) not in CODES:  # the reader has said those, with their row
                names[warning].append(case.name)
    for warning, its in names.items():
        more = f" and {len(its) - 3} more" if len(its) > 3 else ""
        yield warning if len(cases) == 1 else placed(f"{', '.join(its[:3])}{more}", warning)


def _document(cases: Sequence["CoverAssessment"]) -> dict[str, Any]:
    """A single case also stands at the top, where the other commands have their verdicts."""
    from talud.studies.cover import passing_in_force, shared_assumptions

    shared = ("target", "semi_probabilistic", "probabilistic") if len(cases) == 1 else ()
    return {
        **{key: getattr(cases[0], key) for key in shared},
        "cases": cases,
        "passing_in_force": passing_in_force(cases),
        "assumptions": shared_assumptions(cases),
        "seconds": math.fsum(each.seconds for each in cases),
    }
