import math

import numpy as np
import pytest
from scipy import stats

from talud.errors import CalculationError
from talud.probability import LinearLimitState, update_with_survival

ROWS = np.array([[0.6, 0.6, -0.52915], [0.8, 0.36, -0.48], [0.0, 0.96, -0.28], [0.6, 0.64, -0.48]])


def planes(betas):
    rows = zip(betas, ROWS, strict=False)
    return [LinearLimitState(beta, dict(zip("abc", row, strict=True))) for beta, row in rows]


@pytest.mark.parametrize("rho", [0, 0.5, 1])
@pytest.mark.parametrize("betas", [(1.5, 1), (1, 1.5, 0.5), (1, 1.5, 1, 1.2), (-1, 0.5, 1)])
def test_agrees_with_direct_sampling(betas, rho):
    rng, count = np.random.default_rng(0), 400_000
    shared = rng.standard_normal((count, 3)) * [1, 1, math.sqrt(rho)]
    own = math.sqrt(1 - rho) * rng.standard_normal((count, len(betas)))
    z = betas + shared @ ROWS[: len(betas)].T + own * ROWS[: len(betas), 2]
    survived = (z[:, 1:] > 0).all(axis=1)
    first, *others = planes(betas)
    result = update_with_survival(first, others, correlations={"c": rho})
    failed = z[survived, 0] < 0
    assert result.failure_probability == pytest.approx(failed.mean(), abs=4 * stats.sem(failed))
    assert result.survival_probability == pytest.approx(survived.mean(), abs=0.003)
    assert result.reliability_index > result.prior_reliability_index


@pytest.mark.parametrize("betas", [(3, 2), (3, 2, 2.5), (-1, 0.5)])
def test_alphas_are_the_sensitivities_of_the_updated_index(betas):
    def updated(shift):
        first, *others = planes(betas + ROWS[: len(betas)] @ shift)
        return update_with_survival(first, others)

    slopes = [
        updated(h).reliability_index - updated(-h).reliability_index for h in 0.01 * np.eye(3)
    ]
    alphas = list(updated(np.zeros(3)).alphas.values())
    assert alphas == pytest.approx(slopes / np.linalg.norm(slopes), abs=0.01)


@pytest.mark.parametrize("repeats", [1, 3])
def test_full_correlation_cuts_off_the_tail(repeats):
    def updated(beta):
        survived = [LinearLimitState(3.5, {"a": 1})] * repeats
        return update_with_survival(LinearLimitState(beta, {"a": 1}), survived)

    exact = (stats.norm.sf(3) - stats.norm.sf(3.5)) / stats.norm.cdf(3.5)
    assert updated(3).failure_probability == pytest.approx(exact, rel=2e-3)
    assert updated(4).reliability_index == math.inf


def test_unlikely_survival_warns_and_impossible_survival_is_an_error():
    first, unlikely = planes((1, -3))
    assert "Survival had a probability" in update_with_survival(first, [unlikely]).warnings[0]
    with pytest.raises(CalculationError, match="cannot have been survived"):
        update_with_survival(first, [LinearLimitState(-math.inf, {})])
