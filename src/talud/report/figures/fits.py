"""Tests, and the line that is fitted to them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from talud.arrays import Floats
from talud.report.figures.sheet import BLUE, INK, VERMILION, Sheet, chart, legend_below
from talud.studies.site.cone_factor import ConeFactorFit
from talud.studies.site.shansep import ShansepFit


def shansep_figure(fit: ShansepFit) -> Sheet:
    """On logarithmic axes, where the model is a straight line."""
    sheet, (axes,) = chart(_title("S and m", fit.soil, f"{fit.tests} tests"), 3.8)
    _points(axes, fit.ocr, fit.ratios, fit.outlying)
    ocr = np.array([1, 1.05 * fit.ocr.max()])
    ratio, exponent = fit.strength_ratio, fit.strength_exponent
    low = exponent.characteristic if exponent else fit.slope
    mean = f"Fit: S {ratio.mean:.3f}" + (f", m {exponent.mean:.3f}" if exponent else "")
    cautious = f"Characteristic of a layer: S {ratio.characteristic:.3f}"
    cautious += f", m {low:.3f}" if exponent else ""
    axes.plot(ocr, fit.median_ratio * ocr**fit.slope, color=INK, label=mean)
    axes.plot(ocr, ratio.characteristic * ocr**low, "--", color=VERMILION, label=cautious)
    axes.set(xscale="log", yscale="log", xlabel="OCR", ylabel="su / σ'vc")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    legend_below(sheet)
    return sheet


def cone_factor_figure(fit: ConeFactorFit) -> Sheet:
    sheet, (axes,) = chart(_title("Cone factor", fit.soil, f"{fit.tests} pairs"), 3.8)
    _points(axes, fit.net_resistance, fit.strength, fit.outlying)
    qnet, factor = np.array([0, 1.05 * fit.net_resistance.max()]), fit.cone_factor
    mean = f"Nkt {factor.mean:.2f}, variation {factor.variation:.3f}"
    cautious = f"Characteristic: Nkt {factor.characteristic:.2f}"
    axes.plot(qnet, qnet / factor.mean, color=INK, label=mean)
    axes.plot(qnet, qnet / factor.characteristic, "--", color=VERMILION, label=cautious)
    axes.set(xlabel="qnet [kPa]", ylabel="su [kPa]", xlim=qnet, ylim=(0, None))
    legend_below(sheet)
    return sheet


def _title(what: str, soil: str, count: str) -> str:
    return f"{what} of {soil}, {count}" if soil else f"{what}, {count}"


def _points(axes: Axes, x: Floats, y: Floats, outlying: NDArray[np.bool_]) -> None:
    axes.plot(x[~outlying], y[~outlying], "o", color=BLUE, alpha=0.75, label="Tests")
    if outlying.any():
        name = "Outliers, which count too"
        axes.plot(x[outlying], y[outlying], "x", color=VERMILION, markersize=7, label=name)
