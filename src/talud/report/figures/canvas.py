"""A section to scale, on which water, loads and planes are drawn."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke
from shapely.geometry.base import BaseGeometry

from talud.arrays import Floats
from talud.report.figures.sheet import (
    INK,
    LEGEND_ROW,
    VERMILION,
    WIDTH,
    Sheet,
    Style,
    boxed,
    label,
    legend_shape,
)
from talud.report.figures.soils import Looks, fill_shape, soil_keys, soil_looks, soil_shapes
from talud.report.figures.view import View, whole
from talud.section import Section
from talud.section.lines import level_at
from talud.section.loads import LineLoad, UniformLoad
from talud.stability.result import Slices

# In inches.
_LEFT, _INNER_WIDTH = 0.75, WIDTH - 1.0
_TITLE, _AXIS, _OVERVIEW, _OVERVIEW_GAP = 0.35, 0.5, 0.55, 0.5
_ARROW = 0.2
_NUMBER = 0.065  # the radius that the number of a soil needs
_MOST_CORNERS = 4000

HALO = [withStroke(linewidth=3.6, foreground="white")]


class Canvas:
    """Draw on it, and then `finish` it. What has a label goes into the legend."""

    def __init__(self, section: Section, view: View, looks: Looks | None = None) -> None:
        self.section, self.view, self.looks = section, view, looks or soil_looks([section])
        self.sheet = Sheet()
        self.axes = self.sheet.add_axes((0, 0, 1, 1), xlabel="x [m]", ylabel="z [m]")
        self.axes.set(xlim=(view.left, view.right), ylim=(view.bottom, view.top))
        self.axes.set_aspect("equal")
        self.inch = view.width / _INNER_WIDTH
        self._detail = self.inch / 500
        self._window = view.box(margin=0.1 * self.inch)
        self._soils = soil_shapes(section, view.box(), self._detail)
        # A very detailed section is smaller as an image.
        self._dense = shapely.get_num_coordinates(list(self._soils.values())).sum() > _MOST_CORNERS
        self._taken: list[BaseGeometry] = []
        self._keys: list[Artist] = []
        self._planes: list[Floats] = []

    def ground(self, *, plain: bool = False) -> None:
        """The soils. `plain` leaves only their outlines, for a map to lie over."""
        for name, shape in self._soils.items():
            grey = {"facecolor": "#f1f2f4", "edgecolor": "#aab0b8", "linewidth": 0.5}
            look = grey if plain else self.looks[name].fill
            fill_shape(self.axes, shape, zorder=1, rasterized=self._dense, **look)
        self._keys += [] if plain else soil_keys(self._soils, self.looks)
        self.line(self.section.surface, color=INK, linewidth=1, zorder=4)
        for ends in self.section.forbidden_lines:
            self.line(np.array(ends), color=INK, linewidth=3, zorder=6, label="Forbidden line")

    def line(self, points: Floats, **style: Any) -> list[Artist]:
        """Nothing is drawn, or named in the legend, if it lies outside the view."""
        seen = shapely.clip_by_rect(shapely.LineString(points), *self._window.bounds)
        if seen.is_empty:
            return []
        self._taken.append(seen := seen.simplify(self._detail))
        pieces = [shapely.get_coordinates(each) for each in shapely.get_parts(seen)]
        return list(self.axes.plot(*joined(pieces).T, **style))

    def area(self, shape: BaseGeometry, **style: Any) -> list[Artist]:
        seen = (shape & self._window).simplify(self._detail)
        return [fill_shape(self.axes, seen, **style)] if seen.area > (self.inch / 50) ** 2 else []

    def plane(
        self, slices: Slices, name: str, *, sliced: bool = True, **style: Any
    ) -> list[Artist]:
        """A slip plane, with the mass that slides on it."""
        base, drawn = slices.base, []
        self._planes.append(base)
        if sliced:
            # Slices that are thinner than a line would only blacken the mass.
            x, z = base[np.unique(np.round(base[:, 0] / self.inch * 45), return_index=True)[1]].T
            sides = np.stack([x, z, x, np.maximum(level_at(self.section.surface, x), z)], axis=1)
            cuts = joined(list(sides.reshape(-1, 2, 2)))
            drawn += self.axes.plot(*cuts.T, color=INK, linewidth=0.35, alpha=0.65, zorder=3)
            self._taken.append(shapely.MultiPoint(sides.reshape(-1, 2)).convex_hull.boundary)
        style = {"color": VERMILION, "linewidth": 2.2, "path_effects": HALO, "zorder": 7} | style
        return [*drawn, *self.line(base, label=name, **style)]

    def loads(self, numbers: Mapping[str, float]) -> list[Artist]:
        """Arrows, under the magnitudes where there is room for those."""
        drawn: list[Artist] = []
        written: list[tuple[float, float]] = []
        for load in self.section.loads:
            tips, tails = self._arrows(load)
            if not len(tips):
                continue
            drawn += self._draw_arrows(tips, tails)
            unit = "kPa" if isinstance(load, UniformLoad) else "kN/m"
            edge = 0.35 * self.inch
            x = float(np.clip(tails[:, 0].mean(), self.view.left + edge, self.view.right - edge))
            z = tails[:, 1].max() + 0.05 * self.inch
            crowded = any(abs(x - a) < 2 * edge and abs(z - b) < edge / 2 for a, b in written)
            if not crowded and self.view.bottom < z < self.view.top - 0.1 * self.inch:
                written.append((x, z))
                text = f"{numbers[load.parameter().name]:.4g} {unit}"
                drawn.append(
                    self.axes.text(x, z, text, ha="center", va="bottom", size=7.5, zorder=9)
                )
        return drawn

    def finish(self, title: str, *, foot: float = 0.0) -> Sheet:
        """Size the sheet to the drawing. `foot` keeps inches free at its lower edge."""
        if self._keys:
            self._number_soils()
        named = {str(each.get_label()): each for each in self.axes.get_legend_handles_labels()[0]}
        keys = [*named.values(), *self._keys]
        labels = [str(each.get_label()) for each in keys]
        columns, rows = legend_shape(labels)
        cropped = self.view.width < 0.8 * whole(self.section).width
        low = foot + rows * LEGEND_ROW + 0.1
        main = low + (_OVERVIEW + _OVERVIEW_GAP if cropped else 0) + _AXIS
        self.sheet.set_size_inches(WIDTH, main + self.view.height / self.inch + _TITLE)
        self.place(self.axes, main, self.view.height / self.inch)
        self.axes.set_title(label(title, 84))
        if cropped:
            self._overview(low + 0.3)
        anchor = (0.5, foot / self.sheet.get_figheight())
        self.sheet.legend(keys, labels, loc="lower center", bbox_to_anchor=anchor, ncols=columns)
        return self.sheet

    def place(self, axes: Axes, bottom: float, height: float) -> None:
        """Put a panel at so many inches from the lower edge."""
        total = self.sheet.get_figheight()
        axes.set_position((_LEFT / WIDTH, bottom / total, _INNER_WIDTH / WIDTH, height / total))

    def _arrows(self, load: UniformLoad | LineLoad) -> tuple[Floats, Floats]:
        length, view = _ARROW * self.inch, self.view
        if isinstance(load, LineLoad):
            tips, angle = np.array([load.at]), math.radians(load.angle)
            tips = tips[(tips[:, 0] >= view.left) & (tips[:, 0] <= view.right)]
            return tips, tips + 1.3 * length * np.array([-math.sin(angle), math.cos(angle)])
        start, end = max(load.start, view.left), min(load.end, view.right)
        x = np.linspace(start, end, int((end - start) / length * 2) + 2 if end > start else 0)
        tips = np.column_stack([x, level_at(self.section.surface, x)])
        return tips, tips + np.array([0, length])

    def _draw_arrows(self, tips: Floats, tails: Floats) -> list[Artist]:
        back = (tails[0] - tips[0]) * 0.3
        side = back[::-1] * np.array([0.4, -0.4])
        shafts = [np.array(pair) for pair in zip(tips, tails, strict=True)]
        heads = [np.array([tip + back + side, tip, tip + back - side]) for tip in tips]
        strokes = joined([*shafts, *heads, tails])
        return list(self.axes.plot(*strokes.T, color=INK, linewidth=0.8, zorder=8))

    def _number_soils(self) -> None:
        """Each number goes where it covers no line, if its soil has such a place."""
        radius = _NUMBER * self.inch
        lines = shapely.union_all([each.buffer(1.2 * radius, 2) for each in self._taken])
        free = self.view.box(margin=-2 * radius)
        for name, shape in self._soils.items():
            body = shapely.union_all(
                [each.buffer(-0.6 * radius) for each in shapely.get_parts(shape)]
            )
            room = next((each for each in (body & free - lines, body & free) if each.area), None)
            if room is not None:
                spot = max(
                    shapely.get_parts(room), key=lambda each: each.area
                ).representative_point()
                free -= spot.buffer(3.2 * radius)
                number = str(self.looks[name].number)
                style: Style = {
                    "ha": "center",
                    "va": "center",
                    "size": 7,
                    "bbox": boxed(),
                    "zorder": 6,
                }
                self.axes.text(spot.x, spot.y, number, **style)

    def _overview(self, bottom: float) -> None:
        model, view = whole(self.section), self.view
        axes = self.sheet.add_axes((0, 0, 1, 1))
        self.place(axes, bottom, _OVERVIEW)
        top = model.top + 0.08 * model.height
        axes.set(xlim=(model.left, model.right), ylim=(model.bottom, top), yticks=[])
        axes.spines["left"].set_visible(False)
        axes.tick_params(labelsize=7)
        for name, shape in soil_shapes(self.section, model.box(), model.height / 200).items():
            look = self.looks[name].fill | {"hatch": "", "linewidth": 0.3}
            fill_shape(axes, shape, rasterized=self._dense, **look)
        if len(self._planes) == 1:
            axes.plot(*self._planes[0].T, color=VERMILION, linewidth=1)
        # The frame of a close-up stays large enough to be found.
        wider, taller = (
            max(0.015 * model.width - view.width, 0) / 2,
            max(0.2 * model.height - view.height, 0) / 2,
        )
        low, high = max(view.bottom - taller, model.bottom), min(view.top + taller, top)
        frame = Rectangle(
            (view.left - wider, low), view.width + 2 * wider, high - low, fill=False, clip_on=False
        )
        axes.add_patch(frame).set(edgecolor=INK, linewidth=0.9, zorder=5)
        axes.set_title("The whole model, not to scale", size=7.5, weight="normal", pad=3)


def joined(lines: Sequence[Floats]) -> Floats:
    """Lines as one, with a gap after each."""
    return np.concatenate([np.vstack([line, [np.nan, np.nan]]) for line in lines])
