"""Inputs on which an annual probability has been wrong, or has been refused."""

import tomllib
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from talud import InputError, assess, design_berm
from talud.studies.probabilistic import combined, fragilities_of
from validation.dikes import as_project, varied_dike

approx = pytest.approx


@pytest.fixture
def case(shared):
    def read(name, **changes):
        text = (shared / "cases" / "annual" / f"{name}.toml").read_text(encoding="utf-8")
        return as_project(tomllib.loads(text) | changes)

    return read


def annual(project):
    return combined(project, fragilities_of(project))


def test_the_curve_goes_on_past_a_rupture_of_the_blanket(case):
    found = assess(case("cliff"), verify=True)
    index = found.probabilistic.reliability_index
    assert index == approx(found.verification.reliability_index, abs=0.05)
    assert index == approx(5.4, abs=0.15)
    assert found.probabilistic.fragility[-1].water_level == 5.5


def test_a_crumb_is_no_slide_and_chooses_no_model_factor(case):
    found = [annual(case("crumb", analysis={"seed": seed})) for seed in (4, 0)]
    assert found[0].reliability_index == approx(found[1].reliability_index, abs=0.04)
    for each in found:
        assert each.scenarios[0].critical.depth > 1
        assert each.scenarios[0].model_factor.std == 0.033


def test_proven_strength_does_not_hang_on_the_seed(case, shared):
    """With the daily head that a line across this drawing gives, sampling has 3.00 to 3.07."""
    file = shared / "cases" / "annual" / "survived.toml"
    water = tomllib.loads(file.read_text(encoding="utf-8"))["water"]
    water |= {"daily_outer_head": 0.39, "daily_inner_head": 0.39}
    for seed in (0, 1):
        project = case("survived", water=water)
        project = replace(project, where=replace(project.where, seed=seed))
        assert 2.97 < assess(project).updated.reliability_index < 3.1


def test_a_kink_in_the_intrusion_length_is_no_design_point(case):
    found = assess(case("intrusion"), verify=True)
    assert found.verification.agrees
    assert found.reliability_index == approx(3.65, abs=0.15)  # sampled, with another daily head


def test_the_curve_is_smooth_over_a_few_centimetres(case):
    points = annual(case("intrusion-jump")).fragility
    near = [(a, b) for a, b in pairwise(points) if b.water_level - a.water_level < 0.1]
    assert near
    assert all(abs(a.reliability_index - b.reliability_index) < 0.12 for a, b in near)


@pytest.mark.parametrize("name", ["spencer-crash", "spencer-nan", "spencer-no-result"])
def test_spencer_gives_a_result_like_that_of_uplift_van(case, name):
    spencer, van = annual(case(name)), annual(case(name, analysis={"method": "uplift-van"}))
    assert spencer.reliability_index == approx(van.reliability_index, abs=0.5)


def test_a_designed_berm_meets_the_target_on_every_plane_for_any_seed(case):
    design = design_berm(case("berm"))
    other = design_berm(case("berm-mirrored", analysis={"seed": 3}))
    assert other.berm_length == approx(design.berm_length, abs=1)
    berm = {"length": design.berm_length, "height": design.height}
    assert annual(case("berm", berm=berm)).reliability_index == approx(design.reliability_index)
    deep = {"constraints": {"exit_zone": [25, 100], "min_depth": 5}}
    confined = annual(case("berm", berm=berm, analysis=deep))
    assert confined.reliability_index > design.target.reliability_index - 0.03


def test_a_berm_in_the_surface_is_called_old_and_is_stronger_than_a_new_one(case):
    drawn = assess(case("berm-drawn"))
    new = annual(case("berm", berm={"length": 21, "height": 1.67}))
    (points,) = (each for each in drawn.assumptions if each.key == "points")
    assert "The berm is taken as old" in points.message
    assert new.reliability_index < drawn.reliability_index - 0.05


def test_the_berm_of_a_file_is_a_stage_that_adds_no_state():
    dike = {key: value for key, value in varied_dike(0).items() if key != "water_side"}
    bare, built = (as_project(dike | more) for more in ({}, {"berm": {"length": 9, "height": 3}}))
    before, after = (each.scenarios[0].section for each in (bare, built))
    assert np.array_equal(after.stages[0].surface, before.surface)
    assert len(after.layers) > len(before.layers)
    assert {"water_side", "points"} <= {each.key for each in assess(built).assumptions}
    assert [each.gives_state for each in after.stages] == [True, False, False]


@pytest.mark.parametrize(
    ("berm", "message"),
    [
        ({"length": 9, "height": 170}, "berm: height is 170"),
        ({"length": 900, "height": 1}, "berm: length is 900"),
        ({"length": 9, "height": 1, "soil": "snad"}, "berm.soil: .*sand"),
        ({"length": 150, "height": 1}, "berm: It needs ground"),
    ],
)
def test_a_berm_that_cannot_be_built_is_refused(berm, message):
    with pytest.raises(InputError, match=message):
        as_project(varied_dike(0) | {"berm": berm})
