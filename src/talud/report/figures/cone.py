"""A cone test against the level, beside the layers and the POP that it gives them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, MultipleLocator

from talud.arrays import Floats
from talud.report.figures.sheet import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    WIDTH,
    Sheet,
    Style,
    boxed,
    label,
    legend_below,
)
from talud.report.figures.soils import soil_keys, soil_looks
from talud.studies.site.cone import Cone
from talud.studies.site.pop import ConePop

_SOFT = 2.0  # MPa; the scale on which clay and peat differ
_MOST_FRICTION = 12.0  # per cent
_BELOW_LAST = 2.0  # m that are shown under the last layer with a POP
_GAP = 5  # steps between two readings, from which the line is broken


def cone_figure(cone: Cone, found: ConePop | None = None) -> Sheet:
    sheet = Sheet(figsize=(WIDTH, 5.6), layout="constrained")
    widths = (0.5, 2, 1, 1, 2) if found else (2, 2, 1.2, 1.2)
    panels = list(sheet.subplots(1, len(widths), sharey=True, width_ratios=widths))
    first, soft, friction, pore = panels[:4]
    title = f"Cone test {cone.name}".strip() + (f", at x = {found.x:g}" if found else "")
    sheet.suptitle(label(title, 90), x=0.02, ha="left", fontweight="bold", fontsize=9.5)
    level, qt = (cone.ground_level or 0.0) - cone.depth, cone.total_resistance / 1000
    shown = level >= (_lowest(found) if found else -np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(cone.resistance > 0, 100 * cone.friction / cone.resistance, np.nan)
    name = "qt" if cone.is_corrected.any() else "qc"
    _trace(soft, qt, level, f"{name} up to {_SOFT:g} MPa")
    _trace(friction, ratio, level, "Friction ratio [%]")
    _trace(pore, np.where(shown, cone.pore_pressure, np.nan), level, "u2 [kPa]")
    soft.set_xlim(0, _SOFT)
    friction.set_xlim(0, _MOST_FRICTION)
    first.set_ylabel("Level [m]" if cone.ground_level is not None else "Below the ground [m]")
    first.yaxis.set_major_locator(MaxNLocator(steps=(1, 2, 5, 10)))
    first.yaxis.set_minor_locator(MultipleLocator(1))  # to read the layers from
    for panel in panels[1:] if found else panels:
        panel.grid(True, which="minor", axis="y", linewidth=0.3)
    if found:
        _layers(sheet, panels, found)
    else:
        _trace(first, qt, level, f"{name} [MPa]")
        first.set(xlim=(0, None), ylim=(None, cone.ground_level or 0.0))
    return sheet


def _lowest(found: ConePop) -> float:
    bottoms = [each.bottom for each in found.layers if each.pop]
    deepest = float(found.readings.level.min())
    return min(bottoms) - _BELOW_LAST if bottoms else min(deepest, found.surface_level - 1)


def _trace(axes: Axes, values: Floats, level: Floats, name: str, **style: Any) -> None:
    steps = np.abs(np.diff(level))
    gaps = np.flatnonzero(steps > _GAP * (np.median(steps) if steps.size else 0)) + 1
    line: Style = {"color": INK, "linewidth": 0.8, "marker": "." if len(level) < 30 else ""}
    broken = (np.insert(each, gaps, np.nan) for each in (values, level))
    axes.plot(*broken, **line | style)
    axes.set_xlabel(name)
    axes.grid(True)
    if not np.isfinite(values).any():
        axes.text(0.5, 0.5, "none", color=GREY, ha="center", transform=axes.transAxes)
        axes.set_xticks([])


def _layers(sheet: Sheet, panels: list[Axes], found: ConePop) -> None:
    column, pop = panels[0], panels[-1]
    looks, lowest, readings = soil_looks([found.section]), _lowest(found), found.readings
    layers = [each for each in found.layers if each.top > lowest]
    _trace(pop, readings.pop, readings.level, "POP [kPa]", color=GREY, label="POP of a reading")
    for layer in layers:
        look, span = looks[layer.soil], (max(layer.bottom, lowest), layer.top)
        column.axhspan(*span, **look.fill)
        column.text(0.5, sum(span) / 2, str(look.number), ha="center", va="center", bbox=boxed())
        for panel in panels[1:]:
            panel.axhspan(*span, color=look.colour, alpha=0.25, linewidth=0, zorder=0)
            panel.axhline(layer.top, color=GREY, linewidth=0.6)
        if layer.pop:
            mean, low = layer.pop.mean, layer.pop.characteristic
            pop.plot([mean] * 2, span, color=INK, linewidth=1.8, label="POP of the layer")
            pop.plot([low] * 2, span, "--", color=VERMILION, label="Characteristic")
            text = f"{mean:.1f} ± {layer.pop.std:.1f}"
            place = pop.get_yaxis_transform()
            pop.text(
                0.98, sum(span) / 2, text, transform=place, ha="right", va="center", bbox=boxed()
            )
    top = max(found.surface_level, float(readings.level.max()))
    if found.phreatic_level is not None:
        top = max(top, found.phreatic_level)
        for panel in panels:
            panel.axhline(found.phreatic_level, color=BLUE, linestyle="-.", label="Daily water")
    highest = max((each.pop.mean for each in layers if each.pop), default=0)
    pop.set_xlim(-10 if (readings.pop < 0).any() else 0, max(2.2 * highest, 30))
    column.set(xlim=(0, 1), xticks=[], ylim=(lowest, top + 0.2))
    legend_below(sheet, soil_keys({each.soil for each in layers}, looks))
