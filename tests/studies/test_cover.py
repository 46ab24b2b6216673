from dataclasses import replace

import pytest
from scipy.special import ndtr

from talud.errors import InputError
from talud.mechanisms.cover import Cover
from talud.standards import COVER_RULE_IN_FORCE, Requirement
from talud.studies.cover import assess_cover, assess_covers, cover_failure_probability
from talud.studies.project import Project

REQUIREMENT = Requirement(1 / 3000, 24500)
COVER = Cover(
    thickness=0.8,
    slope_angle=22,
    friction_angle=29,
    cohesion=6,
    unit_weight=17.5,
    overtopping_probability=2e-4,
)


def assessed(requirement=REQUIREMENT, **changes):
    return assess_cover(Project((), requirement=requirement, cover=replace(COVER, **changes)))


def test_the_shared_verdicts_are_per_year():
    result = assessed()
    annual = 2e-4 * ndtr(-result.reliability_index)
    assert result.probabilistic.failure_probability == pytest.approx(annual)
    assert cover_failure_probability(Project((), cover=COVER)) == pytest.approx(annual)
    assert result.target.failure_probability == pytest.approx(0.04 / 3000 / 15.7)
    assert result.target_given_overtopping.failure_probability == pytest.approx(
        0.04 / 3000 / 15.7 / 2e-4
    )
    assert sum(result.probabilistic.influence.values()) == pytest.approx(1)


@pytest.mark.parametrize("overtopping", [0, 1e-7, 1e-5, 2e-4, 1])
def test_each_budget_has_the_verdict_of_a_requirement_with_it(overtopping):
    for row in assessed(overtopping_probability=overtopping).budgets:
        requirement = replace(REQUIREMENT, budgets={"cover-sliding": row.budget})
        result = assessed(requirement, overtopping_probability=overtopping)
        assert row.target_index == pytest.approx(result.target_given_overtopping.reliability_index)
        assert row.form_meets_standard == result.target_given_overtopping.is_met_by(
            result.reliability_index
        )
        assert row.proposed_meets_standard == result.semi_probabilistic.meets_standard


def test_the_budget_needed_just_meets_the_standard():
    needed = assessed().budget_needed
    for share, meets in ((1.001, True), (0.999, False)):
        requirement = replace(REQUIREMENT, budgets={"cover-sliding": share * needed})
        assert assessed(requirement).probabilistic.meets_standard is meets


def test_rare_overtopping_meets_the_standard_outright():
    result = assessed(cohesion=0, overtopping_probability=1e-7)
    assert result.probabilistic.meets_standard
    assert result.semi_probabilistic.meets_standard
    assert not result.in_force.meets_standard


def test_warnings():
    assert assessed().warnings == ()
    assert "sand layer" in assessed(sand_below=True).warnings[0]
    assert "passes the screening" in assessed(slope_angle=14, cohesion=0).warnings[0]
    assert any(
        "trust sampling" in each
        for each in assessed(slope_angle=9, cohesion=9, unit_weight=21, thickness=1).warnings
    )


def test_what_is_missing_is_named():
    with pytest.raises(InputError, match="overtopping probability is missing"):
        assessed(overtopping_probability=None)
    with pytest.raises(InputError, match=r"\[cover\]"):
        assess_cover(Project(()))
    with pytest.raises(InputError, match="fixed damage factor"):
        assess_covers([COVER], rule=COVER_RULE_IN_FORCE)
