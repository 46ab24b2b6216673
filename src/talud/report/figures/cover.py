"""The cover on its slope, and a table of covers."""

import math
from collections.abc import Sequence

import numpy as np

from talud.mechanisms.cover import Cover
from talud.report.figures.sheet import BLUE, GREY, INK, VERMILION, Sheet, Style, chart, legend_below
from talud.section.values import mean_of
from talud.studies.cover import CoverAssessment

_RASTERISED_FROM = 1000  # points


def cover_figure(cover: Cover, title: str) -> Sheet:
    """To scale. Without a length, a stretch of the endless slope."""
    angle, thickness = math.radians(cover.slope_angle), mean_of(cover.thickness)
    length = cover.slope_length or 12 * thickness
    run, rise, drop = (
        length * math.cos(angle),
        length * math.sin(angle),
        thickness / math.cos(angle),
    )
    x, z = np.array([0, run]), np.array([rise, 0])
    floor = -drop - 0.06 * length
    sheet, (axes,) = chart(title, float(np.clip(1 + 6 * (rise - floor) / run, 2, 3.6)))
    core: Style = {"facecolor": "#e6dfd0", "edgecolor": "none", "label": "Core"}
    clay: Style = {"facecolor": "#c3d9b4", "edgecolor": "#79876f", "hatch": "///"}
    axes.fill_between(x, z - drop, floor, **core)
    axes.fill_between(x, z, z - drop, label=f"Saturated cover, {thickness:.2f} m thick", **clay)
    axes.plot(x, z, color=BLUE, linewidth=2, label="Phreatic line, on the surface")
    axes.plot(x, z - drop, color=VERMILION, linewidth=2.2, linestyle="--", label="Slip plane")
    slope = f"1:{1 / math.tan(angle):.3g} ({cover.slope_angle:.1f}°)" if angle else "level ground"
    place = (run / 2, rise / 2)
    axes.annotate(slope, place, (6, 8), textcoords="offset points", color=INK)
    axes.set(xlabel="x [m]", ylabel="z [m]", aspect="equal", ylim=(floor, rise + 0.06 * length))
    axes.grid(False)
    legend_below(sheet)
    return sheet


def covers_figure(cases: Sequence[CoverAssessment]) -> Sheet:
    sheet, (axes,) = chart(f"Cover sliding, {len(cases):,} cases", 3.6)
    for meets, name, colour, marker in (
        (True, "Meets the standard", BLUE, "o"),
        (False, "Does not meet the standard", VERMILION, "x"),
        (None, "No target given", GREY, "o"),
    ):
        points = [
            (case.unfactored_factor_of_safety, case.reliability_index)
            for case in cases
            if (case.probabilistic.meets_standard if case.probabilistic else None) is meets
        ]
        if points:
            dense = len(cases) > _RASTERISED_FROM
            style: Style = {"color": colour, "markersize": 2 if dense else 5, "rasterized": dense}
            axes.plot(*np.array(points).T, marker, label=name, **style)
    axes.set(xlabel="Factor of safety without partial factors", ylabel="β given overtopping")
    legend_below(sheet)
    return sheet
