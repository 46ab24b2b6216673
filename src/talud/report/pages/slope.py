"""A section, and one calculation on it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from talud.formatting import format_factor, format_index, format_probability
from talud.mechanisms.inner_slope import SlopeReliability
from talud.mechanisms.inner_slope.levels import AtLevel
from talud.report.document import Block, Chapter, Document, Headline, Picture, Table, facts
from talud.report.figures.probability import influence_figure
from talud.report.figures.slope import plane_figure, search_figure, section_figure, stress_figure
from talud.report.figures.soils import Looks
from talud.report.pages.inputs import section_inputs
from talud.report.pages.requirement import result_headline
from talud.report.pages.values import coordinates
from talud.section import Section
from talud.stability import Method, SlopeStability

METHODS = {
    Method.BISHOP: "Bishop's simplified method: equilibrium of moments on a circle.",
    Method.UPLIFT_VAN: (
        "The Uplift-Van method: an active and a passive circle, joined by a horizontal bar, in "
        "equilibrium of moments and of the horizontal forces between them."
    ),
    Method.SPENCER: (
        "Spencer's method: equilibrium of forces and of moments on a plane of any shape, with "
        "parallel forces between the slices."
    ),
}
RELIABILITY_METHOD = (
    "The slope fails when its factor of safety falls below the model factor. FORM gives the "
    "reliability on a given plane. With a search, importance sampling leaves the plane free."
)


def section_page(section: Section) -> Document:
    (left, right), levels = section.geometry.x[[0, -1]], section.surface[:, 1]
    draw = partial(section_figure, section, section.name or "Cross-section")
    return Document(
        subject="Cross-section",
        name=section.name,
        verdict=f"{len(section.layers)} layers from x = {left:g} to {right:g} m, "
        f"with the top at {levels.max():.2f} m.",
        warnings=section.warnings,
        chapters=[Chapter("Section", [Picture("section", "The section, to scale.", draw)])],
        inputs=section_inputs(section, {}),
    )


def stability_page(result: SlopeStability) -> Document:
    factor = format_factor(result.factor_of_safety)
    return Document(
        subject="Slope stability",
        name=result.section.name,
        verdict=f"The factor of safety is {factor}, by {result.method.label}.",
        summary=[plane_table(result)],
        warnings=result.warnings,
        chapters=[
            Chapter("Slip plane", plane_pictures(result, f"{result.method.label}, F = {factor}"))
        ],
        inputs=section_inputs(result.section, {"Used": result.numbers}),
        method=[METHODS[result.method]],
    )


def reliability_page(result: SlopeReliability) -> Document:
    critical, index = result.critical, format_index(result.reliability_index)
    how = "FORM" if result.method == "form" else f"sampling with seed {result.seed}"
    headlines = [result_headline("β", result, "")]
    if result.confidence_interval:
        low, high = result.confidence_interval
        headlines.append(Headline("95% interval of the probability", f"{low:.1e} to {high:.1e}"))
    pictures = plane_pictures(critical, f"{critical.method.label} at the design point, β = {index}")
    return Document(
        subject="Slope reliability",
        name=critical.section.name,
        verdict=f"The reliability index is {index} in these conditions, by {how}.",
        headlines=headlines,
        summary=[plane_table(critical, "Governing plane, at the design point")],
        warnings=result.warnings,
        chapters=[Chapter("Design point", [*pictures, influence_picture(result.influence)])],
        inputs=section_inputs(critical.section, {"Design point": critical.numbers}),
        method=[METHODS[critical.method], RELIABILITY_METHOD],
    )


def level_page(result: AtLevel) -> Document:
    title = f"Water at {result.water_level:.2f} m, β = {format_index(result.reliability_index)}"
    shares = influence_picture({name: alpha**2 for name, alpha in result.alphas.items()})
    return replace(
        stability_page(result.critical),
        subject="Slope reliability, given the water level",
        verdict=f"{title}: a probability of {format_probability(result.failure_probability)}.",
        warnings=result.warnings,
        chapters=[Chapter("Design point", [*plane_pictures(result.critical, title), shares])],
    )


def plane_pictures(result: SlopeStability, title: str, looks: Looks | None = None) -> list[Picture]:
    pictures = [
        Picture(
            "section",
            f"The section to scale, with the slip plane: {describe_plane(result)}.",
            partial(plane_figure, result, title, looks),
        ),
        Picture(
            "stresses",
            "Stresses and strength at the base of each slice. The yield stress shows where the "
            "strength is undrained.",
            partial(stress_figure, result, looks),
        ),
    ]
    if result.search_map is not None and len(result.search_map.factors):
        caption = "A sample of the weaker planes that the search tried, with the weakest on top."
        pictures.append(Picture("search", caption, partial(search_figure, result)))
    return pictures


def influence_picture(influence: Mapping[str, float]) -> Picture:
    caption = "What drives the result. Narrowing the variables at the top gains the most."
    return Picture("influence", caption, partial(influence_figure, influence))


def renamed(blocks: Sequence[Block], prefix: str) -> list[Block]:
    """Pictures with names that stay apart from their like in other chapters."""
    return [
        replace(each, name=f"{prefix}-{each.name}") if isinstance(each, Picture) else each
        for each in blocks
    ]


def describe_plane(result: SlopeStability) -> str:
    return f"from x = {result.entry[0]:z.1f} to {result.exit[0]:z.1f} m, {result.depth:.1f} m deep"


def plane_table(result: SlopeStability, title: str = "Slip plane") -> Table:
    """With the numbers that define the plane, so that another program can check it."""
    rows = [
        ("Method", f"{result.method.label}, {len(result.slices)} slices"),
        ("Entry and exit (x, z)", f"{coordinates([result.entry, result.exit])} m"),
        ("Depth", f"{result.depth:.2f} m"),
    ]
    for name, value in result.plane.to_dict().items():
        if isinstance(value, list):
            text = coordinates(value if name == "points" else [value])
            rows.append((f"{name.replace('_', ' ').capitalize()} (x, z)", f"{text} m"))
        elif name != "method":
            rows.append((name.replace("_", " ").capitalize(), f"{value:z.3f} m"))
    if result.interslice_angle is not None:
        rows.append(("Angle of the interslice forces", f"{result.interslice_angle:.1f}°"))
    return facts(
        title, [*rows, ("Undrained share of the strength", f"{result.undrained_share:.0%}")]
    )
