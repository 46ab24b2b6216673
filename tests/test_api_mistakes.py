"""The natural ways to use the API work, or are refused with what to do."""

from dataclasses import replace
from pathlib import Path

import pytest

import talud
from talud import InputError, Layer, Project, Scenario, Section, Seepage, Soil, Stratum, Survival
from talud.studies.project import as_project
from tests.groundwater.dikes import CLAY, DIKE, dike, seepage
from tests.groundwater.files import PLAIN, plain, section_of

GROUND, POINTS = dike()
SECTION = Section(GROUND.layers, seepage(POINTS))
PEAT = talud.default_soil("veen kleiig", 11)


def strata(*given, dike_soil=CLAY, points=POINTS):
    return talud.layers_from_strata([*DIKE, (100, 0)], *given, points=points, dike_soil=dike_soil)


def test_a_dike_without_a_file_is_the_dike_of_the_file(tmp_path):
    fill, clay, peat = (
        talud.default_soil(table["default"], table["unit_weight"], name=name)
        for name, table in list(PLAIN["soils"].items())[:3]
    )
    sand = Soil("sand", 20, talud.MohrCoulomb(0, talud.Lognormal(35, 1.5)))
    points = talud.CharacteristicPoints.detect(PLAIN["surface"])
    listed = [Stratum(clay, 0), Stratum(peat, -2), Stratum(sand, -6)]
    layers = talud.layers_from_strata(PLAIN["surface"], listed, points=points, dike_soil=fill)
    read = section_of(plain(), tmp_path)
    built = Section(layers, read.water, loads=[talud.standard_traffic(points, layers)])
    assert built.parameters == read.parameters
    found = [talud.slope_stability(each, talud.Circle((13, 9), 13.5)) for each in (built, read)]
    assert found[0].factor_of_safety == found[1].factor_of_safety


def test_a_section_stands_for_its_scenario_and_its_project():
    project = Project([Scenario(SECTION)])
    assert Project([SECTION]) == Project(SECTION) == as_project(SECTION) == project
    assert as_project(project) is project


def test_names_stand_for_a_method_values_and_a_rule():
    project = Project([SECTION], where="spencer", values="mean", rule="oi2014")
    assert project.where == talud.AutomaticSearch(talud.Method.SPENCER)
    assert project.values is talud.Values.MEAN
    assert project.rule == talud.safety_rule("oi2014")


def test_the_name_of_values_selects_them():
    water = SECTION.water.with_default_spreads()
    by_name = water.lines(GROUND, "characteristic")
    assert by_name == water.lines(GROUND, talud.Values.CHARACTERISTIC) != water.lines(GROUND)


def test_a_number_may_be_set_under_the_name_of_a_variant():
    heavier = replace(CLAY, name="heavier", unit_weight=19, variant_of=CLAY)
    section = Section(strata([Stratum(CLAY, 0)], dike_soil=heavier))
    alias, name = next(iter(section.aliases.items()))

    def factor(numbers):
        plane = talud.Circle((13, 9), 13.5)
        return talud.slope_stability(section, plane, numbers=numbers).factor_of_safety

    assert factor({alias: 0.5}) == factor({name: 0.5}) != factor({})
    with pytest.raises(InputError, match="two values"):
        factor({alias: 0.5, name: 0.6})


def test_a_verdict_checks_a_project_that_was_made_in_python():
    wet = Section(GROUND.layers, seepage(POINTS, daily_level_std=2.5))
    project = Project(
        [wet], requirement=talud.Requirement(1e-3, 1e4), where=talud.Circle((13, 9), 13.5)
    )
    assert any("daily_level_std is 2.5" in each for each in talud.assess(project).warnings)


