"""Successive slides."""

from collections.abc import Sequence

from matplotlib.artist import Artist

from talud.mechanisms.flooding import FloodingAtLevel, Slide
from talud.report.figures.canvas import Canvas
from talud.report.figures.sheet import GREY, INK, PURPLE, Sheet, at_stop, boxed
from talud.report.figures.soils import Looks
from talud.report.figures.view import View, view_of
from talud.report.figures.water import draw_water


def chain_figure(levels: Sequence[FloodingAtLevel], title: str, looks: Looks) -> Sheet:
    """All slides over the intact dike. Of several levels, each is a stop of a slider."""
    canvas = Canvas(levels[0].slides[0].critical.section, _view(levels), looks)
    canvas.ground()
    for stop, level in enumerate(levels):
        first = level.slides[0].critical
        canvas.section = first.section
        drawn = draw_water(canvas, first.water) + canvas.loads(first.numbers)
        drawn += _chain(canvas, level)
        if len(levels) > 1:
            at_stop(stop, drawn)
    return canvas.finish(title)


def slide_figure(level: FloodingAtLevel, slide: Slide, title: str, looks: Looks) -> Sheet:
    """One slide, in the profile that those before it have left."""
    critical = slide.critical
    canvas = Canvas(critical.section, _view([level]), looks)
    canvas.ground()
    intact = level.slides[0].critical.section.surface
    canvas.line(intact, color=GREY, linewidth=1, linestyle="--", label="Intact surface", zorder=3)
    draw_water(canvas, critical.water)
    canvas.loads(critical.numbers)
    canvas.plane(critical.slices, "Slip plane and slices")
    return canvas.finish(title)


def _view(levels: Sequence[FloodingAtLevel]) -> View:
    slides = [
        each
        for level in levels
        for each in (*level.slides, *level.likeliest_chain, level.direct_slide)
        if each
    ]
    planes = [each.critical.slices.base for each in slides]
    return view_of(slides[0].critical.section, planes, [each.critical.water for each in slides])


def _chain(canvas: Canvas, level: FloodingAtLevel) -> list[Artist]:
    drawn: list[Artist] = []
    if len(level.slides) > 1:
        left = level.slides[-1].critical.section.surface
        name = "Surface before the last slide"
        drawn += canvas.line(left, color=INK, linewidth=1.1, linestyle="--", label=name, zorder=6)
    if level.direct_slide:
        slices = level.direct_slide.critical.slices
        drawn += canvas.plane(
            slices, "One direct slide", sliced=False, color=PURPLE, linestyle="-."
        )
    written: list[float] = []
    for number, slide in enumerate(level.slides):
        name = "Successive slides, from A"
        drawn += canvas.plane(slide.critical.slices, name, sliced=False, linewidth=1.8)
        x, z = slide.entry
        z += (
            0.11 * canvas.inch * (1 + 1.4 * sum(abs(x - at) < 0.14 * canvas.inch for at in written))
        )
        written.append(x)
        letter = slide_letter(number)
        drawn.append(
            canvas.axes.text(x, z, letter, ha="center", va="center", bbox=boxed(), zorder=10)
        )
    return drawn


def slide_letter(number: int) -> str:
    """From 0. Numbers are taken by the soils."""
    return chr(ord("A") + number)
