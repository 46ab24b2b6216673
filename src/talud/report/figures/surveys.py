"""Surveyed profiles with their characteristic points, and the subsoils of segments."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from talud.io.site.surveys import SurveyedDike
from talud.io.soil_model import Segment
from talud.report.figures.sheet import (
    BLUE,
    GREEN,
    INK,
    VERMILION,
    WIDTH,
    Sheet,
    boxed,
    label,
    legend_below,
)
from talud.report.figures.soils import Looks, looks_by_name, soil_keys

_MOST_PROFILES, _MOST_SEGMENTS = 6, 4
_UNDER_LAST = 3.0  # m that are shown of the deepest layer
_MARKS = {
    "toe": ("Toe", "o", VERMILION),
    "crest": ("Crest", "s", INK),
    "berm": ("Berm", "^", GREEN),
    "ditch": ("Ditch", "v", BLUE),
}


def survey_figure(dikes: Sequence[SurveyedDike]) -> Sheet:
    shown = [each for each in dikes if each.profile][:_MOST_PROFILES]
    sheet, panels = _sheet(len(shown), len(dikes), 2.1, "profiles; --profile chooses another")
    for axes, dike in zip(panels, shown, strict=True):
        _profile(axes, dike)
    panels[-1].set_xlabel("x [m], as in a project file; heights are exaggerated")
    legend_below(sheet)
    return sheet


def segments_figure(segments: Sequence[Segment]) -> Sheet:
    shown = segments[:_MOST_SEGMENTS]
    sheet, panels = _sheet(len(shown), len(segments), 3.0, "segments; --segment chooses another")
    soils = [layer.soil for it in shown for each in it.subsoils for layer in each.layers]
    looks = looks_by_name(soils)
    for axes, segment in zip(panels, shown, strict=True):
        _columns(axes, segment, looks)
    legend_below(sheet, soil_keys(set(soils), looks))
    return sheet


def _sheet(count: int, total: int, height: float, what: str) -> tuple[Sheet, list[Axes]]:
    sheet = Sheet(figsize=(WIDTH, 0.4 + count * height), layout="constrained")
    if count < total:
        sheet.suptitle(f"{count} of {total} {what}", x=0.02, ha="left", fontsize=8.5)
    panels = list(sheet.subplots(count, squeeze=False)[:, 0])
    for axes in panels:
        axes.set_ylabel("Level [m]")
    return sheet, panels


def _profile(axes: Axes, dike: SurveyedDike) -> None:
    assert dike.profile is not None
    x, z = np.array(dike.profile.points).T
    axes.plot(x, z, color=INK, linewidth=1, label="Surface")
    axes.grid(True)
    title = label(dike.name)
    if points := dike.points:
        side = "left" if points.direction > 0 else "right"
        how = "detected" if points.detected else "from the survey"
        title += f": water {'taken ' * points.side_assumed}on the {side}, points {how}"
        for word, (name, marker, colour) in _MARKS.items():
            if at := [each for key, each in points.named().items() if word in key]:
                axes.plot(at, np.interp(at, x, z), marker, color=colour, markersize=5, label=name)
    axes.set_title(title)


def _columns(axes: Axes, segment: Segment, looks: Looks) -> None:
    """A first top may be a dummy far above the ground, so little of a thick one is shown."""
    tops = [[layer.top for layer in each.layers] for each in segment.subsoils if each.layers]
    below_first = [top for each in tops for top in each[1:]] or [0.0]
    lowest = min(below_first) - _UNDER_LAST
    highest = min(max((each[0] for each in tops), default=0.0), max(below_first) + 8)
    for place, subsoil in enumerate(segment.subsoils):
        floor = lowest if subsoil.bottom is None else max(subsoil.bottom, lowest)
        levels = [*(min(each.top, highest) for each in subsoil.layers), floor]
        for layer, top, base in zip(subsoil.layers, levels, levels[1:], strict=False):
            look = looks[layer.soil]
            axes.bar(place, top - base, 0.8, base, **look.fill)
            if top - base > 0.04 * (highest - lowest):
                text = f"{look.number}{', aquifer' * (layer.aquifer and len(tops) < 9)}"
                axes.text(place, (top + base) / 2, text, ha="center", va="center", bbox=boxed())
    count = max(len(segment.subsoils), 1)
    names = [
        f"{label(it.name, max(90 // count, 5))}\n{it.probability:.0%}" for it in segment.subsoils
    ]
    axes.set_xticks(range(len(names)), names)
    axes.set(xlim=(-0.6, max(count, 4) - 0.4), ylim=(lowest, max(highest, lowest + 1)))
    axes.set_title(f"Segment {label(segment.title)}, for {segment.mechanism}")
