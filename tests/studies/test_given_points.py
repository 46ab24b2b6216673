"""A given point that misses its corner moves β, so it gets a warning."""

from pathlib import Path

import numpy as np
import pytest

from talud import CharacteristicPoints, read_project
from talud.section.survey.corners import off_corners
from validation.surveys import survey

RIVER = Path(__file__).parents[2] / "examples" / "river-dike.toml"
SURFACE = [[-60, 1], [-18, 1], [-3, 6], [3, 6], [12, 3], [22, 2.6], [28.3, 0.5], [100, 0.5]]
CORNERS = {
    "outer_toe": -18,
    "outer_crest": -3,
    "inner_crest": 3,
    "berm_start": 12,
    "berm_end": 22,
    "inner_toe": 28.3,
}


def doubts(points, side=1, surface=SURFACE):
    changes = {
        "surface": [[side * x, z] for x, z in surface[::side]],
        "points": {name: side * x for name, x in points.items()},
    }
    found = read_project(RIVER, changes=changes).warnings
    return [each for each in found if each.code == "point-off-corner"]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("slip", [-3, -0.6, 0.6, 3])
@pytest.mark.parametrize("name", CORNERS)
def test_a_point_beside_its_corner_is_named_with_that_corner(name, slip, side):
    (only,) = doubts(CORNERS | {name: CORNERS[name] + slip}, side)
    assert only.startswith(f"points.{name} is at x = {side * (CORNERS[name] + slip):zg},")
    assert f"one at x = {side * CORNERS[name]:.1f}." in only


def test_a_corner_of_the_other_kind_does_not_count():
    (only,) = doubts({"outer_toe": -18, "outer_crest": -3, "inner_crest": 3, "inner_toe": 22})
    assert "one at x = 28.3" in only


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("given", [-3, 0, 1.5])
@pytest.mark.parametrize(
    "top", [[[0, 6.1], [1.5, 6.07]], [[0, 6.25]], [[0, 6.2], [0.1, 6.02]]], ids=str
)
def test_a_crest_line_at_a_corner_of_the_road_is_no_choice(top, given, side):
    road = [*SURFACE[:3], *top, *SURFACE[3:]]
    assert doubts(CORNERS, side, road) == []
    (only,) = doubts(CORNERS | {"inner_crest": given}, side, road)
    assert f"one at x = {3 * side:.1f}." in only


def test_rounded_points_and_another_reading_are_choices():
    assert doubts(CORNERS | {"inner_toe": 28}) == []
    assert doubts({"outer_toe": -18, "outer_crest": -3, "inner_crest": 3, "inner_toe": 12}) == []


@pytest.mark.parametrize("kind", ["plain", "berm of 1:7", "rounded", "foreland", "road"])
def test_a_noisy_survey_keeps_its_true_points_and_shows_most_slips(kind):
    caught = []
    for each in (survey(kind, number) for number in range(20)):
        true = {name: x for name, x in each.points.items() if name in CORNERS}
        assert list(off_corners(CharacteristicPoints(**true), [each.line])) == []
        slipped = CharacteristicPoints(**true | {"inner_toe": true["inner_toe"] + 3})
        caught.append("inner_toe" in dict(off_corners(slipped, [each.line])))
    assert np.mean(caught) > 0.5
