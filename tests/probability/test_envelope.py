"""Finding and sampling the peaks of an integrand, and splitting variables in two groups."""

import numpy as np
import pytest
from scipy.special import ndtr

from talud.probability import Lognormal, Normal, RandomVector
from talud.probability.conditioning import Split
from talud.probability.envelope import Envelope
from talud.probability.rays import Survey

approx = pytest.approx


@pytest.mark.parametrize(("left", "right"), [(3.0, 3.3), (4.4, 1.0), (2.6, 9.0)])
def test_cliffs_on_both_sides_of_a_plain_are_found_and_weighed(left, right):
    def chance(point):
        return 1e-4 + 0.5 * (point[0] < -left) + 0.2 * (point[1] > right)

    survey, rng = Survey(3, chance(np.zeros(3))), np.random.default_rng(0)
    survey.follow([*5 * np.eye(3), *-5 * np.eye(3)], chance)
    envelope = Envelope(np.array(survey.points), survey.heights)
    points = envelope.draw_pairs(4000, rng).reshape(-1, 3)
    estimate = np.mean([*map(chance, points)] / envelope.over_normal(points))
    assert estimate == approx(1e-4 + 0.5 * ndtr(-left) + 0.2 * ndtr(-right), rel=0.06)
    assert len(survey.points) < 16


@pytest.mark.parametrize("rho", [0, 0.6, 1])
def test_a_split_keeps_the_correlations_and_holds_the_outer_variables(rho):
    names = {
        "a": Lognormal(3, 1),
        "held": Normal(0, 2),
        "constant": Normal(1, 0),
        "b": Normal(5, 1),
    }
    split = Split(RandomVector(names, {("a", "held"): rho}), [1])
    images = np.hstack([split.by_outer, split.by_inner])
    expected = np.diag([1.0, 1, 0, 1])
    expected[0, 1] = expected[1, 0] = rho
    assert images @ images.T == approx(expected, abs=1e-9)
    assert (split.outer_size, split.inner_size) == (1, 1 if rho == 1 else 2)
    assert split.values(np.array([1.5]), np.ones(split.inner_size))[1] == approx(3)
