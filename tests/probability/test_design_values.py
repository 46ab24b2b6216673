import numpy as np
import pytest
from scipy import stats

from talud.errors import InputError
from talud.probability import (
    Normal,
    averaged_std,
    characteristic_value,
    design_value,
    fit_to_tests,
    partial_factor,
    variance_reduction,
)


def test_partial_factors_of_a_strength_and_a_load():
    variable = Normal(10, 1)
    assert design_value(variable, 0.8, 4) == pytest.approx(6.8)
    assert partial_factor(variable, 0.8, 4) == pytest.approx(8.3551 / 6.8, 1e-4)
    assert partial_factor(variable, -0.7, 4) == pytest.approx(12.8 / 11.6449, 1e-4)


def test_variance_reduction_is_that_of_a_thick_gaussian_field():
    z = np.linspace(0, 20, 1000)
    exact = np.exp(-(((z[:, None] - z) / 0.25) ** 2)).mean()
    assert variance_reduction(20, 0.25) == pytest.approx(exact, rel=0.01)
    assert variance_reduction(0.1, 0.25) == 1


def test_averaging_leaves_the_regional_and_statistical_parts():
    assert averaged_std(2, reduction=0) == pytest.approx(1)
    assert averaged_std(2, reduction=0, local_share=1, tests=16) == pytest.approx(0.5)


def test_a_fit_has_the_student_bound_as_its_characteristic_value():
    results = np.array([0.28, 0.31, 0.35, 0.26, 0.33])
    logs = np.log(results)
    bound = stats.t.ppf(0.05, 4, logs.mean(), logs.std(ddof=1) * np.sqrt(1.2))
    assert characteristic_value(fit_to_tests(results)) == pytest.approx(np.exp(bound))
    of_mean = fit_to_tests(results, kind="normal", reduction=0, local_share=1)
    bound = stats.t.ppf(0.05, 4, results.mean(), stats.sem(results))
    assert characteristic_value(of_mean) == pytest.approx(bound)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_to_tests([1, 2]), "three or more"),
        (lambda: fit_to_tests([1, 2, 0]), "test result 0"),
        (lambda: fit_to_tests([1, 2, 3], kind="lognormaal"), "Did you mean 'lognormal'"),
        (lambda: partial_factor(Normal(1, 1), 0.8, 4), "positive values"),
        (lambda: design_value(Normal(1, 1), 80, 4), "alpha is 80"),
        (lambda: averaged_std(1, reduction=2), "variance reduction"),
        (lambda: variance_reduction(0, 1), "thickness"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
