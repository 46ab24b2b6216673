"""Subsoils from a .soil file give what the same subsoils give when they are typed."""

import pytest

from talud.errors import InputError
from talud.io.soil_model import read_soil_model
from talud.notices import code_of
from talud.probability import Lognormal, Normal
from talud.section import MohrCoulomb, Shansep
from talud.studies.semi_probabilistic import semi_probabilistic
from tests.soil_files import LINE, MATERIALS, PROFILES, write_soil

LINK = 'subsoils = { file = "sos.soil", segment = 38001, soils = { H_Vhv_v = "peat" } }'
DIKE = f"""format = 1
requirement = {{ norm = "1/3000", trajectory_length = 24500 }}
surface = [[-60, 0], [-21, 0], [-3, 6], [3, 6], [21, 0], [90, 0]]
dike_soil = "fill"
{LINK}
[water]
dike_type = "clay-on-clay"
level = {{ design = 5, decimation_height = 0.5 }}
mean_level = 0.5
polder_level = -0.5
aquifer = {{ outer_leakage_length = 100, inner_leakage_length = 200 }}
[soils]
fill = {{ unit_weight = 18, cohesion = 2, friction_angle = 30 }}
peat = {{ unit_weight = 11, default = "veen kleiig" }}
"""
TYPED = """
coarse = { unit_weight = 20, cohesion = 0, friction_angle = { mean = 36, std = 1.5 } }
sand = { unit_weight = 20, cohesion = 0, friction_angle = { mean = 35, std = 1.5 } }
[soils.clay]
unit_weight = 16
strength_ratio = { mean = 0.3, std = 0.03 }
strength_exponent = { mean = 0.9, std = 0.02 }
pop = { mean = 25, std = 7 }
[[subsoils]]
probability = 0.7
layers = [{ soil = "clay", top = 0 }, { soil = "sand", top = -5 }, { soil = "coarse", top = -10 }]
[[subsoils]]
probability = 0.3
layers = [{ soil = "clay", top = 0 }, { soil = "peat", top = -2 }, { soil = "sand", top = -6 }]
"""
PIPING = "[piping]\nseepage_length = 60\nexit_level = -0.5\ndamping = 0.7\n"


@pytest.fixture
def read(read_text, tmp_path):
    def changed(*changes, more="", **contents):
        write_soil(tmp_path / "sos.soil", **contents)
        return read_text(DIKE + more, *changes)

    return changed


def soil(project, name):
    return next(each.soil for each in project.scenarios[0].section.layers if each.soil.name == name)


def codes(project):
    return [code_of(each) for each in project.warnings]


def clay(**values):
    return {"materials": MATERIALS | {"H_Rk_k": MATERIALS["H_Rk_k"] | values}}


def test_it_equals_the_typed_subsoils(read):
    linked = read()
    typed = read((LINK, "bottom = -25"), ("aquifer = {", 'aquifer = { layer = "sand",'), more=TYPED)
    assert [(each.name, each.probability) for each in linked.scenarios] == [
        ("1D1", 0.7),
        ("1D2", 0.3),
    ]
    one, other = map(semi_probabilistic, (linked, typed))
    for ours, theirs in zip(one.scenarios, other.scenarios, strict=True):
        assert ours.factor_of_safety == pytest.approx(theirs.factor_of_safety, rel=2e-3)
    assert codes(linked) == codes(typed)
    (said,) = linked.origins.assumed
    assert "for 'H_Rk_k' unit_weight, strength_ratio, strength_exponent and pop" in said.message


def test_layers_above_the_ground_and_a_dummy_top_do_not_fill_the_dike(read, soil_at):
    layers = [("P_Rg_zm", 20.0), ("H_Vhv_v", 3.0), ("H_Rk_k", 1.5), ("P_Rg_zm", -5.0)]
    section = read(profiles=PROFILES | {"1D1": (layers, -500.0)}).scenarios[0].section
    assert [soil_at(section, 0, z) for z in (4, 0.1, -0.1, -6)] == [
        "fill",
        "fill",
        "H_Rk_k",
        "P_Rg_zm",
    ]


def test_the_project_changes_single_values(read):
    found = soil(read(more="h_rk_k = { strength_ratio = 0.25 }"), "h_rk_k")
    assert (found.unit_weight, found.strength) == (16, Shansep(0.25, Lognormal(0.9, 0.02)))


@pytest.mark.parametrize(
    ("model", "below", "above", "warned"),
    [
        ({"ShearStrengthModel": 6.0}, Shansep, type(None), False),
        ({"ShearStrengthModel": 9.0}, Shansep, MohrCoulomb, False),
        ({}, Shansep, MohrCoulomb, True),
    ],
)
def test_the_strength_model_is_the_files(read, model, below, above, warned):
    project = read(**clay(FrictionAngle=(27.0, 2.0), **model))
    found = soil(project, "H_Rk_k")
    assert (type(found.strength), type(found.strength_above)) == (below, above)
    assert ("strength-model-assumed" in codes(project)) == warned


