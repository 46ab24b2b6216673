import math
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talud.errors import InputError, TaludError
from talud.groundwater import Aquifer, Seepage
from talud.io.project import read_project
from talud.probability import Gumbel, Lognormal, Normal
from talud.section import (
    CharacteristicPoints,
    MohrCoulomb,
    PressureMesh,
    Section,
    Shansep,
    Soil,
    State,
    Stratum,
    UniformLoad,
    Values,
    layers_from_strata,
)
from talud.stability import Circle, slope_stability

ROOT = Path(__file__).parents[3]
RICH = ROOT / "tests/fixtures/format1/project.toml"
PLAIN = """format = 1
requirement = { norm = "1/3000", trajectory_length = 24500 }
surface = [[-60, 0], [-21, 0], [-3, 6], [3, 6], [21, 0], [90, 0]]
dike_soil = "fill"
traffic = true
layers = [{ soil = "clay", top = 0 }, { soil = "sand", top = -5 }]
[soils]
fill = { unit_weight = 18, cohesion = 2, friction_angle = 30 }
clay = { unit_weight = 16, strength_ratio = { mean = 0.3, std = 0.05 }, strength_exponent = 0.9, pop = 25 }
sand = { unit_weight = 20, cohesion = 0, friction_angle = 35 }
[water]
dike_type = "clay-on-clay"
level = { design = 5, decimation_height = 0.5 }
mean_level = 0.5
polder_level = -0.5
aquifer = { layer = "sand", outer_leakage_length = 100, inner_leakage_length = 200 }
"""  # noqa: E501
CLAY = re.search(r"clay = \{ unit.*", PLAIN)[0]
WATER = PLAIN[PLAIN.index("dike_type") :]
DRAWN = (WATER, "phreatic = [[-6, 5], [21, 0]]\ndaily = { phreatic = 0 }\nlevel = 5\n")


@pytest.fixture
def read(tmp_path):
    def changed(*changes, more="", text=PLAIN, **options):
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "dike.toml").write_text(text + more, encoding="utf-8")
        return read_project(tmp_path / "dike.toml", **options)

    return changed


def factor(project, number=0):
    scenario = project.scenarios[number]
    where = project.where_in(scenario)
    found = slope_stability(scenario.section, where, values=project.values, slicing=project.slicing)
    return found.factor_of_safety


def test_a_file_is_the_same_model_as_python(read):
    points = CharacteristicPoints(-21, -3, 3, 21)
    clay = Soil("clay", 16, Shansep(Lognormal(0.3, 0.05), 0.9))
    sand, fill = Soil("sand", 20, MohrCoulomb(0, 35)), Soil("fill", 18, MohrCoulomb(2, 30))
    surface = [(-60, 0), (-21, 0), (-3, 6), (3, 6), (21, 0), (90, 0)]
    strata = [Stratum(clay, 0, state=State("pop", 25)), Stratum(sand, -5)]
    traffic = UniformLoad(0.5, 3, 13, consolidation={"clay": 0}, name="traffic")
    layers = layers_from_strata(surface, strata, points=points, dike_soil=fill)
    aquifer = Aquifer("sand", Lognormal(100, 20), Lognormal(200, 40))
    water = Seepage(
        "clay-on-clay", points, level=5, mean_level=0.5, polder_level=-0.5, aquifer=aquifer
    )
    project = read(("{ design = 5, decimation_height = 0.5 }", "5"))
    assert project.scenarios[0].section == water.staged(Section(layers, loads=[traffic]))
    assert (project.points, project.design_level, project.warnings) == (points, 5, ())


@pytest.mark.parametrize("name", ["river", "peat", "sand"])
def test_the_examples_are_realistic(name):
    project = read_project(ROOT / f"examples/{name}-dike.toml")
    assert project.warnings == ()
    assert all(1.0 < factor(project, number) < 1.4 for number in range(len(project.scenarios)))


