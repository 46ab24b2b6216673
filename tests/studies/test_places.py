"""Slips of place and sign that would turn a verdict."""

import pytest

from talud import InputError
from talud.notices import code_of
from validation.dikes import as_project, mirrored, varied_dike

SURFACE = [[-60, 0.3], [-14, 0.3], [-2, 4], [2, 4], [15, 0], [160, 0]]
POINTS = {"outer_toe": -14, "outer_crest": -2, "inner_crest": 2, "inner_toe": 15}


def dike(water=None, **changes):
    plain = varied_dike(1) | {"surface": SURFACE, "traffic": False}
    level = {"design": 3.2, "decimation_height": 0.5}
    return plain | {"water": plain["water"] | {"level": level} | (water or {})} | changes


def with_bank(height):
    return [*SURFACE[:-1], [70, 0], [82, height], [88, height], [100, 0], SURFACE[-1]]


def codes(content):
    return {code_of(each) for each in as_project(content).warnings}


@pytest.mark.parametrize("turn", [dict, mirrored])
def test_a_higher_bank_inland_is_not_quietly_taken_for_the_dike(turn):
    with pytest.raises(InputError, match=r"nearer to the water.*Give 'points'"):
        as_project(turn(dike(surface=with_bank(4.2))))
    assert not codes(turn(dike(surface=with_bank(3.0))))


def test_given_points_settle_which_bank_is_the_dike_and_its_crest():
    banked = {"surface": with_bank(7), "points": POINTS}
    assert not codes(dike(**banked))
    assert codes(dike(**banked, survived=[{"level": 5}])) == {"unusual-level"}
    assert "unusual-level" in codes(dike({"daily_inner_level": 6}, **banked))


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (
            dike(
                surface=[[-90, 0], [-70, 3.4], [-4, 3.4], *SURFACE[2:]],
                points=POINTS | {"outer_toe": -4},
            ),
            "river-kept-away",
        ),
        (
            dike(
                surface=[[-90, 0.3], [-60, 0.3], [-53, 2.8], [-51, 2.8], [-44, 0.3], *SURFACE[1:]]
            ),
            "other-ridge",
        ),
        (dike(traffic={"start": -40}), "traffic-off-dike"),
        (dike(traffic={"width": 0.025}), "unusual-value"),
        (dike({"daily_inner_head": -4.4}), "unusual-level"),
        (
            dike(
                survived=[{"level": 3}],
                stages=[{}, {"excavations": [[[16, 0], [17, -1], [20, 0]]]}],
            ),
            "survived-before-works",
        ),
    ],
)
def test_an_unlikely_place_gets_its_warning(content, code):
    assert codes(content) == {code}


def test_the_slope_of_a_berm_takes_the_forms_of_any_slope():
    one, other = (as_project(dike(berm={"length": 9, "height": 1, "slope": s})) for s in ("1:4", 4))
    assert one.points == other.points
