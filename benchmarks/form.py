"""FORM on a fixed plane with twenty variables, beside OpenTURNS on the same limit state."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from benchmarks.timing import Figure, best_of, faster, rival, timed
from talud import (
    Layer,
    Lognormal,
    Method,
    MohrCoulomb,
    Section,
    Shansep,
    Soil,
    State,
    UpliftVanPlane,
    WaterLines,
)
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.limit_state import MODEL_FACTORS, UncertainSlope
from talud.probability import RandomVector

PLANE = UpliftVanPlane((10, 12), (18, 5), -5.8)
SOLVERS = ("AbdoRackwitz", "SQP", "Cobyla")
SAME_INDEX = 0.01


def form() -> Iterator[Figure]:
    """OpenTURNS gets the limit state in batches, and the fastest of its solvers that agrees."""
    slope = UncertainSlope(_section(), Method.UPLIFT_VAN, MODEL_FACTORS[Method.UPLIFT_VAN])
    state = FixedPlane(slope, PLANE.numbers())
    index, agreeing = state.form().reliability_index, {}
    for name in SOLVERS:
        analysis = _openturns(state, slope.variables, name)
        with suppress(RuntimeError):  # a solver that does not converge
            analysis.run()
            if abs(analysis.getResult().getGeneralisedReliabilityIndex() - index) <= SAME_INDEX:
                agreeing[name] = timed(analysis.run, calls=3)
    if not agreeing:
        raise RuntimeError(f"No solver of OpenTURNS agrees with β = {index:.3f}.")
    ours, *times = best_of(timed(state.form, calls=100), *agreeing.values())
    theirs, name = min(zip(times, agreeing, strict=True))
    work = f"FORM on a fixed plane, {len(slope.variables)} variables"
    yield faster(work, "OpenTURNS", ours, theirs, 20, f"β {index:.2f}, its solver {name}")


def _section() -> Section:
    """A drained dike on six undrained layers, each with its own S, m and POP."""
    fill = Soil("fill", 18, MohrCoulomb(2, Lognormal(32, 2)))
    layers = [Layer(fill, [(-18, 0), (-3, 5), (3, 5), (18, 0)])]
    for number in range(6):
        strength = Shansep(Lognormal(0.3 + number / 100, 0.04), Lognormal(0.88, 0.03))
        outline = [(-40, -number), (50, -number), (50, -number - 1), (-40, -number - 1)]
        state = State("pop", Lognormal(25, 7))
        layers.append(Layer(Soil(f"clay {number}", 15, strength), outline, state=state))
    return Section(layers, WaterLines([(-40, 3), (0, 3), (18, 0), (50, 0)]))


def _openturns(state: FixedPlane, variables: RandomVector, solver_name: str) -> object:
    ot = rival("openturns")
    ot.Log.Show(ot.Log.NONE)
    joint = ot.JointDistribution(
        [ot.LogNormal(each.log_mean, each.log_std) for each in variables.variables.values()]
    )
    function = ot.PythonFunction(
        len(variables), 1, func_sample=lambda x: state(np.array(x))[:, None]
    )
    margin = ot.CompositeRandomVector(function, ot.RandomVector(joint))
    solver = getattr(ot, solver_name)()
    solver.setMaximumCallsNumber(100_000)
    solver.setStartingPoint(joint.getMean())
    return ot.FORM(solver, ot.ThresholdEvent(margin, ot.Less(), 0.0))
