import json
import math

import pytest

from talud.errors import InputError
from talud.io.curves.fragility_file import read_fragility_curve, write_fragility_curve
from talud.probability import FragilityCurve, FragilityPoint, Gumbel, Lognormal

CURVE = FragilityCurve(
    [
        FragilityPoint(1.234, 5.125, {"klei, é.pop": 0.8, "model_factor": -0.6}),
        FragilityPoint(4, -0.5, {"klei, é.pop": 0.6, "leakage.length": 0.0, "pop": 0.8}),
    ]
)


@pytest.mark.parametrize("name", ["curve.json", "curve.csv", "curve.xlsx"])
def test_a_written_curve_reads_back(tmp_path, name):
    certain = CURVE.with_point(FragilityPoint(0, math.inf))
    write_fragility_curve(tmp_path / name, certain, inputs=[])
    file = read_fragility_curve(tmp_path / name)
    assert (file.curve, file.warnings) == (CURVE.with_point(FragilityPoint(0, 38)), ())


def test_stochasts_have_the_keys_of_d_stability(tmp_path):
    variables = {"klei, é.pop": Lognormal(19, 8)}
    write_fragility_curve(tmp_path / "a.json", CURVE, inputs=[], variables=variables)
    assert json.loads((tmp_path / "a.json").read_bytes())["Stochasts"][0] == {
        "Id": "0",
        "Label": "klei, é",
        "ParameterType": "Pop",
        "DistributionType": "LogNormal",
        "Mean": 19,
        "StandardDeviation": 8,
        "VariationCoefficient": 0,
    }


def test_a_table_of_probabilities(tmp_path):
    (tmp_path / "a.csv").write_text("Waterstand;Faalkans;bron\n3;0,5\n2;1,35e-3", encoding="utf-8")
    file = read_fragility_curve(tmp_path / "a.csv")
    assert [each.reliability_index for each in file.curve.points] == pytest.approx([3, 0], abs=1e-4)
    assert "not used: bron" in file.warnings[0]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "level,beta,probability\n1,3,0.5", "row 2: the index 3 and"),
        ("a.csv", "level,beta\n1,3\n1,4", "two points at level 1"),
        ("a.csv", "level,probability\n1,5", "not a probability"),
        ("a.csv", "level,beta\n1,", "give a reliability_index"),
        ("a.csv", "level,beta,alpha x\n1,3,60", "percentages"),
        ("a.json", '{"Calculations": [{"WaterLevel": 1, "Beta": "NaN"}]}', r"\[1\]\.Beta"),
        ("a.json", '{"Calculations": [{"WaterLevel": 1, "Beta": NaN}]}', "finite"),
        ("a.json", '{"Calculations": []}', "no points"),
        ("a.json", '{"Calculations": [', "line 1"),
        pytest.param("a.json", "[" * 100_000, "nested", id="deep"),
    ],
)
def test_refusals(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_fragility_curve(tmp_path / name)


@pytest.mark.parametrize("name", ["FC1.json", "FC10.json", "FC_tutorial_basis.json"])
def test_real_curves_have_the_same_variables_at_each_level(shared, name):
    file = read_fragility_curve(shared / "samples/fragility" / name)
    low, high = file.curve.points
    assert (set(low.alphas), file.warnings) == (set(high.alphas), ())
    assert math.hypot(*high.alphas.values()) == pytest.approx(1)


def test_the_index_that_geolib_plus_reports(shared):
    curve = read_fragility_curve(shared / "samples/fragility/FC1.json").curve
    assert curve.integrate(Gumbel(11, 0.1)).reliability_index == pytest.approx(3.998, abs=0.01)
