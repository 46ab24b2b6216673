"""The design of a berm."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from talud.arrays import Floats
from talud.formatting import format_factor, format_index
from talud.mechanisms.flooding.settings import FLOODING
from talud.report.document import Block, Chapter, Document, Headline, Picture, Table
from talud.report.figures.berm import berm_figure
from talud.report.figures.slope import plane_figure
from talud.report.pages import flooding, slope
from talud.report.pages.assumed import assumptions_table, caveat
from talud.report.pages.inputs import probabilistic_inputs, project_inputs, project_looks
from talud.report.pages.requirement import (
    TARGET_METHOD,
    meets_or_not,
    result_headline,
    rule_table,
    target_headline,
    target_table,
)
from talud.report.pages.values import settings_table
from talud.studies.berm.design import Berm, BermDesign

_METHOD = (
    "Each length that is tried is built into the section, and assessed with a new search for the "
    "slip plane. The berm found meets the target, while one of 0.5 m less does not. The rule turns "
    "the factor of safety at design values into an index. The probabilistic index integrates a "
    "fragility curve, which is sampled, over the annual maximum water level."
)
_ON_FLOODING = (
    "The probabilistic berm is designed on the probability of flooding, so the dike may still "
    "slide more often than the target. The rule knows the first slide only."
)


def berm_page(design: BermDesign) -> Document:
    found, project = design.deciding, design.deciding.project
    on_flooding = design.criterion == FLOODING
    annual = "Probabilistic, on flooding" if on_flooding else "Probabilistic"
    berms = {annual: design.probabilistic} if design.probabilistic else {}
    berms["Semi-probabilistic"] = design.semi_probabilistic
    planes = [found.critical] * len(project.scenarios)
    size = f"{design.height:g} m high, with {found.volume:.0f} m³ of fill per m"
    return Document(
        subject="Design of a stability berm",
        name=design.name,
        verdict=_verdict(design),
        meets=design.meets_standard,
        caveat=caveat(design.assumptions),
        headlines=[
            *([Headline("Berm length", f"{found.length:g} m", size)] if design.berm_length else []),
            result_headline("β of flooding" if on_flooding else "Reliability index β", found),
            target_headline(design.target),
        ],
        summary=[_berms(berms), assumptions_table(design.assumptions)],
        warnings=design.warnings,
        chapters=[
            Chapter("The length", list(_lengths(design))),
            Chapter("The dike with its berm", list(_sections(berms, found))),
        ],
        inputs=[
            target_table(design.target),
            _shape(design),
            *([settings_table("Damage by a slide", project.flooding)] if on_flooding else []),
            *([f"The section below has the berm of {found.length:g} m."] if found.length else []),
            *(
                probabilistic_inputs(project, planes)
                if design.probabilistic
                else project_inputs(project)
            ),
        ],
        method=[
            TARGET_METHOD,
            slope.METHODS[found.critical.method],
            _METHOD,
            *([_ON_FLOODING, flooding.METHOD] if on_flooding else []),
            f"Searches use the seed {design.seed}.",
            rule_table(project.rule),
        ],
    )


def _verdict(design: BermDesign) -> str:
    how = "" if design.probabilistic else ", by the semi-probabilistic check"
    how = ", on flooding" if design.criterion == FLOODING else how
    if design.berm_length is None:
        return f"No berm of up to {design.longest:g} m is enough{how}."
    if design.berm_length == 0:
        return f"No berm is needed{how}."
    return f"A berm of {design.berm_length:g} m meets the standard{how}."


def _berms(berms: Mapping[str, Berm]) -> Table:
    rows = [
        [
            name,
            *(f"{size:.1f}" for size in (each.length, each.volume)),
            *(f"{size:.1f}" if size >= 0.05 else "" for size in (each.ditch_shift, each.excavated)),
            format_factor(each.factor_of_safety),
            format_index(each.reliability_index),
            meets_or_not(each.meets_standard),
        ]
        for name, each in berms.items()
    ]
    sizes = ["Length [m]", "Fill [m³/m]", "Ditch moves [m]", "Dug [m³/m]"]
    note = "Where none is enough, this is the best that was tried."
    short = not all(each.meets_standard for each in berms.values())
    return Table(
        "Berms", ["Analysis", *sizes, "F", "β", "Verdict"], rows, note=note if short else ""
    )


def _lengths(design: BermDesign) -> Iterator[Block]:
    caption = "The reliability index at each length that was tried."
    yield Picture("berm", caption, partial(berm_figure, design))
    rows = [
        [
            f"{each.length:.1f}",
            f"{each.volume:.1f}",
            format_factor(each.factor_of_safety),
            format_index(each.semi_probabilistic_index),
            "" if each.reliability_index is None else format_index(each.reliability_index),
        ]
        for each in design.trials
    ]
    yield Table("Lengths tried", ["Length [m]", "Fill [m³/m]", "F", "β, rule", "β, annual"], rows)
    if len(design.heights) > 1:
        rows = [
            [
                f"{it.height:g}",
                *("none" if size is None else f"{size:.1f}" for size in (it.length, it.volume)),
            ]
            for it in design.heights
        ]
        yield Table("Heights tried", ["Height [m]", "Length [m]", "Fill [m³/m]"], rows)


def _sections(berms: Mapping[str, Berm], found: Berm) -> Iterator[Block]:
    looks = project_looks(*(each.project for each in berms.values()))
    for name, each in berms.items():
        size = f"berm of {each.length:g} m" if each.length else "no berm"
        title = f"{name}: {size}, β = {format_index(each.reliability_index)}"
        where = "at design values" if each.influence is None else "near the design point"
        caption = f"The governing plane {where}: {slope.describe_plane(each.critical)}."
        before = _surface_before(each) if each.length else None
        draw = partial(plane_figure, each.critical, title, looks, before=before)
        yield Picture("section" if each is found else name.lower(), caption, draw)
    if found.influence:
        yield slope.influence_picture(found.influence)


def _surface_before(berm: Berm) -> Floats | None:
    """The last surface among the stages that is not that of the berm."""
    section = berm.critical.section
    surfaces = (each.surface for each in reversed(section.stages))
    return next((each for each in surfaces if not np.array_equal(each, section.surface)), None)


def _shape(design: BermDesign) -> Table:
    rows = [
        ["Soil", design.soil, ""],
        ["Height above the inner toe", f"{design.height:g}", "m"],
        ["Slope", f"1:{design.slope:g}", "–"],
        ["Longest to try", f"{design.longest:g}", "m"],
    ]
    return Table("Berm", ["Setting", "Value", "Unit"], rows)
