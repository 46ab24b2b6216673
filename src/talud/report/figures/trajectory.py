"""Classes and probabilities along a trajectory."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from talud.report.figures.probability import name_rows
from talud.report.figures.sheet import (
    INK,
    SERIES,
    VERMILION,
    Sheet,
    Style,
    boxed,
    chart,
    label,
    legend_below,
)
from talud.standards import format_norm
from talud.studies.trajectory import SectionResult, TrajectoryAssessment

# In grey, the safe classes are plain and the others hatched; both darken away from class 0.
_CLASSES: dict[str, Style] = {
    "+III": {"facecolor": "#2f7fb8"},
    "+II": {"facecolor": "#7db5dc"},
    "+I": {"facecolor": "#c2def0"},
    "0": {"facecolor": "#f5f2e4"},
    "-I": {"facecolor": "#fbd9a5", "hatch": "///"},
    "-II": {"facecolor": "#f0954a", "hatch": "xxx"},
    "-III": {"facecolor": "#b03d00", "hatch": "xxxx"},
    "not relevant": {"facecolor": "white", "hatch": "--"},
    "no result": {"facecolor": "#8d939b", "hatch": "ooo"},
}
_LABELLED = 0.05  # of the length: narrower sections have no room for their class
_DECADES = 6  # shown under the signal value


def classes_figure(result: TrajectoryAssessment) -> Sheet:
    names = [each.name for each in sorted(result.mechanisms, key=lambda each: -each.share)]
    band = 0.32 * len(names)
    sheet, (classes, chances) = chart("Classes along the trajectory", band + 3.1, (band, 2.2))
    keys = _classes(classes, result, names)
    _probabilities(chances, result, names)
    chances.set_xlim(result.start / 1000, (result.start + result.length) / 1000)
    chances.set_xlabel("Along the trajectory [km]")
    legend_below(sheet, keys)
    return sheet


def _class_of(section: SectionResult) -> str:
    if section.status == "ok":
        return section.section_class
    return "not relevant" if section.status == "not-relevant" else "no result"


def _classes(axes: Axes, result: TrajectoryAssessment, names: Sequence[str]) -> list[Patch]:
    keys = []
    for name, look in _CLASSES.items():
        sections = [each for each in result.sections if _class_of(each) == name]
        boxes = [
            [(x / 1000, row + side) for x, side in ((a, -0.4), (b, -0.4), (b, 0.4), (a, 0.4))]
            for a, b, row in ((it.start, it.end, names.index(it.mechanism)) for it in sections)
        ]
        wide = [each.length > 0.01 * result.length for each in sections]
        if not sections:
            continue
        look = look | {"edgecolor": "#4a525c"}
        axes.add_collection(PolyCollection(boxes, linewidths=0.4 * np.array(wide), **look))
        is_class = sections[0].status == "ok"
        keys.append(Patch(label=f"Class {name}" if is_class else name.capitalize(), lw=0.4, **look))
        for each in sections:
            if is_class and each.length > _LABELLED * result.length:
                x, row = (each.start + each.end) / 2000, names.index(each.mechanism)
                axes.text(x, row, name, ha="center", va="center", size=7, bbox=boxed())
    name_rows(axes, [label(name, 22) for name in names])
    axes.grid(False)
    return keys


def _probabilities(axes: Axes, result: TrajectoryAssessment, names: Sequence[str]) -> None:
    """Of the mechanisms that add most. What is negligible lies on the lower edge."""
    floor = math.floor(math.log10(result.signal_value)) - _DECADES
    for name, look in zip(names, SERIES, strict=False):
        own = sorted(
            (it for it in result.sections if it.mechanism == name), key=lambda it: it.start
        )
        chances = [it.failure_probability if it.status == "ok" else np.nan for it in own]
        levels = np.log10(np.maximum(np.array(chances, dtype=float), 10.0**floor))
        x = np.array([(it.start, it.end) for it in own]) / 1000
        wide = x[:, 1] - x[:, 0] > 0.02 * result.length / 1000
        bars = np.column_stack([x, x[:, 1] * np.nan])[wide].ravel()
        axes.plot(bars, levels[wide].repeat(3), color=look["color"])
        size = 4.5 if len(own) < 100 else 2
        axes.plot(
            x.mean(axis=1),
            levels,
            markersize=size,
            label=label(name, 22),
            linestyle="",
            color=look["color"],
            marker=look["marker"],
        )
    for name, norm, colour, dashes in (
        ("Lower limit", result.lower_limit, VERMILION, "-"),
        ("Signal value", result.signal_value, INK, "--"),
    ):
        text = f"{name}, {format_norm(norm)}"
        axes.axhline(math.log10(norm), color=colour, linestyle=dashes, linewidth=1, label=text)
    low, high = axes.get_ylim()
    axes.set(ylim=(math.floor(low + 0.4) - 0.5, high + 0.3), ylabel="Section, per year")
    axes.yaxis.set_major_locator(MaxNLocator(7, integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"{10.0**power:.0e}"))
