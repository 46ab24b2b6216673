"""Flooding by slides."""

from collections.abc import Iterator
from functools import partial

from talud.formatting import format_bound, format_index, format_verdict
from talud.mechanisms.flooding import FloodingAtLevel, Slide
from talud.report.document import Block, Chapter, Document, Headline, Picture, Slider, Table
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
    index_row,
    margin,
    result_headline,
    target_headline,
    target_table,
)
from talud.report.pages.values import settings_table, yes_or_no
from talud.studies.flooding import FloodingAssessment, FloodingScenario, ModeReliability
from talud.studies.flooding.result import Modes

METHOD = (
    "The dike floods when slides bring its crest under water (RET). That takes one direct slide, "
    "or successive ones, each sought in the profile that the one before has left. Sampling gives "
    "the reliability of each slide at each water level, and a chain is a parallel system. The "
    "annual probability is the integral of each fragility curve over the annual maximum water "
    "level."
)
_OVERTOPPED = (
    "While waves overtop the dike it is saturated, and any slide of it counts as a flood. The "
    "slides and the table by water level are those of the dike that is not overtopped."
)
_SURVIVAL = (
    "On a survived day the intact dike did not slide. That rules out weak soils, which are the "
    "same in every slide of a chain."
)
_SAMPLING = (
    "The check draws all variables and the water level, and follows each sample by itself: search, "
    "slide, damage the profile and search again, until the dike floods or stands."
)
_BOUND = "A > marks an index that is only a lower bound."


def flooding_page(result: FloodingAssessment) -> Document:
    project, found = result.project, result.deciding
    worst = found.worst
    chain = list(_slides(worst, project_looks(project)))
    if len(result.scenarios) > 1:
        chain.insert(0, f"In the scenario that adds most: {worst.name}, with {worst.share:.0%}.")
    chain += [
        _slide_table(each)
        for each in worst.levels
        if each.water_level in result.chosen_levels and each is not worst.governing
    ]
    governing = [each.governing.slides[0].critical for each in result.scenarios]
    return Document(
        subject="Flooding by slides of the inner slope",
        name=result.name,
        verdict=f"On flooding, the inner slope {format_verdict(result.meets_standard)}: "
        f"{margin(result.reliability_index, result.target)}.",
        meets=result.meets_standard,
        headlines=[
            _headline("β of flooding", found.flooding, bool(result.updated)),
            target_headline(result.target),
            _headline("β of a first slide", found.first_slide, bool(result.updated)),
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
            METHOD,
            *([_OVERTOPPED] if result.overtopped else []),
            *([_SURVIVAL] if result.updated else []),
            *([_SAMPLING] if result.verification else []),
            *([] if result.settings.subsidence else ["A mass sinks by half the dike's height."]),
            f"Searches use the seed {result.seed}.",
        ],
    )


def _headline(label: str, mode: ModeReliability, updated: bool) -> Headline:
    plain = result_headline(label, mode, "per year, after survival" if updated else "per year")
    return plain._replace(value=format_bound(mode.reliability_index, mode.is_bound))


def _modes(result: FloodingAssessment) -> Table:
    def row(name: str, mode: ModeReliability, judged: bool = False) -> list[str]:
        _, _, probability, verdict = index_row(name, mode, judged=judged)
        index, under = (
            format_bound(each, mode.is_bound)
            for each in (mode.reliability_index, mode.below_crest_index)
        )
        return [name, index, probability, verdict, under]

    def parts(modes: Modes) -> Iterator[list[str]]:
        named = {"water above the crest": modes.above_crest, "overtopped": modes.overtopped}
        for name, part in named.items():
            if part:
                yield [*index_row(f"Of which {name}: {part.share:.0%}", part), ""]

    rows = [
        [*index_row("Target", result.target), ""],
        row("First slide", result.first_slide, judged=True),
        row("Successive slides", result.successive),
        row("Successive, if fully dependent", result.fully_dependent),
        row("Successive, if independent", result.independent),
        row("One direct slide", result.direct),
        row("Flooding, by either", result.flooding, judged=True),
        *parts(result),
    ]
    if check := result.verification:
        rows.append([*index_row(f"Flooding, by {check.samples:,} sampled sequences", check), ""])
    if updated := result.updated:
        rows.append(row("First slide, after survival", updated.first_slide, judged=True))
        rows += [row("Flooding, after survival", updated.flooding, judged=True), *parts(updated)]
        if check:
            index = format_index(check.updated_reliability_index)
            rows.append(["Flooding after survival, by sampling", index, "", "", ""])
    note = f"Flooding{' after survival' if updated else ''} decides."
    if check:
        note += " Sampling agrees." if check.agrees else " Sampling disagrees: the lower holds."
    header = [*INDICES, "β, water under the crest"]
    return Table("Ways to fail", header, rows, note=f"{note} {_BOUND}")


