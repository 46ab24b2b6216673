"""Flooding against its check, on hard cases, and as the criterion of other studies."""

import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from talud import assess, assess_flooding, design_berm, read_project
from talud.groundwater.aquifer import locate
from talud.mechanisms.flooding import Ending
from talud.notices import code_of
from talud.section import after_slide
from talud.studies.project import Survival
from tests import trajectories
from validation.dikes import as_project, mirrored

approx = pytest.approx
EXAMPLE = Path(__file__).parents[2] / "examples" / "successive-slides.toml"


def keys_of(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def example():
    return assess_flooding(read_project(EXAMPLE))


@pytest.fixture
def case(shared):
    return lambda name: read_project(shared / "cases" / "annual" / f"{name}.toml")


def test_the_example_floods_by_slides_and_not_by_water_over_its_crest(example):
    assert example.meets_standard
    assert example.flooding.reliability_index > example.first_slide.reliability_index + 3
    assert example.above_crest.failure_probability < 0.05 * example.successive.failure_probability
    assert not example.flooding.is_bound
    assert example.warnings == ()


def test_a_mirror_image_floods_as_often(example):
    mirror = assess_flooding(as_project(mirrored(keys_of(EXAMPLE))))
    assert mirror.reliability_index == approx(example.reliability_index, abs=0.05)


def test_a_mirrored_berm_floods_as_often(case):
    one, other = (assess_flooding(case(name)) for name in ("berm", "berm-mirrored"))
    assert one.reliability_index == approx(other.reliability_index, abs=0.05)


def test_the_direct_slide_does_not_flip_between_levels(case):
    found = assess_flooding(case("flooding-flips"))
    direct = [each.direct for each in found.scenarios[0].levels]
    assert np.diff(direct).max() < 0.1 or any("Widen the model" in it for it in found.warnings)


def test_chosen_levels_are_followed_to_the_end(case):
    found = assess_flooding(case("ret-like"), levels=[3, 4], to_the_end=True)
    low, high = (it for it in found.scenarios[0].levels if it.water_level in (3, 4))
    assert low.ending is high.ending is Ending.FLOODS
    assert low.bounds == high.bounds == ()
    assert high.successive < low.successive - 1.5
    # The scarp that falls next stands above the water in the dike. The slide after it does not.
    assert high.slides[1].reliability_index == approx(low.slides[1].reliability_index, abs=0.2)
    assert high.slides[2].reliability_index < low.slides[2].reliability_index - 0.4


def test_a_chain_that_is_cut_short_does_not_lower_the_levels_above_it():
    project = read_project(Path(__file__).with_name("ret-table-1.toml"))
    found = assess_flooding(project)
    assert not found.flooding.is_bound
    assert found.reliability_index == approx(found.direct.reliability_index, abs=0.03)


def test_sand_that_a_slide_carries_up_is_not_the_aquifer():
    section = read_project(EXAMPLE).scenarios[0].section
    plane = [(0, 4), (7, -3.5), (12, -3.5), (19, 0)]
    damaged = after_slide(section, section.water.points, plane, subsidence=3.5)
    (found,) = locate(damaged.section, [section.water.aquifer], damaged.points, on_clay=True)
    assert found.body.base == -12.5
    assert (found.top >= 0).all()


def test_survival_raises_the_first_slide_as_in_the_assessment_and_flooding_too(example):
    project = replace(example.project, survived=[Survival(3.3)])
    found, first = assess_flooding(project), assess(project)
    updated = found.updated.first_slide.reliability_index
    assert updated == approx(first.updated.reliability_index)
    assert found.flooding.reliability_index == approx(example.reliability_index, abs=0.05)
    assert found.reliability_index > example.reliability_index + 0.5
    assert "criterion-not-used" in map(code_of, first.warnings)


def test_a_dike_that_does_not_flood_needs_no_berm(example):
    design = design_berm(example.project)
    assert (design.criterion, design.berm_length) == ("flooding", 0)
    assert design.reliability_index == approx(example.reliability_index, abs=0.05)
    assert design_berm(example.project, criterion="first-slide").berm_length != 0


def test_a_trajectory_takes_the_criterion_from_the_file_or_from_the_row(example, tmp_path):
    file = {"mechanism": "inner-slope", "file": EXAMPLE.as_posix()}
    rows = [
        trajectories.row("own", 0, 500, **file),
        trajectories.row("strict", 500, 1000, **file, criterion="first slide"),
    ]
    found = trajectories.assessed(tmp_path, rows, lower_limit='"1/1000"')
    own, strict = (trajectories.named(found, name) for name in ("own", "strict"))
    assert (own.verdict, strict.verdict) == ("flooding", "probabilistic")
    assert own.reliability_index == approx(example.reliability_index)
    assert strict.reliability_index == approx(example.first_slide.reliability_index)


def test_sampled_sequences_flood_as_often(shared):
    found = assess_flooding(read_project(shared / "dikes" / "veenkade.toml"), verify=True)
    assert found.verification.reliability_index == approx(found.reliability_index, abs=0.15)
    assert found.verification.direct_floods > 30
