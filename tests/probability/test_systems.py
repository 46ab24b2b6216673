import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from talud.errors import InputError
from talud.probability import (
    LinearLimitState,
    Normal,
    RandomVector,
    correlation_between,
    form,
    parallel_system,
    scenario_mixture,
    series_system,
)

RHOS = [-0.9, -0.5, 0, 0.3, 0.8, 0.99, 0.9999]


def pair(first, second, rho):
    alphas = {"a": rho, "b": math.sqrt(1 - rho**2)}
    return [LinearLimitState(first, {"a": 1}), LinearLimitState(second, alphas)]


@pytest.mark.parametrize("rho", [*RHOS, 1])
@pytest.mark.parametrize("betas", [(1, 1.5), (-1, 2), (-2, -2.5), (0, 0), (1, 1)])
def test_pairs_agree_with_the_multivariate_normal_integral(betas, rho):
    normal = stats.multivariate_normal(cov=[[1, rho], [rho, 1]], allow_singular=True)
    both = normal.cdf(-np.array(betas))
    either = stats.norm.sf(betas).sum() - both
    assert parallel_system(pair(*betas, rho)).failure_probability == pytest.approx(both, abs=1e-7)
    assert series_system(pair(*betas, rho)).failure_probability == pytest.approx(either, abs=1e-7)


@pytest.mark.parametrize("rho", RHOS)
@pytest.mark.parametrize("betas", [(4, 5), (8, 8), (10, 3), (12, -2), (1.68, 9.6)])
def test_tiny_probabilities_agree_with_a_conditional_integral(betas, rho):
    step = 1e-4
    y = max(betas) + step * (np.arange(100_000) + 0.5)
    other = special.log_ndtr((rho * y - min(betas)) / math.sqrt(1 - rho**2))
    beta = -special.ndtri_exp(special.logsumexp(stats.norm.logpdf(y) + other) + math.log(step))
    assert parallel_system(pair(*betas, rho)).reliability_index == pytest.approx(beta, abs=1e-5)
    mirrored = series_system(pair(-betas[0], -betas[1], rho))
    assert mirrored.reliability_index == pytest.approx(-beta, abs=1e-5)


@given(
    st.lists(st.tuples(st.floats(2, 5), st.floats(0.1, 0.995)), min_size=3, max_size=8),
)
def test_many_components_agree_with_the_one_factor_integral(rows):
    betas, loadings = np.array(rows).T[:, :, None]
    z = np.linspace(-20, 20, 8001)
    weights = stats.norm.pdf(z) * (z[1] - z[0])
    failing = stats.norm.sf((betas + loadings * z) / np.sqrt(1 - loadings**2))
    planes = [
        LinearLimitState(b, {"z": a, f"e{i}": math.sqrt(1 - a * a)})
        for i, (b, a) in enumerate(rows)
    ]
    series, parallel = series_system(planes), parallel_system(planes)
    either = weights @ (1 - (1 - failing).prod(axis=0))
    assert series.reliability_index == pytest.approx(stats.norm.isf(either), abs=0.02)
    every = weights @ failing.prod(axis=0)
    assert parallel.reliability_index == pytest.approx(stats.norm.isf(every), abs=1e-3)
    assert series.independent_index - 1e-9 <= series.reliability_index
    assert series.reliability_index <= series.dependent_index + 1e-9
    assert parallel.dependent_index <= parallel.reliability_index <= parallel.independent_index


@pytest.mark.parametrize("system", [series_system, parallel_system])
@pytest.mark.parametrize("count", [2, 3])
def test_alphas_are_the_sensitivities_of_the_index(system, count):
    betas = np.array([3, 3.2, 2.8])[:count]
    rows = np.array([[0.6, 0.8, 0], [0.8, 0, -0.6], [0, 0.6, 0.8]])[:count]

    def combined(shift):
        planes = zip(betas + rows @ shift, rows, strict=True)
        return system([LinearLimitState(b, dict(zip("abc", a, strict=True))) for b, a in planes])

    slopes = [
        combined(h).reliability_index - combined(-h).reliability_index for h in 0.01 * np.eye(3)
    ]
    alphas = list(combined(np.zeros(3)).alphas.values())
    assert alphas == pytest.approx(slopes / np.linalg.norm(slopes), abs=0.01)


def test_correlation_per_variable():
    plane = LinearLimitState(3, {"a": 0.6, "b": 0.8})
    assert correlation_between(plane, plane, correlations={"b": 0.5}) == pytest.approx(0.68)
    apart = series_system([plane] * 4, correlations={"a": 0, "b": 0})
    assert apart.failure_probability == pytest.approx(1 - stats.norm.cdf(3) ** 4)
    assert apart.alphas == pytest.approx(plane.alphas)
    for system in (series_system, parallel_system):
        assert system([plane] * 3).reliability_index == pytest.approx(3)
        assert system([plane] * 3).alphas == pytest.approx(plane.alphas)


@pytest.mark.parametrize("rho", [-0.5, 0.7, 1])
def test_results_over_different_correlated_variables(rho):
    both = RandomVector({"a": Normal(3, 1), "b": Normal(3, 1)}, {("a", "b"): rho})
    first = form(lambda x: x[:, 0], both)
    second = form(lambda x: x[:, 0], RandomVector({"b": Normal(3, 1)}))
    assert correlation_between(first, second) == pytest.approx(rho)


def test_certain_and_exclusive_components():
    plane = LinearLimitState(3, {"a": 1})
    never, always = LinearLimitState(math.inf, {}), LinearLimitState(-math.inf, {})
    assert series_system([plane, never]).reliability_index == 3
    assert series_system([plane, always]).failure_probability == 1
    assert parallel_system([plane, always, always]).reliability_index == pytest.approx(3)
    assert parallel_system([plane, plane, never]).failure_probability == 0
    opposed = LinearLimitState(3, {"a": -1})
    assert parallel_system([plane, opposed]).failure_probability == 0
    assert parallel_system([plane, plane, opposed]).failure_probability == 0
    assert series_system([plane, opposed]).failure_probability == pytest.approx(0.0026998, 1e-4)


def test_missing_alphas_are_independent_with_a_warning():
    result = parallel_system([LinearLimitState(2, {}), LinearLimitState(2, {"a": 1})])
    assert result.failure_probability == pytest.approx(stats.norm.sf(2) ** 2)
    assert "limit state 1 explain 0%" in result.warnings[0]


def test_a_mixture_weighs_influence_by_share_of_failure():
    planes = [LinearLimitState(4, {"a": 1}), LinearLimitState(3, {"b": -1})]
    parts = np.array([0.9, 0.1]) * stats.norm.sf([4, 3])
    result = scenario_mixture(planes, [0.9, 0.1])
    assert result.failure_probability == pytest.approx(parts.sum())
    assert list(result.influence.values()) == pytest.approx(parts / parts.sum())
    assert scenario_mixture(planes, [0, 1]).alphas == {"a": 0, "b": -1}


ONE = LinearLimitState(3, {"clay": 1})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: series_system([]), "at least one"),
        (lambda: series_system([ONE, ONE], correlations={"klay": 0}), "Did you mean 'clay'"),
        (lambda: series_system([ONE, ONE], correlations={"clay": 2}), "'clay' between"),
        (lambda: series_system([ONE] * 3, correlations={"clay": -0.9}), "'clay' is impossible"),
        (lambda: series_system([LinearLimitState(3, {"a": 1, "b": 1})]), "sum to 2"),
        (lambda: LinearLimitState(math.nan, {}), "NaN"),
        (lambda: scenario_mixture([ONE, ONE], [0.5, 0.4]), "sum to 0.9"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
