"""Searches: their constraints, and how low they get."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import shapely

from talud.errors import CalculationError, InputError
from talud.io.stix import read_stix
from talud.stability import AutomaticSearch, Circle, Constraints, GridSearch, slope_stability
from tests.stability.slopes import PLANES, dike, factor

methods = pytest.mark.parametrize("method", PLANES)


def search(method, section=None, **constraints):
    where = AutomaticSearch(method, Constraints(**constraints), effort=0.3)
    return slope_stability(section or dike(), where)


@methods
def test_the_constraints_hold(method):
    zoned = search(method, entry_zone=(-6, -4), exit_zone=(22, 25))
    assert -6.001 <= zoned.entry[0] <= -3.999
    assert 21.999 <= zoned.exit[0] <= 25.001
    assert search(method, min_depth=10).depth >= 10
    assert shapely.LineString(search(method, min_length=45).slices.base).length >= 45 - 1e-6
    outward = search(method, direction=-1)
    assert outward.exit[0] < outward.entry[0]


@methods
def test_the_search_goes_around_a_forbidden_line(method):
    wall = ((12, 2), (12, -6))
    free, held = search(method), search(method, dike().changed(forbidden_lines=[wall]))
    crossed = [
        shapely.LineString(e.slices.base).crosses(shapely.LineString(wall)) for e in (free, held)
    ]
    assert crossed == [True, False]
    assert held.factor_of_safety > free.factor_of_safety


@methods
def test_constraints_that_nothing_meets_give_no_number(method):
    with pytest.raises(CalculationError, match="no valid slip plane"):
        search(method, min_depth=30)


def test_spencer_keeps_to_its_sharpest_kink():
    run = np.diff(search("spencer", min_angle=165).slices.base, axis=0)
    assert np.degrees(np.abs(np.diff(np.arctan2(run[:, 1], run[:, 0])))).max() <= 15 + 1e-6


def test_a_plane_on_the_bottom_of_the_model_is_flagged():
    assert any("bottom of the model" in each for each in search("bishop", min_depth=13.9).warnings)


def test_a_grid_gives_its_lowest_circle_and_says_when_that_is_on_its_edge():
    section, grid = dike(), GridSearch((3, 8), 3, 2, 1.0, -4, 2, 1.0, moves=False)
    circles = [Circle((x, z), z - t) for x, z, t in product((3, 4, 5), (8, 9), (-4, -3))]
    found = slope_stability(section, grid)
    assert found.factor_of_safety == pytest.approx(min(factor(section, c) for c in circles))
    assert any("edge of the grid" in each for each in found.warnings)
    assert any("finds a lower factor" in each for each in found.warnings)
    assert factor(section, replace(grid, moves=True)) < found.factor_of_safety


def test_a_grid_past_the_limit_is_refused():
    with pytest.raises(InputError, match="2,000,000"):
        GridSearch((0, 0), 10**5, 10**5, 1, 0, 10, 1)


@pytest.mark.parametrize("number", range(0, 155, 26))
def test_five_seeds_agree_and_reach_the_stored_factor_of_a_real_dike(shared, number):
    path = sorted((shared / "dstability" / "dike-38-1").glob("*.stix"))[number]
    chosen = read_stix(path).default()
    searches = [AutomaticSearch("uplift-van", chosen.constraints(), seed=n) for n in range(5)]
    calculation = chosen.load(searches[0])
    found = [replace(calculation, where=each).stability().factor_of_safety for each in searches]
    assert max(found) <= 1.005 * min(*found, chosen.stored()["factor_of_safety"])
