"""The options that several commands share, and their meaning."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from talud.cli.common.numbers import number_option
from talud.errors import InputError, at
from talud.notices import Notice
from talud.ranges import unusual
from talud.standards import (
    COVER_RULE_PROPOSED,
    RULES,
    Requirement,
    SafetyRule,
    parse_norm,
    safety_rule,
)

JsonOption = Annotated[
    bool, typer.Option("--json", help="Write one JSON document to standard output.")
]
NormOption = Annotated[
    str | None,
    typer.Option("--norm", metavar="NORM", help="The norm of the trajectory, such as 1/3000."),
]
LengthOption = Annotated[
    float | None,
    number_option("--length", metavar="METRES", help="The length of the trajectory."),
]
RuleOption = Annotated[
    str | None,
    typer.Option(
        "--rule",
        metavar="RULE",
        help=f"{', '.join(RULES)} (the first is the default), or the file of a calibrated rule.",
    ),
]


def chosen_requirement(
    norm: str | None, length: float | None, from_file: Requirement | None = None
) -> Requirement:
    """The requirement of `--norm` and `--length`. Each overrides the one in a file."""
    changes: dict[str, Any] = {}
    if norm is not None:
        with at("--norm"):
            changes["norm"] = parse_norm(norm)
    if length is not None:
        changes["trajectory_length"] = length
    if from_file is None and len(changes) < 2:
        raise InputError(
            "Give both the norm and the length of the trajectory, "
            "such as --norm 1/3000 --length 24500."
        )
    with at("--length"):
        return replace(from_file, **changes) if from_file else Requirement(**changes)


def length_doubts(requirement: Requirement | None) -> list[Notice]:
    """For a command without a project, which would get this warning by itself."""
    if requirement is None:
        return []
    return unusual("trajectory_length", requirement.trajectory_length, "trajectory_length")


def chosen_rule(rule: str | None, mechanism: str = "inner-slope") -> SafetyRule:
    """The rule of `--rule`, by name or from a file; without it, the mechanism's default."""
    if rule is None:
        return COVER_RULE_PROPOSED if mechanism == "cover-sliding" else safety_rule()
    with at("--rule"):
        chosen = _named_or_read(rule)
        chosen.require_mechanism(mechanism)
    return chosen


def _named_or_read(rule: str) -> SafetyRule:
    path = Path(rule)
    if rule.casefold() in RULES or not (path.suffix or path.parent.name):
        return safety_rule(rule)
    from talud.io.calibration.rule_file import read_rule

    return read_rule(path)
