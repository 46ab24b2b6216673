"""Uplift, heave and piping."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import partial

from talud.formatting import format_factor, format_index, format_verdict
from talud.mechanisms.piping import Piping
from talud.probability import FragilityCurve
from talud.report.document import Block, Chapter, Document, Headline, Picture, Table
from talud.report.figures.probability import fragility_figure, margins_figure
from talud.report.pages.assessment import FRAGILITY_CAPTION, curve_table
from talud.report.pages.assumed import assumptions_table
from talud.report.pages.inputs import distinct
from talud.report.pages.requirement import (
    INDICES,
    TARGET_METHOD,
    index_row,
    margin,
    meets_or_not,
    result_headline,
    target_headline,
    target_table,
)
from talud.report.pages.slope import influence_picture
from talud.report.pages.values import variables_table, water_level_tables
from talud.studies.piping import PipingAssessment, PipingScenario

_MOST_DRAWN = 4  # scenarios; the tables have all
_METHOD = (
    "The dike fails by piping only if uplift, heave and backward erosion by Sellmeijer's rule all "
    "occur. At design values, a calibrated relation turns each factor of safety into a reliability "
    "index, and the largest of the three holds. The scenarios add up by their probabilities."
)
_FORM = (
    "At each water level FORM gives the reliability of each part, and the three form a parallel "
    "system. The annual probability is the integral of that fragility curve over the distribution "
    "of the annual maximum."
)


def piping_page(result: PipingAssessment, paths: Sequence[Piping] = ()) -> Document:
    """`paths` are the scenarios as they were given."""
    semi = result.semi_probabilistic
    found = result.probabilistic or semi
    named = [(each.name or f"Scenario {i}", each) for i, each in enumerate(result.scenarios, 1)]
    drawn = sorted(named, key=lambda each: -each[1].share)[:_MOST_DRAWN]
    chapters = (
        [Chapter("Annual probability", list(_annual(result, drawn)))]
        if result.probabilistic
        else []
    )
    chapters.append(Chapter("Factors of safety at design values", _checks(result, named, drawn)))
    required = f"{result.governing} requires {format_factor(semi.required_factor_of_safety)}"
    inputs = {name: [_path(path, each)] for (name, each), path in zip(named, paths, strict=False)}
    seeds = {each.sampling.seed for each in result.scenarios if each.sampling}
    return Document(
        subject="Assessment of piping",
        name=result.name,
        verdict=f"For piping, the dike {format_verdict(found.meets_standard)}: "
        f"{margin(found.reliability_index, result.target)}.",
        meets=found.meets_standard,
        headlines=[
            result_headline("Reliability index β", found),
            target_headline(result.target),
            Headline("Factor of safety", format_factor(semi.factor_of_safety), required),
        ],
        summary=[_indices(result), _scenarios(named), assumptions_table(result.assumptions)],
        warnings=result.warnings,
        chapters=chapters,
        inputs=[
            target_table(result.target),
            *water_level_tables(result.water_level, result.design_level),
            *distinct(inputs),
        ],
        method=[
            TARGET_METHOD,
            _METHOD,
            *([_FORM] if result.probabilistic else []),
            *(f"Importance sampling checks FORM, with the seed {seed}." for seed in seeds),
        ],
    )


def _indices(result: PipingAssessment) -> Table:
    parts = {
        "Target": result.target,
        "Calibrated rule": result.semi_probabilistic,
        "Probabilistic": result.probabilistic,
        "Check by sampling": result.verification,
    }
    rows = [index_row(name, it) for name, it in parts.items() if it]
    older = result.older_format
    note = (
        f"The most detailed analysis decides. By the older format, a factor of "
        f"{format_factor(older.factor_of_safety)} {meets_or_not(older.meets_standard)} "
        f"the required {format_factor(older.required_factor_of_safety)}."
    )
    if extra := result.extra_seepage_length:
        note += f" The calibrated rule is met with {extra} m more seepage length."
    return Table("Analyses", INDICES, rows, note=note)


Named = Sequence[tuple[str, PipingScenario]]


def _scenarios(named: Named) -> Table:
    rows = [
        [
            name,
            f"{each.probability:.3g}",
            each.check.governing,
            format_index(each.check.reliability_index),
            format_index(each.reliability.annual.reliability_index) if each.reliability else "",
            f"{each.share:.0%}",
        ]
        for name, each in named
    ]
    header = [
        "Scenario",
        "Probability",
        "Least likely part",
        "β, rule",
        "β, FORM",
        "Share of failures",
    ]
    return Table("Subsoil scenarios", header, rows)


def _annual(result: PipingAssessment, drawn: Named) -> Iterator[Block]:
    (name, worst), load = drawn[0], result.water_level
    assert result.probabilistic
    assert worst.reliability
    assert load
    level, system = worst.reliability.annual.design_level, worst.reliability.curve
    curves = [each.reliability.curve for each in result.scenarios if each.reliability]
    curve = FragilityCurve.mixture(curves, [each.probability for each in result.scenarios])
    if len(curves) > 1:
        others = [(its, each.reliability.curve) for its, each in drawn if each.reliability]
        draw = partial(fragility_figure, curve, load, level, others, name="All scenarios")
        yield Picture("fragility", FRAGILITY_CAPTION, draw)
    parts = list(worst.reliability.parts.items())
    draw = partial(fragility_figure, system, load, level, parts, name="All three parts")
    if len(curves) > 1:
        yield Picture("parts", f"The three parts in {name}, the scenario that adds most.", draw)
    else:
        yield Picture("fragility", FRAGILITY_CAPTION, draw)
    yield influence_picture(result.probabilistic.influence)
    yield curve_table({"β": curve}, [point.level for point in curve.points])


def _checks(result: PipingAssessment, named: Named, drawn: Named) -> list[Block]:
    bars = [
        (
            f"{name}: {part}" if len(named) > 1 else part,
            it.factor_of_safety,
            it.required_factor_of_safety,
        )
        for name, each in drawn
        for part, it in each.check.parts.items()
    ]
    rows = [
        [
            name,
            part,
            f"{it.resistance:.2f}",
            f"{it.load:.2f}",
            format_factor(it.factor_of_safety),
            format_factor(it.required_factor_of_safety),
            format_index(it.reliability_index),
        ]
        for name, each in named
        for part, it in each.check.parts.items()
    ]
    title = f"With the water at {result.design_level:.2f} m"
    caption = "All three parts must occur, so one that holds is enough for its scenario."
    header = ["Scenario", "Part", "Resistance [m]", "Load [m]", "F", "Required", "β"]
    return [
        Picture("checks", caption, partial(margins_figure, title, "Factor of safety", bars)),
        Table("Heads and factors", header, rows),
    ]


def _path(path: Piping, scenario: PipingScenario) -> Table:
    names = [field.name for field in fields(path) if field.name != "name"]
    values = {name: value for name in names if (value := getattr(path, name)) is not None}
    return variables_table("Parameters", values, {"Design value": scenario.check.design_values})
