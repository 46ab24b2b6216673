import math

import numpy as np
import pytest
from scipy import stats

from talud import InputError, fit_cone_factor, fit_shansep
from talud.notices import code_of
from talud.probability import fit_to_tests

OCR = np.append(np.ones(8), np.geomspace(1.3, 4, 12))


def made_up(seed=0, ocr=OCR, exponent=0.8, scatter=0.08, ratio=0.3):
    random = np.random.default_rng(seed)
    stress = random.uniform(20, 200, len(ocr))
    return ratio * stress * ocr**exponent * random.lognormal(0, scatter, len(ocr)), stress, ocr


def codes(fit):
    return [code_of(each) for each in fit.warnings]


@pytest.mark.parametrize(("local", "share"), [(False, 0.75), (True, 1)])
def test_against_scipy_and_the_formula_of_the_characteristic_value(local, share):
    su, stress, ocr = made_up()
    x, y, n = np.log(ocr), np.log(su / stress), len(ocr)
    line, fit = stats.linregress(x, y), fit_shansep(su, stress, ocr, local=local)
    s = math.sqrt(((y - line.intercept - line.slope * x) ** 2).sum() / (n - 2))
    below = stats.t.ppf(0.95, n - 1) * s * math.sqrt(1 - share + 1 / n)
    assert fit.strength_ratio.characteristic == pytest.approx(math.exp(line.intercept - below))
    assert fit.strength_ratio.value.log_std == pytest.approx(below / 1.645, rel=1e-3)
    assert fit.strength_exponent.mean == pytest.approx(line.slope)
    widened = line.stderr * stats.t.ppf(0.95, n - 2) / 1.645
    assert fit.strength_exponent.std == pytest.approx(widened, rel=1e-3)
    assert fit.warnings == ()


def test_the_characteristic_value_is_too_high_once_in_twenty():
    """Six local tests on a layer whose S is 0.3."""
    fits = [fit_shansep(*made_up(seed, np.ones(6)), local=True) for seed in range(1500)]
    too_high = np.mean([each.strength_ratio.characteristic > 0.3 for each in fits])
    assert too_high == pytest.approx(0.05, abs=0.017)  # three standard errors
    assert np.mean(["outlying-test" in codes(each) for each in fits]) == pytest.approx(
        0.05, abs=0.017
    )


def test_normally_consolidated_tests_give_s_alone():
    su, stress, ocr = made_up(ocr=np.ones(12))
    fit = fit_shansep(su, stress, 0.4 * ocr)
    expected = fit_to_tests(su / stress, reduction=0)
    assert (fit.strength_ratio.mean, fit.strength_ratio.std) == pytest.approx(
        (expected.mean, expected.std)
    )
    assert (fit.strength_exponent, codes(fit)) == (None, ["little-ocr-range"])


def test_tests_at_one_higher_ocr_need_the_exponent():
    tests = made_up(ocr=np.full(12, 2.0), scatter=0)
    with pytest.raises(InputError, match="cannot be told apart"):
        fit_shansep(*tests)
    fit = fit_shansep(*tests, exponent=0.8)
    assert fit.strength_ratio.mean == pytest.approx(0.3)
    assert set(codes(fit)) == {"exponent-not-fitted", "little-ocr-range"}


def test_m_is_at_most_one():
    su, stress, ocr = made_up(exponent=1.15)
    fit = fit_shansep(su, stress, ocr)
    assert (fit.strength_exponent.mean, codes(fit)) == (1, ["exponent-not-fitted"])
    assert fit.median_ratio == pytest.approx(stats.gmean(su / stress / ocr))


def test_a_strength_that_falls_with_the_ocr_gives_no_m():
    with pytest.raises(InputError, match="do not tell m"):
        fit_shansep(*made_up(exponent=-0.3))


def test_outliers_are_named_and_kept():
    su, stress, ocr = made_up()
    clean = fit_shansep(su, stress, ocr)
    su[[2, 15]] *= 2.2
    fit = fit_shansep(su, stress, ocr)
    assert "test 3, test 16." in fit.warnings[codes(fit).index("outlying-test")]
    assert (fit.tests, fit.scatter > 2 * clean.scatter) == (20, True)


def test_few_tests_are_said():
    assert "few-tests" in codes(fit_shansep(*made_up(ocr=np.array([1, 1, 2, 3, 4]))))


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        (([30, 31], [100, 100], [1, 1]), "3 tests or more"),
        (([30, 31, 0], [100] * 3, [1] * 3), "test 3: strength is 0"),
        (([30, 31, 32], [100] * 2, [1] * 3), "one number to a test"),
        (([0.030, 0.031, 0.032], [100] * 3, [1] * 3), "two different units"),
        (("abc", [100] * 3, [1] * 3), "list of numbers"),
    ],
)
def test_what_cannot_be_fitted(tests, message):
    with pytest.raises(InputError, match=message):
        fit_shansep(*tests)


def test_the_cone_factor_is_a_least_squares_fit():
    qnet = np.linspace(200, 900, 15)
    su = qnet / 14 * np.random.default_rng(1).normal(1, 0.2, 15)
    (factor,), (squares,), *_ = np.linalg.lstsq((su / qnet)[:, None], np.ones(15), rcond=None)
    found = fit_cone_factor(qnet, su).cone_factor
    assert (found.mean, found.variation) == pytest.approx((factor, math.sqrt(squares / 14)))
    assert found.layer_variation == found.variation


def test_few_pairs_widen_the_variation_to_that_of_the_characteristic_value():
    fit = fit_cone_factor([300, 400, 500, 600], [22, 24, 36, 37])
    found = fit.cone_factor
    lowest = 1 - 1.645 * found.layer_variation
    assert found.mean / lowest == pytest.approx(found.characteristic, rel=1e-4)
    assert (found.layer_variation > found.variation, codes(fit)) == (True, ["few-tests"])


@pytest.mark.parametrize(
    ("su", "message"), [([4000, 6000, 7000], "exchanged columns"), ([3, 24, 90], "too wide")]
)
def test_pairs_that_give_no_factor(su, message):
    with pytest.raises(InputError, match=message):
        fit_cone_factor([300, 400, 500], su)
