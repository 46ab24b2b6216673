"""Published slopes, beside pyslope and xslope."""

import io
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stderr
from functools import partial
from typing import Any

import numpy as np

from benchmarks import xslope_model
from benchmarks.pages import reference
from benchmarks.timing import Figure, best_of, duration, faster, number, rival, timed
from benchmarks.xslope_model import SLICES
from talud import (
    AutomaticSearch,
    Layer,
    Method,
    MohrCoulomb,
    Section,
    Slicing,
    Soil,
    slope_stability,
)
from talud.stability.solver import Solver
from tests.validation.classic_slopes import classic_slopes

SLICING = Slicing(max_width=1000, min_count=SLICES)
# ACADS 1(a) (Giam and Donald 1989).
FILL = Soil("fill", 20, MohrCoulomb(3, 19.6))
ACADS = Section([Layer(FILL, [(20, 20), (20, 25), (30, 25), (50, 35), (70, 35), (70, 20)])])
WEAK_LAYERS = {
    "ACADS 3(a)": "acads_3/3a_critical_noncircular/spencer",
    "ACADS 4": "acads_4/critical_noncircular/spencer",
    "Chen and Shao": "chen_shao_greco_5/critical_noncircular/spencer",
    "Zolfaghari": "zolfaghari_2005_weak_layer/critical_noncircular/spencer",
}
NEAR_MINIMUM = 1.002
# Spencer and Morgenstern-Price differ by a few per cent on a plane, unless a root is spurious.
VALID_ROOT = 0.1


def circles() -> Iterator[Figure]:
    """Both get the circles of pyslope's own search, in pyslope's own frame."""
    searched, given = _pyslope(2000), _pyslope(2000)
    _analyse(searched)
    # pyslope has no public way to its circles or to its outline.
    rows = np.array(
        [[each[key] for key in ("c_x", "c_y", "radius", "FOS")] for each in searched._search]
    )
    section = Section([Layer(FILL, searched._external_boundary[:-1])])
    solver = Solver(section, Method.BISHOP, SLICING)
    rows = rows[np.isfinite(solver.factors(rows[:, :3]))]
    planes = rows[:, :3]
    for plane in planes.tolist():
        given.add_single_circular_plane(*plane)
    ours, theirs = best_of(
        timed(lambda: solver.factors(planes), calls=20), timed(lambda: _analyse(given))
    )
    difference = np.median(np.abs(solver.factors(planes) / rows[:, 3] - 1))
    note = (
        f"{number(len(planes) / ours)} against {number(len(planes) / theirs)} circles a second; "
        f"median difference in F {difference:.2%}"
    )
    yield faster(f"{len(planes):,} Bishop circles, ACADS 1(a)", "pyslope", ours, theirs, 40, note)


def minimum() -> Iterator[Figure]:
    """Each program is timed at the cheapest setting with which it gets there."""

    def by_talud(effort: float) -> float:
        search = AutomaticSearch(Method.BISHOP, effort=effort)
        return slope_stability(ACADS, search, slicing=SLICING).factor_of_safety

    def by_pyslope(iterations: int) -> float:
        return _analyse(_pyslope(iterations))

    def by_xslope(max_iter: int) -> float:
        return xslope_model.critical_circle(model, max_iter=max_iter)["FS"]

    model, goal = xslope_model.model_of(ACADS), by_talud(10) * NEAR_MINIMUM
    effort = _cheapest(by_talud, (0.1, 0.2, 0.5, 1), goal)
    for name, search, option, settings in (
        ("pyslope", by_pyslope, "iterations", [round(500 * 2 ** (i / 2)) for i in range(15)]),
        ("xslope", by_xslope, "max_iter", (1, 2, 3, 4, 6, 8, 12, 50)),
    ):
        setting = _cheapest(search, settings, goal)
        ours, default, theirs = best_of(
            timed(partial(by_talud, effort), calls=20),
            timed(partial(by_talud, 1), calls=20),
            timed(partial(search, setting)),
            repeats=3,
        )
        note = f"effort {effort} ({duration(default)} at the default), {option} {setting:,}"
        work = "To within 0.2% of the minimum, ACADS 1(a)"
        yield faster(work, name, ours, theirs, 200 if name == "pyslope" else 100, note)


def spencer() -> Iterator[Figure | str]:
    """xslope runs once, as it takes minutes, and its time leaves out its starting plane."""
    slopes = classic_slopes(reference())
    for name, key in WEAK_LAYERS.items():
        section = slopes[key].section
        search = partial(slope_stability, section, Method.SPENCER, slicing=SLICING)
        model = xslope_model.model_of(section)
        polyline = xslope_model.starting_polyline(model)
        [before], start = best_of(timed(search), repeats=2), time.process_time()
        found = xslope_model.critical_polyline(model, polyline)
        theirs = time.process_time() - start
        if found is None:
            yield f"On {name}, xslope's Spencer search finds no valid plane, so there is no row."
            continue
        ours = min(before, *best_of(timed(search), repeats=2))
        factor, check = search().factor_of_safety, xslope_model.morgenstern_price(found)
        note = f"F {factor:.3f}, xslope {found['FS']:.3f}, its Morgenstern-Price {check:.3f}"
        valid = abs(check / found["FS"] - 1) <= VALID_ROOT
        note += "" if valid else ", so its root is not compared"
        yield faster(f"Spencer search, {name}", "xslope", ours, theirs, 20, note)
        if valid:
            measured = f"published {slopes[key].target}"
            yield Figure(f"Its factor, {name}", measured, factor / found["FS"], 1, "× xslope's")


def _cheapest(search: Callable[[Any], float], settings: Iterable[float], goal: float) -> float:
    for setting in settings:
        if search(setting) <= goal:
            return setting
    raise RuntimeError(f"No setting of {search.__name__} reaches F = {goal:.4f}.")


def _pyslope(iterations: int) -> Any:
    pyslope, strength = rival("pyslope"), FILL.strength
    slope = pyslope.Slope(height=10, angle=None, length=20)
    slope.set_materials(
        pyslope.Material(FILL.unit_weight, strength.friction_angle, strength.cohesion, 15)
    )
    slope.update_analysis_options(slices=SLICES, iterations=iterations)
    return slope


def _analyse(slope: Any) -> float:
    with redirect_stderr(io.StringIO()):  # its progress bar
        slope.analyse_slope()
    return slope.get_min_FOS()
