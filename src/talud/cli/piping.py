"""`talud piping`: uplift, heave and backward erosion."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common.changes import SetOption, project_changes
from talud.cli.common.options import LengthOption, NormOption
from talud.cli.common.output import print_facts, print_json, print_line, print_table, warn
from talud.cli.common.reporting import Reporter
from talud.cli.screens.assumed import print_assumptions
from talud.errors import InputError, at
from talud.formatting import (
    format_factor,
    format_index,
    format_influence,
    format_probability,
    format_verdict,
)

if TYPE_CHECKING:
    from talud.studies.piping import PipingAssessment, PipingScenario


def piping(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A project .toml with [piping].")],
    norm: NormOption = None,
    length: LengthOption = None,
    settings: SetOption = None,
    *,
    reporter: Reporter,
) -> None:
    """Uplift, heave and piping: the check at design values, and the annual probability."""
    from talud.io.project import read_project
    from talud.studies.piping import assess_piping

    if file.suffix.lower() == ".stix":
        raise InputError(f"{file}: a D-Stability file has no seepage path. Give a project .toml.")
    changes = project_changes(settings, file, norm=norm, trajectory_length=length)
    project = read_project(file, norm=norm, trajectory_length=length, changes=changes)
    with at(file):
        result = assess_piping(project)
    warn(result.warnings)
    if reporter.as_json:
        print_json(result)
    else:
        _report(result)
    reporter.write(result, paths=project.piping)


def _report(result: "PipingAssessment") -> None:
    verdict = format_verdict((result.probabilistic or result.semi_probabilistic).meets_standard)
    print_facts(f"Piping{f', {result.name}' if result.name else ''}: {verdict}", _facts(result))
    print_line()
    parts = result.scenarios[0].check.parts
    required = [format_factor(each.required_factor_of_safety) for each in parts.values()]
    print_table(
        f"Factors of safety at the design level of {result.design_level:.2f} m",
        ["scenario", "probability", "damping", *parts, "beta, rule", "beta, FORM", "share"],
        [*map(_row, result.scenarios), ["required", "", "", *required, "", "", ""]],
    )
    print_line()
    print_assumptions(result.assumptions)
    print_line(_advice(result))


def _facts(result: "PipingAssessment") -> Iterator[tuple[str, str]]:
    target, semi, older = result.target, result.semi_probabilistic, result.older_format
    yield "Target", _annual(target.reliability_index, target.failure_probability)
    for label, each in (("Probabilistic", result.probabilistic), ("Calibrated rule", semi)):
        if each:
            found = _annual(each.reliability_index, each.failure_probability)
            yield label, f"{found}: {_meets(each.meets_standard)}"
    yield (
        "Older format",
        f"F {format_factor(older.factor_of_safety)}, required "
        f"{format_factor(older.required_factor_of_safety)}: {_meets(older.meets_standard)}",
    )
    if result.verification:
        yield "Check by sampling", f"beta {format_index(result.verification.reliability_index)}"
    if result.probabilistic:
        yield "Influence", format_influence(result.probabilistic.influence)


def _annual(index: float, probability: float) -> str:
    return f"beta {format_index(index)}, {format_probability(probability)} per year"


def _meets(meets_standard: bool) -> str:
    return "meets" if meets_standard else "does not meet"


def _row(scenario: "PipingScenario") -> list[str]:
    check, found = scenario.check, scenario.reliability
    return [
        scenario.name,
        f"{scenario.probability:.2f}",
        f"{check.damping:.2f}",
        *(format_factor(part.factor_of_safety) for part in check.parts.values()),
        format_index(check.reliability_index),
        format_index(found.annual.reliability_index if found else None),
        f"{scenario.share:.0%}",
    ]


def _advice(result: "PipingAssessment") -> str:
    extra = result.extra_seepage_length
    if extra is None:
        return "Next: try a cut-off wall or a filter. A longer seepage path does not meet the rule."
    if extra:
        return f"Next: the calibrated rule is met with {extra} m more seepage length."
    if result.probabilistic and not result.probabilistic.meets_standard:
        return "Next: try a longer seepage path, or measurements that narrow what drives it."
    return f"All three parts must occur, and {result.governing} is the least likely."
