"""The real sections of trajectory 38-1, F against β, beside CAL's cases and the rule in force."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.pages import ROOT, reference, table
from talud import assess, safety_rule
from talud.report.figures.sheet import BLUE, GREY, INK, ORANGE, VERMILION
from talud.studies.everywhere import with_all_planes
from talud.studies.semi_probabilistic import semi_probabilistic
from validation.annual import Record, computed
from validation.trajectory_38_1 import estimate_of, files

FIGURE = ROOT / "docs" / "images" / "real-sections.png"
MODEL_FACTOR = 1.06
HIGHEST = 6.5  # CAL leaves out points with a higher β


def real_sections() -> str:
    every = files()
    found = computed(point, list(map(str, every)))
    points = np.array([(each["reliability_index"], each["factor_of_safety"]) for each in found])
    variant = np.array(["dberm" in each.name for each in every])
    drained = np.array([each["undrained_share"] < 0.5 for each in found])
    with reference("reference", "calibration-points.csv").open(encoding="utf-8") as stream:
        cases = [(it["reliability_index"], it["factor_of_safety"]) for it in csv.DictReader(stream)]
    groups = {
        "CAL's cases": np.array(cases, dtype=float),
        "38-1, mostly undrained": points[~variant & ~drained],
        "38-1, mostly drained": points[~variant & drained],
        "38-1, one section with other berms and crests": points[variant],
    }
    _draw(groups)
    header = (
        "points",
        "all",
        f"with β up to {HIGHEST}",
        "β less the rule's",
        "too high",
        "20% line",
    )
    return table(header, [_row(name, each) for name, each in groups.items()])


def point(name: str) -> Record:
    """Both on all planes, and with the published model uncertainty, as CAL has it."""
    project = replace(estimate_of(Path(name)), model_factor=None)
    found = assess(project)
    everywhere = semi_probabilistic(with_all_planes(project, found.semi_probabilistic, annual=True))
    return {
        "reliability_index": found.probabilistic.reliability_index,
        "factor_of_safety": everywhere.factor_of_safety,
        "undrained_share": found.probabilistic.scenarios[0].critical.undrained_share,
    }


def _implied(factors: np.ndarray) -> np.ndarray:
    rule = safety_rule("wbi2017")
    return (factors / MODEL_FACTOR - rule.damage_factor(0)) / rule.slope


def _row(name: str, points: np.ndarray) -> list[str]:
    index, factor = points[points[:, 0] <= HIGHEST].T
    if not len(index):
        return [name, str(len(points)), "0", "", "", ""]
    gain, line = index - _implied(factor), ""
    if len(index) >= 20:  # as CAL fits it: β on F, lowered by 0.84 standard errors
        slope, intercept = np.polyfit(factor / MODEL_FACTOR, index, 1)
        error = np.std(index - slope * factor / MODEL_FACTOR - intercept, ddof=2)
        line = f"{1 / slope:.3f} β + {(0.84 * error - intercept) / slope:.3f}"
    spread = f"{gain.mean():+.2f} ± {gain.std(ddof=1):.2f}"
    return [name, str(len(points)), str(len(index)), spread, f"{np.mean(gain < 0):.0%}", line]


def _draw(groups: dict[str, np.ndarray]) -> None:
    figure = Figure((7.6, 4.8), layout="constrained")
    axes = figure.subplots()
    looks = (("x", INK), ("o", BLUE), ("^", ORANGE), (".", GREY))
    for (name, points), (marker, colour) in zip(groups.items(), looks, strict=True):
        axes.plot(*points.T, marker, color=colour, markersize=4.5, alpha=0.8, label=name)
    factors = np.array([0.6, 2.0])
    axes.plot(_implied(factors), factors, color=VERMILION, label="The rule in force, wbi2017")
    axes.set(xlabel="Annual reliability index β", ylabel="Factor of safety at design values")
    axes.grid(color="#e3e6ea")
    axes.legend(frameon=False)
    figure.savefig(FIGURE, dpi=110, metadata={"Software": None})
