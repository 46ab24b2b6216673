import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from talud.errors import InputError
from talud.probability import (
    ExceedanceTable,
    Gumbel,
    Lognormal,
    Normal,
    TruncatedNormal,
    Uniform,
    failure_probability,
    reliability_index,
)

GUMBEL = stats.gumbel_r(2, 0.3)
LEVELS = [1.8, 2.5, 3.0, 4.5]
SIGMA = math.sqrt(math.log(1.25))
PAIRS = [
    (Normal(3, 2), stats.norm(3, 2)),
    (Lognormal(5, 2, shift=1), stats.lognorm(SIGMA, 1, 4 / math.sqrt(1.25))),
    (Gumbel(2, 0.3), GUMBEL),
    (ExceedanceTable(LEVELS, GUMBEL.sf(LEVELS)), GUMBEL),
    (Uniform(-1, 3), stats.uniform(-1, 4)),
    (TruncatedNormal(1, 2, 0, 4), stats.truncnorm(-0.5, 1.5, 1, 2)),
    (TruncatedNormal(0, 1, lower=9), stats.truncnorm(9, np.inf)),
]


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_agrees_with_scipy(ours, theirs):
    p = np.array([1e-6, 0.05, 0.5, 0.9, 1 - 1e-6])
    x = theirs.ppf(p)
    assert (ours.mean, ours.std) == pytest.approx((theirs.mean(), theirs.std()))
    assert ours.quantile(p) == pytest.approx(x)
    assert ours.cdf(x) == pytest.approx(p, rel=1e-5)
    assert ours.exceedance(x) == pytest.approx(1 - p, rel=1e-5)
    assert ours.pdf(x) == pytest.approx(theirs.pdf(x))
    assert ours.pdf(np.array([-1e3, 1e9])) == pytest.approx([0, 0])
    assert ours.cdf(np.array([-np.inf, np.inf])).tolist() == [0, 1]
    assert type(ours.quantile(0.5)) is float
    assert json.loads(json.dumps(ours.to_dict(), allow_nan=False))["kind"] == ours.kind
    assert ours in {ours}


@pytest.mark.parametrize(("ours", "theirs"), PAIRS[:4])
@given(u=st.floats(5, 30))
def test_both_tails_are_accurate(ours, theirs, u):
    p = stats.norm.sf(u)
    assert ours.from_standard_normal(u) == pytest.approx(theirs.isf(p), rel=1e-9)
    assert ours.from_standard_normal(-u) == pytest.approx(theirs.ppf(p), rel=1e-9)
    assert ours.to_standard_normal(theirs.isf(p)) == pytest.approx(u)
    assert ours.to_standard_normal(theirs.ppf(p)) == pytest.approx(-u)


def test_the_open_tail_of_a_truncated_normal_is_accurate():
    half = TruncatedNormal(0, 1, lower=0)
    assert half.exceedance(12.0) / stats.norm.sf(12) == pytest.approx(2)
    assert half.from_standard_normal(12.0) == pytest.approx(stats.norm.isf(stats.norm.sf(12) / 2))


@pytest.mark.parametrize(
    "constant",
    [Normal(2, 0), Lognormal(2, 0), Gumbel(2, 0), Uniform(2, 2), TruncatedNormal(2, 0, 0, 3)],
)
def test_no_spread_is_a_constant(constant):
    assert constant.quantile(np.array([0, 0.05, 1])).tolist() == [2, 2, 2]
    assert constant.cdf(np.array([1.9, 2])).tolist() == [0, 1]
    assert (constant.mean, constant.std, constant.pdf(1.0)) == (2, 0, 0)


def test_a_table_knows_its_extended_tails():
    table = ExceedanceTable([1, 2, 3], [1e-3, 1e-4, 1e-6])
    assert [table.is_extended(level) for level in (0.9, 1, 3, 3.1)] == [True, False, False, True]
    frequencies = -np.log1p(-table.exceedance(np.array([0, 2.5, 4])))
    assert frequencies == pytest.approx([1e-2, 1e-5, 1e-8], rel=1e-3)


@given(st.floats(-5, 37))
def test_index_and_probability_are_inverse(beta):
    assert reliability_index(failure_probability(beta)) == pytest.approx(beta, abs=1e-8)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Normal(1, -0.1), "standard deviation of a normal distribution is negative"),
        (lambda: Normal(math.nan, 1), "mean of a normal distribution is nan"),
        (lambda: Lognormal(0, 1), "mean of a lognormal distribution must be above 0"),
        (lambda: Lognormal(1, math.inf), "standard deviation of a lognormal"),
        (lambda: Gumbel.from_design_level(5, -1, 0.01), "decimation height"),
        (lambda: Gumbel.from_design_level(5, 1, 3000), "such as 1/3000"),
        (lambda: Uniform(2, 1), "Swap"),
        (lambda: TruncatedNormal(0, 1, 2, math.nan), "bounds"),
        (lambda: ExceedanceTable([1], [0.1]), "two or more"),
        (lambda: ExceedanceTable([1, 2], [1.5, 0.1]), "level 1 is 1.5"),
        (lambda: ExceedanceTable([1, 2], [0.1, 0.2]), "must fall"),
        (lambda: Normal(0, 1).quantile(5), "not a probability"),
        (lambda: reliability_index(math.nan), "not a probability"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(InputError, match=message):
        build()
