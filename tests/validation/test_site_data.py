"""Check values and real files. The files are from Deltares' GEOLib-Plus and from pygef."""

import re

import numpy as np
import pytest

import talud
from talud.studies.site.pop import yield_stress
from tests.site_examples import FOLDER, PROJECT


@pytest.fixture
def samples(shared):
    return shared / "samples" / "site"


def section_of(text, folder):
    (folder / "dike.toml").write_text(text, encoding="utf-8")
    return talud.read_project(folder / "dike.toml").scenarios[0].section


def test_s_and_m_of_33_tests_on_peat(samples):
    (fit,) = talud.read_laboratory_tests(samples / "Data_KIJK_DSS.csv").soils
    found = (
        fit.strength_ratio.mean,
        fit.strength_exponent.mean,
        fit.scatter,
        fit.strength_ratio.std,
    )
    assert (fit.tests, found) == (33, pytest.approx((0.386, 0.926, 0.093, 0.02), abs=5e-4))


def test_the_cone_factor_of_20_pairs(samples):
    found = talud.read_cone_pairs(samples / "su_qnet.csv").soils[0].cone_factor
    assert (found.mean, found.characteristic) == pytest.approx((15.12, 20.49), abs=5e-3)
    assert found.variation == pytest.approx(0.171, abs=5e-4)


def test_the_yield_stress_of_one_reading():
    assert yield_stress(180, 15.8, 0.38, 0.8, 16.01) == pytest.approx(34.61, abs=0.02)


@pytest.mark.parametrize(
    ("name", "readings", "ground", "deepest"),
    [
        ("CPT000000217393.xml", 1261, -0.824, 25.06),
        ("CPT000000217393_IMBRO.gef", 1261, -0.824, 25.06),
        ("cpt.gef", 1003, -0.09, 20.004),
        ("cpt_pre_excavated.gef", 1, -0.09, 2.0),
        ("cpt_voids.gef", 3, -0.09, 0.07),
        ("cpt_with_water.gef", 925, -2.58, 20.47),
    ],
)
def test_real_cones_are_read(samples, name, readings, ground, deepest):
    cone = talud.read_cone(samples / name)
    assert (len(cone.depth), cone.ground_level) == (readings, ground)
    assert cone.depth[-1] == pytest.approx(deepest)


def test_qt_and_the_depth_agree_with_those_of_the_contractor(samples, tmp_path):
    cone = talud.read_cone(samples / "cpt.gef")
    assert np.abs(cone.total_resistance - cone.corrected_resistance).max() < 1.5  # it has whole kPa
    hidden = (samples / "cpt.gef").read_bytes().replace(b"diepte, 11", b"diepte, 99")
    (tmp_path / "cone.gef").write_bytes(hidden)
    assert talud.read_cone(tmp_path / "cone.gef").depth == pytest.approx(cone.depth, abs=0.005)


def test_the_xml_and_the_gef_of_one_cone_give_one_pop(samples, tmp_path):
    tops = {"fill": -0.8, "peat": -3.2, "clay": -6.0, "sand": -10.1}
    layers = ", ".join(f'{{ soil = "{soil}", top = {top} }}' for soil, top in tops.items())
    text = re.sub(r"layers = \[.*?\n\]", f"layers = [{layers}]", PROJECT, flags=re.DOTALL)
    section = section_of(text.replace(", 0]", ", -0.8]").replace("-0.5", "-1.6"), tmp_path)
    one, other = (
        talud.cone_pop(talud.read_cone(samples / name), section, 40).layers[1:3]
        for name in ("CPT000000217393.xml", "CPT000000217393_IMBRO.gef")
    )
    for a, b in zip(one, other, strict=True):
        assert a.pop.mean > 1
        assert (a.pop.mean, a.pop.std) == pytest.approx((b.pop.mean, b.pop.std), rel=0.02)


def test_the_spread_in_a_polder_is_like_that_of_cal(tmp_path):
    """Table C.1 has 3.5 to 11 kPa, at a variation of 0.17 to 0.42."""
    cone = talud.read_cone(FOLDER / "cone.gef")
    found = talud.cone_pop(cone, section_of(PROJECT, tmp_path), 40, cone_factor=16)
    assert [3.5 < each.pop.std < 11 for each in found.layers[:3]] == [True] * 3