def _scenarios(result: FloodingAssessment) -> list[Table]:
    rows = [
        [it.name, f"{it.probability:.3g}", format_index(it.reliability_index), f"{it.share:.0%}"]
        for it in result.deciding.scenarios
    ]
    header = ["Scenario", "Probability", "β of flooding", "Share of floods"]
    return [Table("Subsoil scenarios", header, rows)] if len(rows) > 1 else []


def _slides(scenario: FloodingScenario, looks: Looks) -> Iterator[Block]:
    level = scenario.governing
    title = f"Slides with the water at {level.water_level:.2f} m"
    caption = "The most likely slides over the intact dike, at the level nearest the design point."
    yield Picture("slides", caption, partial(chain_figure, [level], title, looks))
    yield _slide_table(level)
    for number, slide in enumerate(level.likeliest_chain[1:], start=1):
        name = _name(level, slide, number)
        title = f"{name}, β = {_index(slide, 'reliability_index')}"
        caption = f"{name}, in the profile that the slides before it have left."
        draw = partial(slide_figure, level, slide, title, looks)
        yield Picture(f"slide-{slide_letter(number).lower()}", caption, draw)


def _name(level: FloodingAtLevel, slide: Slide, number: int) -> str:
    letter = slide_letter(number)
    return f"Slide {letter}" if slide in level.slides else f"A large slide in place of {letter}"


def _index(slide: Slide, key: str) -> str:
    return format_bound(getattr(slide, key), key in slide.bounds)


def _slide_table(level: FloodingAtLevel) -> Table:
    numbered = (*enumerate(level.slides), *enumerate(level.shortcuts, start=1))
    every = {_name(level, each, number): each for number, each in numbered}
    every |= {"One direct slide": level.direct_slide} if level.direct_slide else {}
    rows = [
        [
            name,
            _index(it, "reliability_index"),
            _index(it, "chain_index"),
            slope.describe_plane(it.critical),
            yes_or_no(it.floods),
        ]
        for name, it in every.items()
    ]
    header = ["Slide", "β", "With those before", "Plane", "Floods"]
    note = "The first β is that of the slide alone, in the profile that it starts from."
    return Table(f"Slides with the water at {level.water_level:.2f} m", header, rows, note=note)


def _annual(result: FloodingAssessment, worst: FloodingScenario) -> list[Block]:
    load, levels = result.project.water_level, worst.levels
    assert load is not None
    found, after = result.deciding, " after survival" if result.updated else ""
    dry = ", if not overtopped" if result.overtopped else ""
    others = [
        (f"{name}{', partly a lower bound' if _has_bounds(found, key) else ''}", mode.curve)
        for name, key, mode in (
            ("First slide", "first_slide", found.first_slide),
            ("Successive", "successive", found.successive),
            ("Direct", "direct", found.direct),
        )
    ]
    name = f"Flooding{after}{', partly a lower bound' if _has_bounds(found, 'flooding') else ''}"
    curves = partial(
        fragility_figure, found.flooding.curve, load, worst.design_level, others, name=name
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
        slope.influence_picture(found.flooding.influence),
        slider,
        Table(
            f"β by water level{after}{dry}", header, [_row(each) for each in levels], note=_BOUND
        ),
    ]


def _has_bounds(modes: Modes, key: str) -> bool:
    return any(key in level.bounds for each in modes.scenarios for level in each.levels)


def _mode(level: FloodingAtLevel, key: str) -> str:
    return format_bound(getattr(level, key), key in level.bounds)


def _chain(level: FloodingAtLevel) -> str:
    return f"{len(level.slides)} slide{'s' * (len(level.slides) > 1)}, {level.ending}"


def _row(level: FloodingAtLevel) -> list[str]:
    indices = (_mode(level, key) for key in ("first_slide", "successive", "direct", "flooding"))
    return [f"{level.water_level:.2f}", *indices, _chain(level)]


def _stop(level: FloodingAtLevel) -> str:
    return (
        f"{level.water_level:.2f} m: β is {_mode(level, 'flooding')} for flooding and "
        f"{format_index(level.first_slide)} for a first slide; {_chain(level)}"
    )
