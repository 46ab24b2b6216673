import numpy as np
import pytest

from talud.errors import InputError
from talud.section.survey.thinning import thinned

CORNERS = [(-60, 0), (-21, 0), (-3, 6), (3, 6.2), (21, 0.5), (80, 0)]


def survey(count, noise=0.0, seed=0):
    x = np.linspace(-60, 80, count)
    z = np.interp(x, *np.transpose(CORNERS))
    return np.c_[x, z + np.random.default_rng(seed).normal(0, noise, count)]


def off(line, original):
    return np.abs(np.interp(original[:, 0], *np.transpose(line)) - original[:, 1]).max()


def fewest_by_trying_every_chord(line):
    counts = [1]
    for end in range(1, len(line)):
        fits = [i for i in range(end) if off(line[[i, end]], line[i : end + 1]) <= 0.02]
        counts.append(1 + min(counts[i] for i in fits))
    return counts[-1]


def test_a_drawn_line_comes_back_as_its_corners():
    assert np.array(thinned(survey(14_001))) == pytest.approx(np.array(CORNERS))


@pytest.mark.parametrize("noise", [0.002, 0.01, 0.03])
@pytest.mark.parametrize("decimals", [2, 9])
def test_a_subset_within_2_cm_and_the_same_for_a_mirror_image(noise, decimals):
    line = survey(3000, noise)
    line[:, 1] = line[:, 1].round(decimals)
    found = thinned(line, keep=[5.0])
    assert set(found) < set(map(tuple, line))
    assert (found[0][0], found[-1][0]) == (-60, 80)
    assert off(found, line) <= 0.02
    mirrored = np.array(thinned(line * [-1, 1] + [1000, 0], keep=[995.0]))
    assert mirrored[::-1] * [-1, 1] + [1000, 0] == pytest.approx(np.array(found))


@pytest.mark.parametrize("middle", [0, 1])
def test_a_symmetric_line_stays_symmetric(middle):
    half = survey(500, 0.01)[:, 1]
    z = np.r_[half, half[::-1][middle:]]
    line = np.c_[np.arange(len(z)) - (len(z) - 1) / 2, z]
    found = np.array(thinned(line))
    assert found.tolist() == (found[::-1] * [-1, 1]).tolist()
    assert off(found, line) <= 0.02


def test_noise_within_the_tolerance_leaves_few_points():
    line = survey(20_000)
    line[:, 1] += np.random.default_rng(1).uniform(-0.015, 0.015, len(line))
    found = thinned(line)
    assert len(found) < 30
    assert off(found, line) <= 0.02


def test_a_rough_line_keeps_no_more_than_it_must():
    line = survey(150, 0.02)
    assert len(thinned(line)) == fewest_by_trying_every_chord(line)


def test_steps_stay_and_repeated_points_go():
    line = [(0, 0), (1, 0), (1, 0), (2, 0), (2, 0.01), (3, 0.01), (4, 0.01), (4, 2), (5, 2), (6, 2)]
    assert thinned(line) == ((0, 0), (2, 0), (2, 0.01), (4, 0.01), (4, 2), (6, 2))


def test_the_level_at_a_kept_x_is_exact():
    line = [(x, 0.001 * (x % 2)) for x in range(10)]
    assert [x for x, _ in thinned(line, keep=[2, 5.5, -40, 40])] == [0, 2, 5, 6, 9]


def test_a_line_that_turns_back_is_refused():
    with pytest.raises(InputError, match="turns back"):
        thinned([(0, 0), (5, 1), (4, 1), (9, 0)])
