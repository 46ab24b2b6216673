"""The main job: both verdicts, their sampled check, and what the papers found."""

import math
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from scipy import special

from talud.errors import InputError
from talud.io.project import read_project
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.verification import Sampled
from talud.notices import code_of
from talud.probability import Gumbel, Lognormal, latin_hypercube
from talud.section import (
    Layer,
    MohrCoulomb,
    Section,
    Shansep,
    Soil,
    State,
    Stratum,
    UniformLoad,
    layers_from_strata,
)
from talud.stability import UpliftVanPlane, slope_stability
from talud.standards import Requirement, safety_rule
from talud.studies import verification
from talud.studies.assessment import assess
from talud.studies.project import Project, Scenario, Survival
from tests.groundwater.dikes import DIKE, SAND, dike, seepage
from tests.stability import slopes

approx = pytest.approx
EXAMPLES = Path(__file__).parents[2] / "examples"
REQUIREMENT = Requirement(1 / 3000, 24500)
LEVELS = Gumbel.from_design_level(4.5, 0.6, 1 / 3000)
PLANE = UpliftVanPlane((12, 12), (20, 4), -4)
MODEL = Lognormal(1.005, 0.033)
UNDRAINED = Shansep(Lognormal(0.33, 0.05), Lognormal(0.85, 0.03))
DRAINED = MohrCoulomb(Lognormal(2, 0.7), Lognormal(25, 3))


def project(strength=UNDRAINED, loads=(), **options):
    """A clay dike on a blanket that is too thick to lift."""
    clay, points = Soil("clay", 17, strength), dike(ditch=False)[1]
    strata = [Stratum(clay, 0, state=State("pop", Lognormal(20, 6))), Stratum(SAND, -12)]
    fill = replace(clay, name="fill") if isinstance(strength, MohrCoulomb) else clay
    layers = layers_from_strata([*DIKE, (100, 0)], strata, points=points, dike_soil=fill)
    layers = [
        replace(each, state=strata[0].state) if each.soil is clay else each for each in layers
    ]
    water = seepage(points, level=0.0, intrusion_length=1.0)
    section = Section(layers, water).next_stage(water=water.at_level(4.5), loads=loads)
    usual = {"requirement": REQUIREMENT, "water_level": LEVELS, "where": PLANE}
    return Project([Scenario(section)], **usual | options)


@pytest.mark.parametrize("name", ["river-dike", "peat-dike", "sand-dike"])
def test_an_example_agrees_with_sampling(name):
    found = assess(read_project(EXAMPLES / f"{name}.toml"), verify=True)
    annual, check = found.probabilistic, found.verification
    assert annual.reliability_index == approx(check.reliability_index, abs=0.05)
    assert sum(annual.influence.values()) == approx(1) == sum(annual.influence_by_kind.values())
    assert check.agrees


def test_the_annual_probability_equals_plain_sampling():
    case = project(MohrCoulomb(Lognormal(2, 0.7), Lognormal(14, 2)))
    slope = UncertainSlope(case.scenarios[0].section.at_water_level(LEVELS), PLANE.method, MODEL)
    found = latin_hypercube(FixedPlane(slope, PLANE.numbers()), slope.variables, target_cov=0.03)
    ours = assess(replace(case, model_factor=MODEL)).probabilistic
    assert 0.3 < found.reliability_index < 1.8
    assert ours.reliability_index == approx(found.reliability_index, abs=0.05)


def test_undrained_clay_feels_the_water_level_far_less_than_drained_clay():
    undrained, drained = (assess(project(each)).probabilistic for each in (UNDRAINED, DRAINED))
    falls = [
        e.curve.at(2).reliability_index - e.curve.at(4).reliability_index
        for e in (undrained, drained)
    ]
    assert 0 <= falls[0] < falls[1] / 2
    assert undrained.influence["water_level"] < drained.influence["water_level"] / 3


def test_traffic_lowers_both_indices():
    traffic = UniformLoad(0.5, 3, 13, consolidation={"clay": 0})
    bare, loaded = assess(project()), assess(project(loads=[traffic]))
    assert loaded.probabilistic.reliability_index < bare.probabilistic.reliability_index - 0.05
    assert loaded.semi_probabilistic.reliability_index < bare.semi_probabilistic.reliability_index


def test_survival_raises_the_index_as_much_as_sampling_says():
    weak = MohrCoulomb(Lognormal(2, 0.7), Lognormal(19, 3))
    found = assess(project(weak, survived=[Survival(3.3)]), verify=True)
    updated = found.updated.reliability_index
    assert (
        found.verification.updated_reliability_index > found.probabilistic.reliability_index + 0.4
    )
    assert updated == approx(found.verification.updated_reliability_index, abs=0.06)


