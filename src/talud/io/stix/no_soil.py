"""Layers without a soil. A calculation goes ahead only if no soil there could change it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from talud.arrays import Floats
from talud.errors import CalculationError, InputError
from talud.notices import Notice
from talud.section import MohrCoulomb, Section, Soil
from talud.section.lines import Point
from talud.stability import Search
from talud.stability.solver import Solver
from talud.studies.calculation import Calculation

# It is light, so that it gives a later stage little yield stress.
STAND_IN = Soil("(no soil)", 11.0, MohrCoulomb(0.0, 30.0))
# The worst that such a layer could be: without strength, and either light or heavy.
_EXTREMES = [
    {f"{STAND_IN.name}.unit_weight": weight, f"{STAND_IN.name}.friction_angle": 0.0}
    for weight in (5.0, 25.0)
]
_INSET = 0.001  # m, so that a plane may touch the layer


def lacks_soil(section: Section) -> list[str]:
    """The names of the layers without a soil, in any stage."""
    layers = (layer for stage in section.stages for layer in stage.layers)
    return list(dict.fromkeys(str(each.name) for each in layers if each.soil is STAND_IN))


def clear_of_missing_soil(calculation: Calculation) -> Calculation:
    """Refuse a calculation that needs such a layer. Else keep all later searches out of it."""
    section = calculation.section
    if not (names := lacks_soil(section)):
        return calculation
    lack = "; ".join(f"layer '{name}': its soil is missing" for name in names)
    remedy = "Give each layer a soil in D-Stability, in every stage."
    if _needs_soil(calculation):
        raise InputError(
            f"{lack}. The factor of safety depends on the strength or the weight there. {remedy}"
        )
    text = (
        f"{lack}. The critical plane does not depend on that, even for a soil without strength. "
        f"Planes through or under such a layer are left out, at other water levels too. {remedy}"
    )
    return replace(
        calculation,
        section=section.changed(forbidden_lines=(*section.forbidden_lines, *_fence(section))),
        warnings=(*calculation.warnings, Notice("no-soil", text)),
    )


def _needs_soil(calculation: Calculation) -> bool:
    """Whether a plane that is critical with one of the trial soils feels the difference."""
    where = calculation.where
    solver = Solver(calculation.section, where.method, calculation.slicing)
    trials = [solver.vector(calculation.values, each) for each in ({}, *_EXTREMES)]

    def factor(plane: Floats, trial: Floats) -> float:
        solver.use(trial)
        return solver.factor(plane)

    planes = [] if isinstance(where, Search) else [where.numbers()]
    for trial in trials:
        solver.use(trial)
        with suppress(CalculationError):  # if no trial has a plane, the calculation says so
            planes += where.find(solver).planes[:1] if isinstance(where, Search) else []
    factors = np.array([[factor(plane, trial) for plane in planes] for trial in trials])
    return not np.allclose(factors, factors[0], rtol=1e-6, atol=0)


def _fence(section: Section) -> Iterator[tuple[Point, Point]]:
    """The outline of these layers and of all that they weigh on."""
    depth = float(section.geometry.bottom[:, 1].min()) - 1
    pairs = zip(section.layers, section.shapes, strict=True)
    parts = shapely.get_parts([shape for layer, shape in pairs if layer.soil is STAND_IN] or None)
    below = [
        shapely.MultiPoint([one, other, (one[0], depth), (other[0], depth)]).convex_hull
        for part in parts
        for one, other in pairwise(part.exterior.coords)
    ]
    loaded = shapely.union_all(below).buffer(-_INSET, join_style="mitre").simplify(_INSET / 10)
    for ring in shapely.get_rings(shapely.get_parts(loaded)):
        yield from pairwise(ring.coords)
