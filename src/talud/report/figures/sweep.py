"""The index and the factor of safety against the key of a sweep."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from talud.arrays import Floats
from talud.report.figures.sheet import INK, SERIES, VERMILION, Sheet, chart, label, legend_below
from talud.report.units import NONE, unit_of
from talud.studies.sweep.study import Sweep, SweepPoint, described, shown

_MOST_TICKS = 12


def sweep_figure(sweep: Sweep) -> Sheet:
    key, series = sweep.keys[0], sweep.series()
    sheet, (index, factor) = chart(f"The inner slope against {label(key, 50)}", 5.0, (3, 2))
    x = np.array(sweep.positions or range(len(series[0][1])), dtype=float)
    order = x.argsort(kind="stable")
    for axes, ours, bar, name in (
        (index, "reliability_index", "target_index", "Target, and the factor that the rule asks"),
        (factor, "factor_of_safety", "required_factor_of_safety", ""),
    ):
        bars = {tuple(_column(points, bar)[order].round(3)) for _, points in series}
        for (others, points), look in zip(series, cycle(SERIES)):
            look = look | ({} if sweep.positions else {"linestyle": "none", "markersize": 6})
            title = label(described(others), 60) if others else "Result"
            axes.plot(x[order], _column(points, ours)[order], label=title, **look)
            colour = INK if len(bars) == 1 else look["color"]
            line = _column(points, bar)[order]
            axes.plot(x[order], line, color=colour, linewidth=1, label=name or None, marker="_")
        axes.margins(y=0.12)
    for turn in (each for each in sweep.turns if each.at is not None):
        points = next(own for others, own in series if others == turn.others)
        scale = np.log if sweep.is_logarithmic else np.asarray
        targets = _column(points, "target_index")[order]
        height = np.interp(scale(turn.at or 0), scale(x[order]), targets)
        style = {"markersize": 11, "color": VERMILION, "fillstyle": "none", "markeredgewidth": 1.5}
        index.plot(turn.at, height, "o", label="The verdict turns", **style)  # type: ignore[arg-type]
    if sweep.is_logarithmic:
        factor.set_xscale("log")
        factor.minorticks_off()
        factor.invert_xaxis()
    if not sweep.positions or (sweep.is_logarithmic and len(x) <= _MOST_TICKS):
        factor.set_xticks(x, [label(shown(each.values[key]), 18) for each in series[0][1]])
    index.set_ylabel("Reliability index β, per year")
    factor.set(xlabel=_with_unit(key), ylabel="Factor of safety")
    legend_below(sheet)
    return sheet


def _column(points: Sequence[SweepPoint], name: str) -> Floats:
    return np.array([getattr(each, name) for each in points], dtype=float)


def _with_unit(key: str) -> str:
    names = [each for each in key.split(".") if each not in ("mean", "std")]
    unit = unit_of(names[-1]) if names else NONE
    return label(key, 70) + (f" [{unit}]" if unit not in ("", NONE) else "")
