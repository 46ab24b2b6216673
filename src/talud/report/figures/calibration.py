"""The cloud of a calibration, with its rules."""

import numpy as np
from matplotlib.axes import Axes

from talud.arrays import Floats
from talud.report.figures.sheet import (
    BLUE,
    GREY,
    INK,
    SERIES,
    VERMILION,
    Sheet,
    Style,
    chart,
    label,
    legend_below,
)
from talud.studies.calibration import Calibration

_RASTERISED_FROM = 1000  # points


def cloud_figure(result: Calibration) -> Sheet:
    fit, dense = result.fit, len(result.points) > _RASTERISED_FROM
    sheet, (axes,) = chart(f"{fit.points:,} points of {fit.cases:,} cases", 4.2)
    points = np.array([(each.reliability_index, each.damage_factor) for each in result.points])
    fitted = np.array([each.fitted for each in result.points])
    style: Style = {"markersize": 2 if dense else 4, "rasterized": dense, "markeredgewidth": 0.6}
    axes.plot(*points[fitted].T, "o", color=BLUE, alpha=0.55, label="Fitted", **style)
    low, high = points[fitted].min(axis=0), points[fitted].max(axis=0)
    low, high = low - 0.08 * (high - low), high + 0.25 * (high - low)
    if not fitted.all():
        beyond = np.any((points < low) | (points > high), axis=1).sum()
        name = f"Over the cut-off ({beyond:,} outside the figure)" if beyond else "Over the cut-off"
        axes.plot(*points[~fitted].T, "x", color=GREY, label=name, **style)
    indices = np.array([low[0], high[0]])
    mean = fit.slope * indices + fit.mean_intercept
    axes.plot(indices, mean, color=INK, linewidth=0.9, linestyle=":", label="Through the middle")
    name = (
        f"This rule, {fit.slope:.3f} β {'−' if fit.intercept < 0 else '+'} {abs(fit.intercept):.3f}"
    )
    axes.plot(indices, fit.slope * indices + fit.intercept, color=VERMILION, lw=2.2, label=name)
    _other_rules(axes, result, indices)
    axes.set(xlim=indices, ylim=(low[1], high[1]))
    axes.set(xlabel="Reliability index β", ylabel="Damage factor, F / γd")
    legend_below(sheet)
    return sheet


def _other_rules(axes: Axes, result: Calibration, indices: Floats) -> None:
    """Those that judge the same factor of safety, brought to this rule's model factor."""
    own, *others = result.comparison
    alike = [each for each in others if each.optimistic_share is not None and each.required_factors]
    for each, look in zip(alike, SERIES[1:], strict=False):
        if own.required_factors and each.required_factors:
            theirs = each.required_factors[-1] / (each.slope * each.indices[-1] + each.intercept)
            ours = own.required_factors[-1] / (own.slope * own.indices[-1] + own.intercept)
            line = (each.slope * indices + each.intercept) * theirs / ours
            axes.plot(indices, line, label=label(each.rule), markevery=[], markersize=0, **look)
