import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import solve_banded

from talud.errors import InputError
from talud.mechanisms.piping import Piping, check_piping, formulas, piping_reliability
from talud.mechanisms.piping.reliability import parts_at
from talud.probability import Gumbel, Lognormal, Normal
from talud.standards import Requirement

PATH = Piping(
    seepage_length=Lognormal(60, 6),
    aquifer_thickness=Lognormal(20, 2),
    permeability=Lognormal(3e-4, 1.5e-4),
    d70=Lognormal(2.5e-4, 3e-5),
    exit_level=Normal(0, 0.1),
    blanket_thickness=Lognormal(3, 0.4),
    blanket_unit_weight=Lognormal(16, 0.6, 10),
    damping=Lognormal(0.7, 0.07),
)
TARGET = Requirement(1 / 3000, 24500).target("piping")
LEVEL = Gumbel.from_design_level(4, 0.6, 1 / 3000)


def test_design_values_are_the_unfavourable_quantiles():
    values = PATH.design_values()
    for name in ("blanket_thickness", "blanket_unit_weight", "seepage_length", "d70", "exit_level"):
        assert getattr(PATH, name).cdf(values[name]) == pytest.approx(0.05)
    for name in ("damping", "aquifer_thickness", "permeability"):
        assert getattr(PATH, name).cdf(values[name]) == pytest.approx(0.95)
    assert (values["critical_gradient"], values["uplift_model_factor"]) == (0.3, 1)


def test_the_largest_index_holds():
    check = check_piping(PATH, 4, TARGET)
    assert check.reliability_index == max(part.reliability_index for part in check.parts.values())
    assert check.factor_of_safety == check.parts[check.governing].factor_of_safety


def test_older_format():
    strict = Requirement(1 / 30000, 24500).target("piping")
    lax = Requirement(1 / 100, 1000).target("piping")
    path = replace(PATH, schematisation_factor=1.1)
    required = [
        check_piping(path, 4, each).older_required_factor_of_safety for each in (strict, lax)
    ]
    assert required == pytest.approx([1.1 * (0.8 * strict.reliability_index - 2.4), 1.1 * 1.2])


def test_damping_from_a_leakage_length_solves_the_flow_equation():
    # h'' = h / λ² beyond the toe at x = 50, and h'' = 0 before it, with h = 1 at the entry.
    step, x = 0.25, np.arange(1, 8000) * 0.25
    leak = np.where(x > 50, 1.0, np.where(x == 50, 0.5, 0.0)) * (step / 120) ** 2
    bands = np.array([np.ones_like(x), -2 - leak, np.ones_like(x)])
    head = solve_banded((1, 1), bands, np.r_[-1.0, np.zeros(len(x) - 1)])
    path = replace(PATH, damping=None, leakage_length=120, exit_distance=10)
    assert formulas.damping(path.means()) == pytest.approx(np.interp(60, x, head), rel=1e-4)


def test_no_blanket_leaves_sellmeijer_alone():
    path = replace(PATH, blanket_thickness=0, blanket_unit_weight=None, damping=None)
    check = check_piping(path, 4, TARGET)
    assert check.parts["uplift"].factor_of_safety == check.parts["heave"].factor_of_safety == 0
    assert check.governing == "sellmeijer"
    thin = replace(PATH, blanket_thickness=1e-4)
    assert check.reliability_index == pytest.approx(
        check_piping(thin, 4, TARGET).reliability_index, abs=1e-3
    )
    open_exit, limit = (piping_reliability(each, LEVEL).annual for each in (path, thin))
    assert open_exit.reliability_index == pytest.approx(limit.reliability_index, abs=0.02)


def test_an_aquifer_as_thick_as_the_path_is_long():
    def head(thickness):
        return formulas.critical_head(PATH.means() | {"aquifer_thickness": thickness})

    geometry_at_half = 0.91 * 0.5 ** (0.28 / (0.5**2.8 - 1) + 0.04)
    assert head(60) / head(30) == pytest.approx(0.91 * math.exp(0.1) / geometry_at_half)
    assert head(60) == pytest.approx(head(60 + 1e-9))


@pytest.mark.parametrize("blanket", [0, Lognormal(3, 0.4)])
def test_water_below_the_exit_cannot_cause_piping(blanket):
    path = replace(PATH, blanket_thickness=blanket, exit_level=1.0)
    check = check_piping(path, 0.5, TARGET)
    assert {part.factor_of_safety for part in check.parts.values()} == {math.inf}
    assert check.reliability_index == math.inf
    assert parts_at(path, 0.5)["sellmeijer"].failure_probability == 0
    assert piping_reliability(path, Gumbel(-20, 0.01)).annual.failure_probability < 1e-300


def test_a_blanket_lighter_than_water_has_no_resistance_to_uplift():
    check = check_piping(replace(PATH, blanket_unit_weight=9.5), 4, TARGET)
    assert check.parts["uplift"].factor_of_safety == 0


@pytest.mark.parametrize("length", [60, 150, 300])
def test_with_only_the_level_uncertain_the_critical_level_decides(length):
    means = {name: each.mean for name, each in PATH.variables().items()}
    path = replace(PATH, **means | {"seepage_length": length})
    critical = float(formulas.critical_head(path.means())) + 0.3 * 3
    assert formulas.uplift(path.means() | {"water_level": critical}).margin < 0
    found = piping_reliability(path, LEVEL).annual.reliability_index
    assert found == pytest.approx(LEVEL.to_standard_normal(critical), abs=0.03)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"d70": 0.25}, "d70 is 0.25"),
        ({"d70": Lognormal(250, 30)}, "d70 is 250"),
        ({"permeability": 25}, "m/s"),
        ({"damping": 70}, "damping"),
        ({"damping": None}, "Give damping"),
        ({"leakage_length": 100}, "Remove one"),
        ({"exit_distance": 5}, "no effect"),
        ({"blanket_unit_weight": None}, "no weight"),
        ({"polder_level": 1}, "under water"),
        ({"seepage_length": math.nan}, "seepage_length"),
        ({"blanket_thickness": Normal(0, 1)}, "plain 0"),
        ({"permeability": 3e-4, "d70": Normal(2e-4, 2e-4)}, "design value of d70"),
    ],
)
def test_wrong_input_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(PATH, **change).design_values()


def test_doubts():
    assert not list(PATH.doubts())
    coarse, certain = replace(PATH, d70=7e-4).doubts()
    assert "700 µm" in coarse
    assert "no spread on d70" in certain
