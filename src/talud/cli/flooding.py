"""`talud flooding`: the probability of flooding, and not only of a first slide."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common import kernels
from talud.cli.common.numbers import number_option
from talud.cli.common.output import print_facts, print_line, print_table, warn
from talud.cli.common.projects import (
    ProjectArgument,
    ProjectOptions,
)
from talud.cli.common.reporting import Reporter
from talud.cli.common.running import share_shown
from talud.cli.screens.assumed import print_assumptions
from talud.cli.screens.verdict import describe_plane
from talud.errors import at
from talud.formatting import (
    format_bound,
    format_index,
    format_influence,
    format_probability,
    format_verdict,
)

if TYPE_CHECKING:
    from talud.mechanisms.flooding import FloodingAtLevel, Slide
    from talud.report.pages.requirement import Indexed
    from talud.studies.flooding import FloodingAssessment, FloodingScenario

_MOST_ROWS = 3
# Flooding gains nothing worth the name when its β is within this of the first slide's.
_NO_GAIN = 0.1
_TOO_CLOSE = 0.05


def flooding(
    file: ProjectArgument,
    level: Annotated[
        list[float] | None,
        number_option(metavar="M", help="Show each slide at this water level. May be repeated."),
    ] = None,
    to_the_end: Annotated[
        bool,
        typer.Option("--to-the-end", help="Follow each chain until it floods, however unlikely."),
    ] = False,
    verify: Annotated[
        bool, typer.Option("--verify", help="Check it by sampling whole sequences of slides.")
    ] = False,
    *,
    options: ProjectOptions,
    reporter: Reporter,
) -> None:
    """The probability that slides bring the crest under water, beside that of a first slide."""
    from talud.studies.flooding import assess_flooding

    project = options.load(file)
    kernels.prepare()
    with at(file), share_shown("Verifying") if verify else nullcontext() as progress:
        result = assess_flooding(
            project, levels=level or (), to_the_end=to_the_end, verify=verify, progress=progress
        )
    warn(result.warnings)
    reporter.print(file, result, _report)
    reporter.write(result)


def _report(result: "FloodingAssessment") -> None:
    margin, worst = (
        result.reliability_index - result.target.reliability_index,
        result.deciding.worst,
    )
    print_line(result.name or "Flooding by slides", style="bold")
    print_line(
        f"On flooding, the inner slope {format_verdict(result.meets_standard)}: beta is "
        f"{abs(margin):.2f} {'above' if margin >= 0 else 'below'} the target.",
        style="bold green" if result.meets_standard else "bold red",
    )
    title = f"Per year, with the water on the {result.water_side}; > marks a lower bound"
    print_table(title, ["", "beta", "probability", ""], _modes(result))
    where = ", after survival" if result.updated else ""
    where += ", if not overtopped" if result.overtopped else ""
    where += f", in '{worst.name}' ({worst.share:.0%} of it)" if len(result.scenarios) > 1 else ""
    chosen = [each for each in worst.levels if each.water_level in result.chosen_levels]
    header = ["water", "first slide", "successive", "direct", "flooding", "chain"]
    print_table(f"Beta by water level{where}", header, map(_level, chosen or _shown(worst)))
    if chosen:
        header = ["water", "slide", "entry x", "exit x", "depth", "beta", "with those before", ""]
        print_table("Each slide", header, (row for each in chosen for row in _slides(each)))
    print_facts("What drives it", _drivers(result, worst))
    print_assumptions(result.assumptions, width=80)
    print_line(f"Next: {_advice(result)}")


def _modes(result: "FloodingAssessment") -> Iterator[list[str]]:
    def row(name: str, found: "Indexed", note: str = "") -> list[str]:
        index = format_bound(found.reliability_index, getattr(found, "is_bound", False))
        return [name, index, format_probability(found.failure_probability).partition(" ")[0], note]

    low, high = (
        format_bound(each.reliability_index, each.is_bound)
        for each in (result.fully_dependent, result.independent)
    )
    above, check = result.above_crest, result.verification
    under = format_bound(result.flooding.below_crest_index, result.flooding.is_bound)
    yield row("target", result.target)
    yield row("first slide", result.first_slide)
    yield row("successive slides", result.successive, f"dependent {low}, independent {high}")
    yield row("one direct slide", result.direct)
    yield row("flooding", result.flooding, "either of the two")
    yield row("water above crest", above, f"{above.share:.0%} of flooding; the rest has {under}")
    if wet := result.overtopped:
        yield row("overtopped", wet, f"{wet.share:.0%} of flooding: any slide counts")
    if check:
        agreement = "agrees" if check.agrees else "DISAGREES"
        yield row("by sampling", check, f"{check.samples:,} sequences, {agreement}")
    if updated := result.updated:
        note = f"first slide {format_index(updated.first_slide.reliability_index)}"
        if check:
            note += f", by sampling {format_index(check.updated_reliability_index)}"
        yield row("after survival", updated.flooding, note)


def _shown(scenario: "FloodingScenario") -> list["FloodingAtLevel"]:
    """The lowest and highest level, and that nearest to the design level."""
    ends = scenario.levels[0], scenario.levels[-1]
    ranked = sorted(
        scenario.levels,
        key=lambda each: (each not in ends, abs(each.water_level - scenario.design_level)),
    )
    return sorted(ranked[:_MOST_ROWS], key=lambda each: each.water_level)


def _level(level: "FloodingAtLevel") -> list[str]:
    modes = "first_slide", "successive", "direct", "flooding"
    indices = (format_bound(getattr(level, each), each in level.bounds) for each in modes)
    count = f"{len(level.slides)} slide{'s' * (len(level.slides) > 1)}"
    return [f"{level.water_level:.2f}", *indices, f"{count}, {level.ending}"]


def _slides(level: "FloodingAtLevel") -> Iterator[list[str]]:
    def row(name: str, slide: "Slide") -> list[str]:
        sizes = (f"{each:.1f}" for each in (slide.entry[0], slide.exit[0], slide.depth))
        keys = "reliability_index", "chain_index"
        indices = (format_bound(getattr(slide, key), key in slide.bounds) for key in keys)
        return [f"{level.water_level:.2f}", name, *sizes, *indices, "floods" * slide.floods]

    yield from (row(str(number), each) for number, each in enumerate(level.slides, start=1))
    yield from (row(f"large {n}", each) for n, each in enumerate(level.shortcuts, start=2))
    if level.direct_slide:
        yield row("direct", level.direct_slide)


def _drivers(result: "FloodingAssessment", worst: "FloodingScenario") -> Iterator[tuple[str, str]]:
    level = worst.governing
    yield "Design point", f"water at {worst.design_level:.2f} m, crest at {worst.crest_level:.2f} m"
    if worst.saturated:
        yield "Saturated dike", describe_plane(worst.saturated)
    elif level.direct_slide and level.direct <= level.successive:
        yield "Direct slide", describe_plane(level.direct_slide.critical)
    else:
        entries = ", ".join(f"{slide.entry[0]:.1f}" for slide in level.likeliest_chain)
        yield "Slides", f"entering at x = {entries}"
    yield "Influence", format_influence(result.deciding.flooding.influence, most=2)


def _advice(result: "FloodingAssessment") -> str:
    first, flooding = result.deciding.first_slide, result.deciding.flooding
    if result.verification and not result.verification.agrees:
        return "sampling gives another index, so go by the lower of the two."
    if abs(result.reliability_index - result.target.reliability_index) < _TOO_CLOSE:
        return "the margin is within the error of the method, so this is too close to call."
    if first.meets_standard:
        return "even a first slide meets the standard, so `talud assess` is enough."
    if result.meets_standard:
        return "this rests on the damaged dike, so vary the settings in [flooding]."
    if flooding.is_bound:
        return "the probability is an upper bound; the warnings say why."
    if flooding.reliability_index - first.reliability_index < _NO_GAIN:
        return "the first slide leaves no dike to count on, so design with `talud berm`."
    return "widen the crest, or try `talud berm --criterion flooding`."