MISTAKES = {
    "excavations is None": lambda: Section(GROUND.layers, excavations=None),
    "belongs to a Seepage": lambda: talud.WaterLines([(0, 1)], rupture="ramp"),
    r"talud\.read_project\('dike.toml'\)": lambda: as_project("dike.toml"),
    r"stix_project\(read_stix\('a.stix'\)\)": lambda: talud.assess_piping(Path("a.stix")),
    "project is None": lambda: talud.assess_cover(None),
    "no seepage path": lambda: talud.assess_piping(SECTION),
    r"covers\[0\] is 'a.csv'": lambda: talud.assess_covers(["a.csv"]),
    r"Requirement\(norm": lambda: as_project(SECTION).required(),
    "not the name of a file": lambda: talud.write_stix("out.stix", "dike.toml"),
    "Open it first": lambda: talud.stix_project("a.stix"),
    r"project.scenarios\[0\].section": lambda: talud.slope_stability(as_project(SECTION)),
    "water_level is 5.0.*design_level": lambda: Project([SECTION], water_level=5.0),
    "design_level is of the type Gumbel": lambda: Project([], design_level=talud.Gumbel(2, 0.3)),
    "requirement is '1/3000'": lambda: Project([SECTION], requirement="1/3000"),
    "needs a probability": lambda: Project([SECTION, SECTION]),
    "scenarios is 'dike.toml'": lambda: Project("dike.toml"),
    r"survived\[0\] is 3.9": lambda: Project([SECTION], survived=[3.9]),
    "Did you mean 'mean'": lambda: Project([SECTION], values="means"),
    "section of a scenario": lambda: Scenario(GROUND.layers),
    "item of at_levels is 3.0": lambda: Scenario(SECTION, at_levels={3.0: SECTION}),
    "Did you mean 'polder_level'": lambda: Survival(4, water={"polderlevel": 0}),
    "soil of a stratum is 'clay'.*default_soil": lambda: Stratum("clay", 0),
    "state is 20": lambda: Stratum(CLAY, 0, state=20),
    r"strata\[0\] is of the type tuple": lambda: strata([(CLAY, 0)]),
    "dike_soil is 'clay'": lambda: strata([Stratum(CLAY, 0)], dike_soil="clay"),
    "points is None": lambda: strata([Stratum(CLAY, 0)], points=None),
    "soil of a layer is 'clay'": lambda: Layer("clay", DIKE),
    r"material\.soil": lambda: Layer(PEAT, DIKE),
    r"layers\[0\] is of the type Stratum": lambda: Section([Stratum(CLAY, 0)]),
    r"Put it in \[ \]": lambda: Section(GROUND.layers, loads=talud.UniformLoad(0, 1, 13)),
    "water is 5.0": lambda: Section(GROUND.layers, 5.0),
    "pair of names": lambda: Section(GROUND.layers, correlations={"clay.pop": 1}),
    "strength is 0.3": lambda: Soil("clay", 17, 0.3),
    r"Lognormal\(mean, std\)": lambda: talud.Shansep((0.3, 0.03), 0.9),
    "POP only": lambda: talud.default_soil("veen", 11),
    "aquifer is 'sand'": lambda: seepage(POINTS, aquifer="sand"),
    "name of an aquifer": lambda: talud.Aquifer(CLAY, 100, 100),
    "polder_level.*cannot be uncertain": lambda: seepage(POINTS, polder_level=talud.Normal(0, 1)),
    "points is of the type list": lambda: Seepage(
        "sand-on-sand", DIKE, level=5, mean_level=0, polder_level=0
    ),
    "level is None": lambda: replace(SECTION.water, level=None),
    r"Section\(layers\)": lambda: SECTION.water.staged(GROUND.layers),
    r"read_project\('a.toml'\)": lambda: talud.assess("a.toml"),
    r"read_project\('b.toml'\)": lambda: talud.assess_flooding("b.toml"),
    r"read_project\('c.toml'\)": lambda: talud.design_berm("c.toml"),
    "There is no requirement": lambda: talud.assess(SECTION),
    "height is 'low'": lambda: talud.design_berm(SECTION, height="low"),
    "where is 5": lambda: talud.slope_stability(SECTION, 5),
    "slicing is 1": lambda: talud.slope_stability(SECTION, slicing=1),
    "Unknown values 'average'": lambda: talud.slope_stability(SECTION, values="average"),
    r"read_trajectory\(path\)": lambda: talud.assess_trajectory("t.toml"),
    r"read_study\(path\)": lambda: talud.calibrate("c.toml"),
    "path is None": lambda: talud.read_project(None),
    "Unknown rule 'None'": lambda: talud.safety_rule(None),
    "use write_stix": lambda: talud.convert(as_project(SECTION), "a.stix"),
    "normal distribution is 'a'": lambda: talud.Normal("a", 1),
    "level is '1/3000'": lambda: talud.Gumbel.from_design_level(5, 0.6, "1/3000"),
    "list of numbers": lambda: talud.ExceedanceTable(["low", "high"], [0.1, 0.01]),
    "length is '24 km'": lambda: talud.Requirement(1e-3, "24 km"),
    "inputs is 5": lambda: talud.write_stix("a.stix", SECTION, inputs=5),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_refused_with_its_remedy(message):
    with pytest.raises(InputError, match=message):
        MISTAKES[message]()
