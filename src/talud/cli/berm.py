"""`talud berm`: the shortest berm that meets the target."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from talud.cli.common import kernels
from talud.cli.common.changes import chosen_changes
from talud.cli.common.numbers import number_option, option_number
from talud.cli.common.options import RuleOption
from talud.cli.common.output import print_facts, print_line, print_table, warn
from talud.cli.common.projects import (
    ProjectArgument,
    ProjectOptions,
)
from talud.cli.common.reporting import Reporter
from talud.cli.screens.assumed import open_keys, print_assumptions, print_verdict
from talud.cli.screens.verdict import describe_plane
from talud.errors import InputError, at
from talud.formatting import format_factor, format_index, format_influence
from talud.ranges import unusual

if TYPE_CHECKING:
    from talud.section import Soil
    from talud.studies.berm.design import BermDesign

_MOST_TRIALS = 7


def berm(
    file: ProjectArgument,
    height: Annotated[
        str | None,
        typer.Option(
            metavar="M",
            help="Above the inner toe, or 'best' for the least soil. Default: 1/3 of the dike.",
        ),
    ] = None,
    slope: Annotated[
        float | None,
        number_option(
            form="slope",
            quantity="berm_slope",
            metavar="1:N",
            help="The berm's own slope. Default: 1:3.",
        ),
    ] = None,
    soil: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="A soil of the file. By default that of the dike's core."
        ),
    ] = None,
    longest: Annotated[float, number_option(metavar="M", help="The longest berm to try.")] = 50.0,
    criterion: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="What counts as failure: first-slide or flooding. Default: as the file says.",
        ),
    ] = None,
    rule: RuleOption = None,
    *,
    options: ProjectOptions,
    reporter: Reporter,
) -> None:
    """The shortest berm with which the inner slope meets its standard."""
    from talud.io.project.spare_soil import spare_soil
    from talud.studies.berm.design import design_berm
    from talud.studies.flooding.criterion import with_criterion

    wanted, changes = _height(height), chosen_changes(options.settings, file)
    project = options.load(file, rule)
    with at("--criterion"):
        project = with_criterion(project, criterion)
    fill: Soil | str | None = soil
    if soil is not None and file.suffix.lower() != ".stix":
        with at("--soil"):
            fill, project = spare_soil(file, soil, project, changes)
    doubts = [] if slope is None else unusual("--slope", slope, "berm_slope", "unusual-option")
    project = replace(project, warnings=(*project.warnings, *doubts))
    kernels.prepare()
    with at(file):
        design = design_berm(project, height=wanted, slope=slope, soil=fill, longest=longest)
    warn(design.warnings)
    key = None if file.suffix.lower() == ".stix" else _as_key(design, soil)
    reporter.print(file, design, lambda it: _print(it, key))
    reporter.write(design)


def _height(text: str | None) -> float | Literal["best"] | None:
    if text is None or text.casefold() == "best":
        return None if text is None else "best"
    try:
        return option_number(text)
    except InputError as error:
        if any(map(str.isdigit, text)):
            raise InputError(f"--height: {error}") from None
        raise InputError(f"--height: '{text}' is no height. Give metres as 1.5, or best.") from None


def _as_key(design: "BermDesign", soil: str | None) -> str | None:
    if not design.berm_length:
        return None
    size = f"length = {design.berm_length:g}, height = {design.height:g}, slope = {design.slope:g}"
    named = f", soil = {json.dumps(soil, ensure_ascii=False)}" if soil else ""
    return f"berm = {{ {size}{named} }}"


def _print(design: "BermDesign", key: str | None) -> None:
    print_line(design.name or "Berm", style="bold")
    print_verdict(_verdict(design), design.meets_standard, design.assumptions)
    print_line()
    title = f"Berm of {design.soil}, {design.height:g} m high, with a slope of 1:{design.slope:g}"
    title += f", water on the {design.water_side}"
    header = ["", "length m", "fill m3/m", "F", "beta", "verdict"]
    print_table(title, header, _berms(design))
    if len(design.trials) > 1:
        print_line()
        header = ["length m", "F", "beta by the rule", f"beta{_of(design)}"]
        print_table("Beta against length", header, _trials(design))
    print_line()
    print_facts("What governs", _facts(design))
    print_assumptions(design.assumptions)
    if key:
        print_line("To build it, put this at the top of the file. Do not draw it in the surface,")
        print_line("where the soil would get its POP on top of the berm's weight.")
        print_line(f"  {key}")
        print_line()
    print_line(f"Next: {_advice(design)}")


def _of(design: "BermDesign") -> str:
    return " of flooding" if design.criterion == "flooding" else ""


def _verdict(design: "BermDesign") -> str:
    index, target = design.reliability_index, design.target.reliability_index
    margin = f"beta{_of(design)} is {index:.2f}, and the target {target:.2f}."
    if design.berm_length is None:
        return f"No berm of up to {design.longest:g} m is enough: at best, {margin}"
    if design.berm_length == 0:
        return f"No berm is needed: {margin}"
    return f"A berm of {design.berm_length:g} m meets the standard: {margin}"


def _berms(design: "BermDesign") -> Iterator[list[str]]:
    berms = {
        f"semi-probabilistic, {design.rule}": design.semi_probabilistic,
        "probabilistic" + _of(design).replace(" of", ", on"): design.probabilistic,
    }
    for name, each in berms.items():
        if each:
            yield [
                name,
                f"{each.length:.1f}",
                f"{each.volume:.1f}",
                format_factor(each.factor_of_safety),
                format_index(each.reliability_index),
                "meets" if each.meets_standard else "not enough",
            ]


def _trials(design: "BermDesign") -> Iterator[list[str]]:
    """If there are too many: the bare dike, those beside the two answers, and those with a β."""
    answers = (design.deciding.length, design.semi_probabilistic.length)
    decisive = {0.0, *answers, *(each - 0.5 for each in answers)}
    ranked = sorted(
        design.trials,
        key=lambda each: (each.length not in decisive, each.reliability_index is None),
    )
    for each in sorted(ranked[:_MOST_TRIALS], key=lambda each: each.length):
        yield [
            f"{each.length:.1f}",
            format_factor(each.factor_of_safety),
            format_index(each.semi_probabilistic_index),
            format_index(each.reliability_index),
        ]


def _facts(design: "BermDesign") -> Iterator[tuple[str, str]]:
    found = design.deciding
    yield "Plane", describe_plane(found.critical)
    if found.influence:
        yield "Influence", format_influence(found.influence)
    if found.ditch_shift:
        yield "Ditch", f"moves {found.ditch_shift:.1f} m; {found.excavated:.1f} m3/m is dug"
    if len(design.heights) > 1:
        volumes = (
            f"{each.height:g} m: "
            + ("not enough" if each.volume is None else f"{each.volume:.0f} m3/m")
            for each in design.heights
        )
        yield "Heights", ", ".join(volumes)


def _advice(design: "BermDesign") -> str:
    found = design.deciding
    if not design.meets_standard:
        if found.comes_up_in_berm:
            return "the plane comes up above the berm, so try a larger --height, or a flatter dike."
        return "try --height best, a heavier --soil or a larger --longest, or another measure."
    if design.cautious_turns_verdict:
        return f"find out, and state, {open_keys(design.assumptions)}: the length hangs on it."
    if design.probabilistic is None:
        return "add what the warning lists; the probabilistic berm is often shorter."
    if design.criterion == "flooding":
        return "this rests on the damaged dike, so check it with `talud flooding --verify`."
    if not found.length:
        return "the other mechanisms, with `talud piping` and `talud cover`."
    if len(design.heights) == 1:
        return "--height best may save soil. Check the berm's own slope and its construction too."
    return "check the berm's own slope, and its stability during construction."
