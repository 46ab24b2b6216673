"""Factors of safety against closed forms and a slow calculation by hand."""

import math

import numpy as np
import pytest

from talud.errors import CalculationError, InputError
from talud.section import (
    Layer,
    LineLoad,
    MohrCoulomb,
    ReferenceLine,
    Rupture,
    Section,
    Soil,
    UniformLoad,
    WaterLines,
)
from talud.stability import Circle, Polyline, Slicing, UpliftVanPlane, slope_stability
from tests.stability.by_hand import bishop, sliced, spencer
from tests.stability.slopes import (
    CIRCLE,
    FINE,
    GROUND,
    PLANES,
    SAND,
    box,
    factor,
    level,
    slope,
)

approx = pytest.approx
planes = pytest.mark.parametrize("plane", PLANES.values(), ids=PLANES)
UNDRAINED = MohrCoulomb(20, 0)
SEEPING = WaterLines([(-40, 3), (0, 3), (10, -0.5), (50, -0.5)])


def by_hand(section, plane=CIRCLE):
    found = slope_stability(section, plane, slicing=FINE)
    return found.factor_of_safety, sliced(section, plane, found.entry[0], found.exit[0], 1000)


@pytest.mark.parametrize("cohesion", [0, 25])
@pytest.mark.parametrize("water", [WaterLines(), SEEPING, WaterLines(pore_pressure_ratio=0.3)])
def test_bishop_and_spencer_equal_the_textbook(cohesion, water):
    section = slope(MohrCoulomb(cohesion, 22), water, loads=[UniformLoad(-1, 0, 30)])
    ours, mass = by_hand(section)
    assert ours == approx(bishop(mass), rel=1e-3)
    ours, mass = by_hand(section, PLANES["spencer"])
    assert ours == approx(spencer(mass, (ours, 0.2)).factor, rel=1e-3)


@pytest.mark.parametrize("angle", [0, 40, -40, 90])
def test_a_line_load_drives_by_its_moment(angle):
    _, mass = by_hand(slope(UNDRAINED))
    down, push = 50 * math.cos(math.radians(angle)), 50 * math.sin(math.radians(angle))
    moment = down * (10 - 2) + push * (10 - 4)
    section = slope(UNDRAINED, loads=[LineLoad((2, 4), 50, angle=angle, spread=30)])
    assert factor(section, slicing=FINE) == approx(bishop(mass, moment / 13), rel=1e-3)


@planes
def test_a_line_load_is_a_narrow_uniform_load(plane):
    loads = [LineLoad((-0.51, 5), 40), UniformLoad(-0.52, -0.5, 2000)]
    one, other = (factor(slope(MohrCoulomb(5, 25), loads=[e]), plane, slicing=FINE) for e in loads)
    assert one == approx(other, rel=1e-3)


@planes
@pytest.mark.parametrize("water_level", [5, 12])
@pytest.mark.parametrize("strength", [UNDRAINED, MohrCoulomb(2, 28)])
def test_a_submerged_slope_stands_as_a_dry_one_of_buoyant_weight(plane, water_level, strength):
    """Spencer leans the total side force, water and all, which moves its F a little."""
    submerged = factor(slope(strength, WaterLines(level(water_level))), plane, slicing=FINE)
    buoyant = factor(slope(strength, weight=18 - 9.81), plane, slicing=FINE)
    assert submerged == approx(buoyant, rel=0.03 if isinstance(plane, Polyline) else 1e-3)


@pytest.mark.parametrize("seeping", [False, True])
def test_an_infinite_slope_dry_and_with_parallel_seepage(seeping):
    surface, alpha = [(0, 250), (1000, 0)], math.atan(0.25)
    # Equipotentials are square to the slope, so the pressure grows by γw cos² α per metre.
    head = [(x, z - 10 * math.sin(alpha) ** 2) for x, z in surface]
    deep = ReferenceLine([(x, z - 10) for x, z in surface], head)
    water = WaterLines(surface, [deep]) if seeping else WaterLines()
    section = Section([Layer(SAND, [*surface, (1000, -20), (0, -20)])], water)
    plane = Polyline([(10, 247.5), (20, 244.5), (980, 4.5), (990, 2.5)])
    expected = (1 - seeping * 9.81 / 20) * math.tan(math.radians(30)) / 0.25
    assert factor(section, plane) == approx(expected, rel=2e-3)


