import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from talud.errors import CalculationError, InputError
from talud.standards import (
    COVER_RULE_IN_FORCE,
    COVER_RULE_PROPOSED,
    RULES,
    Analysis,
    MaterialFactors,
    Requirement,
    combine_scenarios,
    safety_rule,
)

TARGET = Requirement(1 / 3000, 24500).target()
UPLIFT_VAN = Analysis("uplift-van")


@pytest.mark.parametrize(
    ("name", "factor"), [("wbi2017", 1.16), ("wti2015", 1.268), ("oi2014", 1.147), ("trwg", 1.13)]
)
def test_damage_factor_at_index_5(name, factor):
    assert safety_rule(name).damage_factor(5) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("name", "method", "share", "uplift", "factor"),
    [
        ("wbi2017", "Bishop", 1, False, 1.11),
        ("wbi2017", "spencer", 0, True, 1.07),
        ("oi2014", "uplift-van", 0.3, True, 1.06),
        ("oi2014", "spencer", 0, False, 0.95),
        ("oi2014", "uplift-van", 0, True, 1.05),
        ("trwg", "bishop", 0, False, 1.0),
        ("trwg", "bishop", 0, True, 1.1),
        ("trwg", "uplift-van", 0, True, 1.06),
    ],
)
def test_model_factors(name, method, share, uplift, factor):
    analysis = Analysis(method, undrained_share=share, uplift=uplift)
    assert safety_rule(name).model_factor(analysis) == factor


def test_a_model_factor_without_a_source_is_asked_for():
    rule = safety_rule("wti2015")
    with pytest.raises(InputError, match="no model factor for bishop"):
        rule.model_factor(Analysis("bishop"))
    assert rule.with_factors(model_factor=1.2).model_factor(Analysis("bishop")) == 1.2


def test_material_factors():
    assert safety_rule().material_factors() == MaterialFactors()
    assert safety_rule("oi2014").material_factors("peat").pop == 1.08
    trwg = safety_rule("trwg")
    assert trwg.material_factors("Peat") == MaterialFactors(cohesion=1.5, friction=1.25)
    assert trwg.with_factors(materials=MaterialFactors(friction=2)).material_factors().friction == 2
    with pytest.raises(InputError, match="kind of soil"):
        trwg.material_factors()


@given(st.sampled_from(list(RULES.values())), st.floats(0.1, 5), st.floats(1, 1.3))
def test_factor_and_index_give_the_same_verdict(rule, factor, schematisation):
    rule = pickle.loads(pickle.dumps(rule.with_factors(schematisation_factor=schematisation)))
    verdict = rule.check(factor, TARGET, UPLIFT_VAN)
    assert verdict.meets_standard == TARGET.is_met_by(verdict.reliability_index)
    assert verdict.required_factor_of_safety == pytest.approx(
        verdict.damage_factor * 1.06 * schematisation
    )


@pytest.mark.parametrize(
    ("name", "factor", "facts", "expected"),
    [
        ("wbi2017", 1.2, {"undrained_share": 0.2}, "80% of the resistance is drained"),
        ("wbi2017", 1.2, {"overtopping": True}, "overtopping"),
        ("wti2015", 2.0, {}, "outside the range"),
        ("trwg", 1.2, {}, "100% of the resistance is undrained"),
        ("trwg", 1.2, {"undrained_share": 0}, "schematisation"),
    ],
)
def test_limits_of_validity(name, factor, facts, expected):
    verdict = safety_rule(name).check(factor, TARGET, Analysis("uplift-van", **facts))
    assert any(expected in warning for warning in verdict.warnings)


def test_no_warning_inside_the_limits():
    assert safety_rule("wti2015").check(1.3, TARGET, UPLIFT_VAN).warnings == ()


def test_cover_rules():
    requirement, cover = Requirement(1e-3, 10_000), Analysis("edelman-joustra")
    outright = requirement.target("cover-sliding", overtopping_probability=0)
    assert COVER_RULE_IN_FORCE.required_factor_of_safety(outright, cover) == pytest.approx(1.21)
    assert COVER_RULE_PROPOSED.check(0.5, outright, cover).meets_standard
    with pytest.raises(CalculationError, match="fixed damage factor"):
        COVER_RULE_IN_FORCE.reliability_index(1.2)
    with pytest.raises(InputError, match="not for inner-slope"):
        COVER_RULE_PROPOSED.check(1.5, TARGET, cover)
    with pytest.raises(InputError, match="given overtopping"):
        COVER_RULE_PROPOSED.check(1.5, requirement.target("cover-sliding"), cover)


def test_nan_is_never_judged():
    with pytest.raises(CalculationError):
        safety_rule().check(math.nan, TARGET, UPLIFT_VAN)
    with pytest.raises(CalculationError):
        combine_scenarios([0.5, 0.5], [4, math.nan])


@given(st.floats(-60, 60), st.floats(-60, 60), st.floats(0, 1))
def test_scenarios_combine_to_an_index_between_theirs(first, second, weight):
    combined = combine_scenarios([weight, 1 - weight], [first, second])
    assert min(first, second) <= combined.reliability_index <= max(first, second)
    assert sum(combined.shares) == pytest.approx(1)


def test_scenario_probabilities_must_sum_to_one():
    assert combine_scenarios([0.333] * 3, [4] * 3).reliability_index == 4
    with pytest.raises(InputError, match=r"sum to 0\.9"):
        combine_scenarios([0.7, 0.2], [4, 5])
    with pytest.raises(InputError, match="70%"):
        combine_scenarios([70, 30], [4, 5])