@pytest.mark.parametrize(
    ("cells", "expected", "warned"),
    [
        ((3, 16.0, None, 0.05, 10.0), Lognormal(16, 0.8, 10), False),
        ((3, 16.0, 0.8, None, None), Lognormal(16, 0.8), False),
        ((2, 16.0, 0.8, 0.05, 0.0), Normal(16, 0.8), False),
        ((3, 16.0, 0.1, 0.05, 0.0), Lognormal(16, 0.8), True),
    ],
)
def test_distributions(read, cells, expected, warned):
    project = read(**clay(BelowPhreaticLevel=cells))
    assert soil(project, "H_Rk_k").unit_weight == expected
    assert ("soil-value-unsure" in codes(project)) == warned


def test_a_pop_that_is_switched_off_is_not_used(read):
    project = read(**clay(UsePop=0.0))
    assert "H_Rk_k.pop" not in project.scenarios[0].section.parameters
    assert "soil-value-unsure" in codes(project)


def test_an_intermediate_aquifer_is_for_the_subsoils_that_have_one(read):
    layers = [("H_Rk_k", 0.0), ("P_Rg_zm", -3.0), ("H_Rk_k", -4.0), ("P_Rg_zg", -9.0)]
    between = "intermediate_aquifer = { outer_leakage_length = 50, inner_leakage_length = 50 }\n"
    project = read(("[soils]", f"{between}[soils]"), profiles=PROFILES | {"1D1": (layers, -25.0)})
    sections = [each.section for each in project.scenarios]
    tops = [[body.top for body in each.water.aquifer_bodies(each)] for each in sections]
    assert tops == [[-9, -3], [-6]]


def test_piping_has_its_own_segment_and_takes_the_layers(read):
    first, second = read(more=PIPING).piping
    assert (first.probability, second.probability) == (0.4, 0.6)
    assert (first.blanket_thickness, first.aquifer_thickness) == (
        Lognormal(4.5, 0.5),
        Lognormal(20, 0.5),
    )
    assert first.permeability.mean == pytest.approx((5 * 2e-4 + 15 * 6e-4) / 20)
    assert first.d70 == Lognormal(2.5e-4, 3e-5)
    assert second.blanket_unit_weight == pytest.approx((1.5 * 16 + 4 * 11) / 5.5)
    assert {each.d70 for each in read(more=PIPING + "d70 = 2e-4").piping} == {2e-4}


def test_piping_alone(read_text, tmp_path):
    write_soil(tmp_path / "sos.soil")
    text = f"format = 1\n{LINK}\nwater.level = 5\nsoils.peat.unit_weight = 11\n{PIPING}"
    project = read_text(text)
    assert (len(project.scenarios), len(project.piping)) == (0, 2)


def test_all_missing_soils_are_listed_at_once(read):
    with pytest.raises(InputError) as error:
        read(
            (', soils = { H_Vhv_v = "peat" }', ""),
            materials=MATERIALS | {"P_Rg_zg": {"BelowPhreaticLevel": (20.0, 0.0)}},
        )
    assert "'P_Rg_zg' (no strength) and 'H_Vhv_v' (no unit weight or strength)" in str(error.value)


def segment(**subsoils):
    return {"segments": [("38001", "m", 1, LINE, {k.strip("_"): v for k, v in subsoils.items()})]}


@pytest.mark.parametrize(
    ("change", "contents", "message"),
    [
        (("38001", "38011"), {}, "no segment '38011'. Did you mean '38001'"),
        (("segment = 38001, ", ""), {}, "Name one of: 38001, 38002"),
        (("H_Vhv_v =", "H_Vhv_x ="), {}, "no such soil. Did you mean 'H_Vhv_v'"),
        (('"peat" }', '"peet" }'), {}, "no soil 'peet'"),
        (("sos.soil", "dike.toml"), {}, "this is no .soil file"),
        (("dike_soil", 'layers = [{ soil = "peat", top = 0 }]\ndike_soil'), {}, "beside a .soil"),
        ((LINK, "subsoils = { probability = 1 }"), {}, r"headed \[\[subsoils\]\]"),
        (("", ""), segment(_1D1=0.5, _2D1=0.5), "'2D profile 1' is two-dimensional"),
        (("", ""), segment(_1D1=0.5, _1D2=0.3), "segment '38001': .* sum to 0.8"),
        (("", ""), {"sql": "DELETE FROM LayerParameterValues"}, "aquifer in '1D1' and '1D2'"),
        (("", ""), {"sql": "DROP TABLE SoilLayer1D"}, "lacks the table SoilLayer1D"),
        (("", ""), {"sql": "UPDATE SoilLayer1D SET TopLevel = NULL"}, "without a soil or a top"),
        (("", ""), clay(RatioCuPc=(5, 0.3, 0.03, 0.1, 0.0)), "its strength_ratio has a distrib"),
        (("", ""), clay(RatioCuPc=(30.0, 3.0)), "H_Rk_k.*strength_ratio"),
    ],
)
def test_mistakes_are_named(read, change, contents, message):
    with pytest.raises(InputError, match=message):
        read(change, **contents)


def test_a_file_with_a_log_beside_it_opens_and_a_cut_one_is_refused(tmp_path):
    path = write_soil(tmp_path / "sos.soil", sql="PRAGMA journal_mode = WAL")
    assert len(read_soil_model(path).segments) == 3
    path.write_bytes(path.read_bytes()[:9000])
    with pytest.raises(InputError, match="damaged"):
        read_soil_model(path)