def test_a_project_of_format_1_opens():
    project = read_project(RICH)
    works, _, drawn = project.scenarios
    assert project.name == "Dijk bij Zoë"
    assert [each.name for each in project.scenarios] == [
        "peat, drain works",
        "peat, drain blocked",
        "drawn",
    ]
    assert project.weights == pytest.approx([0.4, 0.1, 0.5])
    assert project.design_water_level() == pytest.approx(4.8, abs=1e-3)
    assert project.requirement.target().budget == 0.08
    assert (project.rule.schematisation_factor, project.rule.materials.pop) == (1.1, 1.2)
    assert project.where.constraints.exit_zone == (10, math.inf)
    water = works.section.water
    assert water.aquifer == Aquifer("sand", Lognormal(500, 50), Lognormal(300, 30))
    assert water.phreatic_offset == Normal(2.5, 0.3)
    assert works.section.correlations == {("clay.strength_ratio", "peat.strength_ratio"): 0.5}
    assert works.section.numbers(Values.CHARACTERISTIC)["peat.pop"] == 11
    assert works.section.numbers()["peat.pop"] == 18
    assert [each.name for each in drawn.section.stages] == ["daily", "works", "berm"]
    assert isinstance(drawn.section.previous.water, PressureMesh)
    assert [38, -1] in drawn.section.surface.tolist()
    assert [23, 2] in drawn.section.surface.tolist()
    assert drawn.where == Circle((18, 18), 22)
    assert [level for level, _ in drawn.at_levels] == [3]
    assert project.survived[0].correlations == {"clay.pop": 0.9}
    assert 0.5 < factor(project, 0) < 2
    assert 0.5 < factor(project, 2) < 2


def test_the_file_in_the_manual(read):
    manual = (ROOT / "docs/project-file.md").read_text(encoding="utf-8")
    assert read(text=re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]).warnings == ()


def test_spatial_averaging():
    ratio = read_project(RICH).scenarios[0].section.parameters["peat.strength_ratio"].value
    reduction = 0.25 * math.sqrt(math.pi) / 3
    assert ratio.std == pytest.approx(0.08 * math.sqrt(0.25 + 0.75 * reduction + 0.1))


def test_a_default_soil_differs_below_the_dike(read):
    section = (
        read((CLAY, 'clay = { default = "Klei zandig (rivier diep)", unit_weight = 17 }'))
        .scenarios[0]
        .section
    )
    found = {name: each.value for name, each in section.parameters.items()}
    assert found["clay.strength_ratio"] == Lognormal(0.15, 0.02)
    assert found["clay below the dike.strength_ratio"] == Lognormal(0.23, 0.02)
    assert found["clay.pop"] == Lognormal(24, 5)
    assert found["clay below the dike.pop"] == Lognormal(17, 6)
    below = next(each for each in section.layers if "below" in each.soil.name)
    assert below.shape.bounds == (-15, -5, 15, 0)
    assert below.consolidated(section.loads[0].consolidation) == 0


def test_own_values_replace_those_of_a_default_soil(read):
    own = 'clay = { default = "veen kleiig", unit_weight = 12, ocr = 2, strength_exponent = 0.8 }'
    layer = read((CLAY, own)).scenarios[0].section.previous.layers[1]
    assert layer.soil.strength == Shansep(Lognormal(0.33, 0.08), 0.8)
    assert (layer.state, layer.soil.category) == (State("ocr", 2), "peat")


def test_another_norm_leaves_the_statistics_alone(read):
    project = read(norm="1/30000")
    assert project.water_level == Gumbel.from_design_level(5, 0.5, 1 / 3000)
    assert project.requirement.norm == 1 / 30000
    assert project.design_water_level() == pytest.approx(5.5, abs=1e-3)
    assert project.scenarios[0].section.water.level == project.design_water_level()


