"""The annual index belongs to the dike, and not to the search."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.special import ndtr

from talud import Constraints, assess, read_project
from talud.mechanisms.inner_slope.annual import crest_level
from talud.notices import code_of
from talud.stability.search import automatic
from talud.studies.probabilistic import combined, fragilities_of
from validation.dikes import as_project, kind_of, mirrored, varied_dike

approx = pytest.approx


def annual(project, **search):
    project = replace(project, where=replace(project.where, **search))
    return combined(project, fragilities_of(project))


@cache
def of_dike(number):
    return annual(as_project(varied_dike(number)))


@pytest.mark.parametrize("number", [1, 2, 4], ids=kind_of)
def test_another_seed_and_the_mirror_image_give_the_same_index(number):
    one, other = of_dike(number), annual(as_project(mirrored(varied_dike(number))), seed=7)
    assert 0 < one.standard_error <= 0.012
    assert other.reliability_index == approx(one.reliability_index, abs=0.04)


@pytest.mark.parametrize("zone", [(0, 12), (12, 200)])
def test_fewer_planes_never_give_a_lower_index(zone):
    project = as_project(varied_dike(2))
    exits = Constraints(exit_zone=np.add(zone, project.points.inner_toe - 12))
    confined = annual(project, constraints=exits)
    assert confined.reliability_index > of_dike(2).reliability_index - 0.04


def test_the_curve_reaches_the_crest_and_integrates_to_the_index():
    project, found = as_project(varied_dike(1)), of_dike(1)
    assert found.fragility[-1].water_level == crest_level(project.scenarios[0].section)
    u = np.linspace(-8, 8, 4001)
    levels, indices = np.transpose([(e.water_level, e.reliability_index) for e in found.fragility])
    given = np.interp(project.water_level.from_standard_normal(u), levels, indices)
    density = np.exp(-(u**2) / 2)
    assert ndtr(-given) @ density / density.sum() == approx(found.failure_probability, rel=0.02)


def test_a_slide_is_a_metre_deep_unless_the_file_says_otherwise():
    sand = varied_dike(13)
    shallow = sand | {"analysis": {"constraints": {"min_depth": 0, "entry_zone": [0, 100]}}}
    deep = sand | {"analysis": {"constraints": {"entry_zone": [0, 100]}}}
    depths = [annual(as_project(each)).scenarios[0].critical.depth for each in (shallow, deep)]
    assert depths[0] < 0.5
    assert depths[1] >= 1 - 1e-6


def test_the_check_disagrees_when_the_method_misses_planes(monkeypatch):
    """The planes of the method are cut off at the upper slope, and the check must not follow."""
    project, cover, right = as_project(varied_dike(13)), automatic.cover, of_dike(13)
    upper = (project.points.inner_crest, project.points.inner_toe / 2)
    monkeypatch.setattr(automatic, "cover", lambda s, *rest: cover(s.exiting(upper, 1.0), *rest))
    monkeypatch.setattr(
        "talud.mechanisms.inner_slope.margins.Margins.likelier", lambda _, plane, *__: plane
    )
    monkeypatch.setattr(
        "talud.mechanisms.inner_slope.margins.Margins.weaker", lambda _, plane, *__: (plane, 0.0)
    )
    shares = []
    found = assess(project, verify=True, progress=shares.append)
    assert not found.verification.agrees
    assert found.reliability_index == found.verification.reliability_index
    assert found.reliability_index == approx(right.reliability_index, abs=0.06)
    assert "sampling-disagrees" in map(code_of, found.warnings)
    assert 0 < shares[0] < 0.1 < 0.9 < shares[-1] <= 1


@pytest.mark.parametrize("name", ["a.toml", "a-bishop.toml", "b.toml", "c.toml"])
def test_an_independent_implementation_agrees(shared, name):
    folder = shared / "reference" / "annual"
    case = json.loads((folder / "values.json").read_bytes())["cases"][name]
    found = assess(read_project(folder / name))
    for key, part in (("annual", found.probabilistic), ("after_survival", found.updated)):
        if key in case:
            assert -case["below"] <= part.reliability_index - case[key] <= case["above"]