def cut(direction, water=None):
    """A vertical face of 4 m."""
    corners = [(-20, 4), (0, 4), (0, 0), (20, 0), (20, -8), (-20, -8)]
    layer = Layer(Soil("clay", 18, UNDRAINED), [(direction * x, z) for x, z in corners])
    return Section([layer], water or WaterLines())


@pytest.mark.parametrize("direction", [1, -1])
class TestVerticalFace:
    def test_a_wedge(self, direction):
        wedge = Polyline([(-4 * direction, 4), (0, 0)])
        assert factor(cut(direction), wedge) == approx(4 * 20 / (18 * 4))

    def test_taylors_stability_number(self, direction):
        assert factor(cut(direction), "bishop") == approx(3.83 * 20 / (18 * 4), rel=0.005)

    @pytest.mark.parametrize(("centre", "radius"), [((1, 6), 7.5), ((2, 6), 5.5)])
    def test_water_pushes_against_it(self, direction, centre, radius):
        circle = Circle((direction * centre[0], centre[1]), radius)
        dry = factor(cut(direction), circle, slicing=FINE)
        submerged = factor(cut(direction, WaterLines(level(5))), circle, slicing=FINE)
        assert submerged == approx(dry * 18 / (18 - 9.81), rel=2e-3)


def test_uplift_van_by_its_three_equations():
    """A load on level ground, over quarter circles. Their weights balance, on either side."""
    section = Section([Layer(Soil("clay", 18, UNDRAINED), GROUND)], loads=[UniformLoad(-3, 0, 100)])
    plane = UpliftVanPlane((0, 1e-6), (7, 1e-6), -3)
    arcs, arm = 2 * 20 * math.pi / 2 * 3, 3 - 3 / 3
    expected = (3 * arcs / arm + 20 * 7) / (100 * 3 * 1.5 / arm)
    assert factor(section, plane, slicing=Slicing(max_width=0.01)) == approx(expected, rel=2e-3)


def test_rupture_weakens_the_soil_above_its_bottom_only():
    rupture = Rupture([(11, 1), (11, 0.25), (17, 0.25), (17, 1)], level(-2))
    found = slope_stability(slope(UNDRAINED, WaterLines(rupture=rupture)), CIRCLE).slices
    broken = (found.x > 11) & (found.x < 17) & (found.z > -2)
    assert broken.any()
    assert found.shear_strength == approx(np.where(broken, 5, 20))


@planes
@pytest.mark.parametrize("slit", [0.004, -0.004])
def test_a_slip_of_the_hand_between_layers_changes_nothing(plane, slit):
    def section(gap):
        top = [(-40, 5), (0, 5), (10, 0), (50, 0), (50, -1), (-40, -1)]
        deep = Soil("deep", 18, UNDRAINED)
        return Section([Layer(SAND, top), Layer(deep, box(-40, 50, -1 - gap, -10))], SEEPING)

    found = slope_stability(section(slit), plane)
    assert found.factor_of_safety == approx(factor(section(0), plane), rel=1e-3)
    assert not section(slit).warnings


@pytest.mark.parametrize(
    ("plane", "cause"),
    [
        (Circle((10, 20), 5), "misses the ground"),
        (Polyline([(0, 8), (20, 3)]), "misses the ground"),
        (UpliftVanPlane((5, 20), (9, 20), 8), "misses the ground"),
        (Polyline([(-2, 5), (12, -3)]), "ends under the ground"),
        (Circle((5, 10), 25), "through its bottom"),
        (Circle((48, 5), 8), "through its side"),
        (Circle((30, 5), 8), "nothing that drives it"),
    ],
)
def test_a_plane_without_a_factor_says_why(plane, cause):
    with pytest.raises(CalculationError, match=cause):
        factor(slope(UNDRAINED), plane)


@planes
def test_a_plane_may_not_cross_a_forbidden_line(plane):
    with pytest.raises(CalculationError, match="forbidden line"):
        factor(slope(UNDRAINED, forbidden_lines=[((9, 0), (9, -5))]), plane)
    above = slope(UNDRAINED, forbidden_lines=[((9, 0), (9, -1))])
    assert factor(above, plane) == factor(slope(UNDRAINED), plane)


@pytest.mark.parametrize("number", [math.nan, math.inf])
def test_a_number_set_by_name_must_be_finite(number):
    with pytest.raises(InputError, match=r"soil\.cohesion"):
        factor(slope(UNDRAINED), numbers={"soil.cohesion": number})
