"""The water of a section, on its canvas."""

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.tri import Triangulation
from shapely.geometry.base import BaseGeometry

from talud.arrays import Floats
from talud.report.figures.canvas import Canvas
from talud.report.figures.sheet import BLUE, INK, Style
from talud.section import Section, Values, WaterLines
from talud.section.lines import Points, level_at
from talud.section.mesh import phreatic_line
from talud.section.water import PressureMesh, Rupture, WaterModel

_OPEN_WATER = "#cfe6f5"


def water_of(section: Section, values: Values = Values.DETERMINISTIC) -> WaterLines:
    water = section.water
    if isinstance(water, WaterModel):
        return water.bind(section)(section.numbers(values))
    if isinstance(water, PressureMesh):
        return WaterLines([(x, z) for x, z in phreatic_line(water, section.geometry)])
    return water


def draw_water(canvas: Canvas, water: WaterLines) -> list[Artist]:
    if water.phreatic is None:
        return []
    phreatic, surface = _across(canvas, water.phreatic), canvas.section.surface
    drawn = canvas.area(_between(phreatic, surface, canvas), color=_OPEN_WATER, zorder=0.5, lw=0)
    drawn += canvas.line(phreatic, color=BLUE, linewidth=1.5, zorder=5, label="Phreatic line")
    drawn += _water_marks(canvas, phreatic)
    heads = (head for line in water.reference_lines for head in (line.head, line.head_below))
    for head in dict.fromkeys(heads):
        if head and head != water.phreatic:
            style = {"color": BLUE, "linewidth": 1.1, "linestyle": (0, (5, 2)), "zorder": 5}
            drawn += canvas.line(_across(canvas, head), label="Head line", **style)
    for points in dict.fromkeys(line.points for line in water.reference_lines):
        if points != water.phreatic:
            style = {"color": BLUE, "linewidth": 1.1, "linestyle": (0, (1, 1.6)), "zorder": 4.5}
            drawn += canvas.line(_across(canvas, points), label="Reference line", **style)
    return drawn + (_draw_rupture(canvas, water.rupture) if water.rupture else [])


def draw_isobars(canvas: Canvas) -> None:
    """Lines of equal pore pressure, if the water is a mesh."""
    if not isinstance(mesh := canvas.section.water, PressureMesh):
        return
    nodes, corners = np.unique(mesh.triangles.reshape(-1, 3), axis=0, return_inverse=True)
    (x, z, pressure), view = nodes.T, canvas.view
    seen = (x >= view.left) & (x <= view.right) & (z >= view.bottom)
    if (highest := pressure[seen].max(initial=0)) <= 0:
        return
    step = next(
        (each for each in (2, 5, 10, 20, 50) if highest / each < 8), 100 * (highest // 800 + 1)
    )
    canvas.axes.tricontour(
        Triangulation(x, z, corners.reshape(-1, 3)),
        pressure,
        levels=step * np.arange(1, highest // step + 2),
        colors=BLUE,
        linewidths=0.6,
        zorder=4.5,
    )
    canvas.axes.plot([], [], color=BLUE, linewidth=0.6, label=f"Pore pressure, every {step:g} kPa")


def _water_marks(canvas: Canvas, phreatic: Floats) -> list[Artist]:
    """The usual triangles on a water table, which tell it from a slip plane in grey print."""
    view = canvas.view
    x = view.left + view.width * np.array([0.06, 0.94])
    x = x[(x > phreatic[0, 0]) & (x < phreatic[-1, 0])]
    z = level_at(phreatic, x) + 0.045 * canvas.inch
    style: Style = {"color": BLUE, "markerfacecolor": "white", "markersize": 5.5, "zorder": 6}
    return list(canvas.axes.plot(x, z, "v", **style))


def _draw_rupture(canvas: Canvas, rupture: Rupture) -> list[Artist]:
    view = canvas.view
    x = np.linspace(view.left, view.right, 600)
    weakened = level_at(np.array(rupture.factor), x) < 0.999
    edges = x[np.flatnonzero(np.diff(weakened, prepend=False, append=False)).clip(max=len(x) - 1)]
    zones = [shapely.box(a, view.bottom, b, view.top) for a, b in edges.reshape(-1, 2) if b > a]
    blanket = _between(canvas.section.surface, _across(canvas, rupture.bottom), canvas)
    style = {"facecolor": (1, 1, 1, 0.6), "edgecolor": INK, "hatch": "xxx", "linewidth": 0.5}
    has_slid = any(each.has_slid for each in canvas.section.layers)
    cause = "sliding or uplift" if has_slid else "uplift"
    zone = blanket & shapely.union_all(zones)
    return canvas.area(zone, zorder=2, label=f"Weakened by {cause}", **style)


def _across(canvas: Canvas, points: Points) -> Floats:
    """A line goes on level past its ends, up to the sides of the model."""
    line, (left, right) = np.array(points), canvas.section.geometry.x[[0, -1]]
    inside = line[(line[:, 0] > left) & (line[:, 0] < right)]
    first, last = level_at(line, np.array([left, right]))
    return np.vstack([[left, first], inside, [right, last]])


def _between(upper: Floats, lower: Floats, canvas: Canvas) -> BaseGeometry:
    floor = min(upper[:, 1].min(), lower[:, 1].min(), canvas.view.bottom) - 1
    high, low = (
        shapely.Polygon([*line, (line[-1, 0], floor), (line[0, 0], floor)]).buffer(0)
        for line in (upper, lower)
    )
    return high - low