def test_the_caller_may_give_a_missing_requirement(read):
    without = (PLAIN.splitlines()[1], "")
    assert read(without, norm="1/3000", trajectory_length=24500) == read()
    with pytest.raises(InputError, match=r"water\.level: .* belongs to a norm"):
        read(without)


def test_drawn_lines_cannot_follow_another_norm(read):
    gumbel = ("level = 5\n", "level = { design = 5, decimation_height = 0.5 }\n")
    project = read(DRAWN, gumbel, norm="1/30000")
    assert project.design_water_level() == pytest.approx(5)
    assert "stays 5.00 m" in project.warnings[0]


def test_water_on_the_right_mirrors_the_dike(read):
    mirrored = read(("[[-60, 0],", "[[-90, 0],"), ("[90, 0]]", '[60, 0]]\nwater_side = "right"'))
    assert mirrored.scenarios[0].section.loads[0].start == -3
    assert factor(mirrored) == pytest.approx(factor(read()), rel=3e-3)


def test_a_survived_day_has_its_own_conditions(read):
    project = read(more="[[survived]]\nlevel = 4\nwater = { phreatic_offset = 1.2 }")
    day = project.survived[0].section(project.scenarios[0].section)
    assert (day.water.level, day.water.phreatic_offset, day.loads) == (4, 1.2, ())


def test_a_subsoil_may_have_another_dike_type(read):
    more = """
[[subsoils]]
probability = 0.5
[[subsoils]]
probability = 0.5
layers = [{ soil = "sand", top = 0 }]
water = { dike_type = "clay-on-sand" }
[[survived]]
level = 4
traffic = true
"""
    project = read(more=more)
    on_sand = project.scenarios[1].section
    assert (on_sand.water.aquifer, on_sand.water.polder_level) == (None, -0.5)
    assert project.survived[0].section(on_sand).loads[0].consolidation == {}


