"""The length effect from correlation lengths, against Deltares' library and sampled fields."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

from talud.probability.random_field import (
    Autocorrelation,
    independent_length,
    length_factor,
    of_limit_state,
)
from talud.standards import LengthEffect

# α² with the autocorrelation: two soil variables, and the water level.
SOIL_GOVERNS = [
    (0.5, Autocorrelation(50)),
    (0.3, Autocorrelation(120, 0.4)),
    (0.2, Autocorrelation()),
]
WATER_GOVERNS = [
    (0.1, Autocorrelation(60)),
    (0.2, Autocorrelation(300, 0.5)),
    (0.7, Autocorrelation()),
]


def index_of_stretch(beta, field, length):
    return -ndtri(ndtr(-beta) * length_factor(beta, field, length))


def test_the_check_of_deltares_probabilistic_library():
    field = Autocorrelation(125, 0.8)
    assert independent_length(5, field) == pytest.approx(99.083, abs=5e-4)
    assert index_of_stretch(5, field, 250) == pytest.approx(4.81702, abs=5e-6)
    assert length_factor(5, field, 99) == 1


def test_the_default_a_against_1_over_500_m():
    factors = [LengthEffect(a, 50).factor(500) for a in (0.033, 1)]
    assert factors == pytest.approx([1.33, 11])


def test_the_limit_state_of_several_variables_by_hand():
    field = of_limit_state(SOIL_GOVERNS)
    assert field.residual == pytest.approx(0.3 * 0.4 + 0.2)
    assert field.length == pytest.approx(math.sqrt(0.68 / (0.5 / 50**2 + 0.18 / 120**2)))


@pytest.mark.parametrize("beta", [1.5, 4, 7])
@pytest.mark.parametrize(("residual", "length"), [(0, 400), (0.6, 30_000), (0.99, 5000)])
def test_the_integral_against_adaptive_quadrature(beta, residual, length):
    beyond = length - 50 / beta * math.sqrt(math.pi / (1 - residual))

    def failing(v):
        given = (beta - math.sqrt(residual) * v) / math.sqrt(1 - residual)
        crossings = beyond / (math.sqrt(2) * math.pi * 50) * math.exp(-(given**2) / 2)
        chance = ndtr(-beta) - ndtr(beta) * math.expm1(-crossings)
        return chance * math.exp(-(v**2) / 2) / math.sqrt(2 * math.pi)

    expected = quad(failing, -12, 16, points=[0, beta], epsabs=0, limit=200)[0]
    found = ndtr(-beta) * length_factor(beta, Autocorrelation(50, residual), length)
    assert found == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_weaker_cross_section_never_gives_a_safer_stretch():
    betas = np.linspace(-2, 8, 201)
    for length in (60, 150, 1000):
        found = [index_of_stretch(beta, Autocorrelation(50, 0.3), length) for beta in betas]
        assert np.all(np.diff(found) > 0)
    assert 1 < length_factor(math.inf, Autocorrelation(50, 0.3), 1000) < math.inf


def sampled_index(beta, variables, length, count=200_000):
    """Each variable is a field of its own. The stretch fails if any point, 10 m apart, does."""
    rng, x = np.random.default_rng(0), np.arange(0, length + 1, 10)
    modes = []
    for square, each in variables:
        decay = np.exp(-((np.subtract.outer(x, x) / each.length) ** 2))
        values, vectors = np.linalg.eigh(each.residual + (1 - each.residual) * decay)
        kept = values > 1e-6
        modes.append(vectors[:, kept] * np.sqrt(square * values[kept]))
    basis = np.hstack(modes).T
    batches = (rng.normal(size=(10_000, len(basis))) @ basis for _ in range(count // 10_000))
    return -ndtri(sum((each.max(axis=1) > beta).sum() for each in batches) / count)


@pytest.mark.parametrize("variables", [SOIL_GOVERNS, WATER_GOVERNS])
def test_a_long_stretch_against_a_sampled_field(variables):
    found = index_of_stretch(3.2, of_limit_state(variables), 1500)
    assert found == pytest.approx(sampled_index(3.2, variables, 1500), abs=0.05)


@pytest.mark.parametrize("variables", [SOIL_GOVERNS, WATER_GOVERNS])
def test_a_short_stretch_is_the_sampled_field_less_its_first_length(variables):
    field = of_limit_state(variables)
    first, sampled = independent_length(3, field), sampled_index(3, variables, 100)
    assert index_of_stretch(3, field, 100 + first) == pytest.approx(sampled, abs=0.05)
    assert 0 < ndtr(-sampled) / ndtr(-3) - length_factor(3, field, 100) < 1.1
