import numpy as np
import pytest
from scipy import integrate, stats

from talud.errors import CalculationError, InputError
from talud.probability import importance_sampling, latin_hypercube, monte_carlo
from talud.probability.importance import sample_adaptively
from talud.probability.standard_space import StandardSpace

SAMPLERS = [monte_carlo, latin_hypercube, importance_sampling]


def plane(beta):
    return lambda u: beta + u.sum(axis=1) / u.shape[1] ** 0.5


@pytest.mark.parametrize("sampler", SAMPLERS)
@pytest.mark.parametrize("beta", [-2.0, 0.0, 2.5])
def test_a_plane(standard, sampler, beta):
    result = sampler(plane(beta), standard(4), target_cov=0.02, seed=1)
    assert result.reliability_index == pytest.approx(beta, abs=0.06)
    assert list(result.alphas.values()) == pytest.approx([0.5] * 4, abs=0.1)
    assert result.confidence_interval[0] < result.failure_probability
    assert result.confidence_interval[1] > result.failure_probability
    assert result.coefficient_of_variation <= 0.02
    assert (result.method, result.warnings) == (sampler.__name__, ())


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_the_interval_covers_the_truth(standard, sampler):
    intervals = [sampler(plane(1.5), standard(5), seed=i).confidence_interval for i in range(200)]
    assert np.mean([low < stats.norm.sf(1.5) < high for low, high in intervals]) > 0.9


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_the_seed_decides_and_the_limit_is_said(standard, sampler):
    def run(seed):
        return sampler(plane(1), standard(3), target_cov=0.001, max_samples=500, seed=seed)

    assert run(1) == run(1)
    assert run(1).alphas != run(2).alphas
    assert "above the target" in run(1).warnings[0]
    assert run(1).evaluations < 700


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_no_probability_is_made_up(standard, sampler):
    with pytest.raises(CalculationError, match="NaN"):
        sampler(lambda u: np.where(u[:, 1] > 1, np.nan, 2 - u[:, 0]), standard(2))
    with pytest.raises(CalculationError, match="failure"):
        sampler(lambda u: np.full(len(u), np.inf), standard(2), max_samples=1000)
    with pytest.raises(InputError, match="target_cov"):
        sampler(plane(1), standard(2), target_cov=10)


def test_a_hypercube_has_one_sample_in_each_stratum(standard):
    result = latin_hypercube(lambda u: u[:, 0] - stats.norm.ppf(0.1), standard(2))
    assert result.failure_probability == pytest.approx(0.1, abs=1 / 200)


@pytest.mark.parametrize("beta", [-5, 4.5, 10])
def test_sixty_variables_take_few_samples(standard, beta):
    start = dict.fromkeys(standard(60).names, -beta / 60**0.5)
    result = importance_sampling(plane(beta), standard(60), start=start)
    assert result.reliability_index == pytest.approx(beta, abs=0.06)
    assert result.evaluations < 2000


@pytest.mark.parametrize("start", [None, [{"u0": 4}, {"u1": 4}]])
def test_two_ways_to_fail_both_count(standard, start):
    def limit_state(u):
        return np.minimum(4 - u[:, 0], 8 - 2 * u[:, 1])

    result = importance_sampling(limit_state, standard(40), start=start, target_cov=0.05)
    assert result.failure_probability == pytest.approx(2 * stats.norm.sf(4), rel=0.15)


@pytest.mark.parametrize("start", [{"u0": 2}, {"u0": -3, "u1": -3, "u2": -3}])
def test_a_poor_start_is_mended(standard, start):
    result = importance_sampling(plane(4), standard(20), start=start)
    assert result.reliability_index == pytest.approx(4, abs=0.08)


def test_a_curved_limit_state(standard):
    def limit_state(u):
        return 4 - u[:, 0] - 0.05 * (u[:, 1:11] ** 2).sum(axis=1)

    exact = integrate.quad(lambda q: stats.chi2.pdf(q, 10) * stats.norm.sf(4 - 0.05 * q), 0, 200)[0]
    result = importance_sampling(limit_state, standard(30), target_cov=0.05)
    assert result.failure_probability == pytest.approx(exact, rel=0.15)


def test_failure_all_round_warns_about_the_alphas(standard):
    result = importance_sampling(lambda u: 25 - (u**2).sum(axis=1), standard(3), target_cov=0.05)
    assert result.failure_probability == pytest.approx(stats.chi2.sf(25, 3), rel=0.15)
    assert "opposing directions" in result.warnings[0]


def test_a_thin_way_to_fail_keeps_its_centre(standard):
    """Its first samples hit nothing, while those of a rarer way do."""

    def state(u):
        return np.minimum(np.abs(u[:, 0] - 3.5) - 0.01, 4.8 - u[:, 1])

    exact = stats.norm.sf(3.49) - stats.norm.sf(3.51) + stats.norm.sf(4.8)
    space = StandardSpace(state, standard(2), None)
    centres = np.array([[3.5, 0], [0, 4.8]])
    for seed in range(8):
        found = sample_adaptively(space, centres, seed, 0.1, 60_000, searched=True)
        assert found.failure_probability == pytest.approx(exact, rel=0.35)
