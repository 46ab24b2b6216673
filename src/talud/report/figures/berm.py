"""The reliability against the length of a berm."""

from talud.mechanisms.flooding.settings import FLOODING
from talud.report.figures.sheet import INK, SERIES, VERMILION, Sheet, chart, label, legend_below
from talud.studies.berm.design import BermDesign


def berm_figure(design: BermDesign) -> Sheet:
    title = f"Berm of {label(design.soil, 30)}, {design.height:g} m high"
    sheet, (axes,) = chart(title, 3.3)
    by_rule = [(each.length, each.semi_probabilistic_index) for each in design.trials]
    annual = [
        (it.length, it.reliability_index)
        for it in design.trials
        if it.reliability_index is not None
    ]
    series = (
        (
            "On flooding" if design.criterion == FLOODING else "Probabilistic",
            annual,
            design.probabilistic,
        ),
        (f"By the rule {label(design.rule, 24)}", by_rule, design.semi_probabilistic),
    )
    for (name, points, berm), look in zip(series, SERIES, strict=False):
        if berm is None:
            continue
        shortest = f"{berm.length:g} m" if berm.meets_standard else "none is enough"
        axes.plot(*zip(*points, strict=True), label=f"{name}: {shortest}", **look)
        if berm.meets_standard:
            axes.plot(
                berm.length,
                berm.reliability_index,
                "o",
                markersize=11,
                color=VERMILION,
                fillstyle="none",
                markeredgewidth=1.5,
                label="Shortest that meets it",
            )
    target = design.target.reliability_index
    axes.axhline(target, color=INK, linewidth=1.2, label=f"Target, {target:.2f}")
    longest = max(design.trials[-1].length, 1)
    axes.set(xlabel="Length of the berm [m]", ylabel="Reliability index β, per year")
    axes.set_xlim(-0.03 * longest, 1.03 * longest)
    axes.margins(y=0.12)
    legend_below(sheet)
    return sheet
