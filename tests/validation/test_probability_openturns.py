"""FORM and sampling against OpenTURNS, on a curved limit state with five kinds of variable."""

import numpy as np
import pytest

from talud.probability import (
    Gumbel,
    Lognormal,
    Normal,
    RandomVector,
    TruncatedNormal,
    Uniform,
    form,
    importance_sampling,
    latin_hypercube,
    monte_carlo,
)

ot = pytest.importorskip("openturns")

VARIABLES = {
    "a": Lognormal(5, 1, shift=1),
    "b": Normal(2, 0.2),
    "c": Gumbel(3, 0.5),
    "d": Uniform(0.5, 1.5),
    "e": TruncatedNormal(1, 0.4, 0.2, 2),
}


def problem(rho, margin):
    marginals = [
        ot.LogNormalMuSigma(5, 1, 1).getDistribution(),
        ot.Normal(2, 0.2),
        ot.Gumbel(0.5, 3),
        ot.Uniform(0.5, 1.5),
        ot.TruncatedNormal(1, 0.4, 0.2, 2),
    ]
    matrix = ot.CorrelationMatrix(5)
    matrix[0, 1] = rho
    joint = ot.JointDistribution(marginals, ot.NormalCopula(matrix))
    function = ot.SymbolicFunction(list(VARIABLES), [f"a * b - c * sqrt(d) - e^2 + ({margin})"])
    output = ot.CompositeRandomVector(function, ot.RandomVector(joint))

    def limit_state(x):
        a, b, c, d, e = x.T
        return a * b - c * np.sqrt(d) - e**2 + margin

    event = ot.ThresholdEvent(output, ot.Less(), 0.0)
    return limit_state, RandomVector(VARIABLES, {("a", "b"): rho}), event, joint


@pytest.mark.parametrize("rho", [-0.9, 0, 0.5, 0.99])
@pytest.mark.parametrize("margin", [-8, 0, 3])
def test_form(rho, margin):
    limit_state, variables, event, joint = problem(rho, margin)
    solver = ot.Cobyla()
    solver.setMaximumCallsNumber(100_000)
    solver.setStartingPoint(joint.getMean())
    analysis = ot.FORM(solver, event)
    analysis.run()
    theirs = analysis.getResult()
    ours = form(limit_state, variables, fallback=False)
    beta = theirs.getGeneralisedReliabilityIndex()
    assert ours.reliability_index == pytest.approx(beta, abs=1e-3)
    point = list(theirs.getPhysicalSpaceDesignPoint())
    assert list(ours.design_point.values()) == pytest.approx(point, rel=5e-3)


@pytest.mark.parametrize("sampler", [monte_carlo, latin_hypercube, importance_sampling])
def test_sampling(sampler):
    limit_state, variables, event, _ = problem(0.5, 0)
    ot.RandomGenerator.SetSeed(0)
    theirs = event.getSample(200_000).computeMean()[0]
    ours = sampler(limit_state, variables, target_cov=0.02)
    assert ours.failure_probability == pytest.approx(theirs, rel=0.07)
