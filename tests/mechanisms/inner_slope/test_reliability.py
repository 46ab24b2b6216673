"""The reliability of a slope, against finite differences, closed forms and OpenTURNS."""

import math

import numpy as np
import pytest

from talud.errors import InputError
from talud.io.stix import read_stix
from talud.mechanisms.inner_slope import slope_reliability
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.verification.free_plane import FreePlane
from talud.probability import Lognormal, Normal
from talud.section import (
    MohrCoulomb,
    Rupture,
    Shansep,
    SigmaTauTable,
    State,
    SuTable,
    UniformLoad,
    WaterLines,
)
from talud.stability import AutomaticSearch, Constraints
from tests.stability.slopes import CIRCLE, PLANES, dike, factor, level, slope

approx = pytest.approx
MODEL = Lognormal(1.0, 0.04)
STRENGTHS = {
    "classic": MohrCoulomb(Lognormal(3, 1), Lognormal(27, 2)),
    "cohesive": MohrCoulomb(Lognormal(40, 4), Lognormal(27, 2)),
    "dilatant": MohrCoulomb(Lognormal(3, 1), Lognormal(27, 2), Normal(8, 2)),
    "shansep": Shansep(Lognormal(0.3, 0.03), Lognormal(0.8, 0.03)),
    "su table": SuTable([(0, 5), (40, 20), (200, 45)], Lognormal(0.8, 0.03), Lognormal(1, 0.1)),
    "sigma-tau": SigmaTauTable([(0, 2), (20, 15), (200, 70)], Lognormal(1, 0.1)),
}
SOIL = {
    "cohesion": Lognormal(2, 0.8),
    "friction": Lognormal(30, 2),
    "ratio": Lognormal(0.35, 0.04),
    "pop": Lognormal(25, 8),
    "exponent": Lognormal(0.8, 0.03),
}


@pytest.mark.parametrize("method", PLANES)
@pytest.mark.parametrize("model", STRENGTHS)
@pytest.mark.parametrize("measure", ["pop", "ocr", "yield_stress"])
def test_the_gradient_equals_finite_differences(method, model, measure):
    mean = {"pop": 25, "ocr": 1.8, "yield_stress": 60}[measure]
    state, load = State(measure, Lognormal(mean, mean / 5)), UniformLoad(-40, 50, 10)
    daily = slope(STRENGTHS[model], weight=Normal(18, 0.5), state=state, loads=[load])
    rupture = Rupture([(12, 1), (16, 0.5)], level(-10))
    section = daily.next_stage(water=WaterLines(level(0), rupture=rupture), loads=[])
    uncertain = UncertainSlope(section, PLANES[method].method, MODEL)
    limit_state = FixedPlane(uncertain, PLANES[method].numbers())
    x = np.array([each.mean for each in uncertain.variables.variables.values()])
    steps = np.diag(0.01 * uncertain.stds)
    per_std = (limit_state(x + steps) - limit_state(x - steps)) / 0.02
    z, gradient = limit_state.gradient(x)
    assert z == approx(limit_state(x[None])[0])
    # What changes the stresses gets a wide difference on purpose, which rounds off kinks.
    tolerance = [0.05 if "weight" in name else 0.005 for name in uncertain.variables.names]
    assert np.all(np.abs(gradient * uncertain.stds - per_std) <= tolerance * np.abs(per_std) + 2e-4)


@pytest.mark.parametrize("cohesion", [9, 20, 60])
def test_one_lognormal_strength_has_a_closed_form(cohesion):
    strength = Lognormal(cohesion, 0.15 * cohesion)
    variances = [math.log(1 + (each.std / each.mean) ** 2) for each in (strength, MODEL)]
    median = math.log(factor(slope(MohrCoulomb(cohesion, 0)))) - (variances[0] - variances[1]) / 2
    found = slope_reliability(slope(MohrCoulomb(strength, 0)), CIRCLE, model_factor=MODEL)
    assert found.reliability_index == approx(median / math.sqrt(sum(variances)), abs=2e-3)
    assert found.alphas["soil.cohesion"] == approx(math.sqrt(variances[0] / sum(variances)), 1e-3)


