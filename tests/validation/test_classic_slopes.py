"""Published factors of safety, on given planes and by the automatic search."""

from dataclasses import replace

import numpy as np
import pytest

from talud.stability import AutomaticSearch, Constraints
from tests.stability.by_hand import sliced, spencer
from tests.validation.classic_slopes import classic_slopes

COHESIVE_CAPS = [
    "acads_4/critical_noncircular/spencer",
    "zolfaghari_2005_weak_layer/critical_noncircular/spencer",
]
NON_CIRCULAR = [
    *COHESIVE_CAPS,
    "acads_3/3a_critical_noncircular/spencer",
    "chen_shao_greco_5/critical_noncircular/spencer",
    "yamagami_ueta_homogeneous/critical_noncircular/spencer",
]


@pytest.fixture(scope="module")
def slopes(shared):
    return classic_slopes(shared)


@pytest.mark.parametrize("method", ["bishop", "spencer"])
@pytest.mark.parametrize("searched", [False, True], ids=["given plane", "search"])
def test_the_published_factors(slopes, method, searched):
    chosen = [s for s in slopes.values() if (s.where.method, s.searched) == (method, searched)]
    ratios = [(each, each.run().factor_of_safety / each.target) for each in chosen]
    assert len(ratios) >= 5
    assert {s.name: r for s, r in ratios if not s.limits[0] <= r <= s.limits[1]} == {}


@pytest.mark.parametrize("name", NON_CIRCULAR)
def test_the_non_circular_plane_is_admissible(slopes, name):
    """Without a crack, a cohesive slope has some tension at its top, on published planes too."""
    found = slopes[name].run()
    mass, check = equilibrium(found)
    assert check.factor == pytest.approx(found.factor_of_safety, rel=0.005)
    assert 0 < check.angle == pytest.approx(found.interslice_angle, abs=1)
    assert np.diff(mass.alpha).max() < 1e-6  # convex
    assert check.m_alpha.min() >= 0.2
    assert -check.normal[check.normal < 0].sum() < 0.01 * check.normal.sum()
    tension = -check.thrust / (mass.top - mass.base)[1:-1]
    assert tension.max() < 2 * mass.cohesion.max() / check.factor  # Rankine's, at the surface


@pytest.mark.parametrize("name", [each for each in NON_CIRCULAR if each not in COHESIVE_CAPS])
def test_its_line_of_thrust_lies_in_the_soil(slopes, name):
    assert thrust_share(equilibrium(slopes[name].run())[1]) >= 0.8


@pytest.mark.parametrize("name", COHESIVE_CAPS)
def test_under_a_cohesive_cap_the_published_factor_itself_needs_tension(slopes, name):
    """That throws the line of thrust out. Planes that keep it in are far safer than published."""
    held = AutomaticSearch("spencer", Constraints(min_thrust_share=0.85))
    assert replace(slopes[name], where=held).run().factor_of_safety > 1.1 * slopes[name].target


def test_the_published_plane_of_li_has_its_line_of_thrust_outside_too(slopes):
    published = slopes["zolfaghari_2005_weak_layer/li_surface/spencer"].run()
    assert thrust_share(equilibrium(published)[1]) < 0.5


def equilibrium(found):
    mass = sliced(found.section, found.plane, found.entry[0], found.exit[0], count=1500)
    return mass, spencer(mass, (found.factor_of_safety, 0.3))


def thrust_share(check):
    """Of the sides between slices, the share on which the line of thrust lies in the soil."""
    return np.mean((check.height > 0) & (check.height < 1))
