"""Fragility curves, influence shares, and indices against their target."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from scipy.special import log_ndtr, ndtr

from talud.arrays import Floats
from talud.probability import Distribution, FragilityCurve
from talud.report.figures.sheet import (
    BLUE,
    INK,
    SERIES,
    VERMILION,
    Sheet,
    Style,
    at_stop,
    chart,
    label,
    legend_below,
)

_LEVEL = "Outside water level [m]"
_INDEX = "β given the level"
_LOWEST, _HIGHEST = -6.0, 14.0  # indices beyond these would flatten all that matters
_MOST_BARS = 10


def fragility_figure(
    curve: FragilityCurve,
    load: Distribution,
    design_level: float | None,
    others: Sequence[tuple[str, FragilityCurve]] = (),
    *,
    name: str = "Fragility curve",
) -> Sheet:
    """β against the level, over the density of that level. The first few `others` are shown."""
    sheet, (upper, lower) = chart("Fragility curve and water level", 4.1, (5, 2))
    levels = _span(curve, load, design_level)
    _curve(upper, curve, levels, color=INK, linewidth=2.6, marker="o", markersize=5, label=name)
    for (its_name, other), look in zip(others, SERIES, strict=False):
        _curve(
            upper, other, levels, label=label(its_name, 40), markersize=2.8, linewidth=1.1, **look
        )
    if design_level is not None:
        index = curve.reliability_index_at(design_level)
        style: Style = {
            "color": VERMILION,
            "marker": "D",
            "markersize": 8,
            "markeredgecolor": "white",
        }
        text = f"Design point, {design_level:.2f} m"
        upper.plot(design_level, index, linestyle="none", zorder=5, label=text, **style)
        for panel in (upper, lower):
            panel.axvline(design_level, color=VERMILION, linewidth=0.7)
    _index_axis(upper)
    _densities(lower, curve, load, levels)
    legend_below(sheet)
    return sheet


def marked_curve_figure(curve: FragilityCurve, levels: Sequence[float]) -> Sheet:
    """A low figure of one curve, with a marker for each stop of a slider."""
    sheet, (axes,) = chart("", 1.9)
    margin = 0.04 * (levels[-1] - levels[0]) or 0.5
    span = np.linspace(levels[0] - margin, levels[-1] + margin, 100)
    _curve(axes, curve, span, color=INK, linewidth=1.6, marker="o")
    axes.margins(y=0.15)
    _index_axis(axes)
    axes.set(xlabel=_LEVEL, xlim=span[[0, -1]])
    for stop, level in enumerate(levels):
        index = float(np.clip(curve.reliability_index_at(level), *axes.get_ylim()))
        style: Style = {
            "color": VERMILION,
            "markersize": 10,
            "markeredgecolor": "white",
            "zorder": 5,
        }
        marker = axes.plot(level, index, "o", clip_on=False, scaley=False, **style)
        at_stop(stop, [*marker, axes.axvline(level, color=VERMILION, linewidth=0.7)])
    return sheet


def influence_figure(influence: Mapping[str, float]) -> Sheet:
    title, unit = "Influence on the failure probability", "Share of the variance, α²"
    return shares_figure(title, unit, list(influence.items()))


def shares_figure(title: str, unit: str, shares: Sequence[tuple[str, float]]) -> Sheet:
    ordered = sorted(shares, key=lambda each: -each[1])
    bars = [(label(name), share) for name, share in ordered[:_MOST_BARS] if share >= 0.002]
    if (rest := sum(share for _, share in ordered[len(bars) :])) >= 0.002:
        bars.append((f"the other {len(ordered) - len(bars):,} together", rest))
    sheet, (axes,) = chart(title, 0.9 + 0.22 * len(bars))
    drawn = axes.barh(range(len(bars)), [share for _, share in bars], height=0.66, color=BLUE)
    axes.bar_label(drawn, [f"{share:.1%}" for _, share in bars], padding=3)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set_xlabel(unit)
    axes.margins(x=0.1)
    name_rows(axes, [name for name, _ in bars])
    return sheet


def margins_figure(title: str, unit: str, rows: Sequence[tuple[str, float, float | None]]) -> Sheet:
    """For each row of a name, what was found and what is required: a bar against a mark."""
    sheet, (axes,) = chart(title, 1.0 + 0.3 * len(rows))
    numbers = [each for row in rows for each in row[1:] if each is not None and math.isfinite(each)]
    needed = max((row[2] for row in rows if row[2] is not None), default=0)
    reach = max(min(max(numbers, default=1), 4 * needed if needed > 0 else math.inf), 0.1)
    for place, (_, found, required) in enumerate(rows):
        short = required is not None and found < required
        length = float(np.clip(found, -reach, reach))
        look: Style = (
            {"facecolor": "#f6d9c6", "edgecolor": VERMILION, "hatch": "////"} if short else {}
        )
        name = "Found, too low" if short else "Found"
        axes.barh(place, length, 0.55, label=name, **look or {"color": "#8fc1e3"})
        text = f"{found:.2f}"
        if required is not None and math.isfinite(required):
            axes.plot([required] * 2, [place - 0.4, place + 0.4], color=INK, lw=2, label="Required")
            text += f" {'<' if short else '≥'} {required:.2f}"
        axes.text(1.01, place, text, va="center", transform=axes.get_yaxis_transform())
    axes.set_xlabel(unit)
    name_rows(axes, [label(row[0]) for row in rows])
    legend_below(sheet)
    return sheet


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(max(len(names), 1) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")


def _span(curve: FragilityCurve, load: Distribution, design_level: float | None) -> Floats:
    """The levels that occur, those that were computed, and the design point."""
    usual, rare, absurd = (load.from_standard_normal(u) for u in (-2.5, 4.5, 7.0))
    ends = [usual, rare, *(point.level for point in curve.points if point.level <= absurd)]
    ends += [] if design_level is None else [design_level]
    margin = 0.04 * (max(ends) - min(ends)) or 0.5
    return np.linspace(min(ends) - margin, max(ends) + margin, 300)


def _curve(axes: Axes, curve: FragilityCurve, span: Floats, **style: Any) -> None:
    """Markers on the points, and a faint line where the curve is extrapolated."""
    levels = np.array([point.level for point in curve.points])
    known = np.unique(levels.clip(span[0], span[-1]))
    marked = np.isin(known, levels).tolist()
    axes.plot(known, curve.reliability_index_at(known), markevery=marked, **style)
    for ends in (np.array([span[0], known[0]]), np.array([known[-1], span[-1]])):
        indices = curve.reliability_index_at(ends)
        axes.plot(ends, indices, color=style["color"], linewidth=0.8, linestyle=":", scaley=False)


def _index_axis(axes: Axes) -> None:
    """β on the left, and the probability that it stands for on the right."""
    low, high = axes.get_ylim()
    if low < _HIGHEST - 2 and high > _LOWEST + 2:
        low, high = max(low, _LOWEST), min(high, _HIGHEST)
    grow = max(1 - (high - low), 0) / 2
    axes.set(ylim=(low - grow, high + grow), ylabel=_INDEX)
    ticks = [each for each in axes.get_yticks() if low - grow <= each <= high + grow]
    axes.set_yticks(ticks)
    right = axes.secondary_yaxis("right")
    chances = ndtr(-np.array(ticks))
    right.set_yticks(ticks, [f"{each:.2f}" if each >= 0.01 else f"{each:.0e}" for each in chances])
    right.set_ylabel("P(failure | level)")


def _densities(axes: Axes, curve: FragilityCurve, load: Distribution, levels: Floats) -> None:
    axes.set(xlabel=_LEVEL, ylabel="Density [1/m]", xlim=levels[[0, -1]])
    if not load.std:
        axes.axvline(load.mean, color=BLUE, label="Water level")
        return
    density = load.pdf(levels)
    axes.fill_between(levels, density, facecolor="#cfe6f5", edgecolor=BLUE, label="Annual maximum")
    chance = log_ndtr(-curve.reliability_index_at(levels))
    failing = density * np.exp(chance - chance.max())
    if area := failing.sum() * (levels[1] - levels[0]):
        style: Style = {"facecolor": "none", "edgecolor": VERMILION, "hatch": "////"}
        axes.fill_between(levels, failing / area, label="Level at which it fails", **style)
    axes.set_ylim(bottom=0)
