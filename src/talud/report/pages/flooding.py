"""Flooding by slides."""

from collections.abc import Iterator
from functools import partial

from talud.formatting import format_index, format_verdict
from talud.mechanisms.flooding import FloodingAtLevel
from talud.report.document import Block, Chapter, Document, Picture, Slider, Table
from talud.report.figures.flooding import chain_figure, slide_figure, slide_letter
from talud.report.figures.probability import fragility_figure, marked_curve_figure
from talud.report.figures.soils import Looks
from talud.report.pages import slope
from talud.report.pages.assessment import FRAGILITY_CAPTION
from talud.report.pages.assumed import assumptions_table
from talud.report.pages.inputs import probabilistic_inputs, project_looks
from talud.report.pages.requirement import (
    INDICES,
    TARGET_METHOD,
    Indexed,
    index_row,
    margin,
    result_headline,
    target_headline,
    target_table,
)
from talud.report.pages.values import settings_table, yes_or_no
from talud.studies.flooding import FloodingAssessment, FloodingScenario

_METHOD = (
    "The dike floods when slides bring its crest under water (RET). That takes one direct slide, "
    "or successive ones, each sought in the profile that the one before has left. Sampling gives "
    "the reliability of each slide at each water level, and a chain is a parallel system. The "
    "annual probability is the integral of each fragility curve over the annual maximum water "
    "level."
)


def flooding_page(result: FloodingAssessment) -> Document:
    project, found = result.project, result.flooding
    worst = max(result.scenarios, key=lambda each: each.share)
    chain = list(_slides(worst, project_looks(project)))
    if len(result.scenarios) > 1:
        chain.insert(0, f"In the scenario that adds most: {worst.name}, with {worst.share:.0%}.")
    governing = [each.governing.slides[0].critical for each in result.scenarios]
    return Document(
        subject="Flooding by slides of the inner slope",
        name=result.name,
        verdict=f"On flooding, the inner slope {format_verdict(result.meets_standard)}: "
        f"{margin(found.reliability_index, result.target)}.",
        meets=result.meets_standard,
        headlines=[
            result_headline("β of flooding", found),
            target_headline(result.target),
            result_headline("β of a first slide", result.first_slide),
        ],
        summary=[_modes(result), *_scenarios(result), assumptions_table(result.assumptions)],
        warnings=result.warnings,
        chapters=[Chapter("Slides", chain), Chapter("Annual probability", _annual(result, worst))],
        inputs=[
            target_table(result.target),
            settings_table("Damage by a slide", result.settings),
            *probabilistic_inputs(project, governing),
        ],
        method=[
            TARGET_METHOD,
            *dict.fromkeys(slope.METHODS[each.method] for each in governing),
            _METHOD,
            *([] if result.settings.subsidence else ["A mass sinks by half the dike's height."]),
            f"Searches use the seed {result.seed}.",
        ],
    )


def _modes(result: FloodingAssessment) -> Table:
    modes: dict[str, Indexed] = {
        "Target": result.target,
        "First slide": result.first_slide,
        "Successive slides": result.successive,
        "Successive, if fully dependent": result.fully_dependent,
        "Successive, if independent": result.independent,
        "One direct slide": result.direct,
        "Flooding, by either": result.flooding,
    }
    judged = (result.first_slide, result.flooding)
    rows = [index_row(name, each, judged=each in judged) for name, each in modes.items()]
    return Table("Ways to fail", INDICES, rows, note="Flooding decides.")


def _scenarios(result: FloodingAssessment) -> list[Table]:
    rows = [
        [it.name, f"{it.probability:.3g}", format_index(it.reliability_index), f"{it.share:.0%}"]
        for it in result.scenarios
    ]
    header = ["Scenario", "Probability", "β of flooding", "Share of floods"]
    return [Table("Subsoil scenarios", header, rows)] if len(rows) > 1 else []


def _slides(scenario: FloodingScenario, looks: Looks) -> Iterator[Block]:
    level = scenario.governing
    title = f"Slides with the water at {level.water_level:.2f} m"
    caption = "The most likely slides over the intact dike, at the level nearest the design point."
    yield Picture("slides", caption, partial(chain_figure, [level], title, looks))
    named = {f"Slide {slide_letter(i)}": each for i, each in enumerate(level.slides)}
    every = named | ({"One direct slide": level.direct_slide} if level.direct_slide else {})
    rows = [
        [
            name,
            format_index(it.reliability_index),
            slope.describe_plane(it.critical),
            yes_or_no(it.floods),
        ]
        for name, it in every.items()
    ]
    note = "Each β is that of the slide alone, in the profile that it starts from."
    yield Table(title, ["Slide", "β", "Plane", "Floods"], rows, note=note)
    for name, slide in list(named.items())[1:]:
        title = f"{name}, β = {format_index(slide.reliability_index)}"
        caption = f"{name}, in the profile that the slides before it have left."
        draw = partial(slide_figure, level, slide, title, looks)
        yield Picture(name.lower().replace(" ", "-"), caption, draw)


def _annual(result: FloodingAssessment, worst: FloodingScenario) -> list[Block]:
    load, levels = result.project.water_level, worst.levels
    assert load is not None
    others = [
        ("First slide", result.first_slide.curve),
        ("Successive slides", result.successive.curve),
        ("One direct slide", result.direct.curve),
    ]
    curves = partial(
        fragility_figure, result.flooding.curve, load, worst.design_level, others, name="Flooding"
    )
    slider = Slider(
        label="Water level",
        stops=[_stop(each) for each in levels],
        start=levels.index(worst.governing),
        caption="The slides at each computed level, over the fragility curve of flooding.",
        draws=[
            partial(
                chain_figure, levels, "The slides by water level", project_looks(result.project)
            ),
            partial(
                marked_curve_figure, worst.curves["flooding"], [it.water_level for it in levels]
            ),
        ],
    )
    header = ["Water level [m]", "First slide", "Successive", "Direct", "Flooding", "Chain"]
    return [
        Picture("fragility", FRAGILITY_CAPTION, curves),
        slope.influence_picture(result.flooding.influence),
        slider,
        Table("β by water level", header, [_row(each) for each in levels]),
    ]


def _chain(level: FloodingAtLevel) -> str:
    return f"{len(level.slides)} slide{'s' * (len(level.slides) > 1)}, {level.ending}"


def _row(level: FloodingAtLevel) -> list[str]:
    indices = level.first_slide, level.successive, level.direct, level.flooding
    return [f"{level.water_level:.2f}", *map(format_index, indices), _chain(level)]


def _stop(level: FloodingAtLevel) -> str:
    return (
        f"{level.water_level:.2f} m: β = {format_index(level.flooding)} for flooding and "
        f"{format_index(level.first_slide)} for a first slide; {_chain(level)}"
    )
