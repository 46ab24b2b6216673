import math
from dataclasses import replace

import pytest
from scipy import stats

import talud
from talud import (
    AreaSearch,
    Gumbel,
    InputError,
    Layer,
    Lognormal,
    MohrCoulomb,
    Project,
    Requirement,
    Section,
    Shansep,
    Soil,
    State,
    StateLine,
    StateLineValue,
    WaterLines,
    assess,
    estimated,
)
from talud.notices import code_of
from talud.standards.default_spreads import soil_like
from tests.stability.slopes import BODY, box, dike, factor, level, mirrored

LOAD = {"requirement": Requirement(1 / 3000, 24_500), "water_level": Gumbel(1.4, 0.2)}
AREAS = AreaSearch(((4, 5), (12, 12)), ((12, 0.5), (24, 6)), (-6, -1))


def project_of(section=None, **options):
    return Project(section or dike(), **{**LOAD, "design_level": 3, **options})


def parameters(project):
    return {name: it.value for name, it in project.scenarios[0].section.parameters.items()}


def as_scipy(value):
    """From the mean and standard deviation alone."""
    spread = math.sqrt(math.log(1 + (value.std / (value.mean - value.shift)) ** 2))
    return stats.lognorm(spread, value.shift, (value.mean - value.shift) / math.exp(spread**2 / 2))


def test_each_number_is_the_5_percent_value_with_the_spread_of_its_kind():
    found = parameters(estimated(project_of()))
    # Of 16 kN/m³, so heavy river clay: CAL tables C.1 and C.2.
    expected = {
        "clay.strength_ratio": (0.3, 0.02 / 0.25),
        "clay.strength_exponent": (0.8, 0.02 / 0.93),
        "clay.pop": (20, 10 / 34),
        "fill.cohesion": (2, 0.2),
    }
    for name, (value, cov) in expected.items():
        assert as_scipy(found[name]).ppf(0.05) == pytest.approx(value)
        assert found[name].std / found[name].mean == pytest.approx(cov)
    assert found["clay.unit_weight"] == 16
    angle = as_scipy(found["fill.friction_angle"])
    tangents = [math.tan(math.radians(angle.ppf((n + 0.5) / 500))) for n in range(500)]
    assert angle.ppf(0.05) == pytest.approx(30)
    assert stats.variation(tangents) == pytest.approx(0.15, abs=0.025)


@pytest.mark.parametrize(
    ("name", "weight", "like"),
    [
        ("H_Vhv_v", 10.6, "veen mineraalarm"),
        ("H_Rk_vk", 11.7, "veen kleiig"),
        ("H_Rk_ko", 13, "klei organisch"),
        ("H_Rk_k&v", 14, "klei organisch"),
        ("H_Rk_k", 16.8, "klei zwaar rivier ondiep"),
        ("P_Rk_k&s", 16.8, "klei zandig rivier ondiep"),
        ("Klei, humeus", 15.5, "klei organisch"),
        ("Dijksmateriaal", 19, "dijksmateriaal klei"),
        ("Hollandveen", 12.5, "veen mineraalarm"),
        ("Soil 7", 10.5, "veen mineraalarm"),
        ("Soil 8", 14, "klei organisch"),
    ],
)
def test_the_kind_follows_from_the_name_or_else_the_weight(name, weight, like):
    assert soil_like(name, weight) == like


def test_the_user_gives_other_spreads():
    spreads = {"clay": {"like": "veen kleiig", "pop": 0.1}, "fill": {"cohesion": 0}}
    project = estimated(project_of(), spreads)
    found = parameters(project)
    assert found["clay.strength_ratio"].std / found["clay.strength_ratio"].mean == pytest.approx(
        0.08 / 0.33
    )
    assert found["clay.pop"].std / found["clay.pop"].mean == pytest.approx(0.1)
    assert found["fill.cohesion"] == 2
    assert not project.warnings


@pytest.mark.parametrize(
    ("spreads", "message"),
    [
        ({"klay": {"pop": 0.1}}, "Did you mean 'clay'"),
        ({"clay": {"popp": 0.1}}, "Did you mean 'pop'"),
        ({"clay": {"pop": 15}}, "15% is 0.15"),
        ({"clay": {"like": "mud"}}, "no default soil"),
        ({"clay": 0.1}, "by soil"),
    ],
)
def test_a_mistaken_spread_is_refused(spreads, message):
    with pytest.raises(InputError, match=message):
        estimated(project_of(), spreads)


def test_a_spread_without_effect_warns():
    (warning,) = estimated(project_of(), {"clay": {"friction_angle": 0.1}}).warnings
    assert "'clay.friction_angle' has no effect" in warning


