"""Published factors of safety, on given planes and by the automatic search."""

import numpy as np
import pytest

from tests.stability.by_hand import sliced, spencer
from tests.validation.classic_slopes import classic_slopes

NON_CIRCULAR = [
    "acads_3/3a_critical_noncircular/spencer",
    "acads_4/critical_noncircular/spencer",
    "chen_shao_greco_5/critical_noncircular/spencer",
    "yamagami_ueta_homogeneous/critical_noncircular/spencer",
    "zolfaghari_2005_weak_layer/critical_noncircular/spencer",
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
    # On Zolfaghari's slope that tension throws the line of thrust out of the published plane too.
    published = slopes.get(name.replace("critical_noncircular", "li_surface"), slopes[name])
    least = 0.8 if published.searched else 0.8 * thrust_share(equilibrium(published.run())[1])
    assert thrust_share(check) >= least


def equilibrium(found):
    mass = sliced(found.section, found.plane, found.entry[0], found.exit[0], count=1500)
    return mass, spencer(mass, (found.factor_of_safety, 0.3))


def thrust_share(check):
    """Of the sides between slices, the share on which the line of thrust lies in the soil."""
    return np.mean((check.height > 0) & (check.height < 1))