@pytest.mark.parametrize("method", PLANES)
def test_form_equals_that_of_openturns(method):
    ot = pytest.importorskip("openturns")
    names = ["fill.cohesion", "fill.friction_angle", "clay.strength_ratio", "clay.pop"]
    names += ["clay.strength_exponent", "model_factor"]
    section = dike(**SOIL).changed(correlations={(names[2], names[3]): 0.5})
    matrix = ot.CorrelationMatrix(6)
    matrix[2, 3] = 0.5
    marginals = [
        ot.LogNormalMuSigma(e.mean, e.std).getDistribution() for e in [*SOIL.values(), MODEL]
    ]
    joint = ot.JointDistribution(marginals, ot.NormalCopula(matrix))

    def margin(x):
        numbers = dict(zip(names[:-1], list(x)[:-1], strict=True))
        return [factor(section, PLANES[method], numbers=numbers) / x[5] - 1]

    vector = ot.CompositeRandomVector(ot.PythonFunction(6, 1, margin), ot.RandomVector(joint))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    theirs = ot.FORM(solver, ot.ThresholdEvent(vector, ot.Less(), 0.0))
    theirs.run()
    ours = slope_reliability(section, PLANES[method], model_factor=MODEL)
    expected = theirs.getResult()
    assert ours.reliability_index == approx(expected.getGeneralisedReliabilityIndex(), abs=0.005)
    point = list(expected.getPhysicalSpaceDesignPoint())
    assert [ours.design_point[name] for name in names] == approx(point, rel=0.01)


@pytest.mark.parametrize("method", ["bishop", "uplift-van"])
def test_the_pool_of_planes_fails_the_samples_that_a_full_search_fails(method):
    section = dike(**SOIL | {"ratio": Lognormal(0.26, 0.04), "pop": Lognormal(18, 8)})
    search = AutomaticSearch(method, Constraints(direction=1, min_depth=1), effort=0.4)
    uncertain = UncertainSlope(section, search.method, MODEL)
    pool = FreePlane(uncertain, search, np.random.default_rng(0))
    u = np.random.default_rng(1).normal(size=(50, len(uncertain.variables)))
    x = uncertain.variables.from_standard_normal(u)
    names = uncertain.variables.names[:-1]
    lowest = [factor(section, search, numbers=dict(zip(names, e[:-1], strict=True))) for e in x]
    full, pooled = lowest / x[:, -1] - 1, pool(x)
    clear = np.abs(full) > 0.005
    assert 5 <= np.sum(full < 0) <= 45
    assert list(pooled[clear] < 0) == list(full[clear] < 0)
    assert np.all(pooled > full - 0.01)


def test_a_free_plane_is_less_reliable_than_a_fixed_one_and_repeats_itself():
    section = dike(**SOIL)
    free, again = (slope_reliability(section, "bishop", model_factor=MODEL) for _ in range(2))
    fixed = slope_reliability(section, CIRCLE, model_factor=MODEL)
    assert free.reliability_index == again.reliability_index < fixed.reliability_index
    assert free.confidence_interval[0] < free.failure_probability < free.confidence_interval[1]


@pytest.mark.parametrize("place", [(0, 1), (1, 2), (2, 1), (3, 1)])
def test_the_alphas_of_the_tutorial(shared, place):
    chosen = read_stix(shared / "dstability/geolib/Tutorial_v2026_1.stix").calculation(*place)
    stored = chosen.archive.by_id("results", chosen.node["ResultId"]).value
    soils = {e["Id"]: e["Name"] for e in chosen.archive.single("soils.json").value["Soils"]}
    keys = {"ShearStrengthRatio": "strength_ratio", "StrengthIncreaseExponent": "strength_exponent"}
    expected = {"model_factor": stored["CalculationContributions"][0]["Alpha"]}
    for each in stored["SoilContributions"]:
        expected[f"{soils[each['SoilId']]}.{keys[each['Property']]}"] = each["Alpha"]
    for each in stored["StateLinePointContributions"]:
        name = f"state {each['StateLinePointId']} {each['Property'].lower()} its line.pop"
        expected[name] = each["Alpha"]
    alphas = chosen.load().run().alphas
    assert {name: alphas.get(name, 0) for name in expected} == approx(expected, abs=0.05)


def test_an_impossible_correlation_is_refused_by_name():
    a, b, c = "clay.pop", "clay.strength_ratio", "fill.cohesion"
    section = dike(**SOIL).changed(correlations={(a, b): 0.9, (b, c): 0.9, (a, c): -0.9})
    with pytest.raises(InputError, match=r"clay\.pop"):
        slope_reliability(section, CIRCLE, model_factor=MODEL)


def test_what_has_no_probability_is_refused():
    with pytest.raises(InputError, match="Nothing is uncertain"):
        slope_reliability(dike(), CIRCLE, model_factor=1.0)
    with pytest.raises(InputError, match="no published model uncertainty for Bishop"):
        slope_reliability(dike(**SOIL), CIRCLE)
