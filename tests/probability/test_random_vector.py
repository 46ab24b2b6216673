import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from talud.errors import InputError
from talud.probability import Gumbel, Lognormal, Normal, RandomVector, Uniform
from talud.probability.standard_space import StandardSpace

VARIABLES = {"a": Normal(1, 2), "b": Lognormal(3, 1, 1), "c": Gumbel(2, 0.3), "d": Uniform(0, 2)}


@given(st.floats(-1, 1))
def test_samples_have_their_distributions_and_correlation(rho):
    vector = RandomVector(VARIABLES, {("c", "b"): rho})
    x = vector.from_standard_normal(np.random.default_rng(1).standard_normal((20_000, 4)))
    images = [each.to_standard_normal(x[:, i]) for i, each in enumerate(VARIABLES.values())]
    expected = np.eye(4)
    expected[1, 2] = expected[2, 1] = rho
    assert np.cov(images) == pytest.approx(expected, abs=0.04)
    assert np.mean(images, axis=1) == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize("rho", [-1, 0, 0.6, 1])
def test_a_point_survives_the_round_trip(rho):
    vector = RandomVector(VARIABLES, {("a", "b"): rho})
    x = vector.from_standard_normal(np.array([1.0, -2, 3, 0.5]))
    u = vector.to_standard_normal(dict(zip(vector.names, x, strict=True)))
    assert vector.from_standard_normal(u) == pytest.approx(x)


@pytest.mark.parametrize("rho", [-0.9, 0, 1])
def test_the_gradient_in_standard_space_agrees_with_differences(rho):
    vector = RandomVector(VARIABLES, {("a", "c"): rho})
    space = StandardSpace(lambda x: x.prod(axis=1), vector, lambda x: (x.prod(), x.prod() / x))
    u = np.array([1.0, -2, 3, 0.5])
    assert space.tangent(u)[1] == pytest.approx(space.differences(u, 1e-5)[1], rel=1e-6)


@pytest.mark.parametrize(
    ("correlations", "message"),
    [
        ({("a", "b"): 1, ("b", "c"): 1}, "'a', 'b', 'c' are impossible"),
        ({("a", "b"): 0.9, ("b", "d"): 0.9, ("a", "d"): -0.9}, "'a', 'b', 'd' are impossible"),
        ({("a", "b"): 1.1}, "'a' and 'b' is 1.1"),
        ({("a", "b"): float("nan")}, "'a' and 'b' is nan"),
        ({("a", "b"): 0.1, ("b", "a"): 0.2}, "two different"),
        ({("a", "a"): 0.5}, "with itself"),
        ({("a", "B"): 0.5}, "Did you mean 'b'"),
    ],
)
def test_refusals(correlations, message):
    with pytest.raises(InputError, match=message):
        RandomVector(VARIABLES, correlations)
