"""The dry and the saturated dike by water level, and the overtopping that weighs them."""

import numpy as np
from scipy.special import log_ndtr

from talud.probability import Distribution, FragilityCurve
from talud.report.figures.sheet import BLUE, GREY, INK, ORANGE, SERIES, Sheet, chart, legend_below
from talud.studies.under_overtopping import UnderOvertopping

_HIGHEST = 10.0  # indices beyond this would flatten all that matters


def overtopping_figure(parts: UnderOvertopping, curve: FragilityCurve, load: Distribution) -> Sheet:
    sheet, (upper, middle, lower) = chart("Dry and saturated by overtopping", 5.0, (5, 2, 2))
    known = np.array([each.water_level for each in parts.levels])
    levels = np.union1d(known, np.linspace(known[0], known[-1], 300))
    rows = [
        (it.probability, it.dry_reliability_index, it.saturated_reliability_index)
        for it in parts.levels
    ]
    chance, dry, wet = (np.interp(levels, known, each) for each in np.transpose(rows))
    both = curve.reliability_index_at(levels)
    upper.plot(levels, both, color=INK, linewidth=2.6, label="Together")
    upper.plot(levels, dry, color=ORANGE, linestyle=SERIES[1]["linestyle"], label="Dry")
    # Where it is hardly ever saturated, that curve is extrapolated and counts for nothing.
    shown = np.where(chance > 1e-6, wet, np.nan)
    marks = np.isin(levels, known[-1:]).tolist()
    upper.plot(levels, shown, markevery=marks, label="Saturated", **SERIES[0])
    low, high = upper.get_ylim()
    upper.set(ylabel="β given the level", ylim=(low, max(min(high, _HIGHEST), low + 2)))
    middle.fill_between(levels, chance, facecolor="#e3e6ea", edgecolor=GREY)
    middle.set(ylabel="P(1 l/s/m | level)", ylim=(0, 1.05))
    lower.set(xlabel="Outside water level [m]", ylabel="Failures [1/m]")
    if load.std:
        logs = log_ndtr(-np.array([dry, wet]))
        failing = load.pdf(levels) * np.array([1 - chance, chance]) * np.exp(logs - logs.max())
        area = float(failing.sum(axis=0) @ np.gradient(levels)) or 1.0
        first, total = np.cumsum(failing, axis=0) / area
        names = f"Fails dry, {parts.dry.share:.0%}", f"Fails saturated, {parts.saturated.share:.0%}"
        lower.fill_between(levels, first, facecolor="#fbe7bd", edgecolor=ORANGE, label=names[0])
        lower.fill_between(
            levels, first, total, facecolor="none", edgecolor=BLUE, hatch="////", label=names[1]
        )
    lower.set_ylim(bottom=0)
    legend_below(sheet)
    return sheet
