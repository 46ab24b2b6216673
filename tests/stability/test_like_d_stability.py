"""The conventions that were fitted to the planes which D-Stability stores."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from talud.errors import CalculationError, InputError
from talud.notices import code_of
from talud.section import (
    Layer,
    MohrCoulomb,
    ReferenceLine,
    Section,
    Soil,
    UniformLoad,
    WaterLines,
)
from talud.stability import (
    AreaSearch,
    Constraints,
    GridSearch,
    Polyline,
    Slicing,
    UpliftVanPlane,
    slope_stability,
)
from tests.stability.slopes import CIRCLE, SLOPE, dike, factor, level, mirrored, slope

LOWER = Slicing(max_width=0.02, like_d_stability=True)
AS_STORED = replace(LOWER, force_at_bar=True)
CONSISTENT = Slicing(max_width=0.02)
PLANE = UpliftVanPlane((6, 9), (14, 2), -4)


def by_hand(section, plane, cohesion, at_bar=False):
    """Uplift-Van's three equations for a soil of 18 kN/m³ without friction, from thin slices."""
    (xa, za), (xb, zb), bar = plane.active_centre, plane.passive_centre, plane.bar_level
    x = np.linspace(xa - (za - bar), xb + (zb - bar), 400_001)
    surface = np.interp(x, *section.surface.T)
    height, dx = np.maximum(surface - plane.level_at(x), 0), x[1] - x[0]
    sides = []
    for centre, radius, own in ((xa, za - bar, x < xa), (xb, zb - bar, x > xb)):
        moment = abs(np.sum(18 * height[own] * (x[own] - centre)) * dx)
        reach = np.abs(x[own & (height > 0)] - centre).max()
        depth = np.interp(centre, x, height)
        force, turning = water_on_vertical(section, centre, bar, depth)
        strength = cohesion * radius**2 * math.asin(reach / radius)
        sides.append((moment - (force * radius - turning), strength, radius, depth / 3, force))
    (da, ta, ra, third_a, ua), (db, tb, rb, third_b, ub) = sides

    def left_over(f):
        active = (da - ta / f) / (ra - (0 if at_bar else third_a)) + ua
        return active - (db + tb / f) / (rb - third_b) - ub - cohesion * (xb - xa) / f

    found = brentq(left_over, 0.05, 20)
    return found, abs(db) > tb / found


def water_on_vertical(section, x, bar, depth):
    """The head runs from the surface to the one reference line, which lies on the bar."""
    if not section.water.reference_lines:
        return 0.0, 0.0
    z = bar + (np.arange(10_000) + 0.5) / 10_000 * depth
    top, head = section.water.phreatic[0][1], section.water.reference_lines[0].head[0][1]
    pressure = 9.81 * np.maximum(np.interp(z, [bar, top], [head, top]) - z, 0)
    return pressure.mean() * depth, (pressure * (z - bar)).mean() * depth


def test_a_weak_passive_arc_moves_the_active_force_to_the_bar():
    section = slope(MohrCoulomb(25, 0))
    (consistent, weak), (moved, _) = (by_hand(section, PLANE, 25, each) for each in (False, True))
    assert weak
    assert moved > 1.05 * consistent
    result = slope_stability(section, PLANE, slicing=AS_STORED)
    assert result.factor_of_safety == pytest.approx(moved, rel=2e-3)
    assert result.consistent_factor_of_safety == pytest.approx(consistent, rel=2e-3)
    assert f"{result.consistent_factor_of_safety:.3f}" in result.warnings[0]
    assert code_of(result.warnings[0]) == "force-at-bar"
    assert factor(section, PLANE, slicing=LOWER) == pytest.approx(consistent, rel=2e-3)


def test_a_strong_passive_arc_leaves_it_at_a_third():
    section, plane = slope(MohrCoulomb(25, 0)), UpliftVanPlane((6, 9), (10, 1), -0.5)
    consistent, weak = by_hand(section, plane, 25)
    assert not weak
    result = slope_stability(section, plane, slicing=AS_STORED)
    assert result.factor_of_safety == pytest.approx(consistent, rel=2e-3)
    assert result.consistent_factor_of_safety is None


def test_the_switch_is_the_same_in_the_mirror():
    section = slope(MohrCoulomb(25, 0))
    other = UpliftVanPlane((-6, 9), (-14, 2), -4)
    assert factor(mirrored(section), other, slicing=AS_STORED) == pytest.approx(
        factor(section, PLANE, slicing=AS_STORED), rel=1e-6
    )


def test_a_search_gives_the_lowest_consistent_factor_of_any_plane():
    section = slope(MohrCoulomb(25, 0))
    search = AreaSearch(((3, 7), (8, 12)), ((10, 1), (16, 5)), (-5, -3))
    coarse = [replace(each, max_width=0.5) for each in (AS_STORED, LOWER)]
    stored, lower = (slope_stability(section, search, slicing=each) for each in coarse)
    assert stored.consistent_factor_of_safety == lower.factor_of_safety
    assert lower.factor_of_safety < factor(section, stored.plane, slicing=coarse[1])


