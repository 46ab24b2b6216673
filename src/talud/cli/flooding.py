"""`talud flooding`: the probability of flooding, and not only of a first slide."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from talud.cli import kernels
from talud.cli.assumed import print_assumptions
from talud.cli.options import JsonOption, LengthOption, NormOption
from talud.cli.output import print_facts, print_json, print_line, print_table, warn
from talud.cli.projects import (
    CalculationOption,
    DecimationOption,
    DesignLevelOption,
    ProjectArgument,
    ScenarioOption,
    SearchOption,
    WaterLevelsOption,
    WaterSideOption,
    load_project,
)
from talud.cli.reporting import FigureOption, Reporter, ReportOption
from talud.cli.verdict import describe_plane
from talud.errors import at
from talud.formatting import format_index, format_influence, format_probability, format_verdict

if TYPE_CHECKING:
    from talud.mechanisms.flooding import FloodingAtLevel
    from talud.studies.flooding import FloodingAssessment, FloodingScenario

_MOST_ROWS = 4
# Flooding gains nothing worth the name when its β is within this of the first slide's.
_NO_GAIN = 0.1


def flooding(
    context: typer.Context,
    file: ProjectArgument,
    norm: NormOption = None,
    length: LengthOption = None,
    scenario: ScenarioOption = None,
    calculation: CalculationOption = None,
    search: SearchOption = None,
    water_side: WaterSideOption = None,
    water_levels: WaterLevelsOption = None,
    design_level: DesignLevelOption = None,
    decimation_height: DecimationOption = None,
    figure: FigureOption = None,
    report: ReportOption = None,
    as_json: JsonOption = False,
) -> None:
    """The probability that slides bring the crest under water, beside that of a first slide."""
    from talud.studies.flooding import assess_flooding

    reporter = Reporter(context, figure, report)
    project = load_project(
        file,
        norm=norm,
        length=length,
        scenario=scenario,
        calculation=calculation,
        search=search,
        water_side=water_side,
        water_levels=water_levels,
        design_level=design_level,
        decimation_height=decimation_height,
    )
    kernels.prepare()
    with at(file):
        result = assess_flooding(project)
    warn(result.warnings)
    if as_json:
        print_json({"file": str(file), **result.to_dict()})
    else:
        _report(result)
    reporter.write(result)


def _report(result: "FloodingAssessment") -> None:
    margin = result.flooding.reliability_index - result.target.reliability_index
    worst = max(result.scenarios, key=lambda each: each.share)
    print_line(result.name or "Flooding by slides", style="bold")
    print_line(
        f"On flooding, the inner slope {format_verdict(result.meets_standard)}: beta is "
        f"{abs(margin):.2f} {'above' if margin >= 0 else 'below'} the target.",
        style="bold green" if result.meets_standard else "bold red",
    )
    print_table(
        f"Per year, with the water on the {result.water_side}",
        ["", "beta", "probability", ""],
        _modes(result),
    )
    several = f", in '{worst.name}' ({worst.share:.0%} of it)" if len(result.scenarios) > 1 else ""
    header = ["water", "first slide", "successive", "direct", "flooding", "chain"]
    print_table(f"Beta by water level{several}", header, map(_level, _shown(worst)))
    print_facts("What drives it", _drivers(result, worst))
    print_assumptions(result.assumptions, width=80)
    print_line(f"Next: {_advice(result, worst)}")


def _modes(result: "FloodingAssessment") -> Iterator[list[str]]:
    low, high = result.fully_dependent.reliability_index, result.independent.reliability_index
    bounds = f"dependent {format_index(low)}, independent {format_index(high)}"
    for name, mode, note in (
        ("target", result.target, ""),
        ("first slide", result.first_slide, ""),
        ("successive slides", result.successive, bounds),
        ("one direct slide", result.direct, ""),
        ("flooding", result.flooding, "either of the two"),
    ):
        probability = format_probability(mode.failure_probability).partition(" ")[0]
        yield [name, format_index(mode.reliability_index), probability, note]


def _shown(scenario: "FloodingScenario") -> list["FloodingAtLevel"]:
    """The lowest and highest level, and those nearest to the design level."""
    ends = scenario.levels[0], scenario.levels[-1]
    ranked = sorted(
        scenario.levels,
        key=lambda each: (each not in ends, abs(each.water_level - scenario.design_level)),
    )
    return sorted(ranked[:_MOST_ROWS], key=lambda each: each.water_level)


def _level(level: "FloodingAtLevel") -> list[str]:
    indices = level.first_slide, level.successive, level.direct, level.flooding
    count = f"{len(level.slides)} slide{'s' * (len(level.slides) > 1)}"
    return [f"{level.water_level:.2f}", *map(format_index, indices), f"{count}, {level.ending}"]


def _drivers(result: "FloodingAssessment", worst: "FloodingScenario") -> Iterator[tuple[str, str]]:
    level = worst.governing
    yield "Design point", f"water at {worst.design_level:.2f} m, crest at {worst.crest_level:.2f} m"
    if level.direct_slide and level.direct <= level.successive:
        yield "Direct slide", describe_plane(level.direct_slide.critical)
    else:
        entries = ", ".join(f"{slide.entry[0]:.1f}" for slide in level.slides)
        yield "Slides", f"entering at x = {entries}"
    yield "Influence", format_influence(result.flooding.influence)


def _advice(result: "FloodingAssessment", worst: "FloodingScenario") -> str:
    if result.first_slide.meets_standard:
        return "even a first slide meets the standard, so `talud assess` is enough."
    if result.meets_standard:
        return "this rests on the damaged dike, so vary the settings in [flooding]."
    if worst.governing.ending == "unfinished":
        return "the result is an upper bound; the warnings say why."
    if result.flooding.reliability_index - result.first_slide.reliability_index < _NO_GAIN:
        return "the first slide leaves no dike to count on, so design with `talud berm`."
    return "widen the crest, reduce the uncertainty that drives it, or try `talud berm`."