def test_updating_equals_an_exact_integral():
    """F is proportional to S. So given all else, the S that survives and then fails is a range."""
    case, rng = project(survived=[Survival(3.8)]), np.random.default_rng(0)
    section, model = case.scenarios[0].section, Lognormal(1.005, 0.033)
    shared, limits = {}, []
    for event in (section.at_water_level(LEVELS), case.survived[0].section(section)):
        slope = UncertainSlope(event, PLANE.method, model)
        names = slope.variables.names
        x = slope.variables.from_standard_normal(rng.normal(size=(3000, len(names))))
        for column, name in enumerate(names):
            if name not in ("water_level", "water.phreatic_offset"):
                x[:, column] = shared.setdefault(name, x[:, column])
        ratio = shared["clay.strength_ratio"] / (FixedPlane(slope, PLANE.numbers())(x) + 1)
        limits.append(special.ndtr(UNDRAINED.strength_ratio.to_standard_normal(ratio)))
    fails, failed = limits
    expected = -special.ndtri(np.maximum(fails - failed, 0).mean() / (1 - failed.mean()))
    found = assess(case)
    assert "large-update" in map(code_of, found.warnings)
    assert found.updated.reliability_index == approx(expected, abs=0.06)


def test_scenarios_add_by_probability_and_survival_shifts_it_to_the_stronger():
    weak = Shansep(Lognormal(0.25, 0.04), 0.85)
    cases = [project(), project(weak)]
    scenarios = [
        replace(e.scenarios[0], probability=p) for e, p in zip(cases, (0.8, 0.2), strict=True)
    ]
    both = assess(replace(cases[0], scenarios=scenarios, survived=[Survival(3.0)]))
    alone = [assess(each) for each in cases]
    for part in ("semi_probabilistic", "probabilistic"):
        expected = np.dot([0.8, 0.2], [getattr(each, part).failure_probability for each in alone])
        assert getattr(both, part).failure_probability == approx(expected, rel=1e-3)
    assert both.updated.scenario_probabilities[0] > 0.8


def test_a_verdict_that_sampling_overturns_does_not_stand(monkeypatch):
    case = project(Shansep(Lognormal(0.6, 0.05), 0.85))
    assert assess(case).meets_standard
    monkeypatch.setattr(verification, "sampled", lambda *_: Sampled(3, 0.1, 1, 1, ()))
    found = assess(case, verify=True)
    assert (found.meets_standard, found.reliability_index) == (False, approx(3))
    assert any("not to be trusted" in each for each in found.warnings)


def test_verifying_without_statistics_says_what_is_missing():
    with pytest.raises(InputError, match="needs water level statistics"):
        assess(project(water_level=None), verify=True)


def lowest_five_percent(mean, std):
    variance = math.log(1 + (std / mean) ** 2)
    return mean * math.exp(NormalDist().inv_cdf(0.05) * math.sqrt(variance) - variance / 2)


def judged(section, rule):
    plane = slopes.PLANES["uplift-van"]
    case = Project([Scenario(section)], requirement=REQUIREMENT, where=plane, rule=rule)
    return assess(case).semi_probabilistic


@pytest.mark.parametrize(
    ("name", "material", "slope", "intercept"),
    [("wbi2017", 1, 0.15, 0.41), ("wti2015", 1, 0.161, 0.463), ("oi2014", 1.08, 0.21, 0.097)],
)
def test_a_rule_for_undrained_strength(name, material, slope, intercept):
    found = judged(
        slopes.dike(ratio=Lognormal(0.35, 0.04), pop=Lognormal(25, 8)), safety_rule(name)
    )
    ratio, pop = (lowest_five_percent(*each) / material for each in ((0.35, 0.04), (25, 8)))
    factor = slopes.factor(slopes.dike(ratio=ratio, pop=pop), slopes.PLANES["uplift-van"])
    assert found.factor_of_safety == approx(factor)
    assert found.reliability_index == approx((factor / 1.06 - intercept) / slope)
    assert found.required_factor_of_safety == approx(1.06 * (slope * 4.804 + intercept), abs=1e-3)
    assert found.meets_standard == (factor >= found.required_factor_of_safety)


@pytest.mark.parametrize(("category", "on_c", "on_phi"), [("clay", 1.25, 1.2), ("peat", 1.5, 1.25)])
def test_the_drained_rule_divides_cohesion_and_the_tangent_by_soil(category, on_c, on_phi):
    soil = Soil("soil", 18, MohrCoulomb(6, 28), category=category)
    rule = safety_rule("trwg").with_factors(schematisation_factor=1.2)
    found = judged(Section([Layer(soil, slopes.SLOPE)]), rule)
    angle = math.degrees(math.atan(math.tan(math.radians(28)) / on_phi))
    expected = slope_stability(slopes.slope(MohrCoulomb(6 / on_c, angle)), found.critical.plane)
    assert found.factor_of_safety == approx(expected.factor_of_safety)
    assert found.required_factor_of_safety == approx(1.06 * 1.2 * (1 + 0.13 * 0.804), abs=1e-3)


def test_a_rule_says_where_it_does_not_hold():
    drained = slopes.slope(MohrCoulomb(6, 28))
    assert any("calibrated on undrained" in e for e in judged(drained, safety_rule()).warnings)
    assert judged(drained, safety_rule("oi2014")).model_factor == 0.95
    with pytest.raises(InputError, match=r"soil 'soil'.*clay, peat or sand"):
        judged(drained, safety_rule("trwg"))