def test_the_switch_needs_the_other_conventions():
    with pytest.raises(InputError, match="like_d_stability"):
        Slicing(force_at_bar=True)


def test_water_pushes_in_full_on_a_vertical_that_it_lifts():
    """The head of 6 m gives 98 kPa under 72 kPa of soil at the passive end."""
    water = WaterLines(level(0), [ReferenceLine(level(-4), level(6))])
    section = slope(MohrCoulomb(25, 0), water)
    assert factor(section, PLANE, slicing=CONSISTENT) == pytest.approx(
        by_hand(section, PLANE, 25)[0], rel=2e-3
    )


def loaded():
    return slope(MohrCoulomb(5, 25), loads=[UniformLoad(-2, 0, 30, spread=30)])


def test_the_spread_of_a_load_takes_a_base_whole_or_not_at_all():
    coarse = Slicing(min_count=1, like_d_stability=True)
    found = slope_stability(loaded(), CIRCLE, slicing=coarse).slices
    reach = (5 - found.z) * math.tan(math.radians(30))
    expected = np.where(np.abs(found.x + 1) <= 1 + reach, 60 / (2 + 2 * reach), 0)
    assert 0 < np.count_nonzero(expected) < len(found)
    assert found.total_stress - 18 * (found.top - found.z) == pytest.approx(expected, abs=1e-6)


def test_in_spencer_a_load_behind_the_mass_drives_the_bases_that_it_reaches():
    """On a straight plane without friction, F = c L / (W sin α)."""
    plane, angle = Polyline([(-3, 5), (10, 0)]), math.atan(5 / 13)
    section = slope(MohrCoulomb(20, 0), loads=[UniformLoad(-5, -3, 30, spread=80)])
    x = np.linspace(-3, 10, 100_001)
    widening = (x + 3) * 5 / 13 * math.tan(math.radians(80))
    load = np.trapezoid(60 / (2 + 2 * widening), x)
    soil, strength = 18 * 3 * 5 / 2, 20 * math.hypot(13, 5)
    for slicing, weight in ((LOWER, soil + load), (CONSISTENT, soil)):
        expected = strength / (weight * math.sin(angle))
        assert factor(section, plane, slicing=slicing) == pytest.approx(expected, rel=1e-3)


COARSE = Slicing(min_count=1, like_d_stability=True)
AREAS = ((4, 5), (12, 12)), ((12, 0.5), (24, 6))


def test_the_areas_may_come_in_either_order():
    one, other = (
        slope_stability(dike(), AreaSearch(*order, (-6, -1)), slicing=COARSE)
        for order in (AREAS, AREAS[::-1])
    )
    assert other.factor_of_safety == pytest.approx(one.factor_of_safety, rel=3e-3)
    assert other.plane.active_centre[0] < other.plane.passive_centre[0]
    assert set(map(code_of, other.warnings)) == set(map(code_of, one.warnings))


def test_so_may_the_centres_of_a_given_plane():
    exchanged = UpliftVanPlane(PLANE.passive_centre, PLANE.active_centre, PLANE.bar_level)
    result = slope_stability(dike(), exchanged, slicing=COARSE)
    assert result.plane == PLANE
    assert result.factor_of_safety == pytest.approx(factor(dike(), PLANE, slicing=COARSE))
    with pytest.raises(CalculationError, match="nothing that drives it"):
        slope_stability(dike(), exchanged)


def test_a_zone_may_hold_either_end():
    def grid(**zone):
        return GridSearch((6, 5), 8, 8, 1.0, -6, 10, 0.5, constraints=Constraints(**zone))

    as_exit = slope_stability(dike(), grid(exit_zone=(24, 30)), slicing=COARSE)
    as_entry = slope_stability(dike(), grid(entry_zone=(24, 30)), slicing=COARSE)
    assert as_entry.plane == as_exit.plane
    assert 24 <= as_entry.exit[0] <= 30
    assert as_entry.factor_of_safety_elsewhere == as_exit.factor_of_safety_elsewhere
    with pytest.raises(CalculationError, match="no valid slip plane"):
        slope_stability(dike(), grid(entry_zone=(24, 30), direction=1))


@pytest.mark.parametrize("side", [1, -1])
def test_centres_may_cross_a_little_under_a_large_radius(side):
    """The factor runs on smoothly as the passive centre passes under the active one."""
    soil = Soil("clay", 17, MohrCoulomb(12, 5))
    section = Section([Layer(soil, [(side * x, z) for x, z in SLOPE])])
    factors = [
        factor(section, UpliftVanPlane((side * 14, 178), (side * x, 1), -2), slicing=LOWER)
        for x in (14.6, 14.3, 14.0, 13.7, 13.4)
    ]
    steps = np.diff(factors)
    assert abs(steps[0]) > 1e-3
    assert steps == pytest.approx(steps[0], rel=0.1)
