"""Only what differs below the dike is a variable of its own."""

from dataclasses import replace

import pytest

import talud
from talud.notices import code_of
from talud.standards.default_soils import DEFAULT_SOILS
from tests.groundwater.files import PLAIN, plain, project_of, section_of

PLANE = talud.Circle((13, 9), 13.5)
HEAVIER = {"peat": PLAIN["soils"]["peat"] | {"below_dike": {"unit_weight": 11.01}}}


def own(section):
    return {name for name in section.parameters if name.startswith("peat below")}


def test_a_trace_more_weight_below_the_dike_leaves_the_index(tmp_path):
    usual, heavier = (section_of(plain(soils=soils), tmp_path) for soils in ({}, HEAVIER))
    assert set(heavier.parameters) - set(usual.parameters) == {"peat below the dike.unit_weight"}
    before, after = (
        talud.slope_reliability(each, PLANE, model_factor=1.0) for each in (usual, heavier)
    )
    assert after.reliability_index == pytest.approx(before.reliability_index, abs=0.01)
    assert before.influence["peat.pop"] > 0.1


@pytest.mark.parametrize("default", [name for name in DEFAULT_SOILS if name != "veen"])
def test_a_default_soil_has_its_own_variables_where_the_tables_differ(default, tmp_path):
    _, beside, below = DEFAULT_SOILS[default]
    section = section_of(plain(soils={"peat": {"default": default, "unit_weight": 14}}), tmp_path)
    assert own(section) == {f"peat below the dike.{k}" for k in below if below[k] != beside[k]}


def test_a_stratum_shares_what_is_the_same_under_any_name():
    pop = talud.State("pop", talud.Lognormal(20, 5))
    peat = talud.Soil("peat", 11, talud.Shansep(talud.Lognormal(0.35, 0.03), 0.9))
    points = talud.CharacteristicPoints.detect(PLAIN["surface"])
    for given, name in [("peat", "peat below the dike"), ("peat below", "peat below")]:
        below = replace(peat, name=given, unit_weight=12)
        strata = [talud.Stratum(peat, 0, state=pop, soil_below_dike=below)]
        layers = talud.layers_from_strata(PLAIN["surface"], strata, points=points, dike_soil=peat)
        section = talud.Section(layers, correlations={(f"{name}.pop", "peat.strength_ratio"): 0.3})
        assert own(section) == {f"{name}.unit_weight"}
        assert section.correlations == {("peat.pop", "peat.strength_ratio"): 0.3}


def test_correlations_may_name_a_shared_variable_by_its_part_below_the_dike(tmp_path):
    dike = plain(
        soils=HEAVIER,
        correlations=[
            {"between": ["peat below the dike.pop", "clay.pop"], "value": 0.5},
            {
                "between": ["peat below the dike.strength_ratio", "peat.strength_ratio"],
                "value": 0.8,
            },
        ],
        survived=[{"level": 3.5, "correlations": {"peat below the dike.pop": 0.9}}],
    )
    project = project_of(dike, tmp_path)
    assert project.scenarios[0].section.correlations == {("clay.pop", "peat.pop"): 0.5}
    assert project.survived[0].correlations == {"peat.pop": 0.9}
    assert [code_of(each) for each in project.warnings] == ["one-variable"]


def test_written_files_keep_what_is_shared_or_say_that_they_cannot(tmp_path):
    sandy = {"default": "klei zandig rivier diep", "unit_weight": 18}
    project = project_of(plain(soils=HEAVIER | {"fill": sandy, "clay": sandy}), tmp_path)
    talud.write_project(tmp_path / "copy.toml", project)
    copy = talud.read_project(tmp_path / "copy.toml")
    assert copy.scenarios[0].section.parameters == project.scenarios[0].section.parameters
    assert not copy.warnings

    losses = talud.write_stix(tmp_path / "copy.stix", replace(project, where=PLANE))
    [loss] = [each for each in losses if "independent" in each]
    assert loss.endswith("clay.strength_exponent.")
    section = talud.read_stix(tmp_path / "copy.stix").default().load().section
    assert ("peat below the dike.strength_ratio", "peat.strength_ratio") in map(
        tuple, map(sorted, section.correlations)
    )