def test_distributions_stay_and_an_exponent_stays_under_one():
    own = Lognormal(0.35, 0.02)
    found = parameters(estimated(project_of(dike(ratio=own, exponent=0.98))))
    assert found["clay.strength_ratio"] is own
    assert as_scipy(found["clay.strength_exponent"]).ppf(0.95) <= 1
    assert parameters(estimated(project_of(dike(exponent=1.0))))["clay.strength_exponent"] == 1


def with_states(states, lines=()):
    fill, clay = Soil("fill", 19, MohrCoulomb(2, 30, 30.0)), Soil("clay", 16, Shansep(0.3, 0.8))
    edges = [-40, *([8] if len(states) > 1 else []), 50]
    layers = [Layer(clay, box(*edges[n : n + 2], 0, -10), state=it) for n, it in enumerate(states)]
    daily = Section([Layer(fill, BODY), *layers], WaterLines(level(0)), state_lines=lines)
    return daily.next_stage(water=WaterLines([(-40, 3), (-6, 3), (15, 0)]))


def state_line(pop):
    values = [StateLineValue(x, State("pop", 0), State("pop", pop)) for x in (0, 20)]
    return StateLine(level(0), values)


def test_every_way_to_give_one_state_has_the_same_estimate():
    at, stress = (30, -4), 4 * (16 - 9.81)
    sections = [
        with_states([State("pop", 20)]),
        with_states([State("pop", 20, name="left"), State("pop", 20, name="right")]),
        with_states([State("ocr", 1 + 20 / stress, at=at)]),
        with_states([State("yield_stress", stress + 20, at=at)]),
        with_states([None], [state_line(20)]),
    ]
    plane = talud.UpliftVanPlane((8, 8), (17, 4), -3)
    indices = [
        talud.slope_reliability(estimated(project_of(each)).scenarios[0].section, plane)
        for each in sections
    ]
    assert [each.reliability_index for each in indices] == pytest.approx(
        [indices[0].reliability_index] * 5, abs=0.005
    )


def test_a_dilatancy_that_equals_the_friction_angle_follows_it():
    section = with_states([State("pop", 20)])
    project = estimated(project_of(section))
    assert "fill.dilatancy" not in parameters(project)
    again = factor(project.scenarios[0].section, values="characteristic")
    assert again == pytest.approx(factor(section), rel=1e-9)


@pytest.fixture(scope="module")
def checked():
    return assess(estimated(project_of(where=AREAS)), verify=True)


def test_the_check_keeps_the_verdict_and_the_factor(checked):
    plain = assess(project_of(where=AREAS))
    assert checked.estimate
    assert checked.semi_probabilistic.factor_of_safety == pytest.approx(
        plain.semi_probabilistic.factor_of_safety, rel=1e-6
    )
    assert checked.reliability_index == pytest.approx(plain.reliability_index, abs=1e-4)
    assert checked.probabilistic.reliability_index != pytest.approx(
        plain.reliability_index, abs=0.1
    )
    keys = {each.key.removeprefix("estimate.") for each in checked.assumptions}
    assert keys >= {"spreads", "water", "uplift", "planes", "model_factor"}


def test_a_high_estimate_does_not_turn_a_failing_check():
    narrow = {"fill": {"friction_angle": 0.03}, "clay": {"pop": 0.1}}
    project = project_of(dike(ratio=0.25), water_level=Gumbel(0.2, 0.05))
    result = assess(estimated(project, narrow))
    assert result.probabilistic.meets_standard
    assert not result.meets_standard


def test_the_estimate_agrees_with_the_second_method(checked):
    assert checked.probabilistic.reliability_index == pytest.approx(
        checked.verification.reliability_index, abs=0.1
    )


def test_it_depends_neither_on_the_areas_nor_on_the_mirror(checked):
    small = AreaSearch(((9, 9), (10, 10)), ((22, 4), (23, 5)), (-8, -7.5))
    other = AreaSearch(((-12, 5), (-4, 12)), ((-24, 0.5), (-12, 6)), (-6, -1))
    for project in (project_of(where=small), project_of(mirrored(dike()), where=other)):
        assert assess(estimated(project)).probabilistic.reliability_index == pytest.approx(
            checked.probabilistic.reliability_index, abs=0.05
        )


def test_a_soil_without_strength_warns():
    section = dike(cohesion=0, friction=0)
    assert list(map(code_of, estimated(project_of(section)).warnings)) == [
        "estimate-without-strength"
    ]


def test_what_an_estimate_cannot_do():
    project = estimated(project_of())
    with pytest.raises(InputError, match="water level statistics"):
        assess(replace(project, water_level=None))
    with pytest.raises(InputError, match="towards the high water"):
        assess(replace(project, where=talud.UpliftVanPlane((-10, 8), (-14, 4), -2)))
    for study in (talud.design_berm, talud.assess_flooding):
        with pytest.raises(InputError, match="is an estimate"):
            study(project)
