"""Piping against the test cases of other programs, and against sampling."""

import json

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import ndtri

from talud.mechanisms.piping import Piping, formulas, piping_reliability, sampled_reliability
from talud.mechanisms.piping.reliability import parts_at
from talud.probability import Gumbel, Lognormal, Normal, failure_probability, reliability_index
from talud.standards import LengthEffect
from talud.standards.piping_rule import RELATIONS

SPELLINGS = {
    "water_level": ("h",),
    "exit_level": ("h_exit",),
    "polder_level": ("polder_level",),
    "blanket_thickness": ("d_cover", "D_cover"),
    "blanket_unit_weight": ("gamma_sat",),
    "seepage_length": ("L",),
    "aquifer_thickness": ("D",),
    "d70": ("d70", "d_70"),
    "permeability": ("k",),
    "damping": ("r_exit",),
    "critical_gradient": ("i_c", "i_ch"),
    "sellmeijer_model_factor": ("m_p",),
    "uplift_model_factor": ("m_u",),
    "particle_unit_weight": ("gamma_sub_particles", "gamma_sp"),
    "water_unit_weight": ("gamma_w", "gamma_water"),
    "white_coefficient": ("eta",),
    "bedding_angle": ("theta",),
}
GEOPROB = [f"geoprob-row{row}" for row in range(2, 8)]
OTHERS = [
    "vrtool-sellmeijer",
    "vrtool-heave",
    "vrtool-beta-from-fos",
    "vrtool-required-gamma",
    "riskeer-probability-from-fos",
    "hkv-semi-probabilistic",
    "hkv-form-fragility",
]


def generated(seed):
    uniform = np.random.default_rng(seed).uniform

    def between(low, high, variation):
        mean = uniform(low, high)
        return Lognormal(mean, variation * mean)

    head = (
        {"damping": between(0.3, 0.9, 0.1)}
        if seed % 2
        else {"leakage_length": between(50, 500, 0.2)}
    )
    path = Piping(
        seepage_length=between(30, 150, 0.1),
        aquifer_thickness=between(5, 50, 0.1),
        permeability=between(5e-5, 8e-4, 0.5),
        d70=between(1.5e-4, 4e-4, 0.12),
        exit_level=Normal(0, 0.1),
        blanket_thickness=between(0.3, 8, uniform(0.05, 0.3)) if seed % 5 else 0,
        blanket_unit_weight=Lognormal(uniform(13, 19), 0.7, 10),
        **head,
    )
    return path, Gumbel.from_design_level(uniform(2, 6), uniform(0.3, 0.8), 1 / 3000)


def renamed(given):
    return {name: given[key] for name, keys in SPELLINGS.items() for key in keys if key in given}


def numbers(given):
    """Our own constants, with the numbers of a case."""
    return generated(1)[0].means() | renamed(given)


@pytest.fixture(scope="module")
def cases(shared):
    listed = json.loads((shared / "reference" / "piping.json").read_text(encoding="utf-8"))["cases"]
    return {case["id"]: (case["input"], case["expected"]) for case in listed}


def test_every_case_has_a_test(cases):
    assert sorted(cases) == sorted(GEOPROB + OTHERS)


def test_vrtool_sellmeijer(cases):
    given, expected = cases["vrtool-sellmeijer"]
    balance = formulas.sellmeijer(numbers(given))
    assert (*balance, balance.margin) == pytest.approx(list(expected.values()), rel=1e-9)


def test_vrtool_heave(cases):
    given, expected = cases["vrtool-heave"]
    balance = formulas.heave(numbers(given))
    assert (balance.load / 2, balance.margin / 2) == pytest.approx((expected["i"], expected["Z_h"]))


def test_vrtool_indices(cases):
    given, expected = cases["vrtool-beta-from-fos"]
    for name, relation in RELATIONS.items():
        found = [relation.reliability_index(f, given["p_norm"]) for f in given["factors_of_safety"]]
        assert found == pytest.approx(expected["beta"][name], rel=1e-9)


def test_vrtool_required_factors(cases):
    given, expected = cases["vrtool-required-gamma"]
    trials = LengthEffect(given["a"], given["b"]).factor(given["L"], form="maximum")
    index = reliability_index(given["omega"] * given["p_norm"] / trials)
    found = {
        name: each.factor_of_safety(index, given["p_norm"]) for name, each in RELATIONS.items()
    }
    assert found == pytest.approx(expected["gamma"], rel=1e-9)