SUBSOILS = "[[subsoils]]\nprobability = 0.7\n[[subsoils]]\nprobability = 0.2\n"
CORRELATED = 'traffic = true\ncorrelations = [{ between = ["clay.pop", "%s"], value = 0.5 }]'


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "newer talud. Upgrade"),
        ("traffic", "trafic", "unknown key 'trafic'. Did you mean 'traffic'"),
        ("std = 0.05", "sd = 0.05", "soils.clay.strength_ratio: unknown key 'sd'. Did you mean"),
        (", std = 0.05", "", "soils.clay: strength_ratio: the key 'std' is missing"),
        ("std = 0.05", "std = 0.05, upper = 1", "upper has no effect in a lognormal"),
        ("[water]", SUBSOILS + "[water]", "subsoils.probability: .* sum to 0.9. Change them"),
        ("aquifer = {", "# {", "water: .* has no aquifer. Name the sand layer"),
        ('layer = "sand"', 'layer = "snad"', "water: The aquifer 'snad' .* Did you mean 'sand'"),
        ('soil = "clay"', 'soil = "caly"', r"layers\[1\].soil: .* 'caly'. Did you mean 'clay'"),
        ('"fill"', '"fil"', "dike_soil: there is no soil 'fil'. Did you mean 'fill'"),
        ("design = 5", "design = 500", "level is 500, .* metres, not centimetres"),
        ("height = 0.5", "height = 50", "level.decimation_height: it is 50, .* write 0.5"),
        ("level = -0.5", "level = -20", "water: polder_level is -20, .* not centimetres"),
        ("top = -5", "top = -500", r"layers\[2\]: top is -500, .* not centimetres"),
        ("6], [3, 6]", "600], [3, 600]", "surface: it is 600 m high"),
        ("top = -5", "top = 0", "layers: Layer 'clay' has no thickness"),
        ("top = -5", "top = 1", r"layers\[2\]: the top of 'sand' is 1, .* write -1"),
        ("unit_weight = 16", "unit_weight = 1600", "soils.clay: .*unit_weight is 1600"),
        ("unit_weight = 16, ", "", "soils.clay: the key 'unit_weight' is missing"),
        ("pop = 25", "pop = 25, ocr = 2", "pop and ocr exclude each other"),
        ("pop = 25", "pop = 25, friction_angle = 20", "different strength models"),
        ("pop = 25", "pop = 25, cohesion = 2", "cohesion has no effect with strength_ratio"),
        ("pop = 25", "pop = nan", "soils.clay.pop: nan is not a finite number"),
        ("pop = 25", 'default = "klei orgnisch"', "default: .* Did you mean 'klei organisch'"),
        ("mean_level", "phreatic = 1\nmean_level", "phreatic has no effect with a dike_type"),
        ('dike_type = "clay-on-clay"', "", "mean_level has no effect without a dike_type"),
        ("traffic = true", CORRELATED % "clay.strenght_ratio", "mean 'clay.strength_ratio'"),
        ("= true", "= { consolidation = { cley = 0 } }", "traffic: consolidation: .* mean 'clay'"),
        ("[water]", "[[survived]]\nlevel = 410\n[water]", r"survived\[1\]: level is 410"),
        ("{ design = 5, decimation_height = 0.5 }", '{ table = "h.txt" }', "level: table: .*h.txt"),
        ("[soils]", "stages = [{}, { loads = [] }]\n[soils]", "no effect in the last stage"),
        (
            "[soils]",
            'analysis = { method = "spencer", circle = { centre = [9, 9], radius = 9 } }\n[soils]',
            "analysis: method is 'spencer', but 'circle' is for bishop",
        ),
    ],
)
def test_errors_name_the_file_the_key_and_the_remedy(read, old, new, message):
    with pytest.raises(InputError, match=rf"dike\.toml: .*{message}"):
        read((old, new))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ([("[water]", CLAY.replace("clay", "loam") + "\n[water]")], "soils.loam: no layer has"),
        ([("angle = 35", "angle = 35, pop = 10")], "soils.sand: pop has no effect"),
        ([("top = -5", "top = -5, pop = 10")], "layers[2]: pop has no effect"),
        ([("weight = 16", "weight = 1.6")], "looks like a density"),
        ([("traffic = true", CORRELATED % "clay.strength_ratio")], "'clay.pop' has no spread"),
        ([DRAWN, ("daily = { phreatic = 0 }", "")], "no daily stage"),
        ([DRAWN, ("traffic", 'water_side = "right"\ntraffic')], "Check water_side"),
        ([(WATER, "")], "the soil is dry"),
        ([("[soils]", "analysis.constraints.min_angle = 9\n[soils]")], "it is for Spencer"),
        ([("[water]", "[[subsoils]]\ntraffic = false\n[water]")], "every subsoil gives its own"),
    ],
)
def test_what_has_no_effect_or_is_doubtful_is_a_warning(read, changes, warning):
    (only,) = read(*changes).warnings
    assert warning in only


RICH_TEXT = RICH.read_text(encoding="utf-8").replace(
    "levels.csv", RICH.with_name("levels.csv").as_posix()
)
TOKENS = list(re.finditer(r'-?\d+\.?\d*|"[^"]*"|\{[^{}]*\}|\[[^\[\]]*\]|true|false', RICH_TEXT))
ODD = ["0", "-1", "1e-300", "1e300", "inf", '""', '"sand"', "[]", "{}", "true", "[[0, 0]]", "77"]


@settings(max_examples=150)
@given(st.sampled_from(TOKENS), st.sampled_from(ODD))
def test_any_edit_gives_a_project_or_our_own_error(tmp_path_factory, token, new):
    path = tmp_path_factory.getbasetemp() / "edited.toml"
    path.write_text(RICH_TEXT[: token.start()] + new + RICH_TEXT[token.end() :], encoding="utf-8")
    try:
        outcome = read_project(path).scenarios[0].name
    except TaludError as error:
        outcome = str(error)
    assert outcome.startswith(("peat", "sand", "subsoil 1", str(path)))
