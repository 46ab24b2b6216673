import math
import subprocess
import sys

import pytest
from scipy.stats import norm

from talud.errors import InputError
from talud.standards import DEFAULT_BUDGETS, LengthEffect, Requirement
from talud.standards.budgets import redistribute
from talud.standards.normal import index_of, probability_of


@pytest.mark.parametrize("index", [-3, 0, 4.8, 12, 30])
def test_the_normal_distribution_agrees_with_scipy(index):
    assert probability_of(index) == pytest.approx(norm.sf(index), rel=1e-12, abs=0)
    assert index_of(norm.sf(index)) == pytest.approx(index)


def test_default_budgets_sum_to_one():
    assert math.fsum(DEFAULT_BUDGETS.values()) == pytest.approx(1)


def test_a_raised_budget_comes_out_of_other():
    assert redistribute({"Inner slope": 0.34})["other"] == 0
    assert redistribute({"cover-sliding": 0.1})["other"] == 0.2
    assert redistribute({"inner-slope": 0.1})["cover-sliding"] == 0.1
    target = Requirement(1e-3, 10_000, budgets={"inner_slope": 0.5, "piping": 0.01}).target()
    assert target.failure_probability == pytest.approx(0.5e-3 / 7.6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"budgets": {"inner-slope": 0.35}}, "sum to 1.01"),
        ({"budgets": {"inner-slope": 0.1, "other": 0.3}}, "sum to 1.06"),
        ({"budgets": {"pipping": 0.1}}, "Did you mean 'piping'"),
        ({"budgets": {"piping": 0.1, "Piping": 0.2}}, "twice"),
        ({"budgets": {"inner-slope": 0}}, "no dike meets"),
        ({"trajectory_length": 24.5}, "in metres"),
        ({"trajectory_length": math.nan}, "nan"),
        ({"overtopping_length_effect": 4}, "from 1 to 3"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        Requirement(**{"norm": 1e-3, "trajectory_length": 10_000, **options}).target()


def test_length_effects():
    upper = Requirement(1e-3, 10_000, upper_rivers=True, overtopping_length_effect=2)
    assert upper.target("piping").length_effect == 31
    assert upper.target("overtopping").failure_probability == pytest.approx(1.2e-4)
    assert not upper.target("overtopping").warnings
    assert "taken as 1" in Requirement(1e-3, 10_000).target("overtopping").warnings[0]
    assert LengthEffect(0.4, 300).factor(300, form="maximum") == 1
    assert LengthEffect(0.4, 300).factor(1500, form="maximum") == 2


def test_the_cover_target_is_conditional_on_overtopping():
    requirement = Requirement(1e-3, 10_000)
    given = requirement.target("cover-sliding", overtopping_probability=1e-3)
    assert given.failure_probability == pytest.approx(0.04 / 7)
    for rare in (0, 1e-6):
        assert requirement.target("cover-sliding", overtopping_probability=rare).is_met_by(-10)
    with pytest.raises(InputError, match="not to piping"):
        requirement.target("piping", overtopping_probability=1e-3)


def test_standards_need_no_numpy():
    code = "import sys, talud.standards; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