def test_riskeer_probabilities(cases):
    given, expected = cases["riskeer-probability-from-fos"]
    indices = {
        name: RELATIONS[name].reliability_index(factor, given["p_norm"])
        for name, factor in given["factors_of_safety"].items()
    }
    found = {name: failure_probability(index) for name, index in indices.items()}
    assert found == pytest.approx(expected["probability"], abs=1e-6)
    assert max(indices.values()) == pytest.approx(expected["beta_piping"], abs=5e-6)


@pytest.mark.parametrize("case", GEOPROB)
def test_geoprob_limit_states(cases, case):
    given, expected = cases[case]
    uplift, heave, sellmeijer = (part(numbers(given)) for part in formulas.PARTS.values())
    found = {
        "dphi_c_u": uplift.resistance,
        "Z_u": uplift.margin,
        "i": heave.load / given["d_cover"],
        "Z_h": heave.margin / given["d_cover"],
        "H_c": sellmeijer.resistance,
        "reduced_head": sellmeijer.load,
        "Z_p": sellmeijer.margin,
    }
    assert found == pytest.approx({key: expected[key] for key in found}, rel=1e-8)


def test_hkv_semi_probabilistic(cases):
    given, expected = cases["hkv-semi-probabilistic"]
    found = {
        name: RELATIONS[name].reliability_index(
            part(numbers(given)).factor_of_safety, 1 / given["t_norm"]
        )
        for name, part in formulas.PARTS.items()
    }
    assert found == pytest.approx(expected["beta"], rel=1e-8)


def nearest(path, part, level):
    """The distance to the limit state, by a general optimiser."""
    variables = path.variables()

    def margin(u):
        drawn = {
            name: variables[name].from_standard_normal(u[i]) for i, name in enumerate(variables)
        }
        return formulas.PARTS[part](path.means() | drawn | {"water_level": level}).margin

    found = minimize(
        lambda u: u @ u, np.zeros(len(variables)), constraints={"type": "eq", "fun": margin}
    )
    return np.sqrt(found.fun)


def test_hkv_fragility_curves(cases):
    def value(row):
        if row["Kansverdeling"] == "Lognormaal":
            return Lognormal(row["Mean"], row["StDev"], row["Verschuiving"])
        return Normal(row["Mean"], row["StDev"]) if "Mean" in row else row["Waarde"]

    given, expected = cases["hkv-form-fragility"]
    path = Piping(**renamed({row["Naam"]: value(row) for row in given if row["Naam"] != "h"}))
    # The reference stopped its FORM early: it is up to 0.046 from the optimiser's design point.
    assert parts_at(path, 4)["heave"].reliability_index == pytest.approx(
        -nearest(path, "heave", 4), abs=1e-3
    )
    for row in expected:
        for name, found in parts_at(path, row["h"]).items():
            if row[f"p_{name}"] < 1 - 1e-14:
                assert found.reliability_index == pytest.approx(-ndtri(row[f"p_{name}"]), abs=0.05)
            else:  # the reference has run out of digits
                assert found.reliability_index < -7.6


@pytest.mark.parametrize("seed", range(40))
def test_form_is_near_sampling_on_generated_cases(seed):
    path, level = generated(seed)
    annual = piping_reliability(path, level).annual
    sampled = sampled_reliability(path, level, annual)
    assert annual.reliability_index == pytest.approx(sampled.reliability_index, abs=0.15)


def test_the_parallel_system_against_counted_failures():
    path, level = generated(3)[0], Gumbel(4.5, 0.4)
    rng, variables = np.random.default_rng(0), path.variables() | {"water_level": level}
    draws = {
        name: each.from_standard_normal(rng.normal(size=400_000))
        for name, each in variables.items()
    }
    failed = np.all(
        [part(path.means() | draws).margin < 0 for part in formulas.PARTS.values()], axis=0
    )
    assert failed.sum() > 200
    found = piping_reliability(path, level).annual.reliability_index
    assert found == pytest.approx(-ndtri(failed.mean()), abs=0.15)
