import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from talud.errors import CalculationError, InputError
from talud.probability import Lognormal, Normal, RandomVector, Uniform, design_value, form


@given(mean=st.floats(0.2, 20), rho=st.floats(-1, 1))
def test_a_ratio_of_lognormals_has_its_closed_form(mean, rho):
    strength, load = Lognormal(mean, 0.3 * mean), Lognormal(1, 0.1)
    variables = RandomVector({"r": strength, "s": load}, {("r", "s"): rho})
    result = form(lambda x: x[:, 0] / x[:, 1] - 1, variables, fallback=False)
    a, b = strength.log_std, load.log_std
    beta = (strength.log_mean - load.log_mean) / math.sqrt(a * a + b * b - 2 * rho * a * b)
    assert result.reliability_index == pytest.approx(beta, abs=1e-4)
    assert result.alphas["r"] > 0
    assert math.hypot(*result.alphas.values()) == pytest.approx(1)
    design = design_value(load, result.correlated_alphas["s"], beta)
    assert result.design_point == pytest.approx({"r": design, "s": design}, rel=1e-3)


def test_full_correlation_shares_the_influence_and_a_constant_has_none():
    variables = RandomVector(
        {"a": Normal(3, 1), "b": Normal(3, 1), "c": Normal(1, 0)},
        {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1},
    )
    result = form(lambda x: x[:, 0] - x[:, 2], variables)
    assert result.reliability_index == pytest.approx(2)
    assert result.alphas == pytest.approx({"a": 0.5**0.5, "b": 0.5**0.5, "c": 0})
    assert json.loads(json.dumps(result.to_dict()))["method"] == "form"


def test_a_gradient_takes_few_calls_and_a_warm_start_two():
    variables = RandomVector({f"x{i}": Lognormal(1, 0.1 + 0.01 * i) for i in range(20)})
    weights = np.linspace(0.02, 0.1, 20)

    def run(**options):
        return form(lambda x: x @ weights - 1, variables, **options)

    def gradient(x):
        return x @ weights - 1, weights

    cold = run(gradient=gradient)
    warm = run(gradient=gradient, start={**cold.design_point, "gone": 1.0})
    assert cold.evaluations <= 8
    assert warm.evaluations == 2
    assert warm.reliability_index == pytest.approx(run().reliability_index, abs=1e-4)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("limit_state", "beta", "warning"),
    [
        (lambda u: np.maximum(3 - u[:, 0], 2 - u[:, 1]), math.sqrt(13), "sharp edge"),
        (lambda u: np.minimum(3 - u[:, 0], 3 - u[:, 1]), 3, ""),
        (lambda u: 3 - u[:, 0] - 0.5 * u[:, 1] ** 2, math.sqrt(5), ""),
        (lambda u: 3 - u[:, 0] + 4 * u[:, 1] ** 2, 3, ""),
        (lambda u: 3 - u[:, 0] * u[:, 1], math.sqrt(6), "more design points"),
        (lambda u: np.minimum(1, 4 - u[:, 0]), 4, "more design points"),
        (lambda u: np.where(u[:, 0] < 1, np.inf, 4 - u[:, 0]), 4, "more design points"),
        (lambda u: np.arctan(5 * (3 - u[:, 0])), 3, ""),
        (lambda u: np.where(u[:, 0] > 3.5, np.nan, 20 - np.exp(u[:, 0])), math.log(20), ""),
        (lambda u: 45 - u[:, 0], 45, ""),
        (lambda u: u[:, 0], 0, ""),
    ],
)
def test_awkward_limit_states(standard, limit_state, beta, warning, side):
    result = form(lambda u: side * limit_state(u), standard(2), fallback=False)
    assert result.reliability_index == pytest.approx(side * beta, abs=3e-3)
    assert warning in " ".join(result.warnings)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("exact", [True, False])
def test_kinks_agree_with_constrained_minimisation(seed, exact):
    rng = np.random.default_rng(seed)
    variables = RandomVector({f"x{i}": Lognormal(1, rng.uniform(0.1, 0.4)) for i in range(12)})
    rows = rng.dirichlet(np.full(12, 0.3), 3)
    result = form(
        lambda x: (x @ rows.T).max(axis=1) - 0.7,
        variables,
        gradient=(lambda x: ((rows @ x).max() - 0.7, rows[(rows @ x).argmax()])) if exact else None,
        fallback=False,
    )
    failing = {"type": "ineq", "fun": lambda u: 0.7 - rows @ variables.from_standard_normal(u)}
    nearest = minimize(lambda u: u @ u / 2, np.zeros(12), constraints=failing, method="SLSQP")
    assert result.reliability_index == pytest.approx(np.linalg.norm(nearest.x), abs=5e-3)


@pytest.mark.parametrize("noise", [1e-7, 1e-5, 1e-3])
def test_noise_does_not_stop_it(standard, noise):
    def limit_state(u):
        return 3 - u.sum(axis=1) / 20**0.5 + noise * np.sin(1e6 * u @ np.arange(1, 21))

    result = form(limit_state, standard(20), fallback=False)
    assert result.reliability_index == pytest.approx(3, abs=0.01)


def test_a_jump_at_the_median_is_not_taken_for_the_limit_state(standard):
    result = form(lambda u: 3 - u[:, 0] + 50 * (u[:, 1] > 0), standard(2))
    assert 2.95 < result.reliability_index < 3.3


def test_a_start_on_the_far_side_of_the_failure_region_is_dropped(standard):
    result = form(lambda u: (u[:, 0] - 3) * (u[:, 0] - 5), standard(1), start={"u0": 5.2})
    assert result.reliability_index == pytest.approx(3, abs=1e-3)


def test_falls_back_to_sampling_and_says_so(standard):
    def indicator(u):
        return np.where(u.sum(axis=1) > 7, -1.0, 1.0)

    result = form(indicator, standard(4))
    assert result.method == "importance_sampling"
    assert "FORM did not converge" in result.warnings[0]
    assert result.reliability_index == pytest.approx(3.5, abs=0.08)
    with pytest.raises(CalculationError, match="did not converge"):
        form(indicator, standard(4), fallback=False)


@pytest.mark.parametrize(("z", "probability"), [(np.inf, 0), (0.0, 0), (-1.0, 1)])
def test_a_certain_outcome(standard, z, probability):
    result = form(lambda u: np.full(len(u), z), standard(2))
    assert result.failure_probability == probability
    assert "certain" in result.warnings[0]


def test_no_index_is_made_up(standard):
    with pytest.raises(CalculationError, match="NaN at u0 = 0"):
        form(lambda u: u[:, 0] * np.nan, standard(1))
    with pytest.raises(CalculationError):
        form(lambda u: np.where(u[:, 0] > 2, np.nan, 3 - u[:, 0]), standard(1))
    with pytest.raises(CalculationError, match="no failure was found"):
        form(lambda x: x[:, 0], RandomVector({"a": Uniform(1, 2)}))
    with pytest.raises(InputError, match="one value for each row"):
        form(lambda u: u, standard(2))
