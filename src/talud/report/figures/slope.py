"""A section, its critical plane, the stresses on that plane, and the search that found it."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Rectangle

from talud.arrays import Floats
from talud.errors import InputError
from talud.report.figures.canvas import Canvas
from talud.report.figures.sheet import (
    BLUE,
    GREEN,
    GREY,
    INK,
    VERMILION,
    Sheet,
    at_stop,
    chart,
    legend_below,
)
from talud.report.figures.soils import Looks, soil_keys, soil_looks
from talud.report.figures.view import view_of
from talud.report.figures.water import draw_isobars, draw_water, water_of
from talud.section import Section
from talud.section.lines import level_at
from talud.stability import SlopeStability
from talud.stability.planes import Circle, Polyline, SlipPlane, UpliftVanPlane, plane_from

_MAPPED_RANGE = 2.0  # times the lowest factor of safety


def section_figure(section: Section, title: str, looks: Looks | None = None) -> Sheet:
    water = water_of(section)
    canvas = Canvas(section, view_of(section, [], [water]), looks)
    canvas.ground()
    draw_water(canvas, water)
    draw_isobars(canvas)
    canvas.loads(section.numbers())
    return canvas.finish(title)


def plane_figure(
    result: SlopeStability, title: str, looks: Looks | None = None, *, before: Floats | None = None
) -> Sheet:
    """`before` is an earlier surface, to draw dashed."""
    return planes_figure([result], title, looks, before=before)


def planes_figure(
    results: Sequence[SlopeStability],
    title: str,
    looks: Looks | None,
    *,
    before: Floats | None = None,
) -> Sheet:
    """One section. Of several results, each is a stop of a slider."""
    section = results[0].section
    view = view_of(
        section, [each.slices.base for each in results], [each.water for each in results]
    )
    canvas = Canvas(section, view, looks)
    canvas.ground()
    draw_isobars(canvas)
    if before is not None:
        canvas.line(
            before, color=INK, linewidth=1, linestyle="--", label="Surface before", zorder=6
        )
    for stop, result in enumerate(results):
        canvas.section = result.section  # drawn levels may each have their own loads
        drawn = canvas.plane(result.slices, "Slip plane and slices")
        drawn += draw_water(canvas, result.water) + canvas.loads(result.numbers)
        if len(results) > 1:
            at_stop(stop, drawn)
    return canvas.finish(title)


def stress_figure(result: SlopeStability, looks: Looks | None = None) -> Sheet:
    sheet, (vertical, shear, soils) = chart("Stresses along the slip plane", 4.2, (10, 8, 1))
    slices, edges = result.slices, result.slices.base[:, 0]
    for values, name, colour, dashes in (
        (slices.total_stress, "Total vertical stress", INK, "-"),
        (slices.pore_pressure, "Pore pressure", BLUE, "--"),
        (slices.effective_stress, "Effective vertical stress", GREEN, "-."),
        (slices.yield_stress, "Yield stress", GREY, ":"),
    ):
        if np.isfinite(values).any():
            vertical.plot(slices.x, values, color=colour, linestyle=dashes, label=name)
    strength = slices.shear_strength
    shear.stairs(strength, edges, color=VERMILION, linewidth=1.8, zorder=3, label="Shear strength")
    if result.factor_of_safety > 0:
        mobilised = strength / result.factor_of_safety
        shear.stairs(
            mobilised, edges, fill=True, color="#d8dce1", label="Shear stress, strength / F"
        )
    vertical.set_ylabel("Stress [kPa]")
    shear.set_ylabel("Shear [kPa]")
    looks = looks or soil_looks([result.section])
    legend_below(sheet, soil_keys(_soil_band(soils, result, looks), looks))
    return sheet


def search_figure(result: SlopeStability) -> Sheet:
    """The planes that were tried, with the weakest on top."""
    assert result.search_map is not None
    tried, lowest = result.search_map, result.factor_of_safety
    order = np.argsort(-tried.factors)
    limit = max(_MAPPED_RANGE * lowest, float(np.quantile(tried.factors, 0.2)), lowest + 0.1)
    traces = {i: _trace(result, tried.planes[i]) for i in order if tried.factors[i] <= limit}
    traces = {i: trace for i, trace in traces.items() if len(trace) > 1}
    weak = max((lowest + limit) / 2, float(np.quantile(tried.factors, 0.1)))
    near = [trace for i, trace in traces.items() if tried.factors[i] <= weak]
    canvas = Canvas(result.section, view_of(result.section, [result.slices.base, *near], []))
    canvas.ground(plain=True)
    bounds = np.linspace(lowest, limit, 9)
    lines = LineCollection(list(traces.values()), linewidths=0.6, zorder=2, rasterized=True)
    lines.set(array=tried.factors[list(traces)], cmap=colormaps["viridis"])
    lines.set_norm(BoundaryNorm(bounds, 256))
    canvas.axes.add_collection(lines, autolim=False)
    canvas.plane(result.slices, f"Critical plane, F = {lowest:.3f}", sliced=False)
    title = f"The search: {len(traces):,} of the {result.planes_evaluated:,} planes that it tried"
    sheet = canvas.finish(title, foot=0.62)
    scale = sheet.add_axes((0, 0, 1, 1))
    canvas.place(scale, 0.45, 0.1)
    sheet.colorbar(
        lines, cax=scale, orientation="horizontal", label="Factor of safety", format="%.2f"
    )
    return sheet


def _trace(result: SlopeStability, numbers: Floats) -> Floats:
    """The part of a plane that lies under the largest mass."""
    surface = result.section.surface
    try:
        plane = plane_from(result.method, numbers)
    except InputError:
        return np.empty((0, 2))
    if isinstance(plane, UpliftVanPlane) and result.direction < 0:
        # Of two centres above each other, `level_at` takes the active one for the left.
        plane = UpliftVanPlane(plane.passive_centre, plane.active_centre, plane.bar_level)
    left, right = np.clip(_reach(plane), surface[0, 0], surface[-1, 0])
    for count in (600, 120):  # first to find it, then to draw it
        x = np.linspace(left, right, count)
        z, ground = plane.level_at(x), level_at(surface, x)
        runs = np.flatnonzero(np.diff(z < ground, prepend=False, append=False)).reshape(-1, 2)
        if not len(runs):
            return np.empty((0, 2))
        start, end = max(runs, key=lambda run: (ground - z)[run[0] : run[1]].sum())
        part = slice(max(start - 1, 0), end + 1)
        left, right = x[part][[0, -1]]
    return np.column_stack([x, np.minimum(z, ground)])[part]


def _reach(plane: SlipPlane) -> tuple[float, float]:
    if isinstance(plane, Polyline):
        return plane.points[0][0], plane.points[-1][0]
    if isinstance(plane, Circle):
        return plane.centre[0] - plane.radius, plane.centre[0] + plane.radius
    left, right = sorted([plane.active_centre, plane.passive_centre], key=lambda each: each[0])
    return left[0] - (left[1] - plane.bar_level), right[0] + (right[1] - plane.bar_level)


def _soil_band(axes: Axes, result: SlopeStability, looks: Looks) -> set[str]:
    """The soil under each slice. Returns the names."""
    layers, edges, start = result.section.layers, result.slices.base[:, 0], 0
    names = [layers[index].soil.name if index >= 0 else None for index in result.slices.layer]
    for name, run in groupby(names):
        end = start + len(list(run))
        left, width = edges[start], edges[end] - edges[start]
        if name is not None:
            axes.add_patch(Rectangle((left, 0), width, 1, **looks[name].fill))
            if width > 0.025 * np.ptp(edges):
                number = str(looks[name].number)
                axes.text(left + width / 2, 0.45, number, ha="center", va="center", size=7)
        start = end
    axes.set(xlim=(edges[0], edges[-1]), ylim=(0, 1), yticks=[], xlabel="x [m]")
    axes.set_ylabel("Soil", rotation=0, ha="right", va="center")
    axes.grid(False)
    return {name for name in names if name is not None}
