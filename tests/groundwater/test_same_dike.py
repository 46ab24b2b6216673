"""The same dike, written down in another way, has the same pressures and factors of safety."""

import tomllib

import numpy as np
import pytest

from talud import Circle, UpliftVanPlane, slope_stability
from talud.section.lines import level_at
from talud.stability import stresses_at
from tests.groundwater.files import generated, longer, mirrored, section_of, split, with_lens

EDITS = {longer: 1, split: 1, with_lens: 1, mirrored: -1}


def measures(section, like, sign):
    """Daily and high-water pressures, and F, where the first way of writing has its dike."""
    points, (start, end) = like.water.points, like.surface[[0, -1], 0]
    crest, toe = level_at(like.surface, np.array([points.inner_crest, points.inner_toe]))
    bottom = like.geometry.column(start)[0][-2] - 9.9  # above the lens
    grid = [
        (sign * x, z)
        for x in np.linspace(start + 0.37, end - 0.41, 90)
        for z in np.linspace(bottom + 0.53, crest, 45)
    ]
    pressures = [stresses_at(stage, grid)[1] for stage in section.stages]
    middle, above = (points.inner_crest + points.inner_toe) / 2, crest + 3
    planes = [Circle((sign * middle, above), above - toe + depth) for depth in (0.63, 2.71)]
    passive = sign * (points.inner_toe + 6), toe + 2
    planes.append(UpliftVanPlane((sign * middle, above), passive, toe - 2.83))
    factors = [slope_stability(section, each, values="characteristic") for each in planes]
    return np.array(pressures), [each.factor_of_safety for each in factors]


def assert_same_in_every_way(dike, folder):
    section = section_of(dike, folder)
    pressures, factors = measures(section, section, 1)
    assert pressures.max() > 50
    for edit, sign in EDITS.items():
        other = section_of(edit(dike), folder)
        other_pressures, other_factors = measures(other, section, sign)
        assert np.abs(other_pressures - pressures).max() < 1e-5, edit.__name__
        assert other_factors == pytest.approx(factors, rel=1e-6), edit.__name__
        assert {each for each in other.parameters if "lens" not in each} == set(section.parameters)


@pytest.mark.parametrize("seed", range(15))
def test_generated_dikes(seed, tmp_path):
    assert_same_in_every_way(generated(seed), tmp_path)


def test_ordinary_dikes(shared, tmp_path):
    files = sorted((shared / "dikes").glob("*.toml"))
    assert files
    for file in files:
        assert_same_in_every_way(tomllib.loads(file.read_text(encoding="utf-8")), tmp_path)


@pytest.mark.parametrize("seed", range(10))
def test_the_lines_of_a_mirrored_dike_are_mirror_images(seed, tmp_path):
    drawn = []
    for dike, sign in ((generated(seed), 1), (mirrored(generated(seed)), -1)):
        section = section_of(dike, tmp_path)
        water = section.water.lines(section)
        lines = [line for each in water.reference_lines for line in (each.points, each.head)]
        lines += [water.rupture.factor] if water.rupture else []
        drawn.append([np.array(line)[::sign] * (sign, 1) for line in (water.phreatic, *lines)])
    for one, other in zip(*drawn, strict=True):
        assert one == pytest.approx(other, abs=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_water_at_a_level_crest_stays_outside_it(seed, tmp_path):
    """Rounding must not make the inner crest line the highest, and so put the river there."""
    for dike in (generated(seed), mirrored(generated(seed))):
        section = section_of(dike, tmp_path)
        water, crest = section.water, section.surface[:, 1].max()
        x = np.linspace(water.points.outer_toe, water.points.inner_toe, 100)
        under, at = (
            level_at(water.at_level(level).lines(section).phreatic, x)
            for level in (crest - 1e-4, crest)
        )
        assert at == pytest.approx(under, abs=0.02)
