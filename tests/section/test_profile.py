from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from talud.errors import InputError
from talud.io.surveys.profiles import read_profiles
from talud.section import CharacteristicPoints
from talud.section.plausible import unsure_points
from validation.surveys import KINDS, misses, survey


@given(
    height=st.floats(3, 9),
    slope=st.floats(1.5, 5),
    crest=st.floats(2, 12),
    berm=st.sampled_from([0, 5, 15, 25]),
    ditch=st.sampled_from([None, 3, 20]),
    direction=st.sampled_from([1, -1]),
)
def test_a_drawn_dike_gives_its_corners(height, slope, crest, berm, ditch, direction):
    corners = [(-slope * height, 0), (0, height), (crest, height)]
    if berm:
        start = crest + slope * height * 0.6
        corners += [(start, 0.4 * height), (start + berm, 0.4 * height)]
    toe = crest + slope * height + berm
    corners.append((toe, 0))
    if ditch:
        corners += [(toe + ditch + x, z) for x, z in [(0, 0), (2, -1.2), (4, -1.2), (6, 0)]]
    surface = [(direction * x, z) for x, z in [(-90, 0), *corners, (150, 0)]]
    points = CharacteristicPoints.detect(surface, direction=direction)
    assert points.direction == direction
    assert list(points.named().values()) == pytest.approx(
        [direction * x for x, _ in corners], abs=0.11
    )


@given(st.integers(0, 1000))
def test_the_roughness_of_a_survey_is_no_berm_or_ditch(seed):
    x = np.arange(-60, 80, 0.5)
    z = np.interp(x, [-21, -3, 3, 21], [0, 6, 6, 0])
    z += np.random.default_rng(seed).normal(0, 0.03, len(x))
    named = CharacteristicPoints.detect(np.c_[x, z]).named()
    assert list(named.values()) == pytest.approx([-21, -3, 3, 21], abs=1.6)


def test_the_bed_of_a_canal_is_no_toe():
    x = 0, 20, 44, 48, 66, 80, 101, 125, 146, 200
    z = 0, 0, 8, 8, 1.8, 1.5, -5.5, -5.5, 1, 1
    points = CharacteristicPoints.detect(np.c_[x, z])
    assert points == CharacteristicPoints(20, 44, 48, 66, ditch=(80, 101, 125, 146))


def test_a_berm_of_one_in_seven_is_a_berm():
    x, z = (0, 10, 22, 26, 31, 37, 46, 90), (0, 0, 4, 4, 2.4, 1.6, -1.2, -1.2)
    points = CharacteristicPoints.detect(np.c_[x, z])
    assert points == CharacteristicPoints(10, 22, 26, 46, berm_start=31, berm_end=37)


@pytest.mark.parametrize("kind", KINDS)
def test_noisy_surveys_give_their_points_also_when_mirrored_and_shifted(kind):
    wrong = []
    for number in range(1000, 1012):
        line, known = astuple(survey(kind, number))
        found = CharacteristicPoints.detect(line)
        wrong += misses(found, known)
        mirror = CharacteristicPoints.detect(line[::-1] * (-1, 1) + (500, 3), direction=-1)
        assert {k: 500 - x for k, x in mirror.named().items()} == pytest.approx(found.named())
    assert len(wrong) <= 7  # of 72 points
    assert wrong.count("inner_toe") <= 2


def test_a_step_that_may_or_may_not_end_a_berm_is_called_unsure():
    def surface(step):
        return [(-40, 0), (-12, 0), (0, 4), (4, 4), (16, 0), (36, 0), (39, -step), (90, -step)]

    low, doubtful, high = (CharacteristicPoints.detect(surface(it)) for it in (0.5, 0.95, 1.6))
    assert (low.inner_toe, high.inner_toe) == (16, 39)
    assert unsure_points(low) == unsure_points(high) == []
    (warning,) = unsure_points(doubtful)
    assert "inner_toe is at x = 16.0, but may be at 39.0" in warning


def test_a_surveyed_profile_gives_the_points_of_its_surveyor(shared):
    folder = shared / "samples" / "profiles"
    profiles = read_profiles(folder / "surfaceline_41-1.csv", folder / "surfaceline_41-1.krp.csv")
    for profile in profiles.by_name.values():
        found = CharacteristicPoints.detect(profile.points).named()
        assert len(found) == 8
        assert found == pytest.approx({key: profile.named_points[key][0] for key in found}, abs=1.2)


@pytest.mark.parametrize(
    "surface", [[(0, 0), (50, 0)], [(0, 5), (10, 5), (20, 0), (50, 0)], [(0, 0), (9, 0.3), (20, 0)]]
)
def test_no_dike(surface):
    with pytest.raises(InputError, match=r"no dike.*give the characteristic points"):
        CharacteristicPoints.detect(surface)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ((0, 15, 10, 30), {}, "inner_crest .* on the water side of outer_crest"),
        ((0, 10, 15, 30), {"ditch": (25, 32, 33, 35)}, "ditch_start"),
        ((0, 10, 15, 30), {"ditch": (32, 35)}, "four"),
        ((0, 10, 15, 30), {"berm_end": 25}, "no start"),
        ((0, 10, 15, float("nan")), {}, "inner_toe"),
    ],
)
def test_bad_points(x, options, message):
    with pytest.raises(InputError, match=message):
        CharacteristicPoints(*x, **options)
