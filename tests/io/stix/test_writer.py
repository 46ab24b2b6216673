from dataclasses import replace
from pathlib import Path

import pytest

from talud.errors import TaludError
from talud.io.convert import convert
from talud.io.project import read_project
from talud.io.stix import read_stix
from talud.io.stix.creator import read_creator
from talud.io.stix.writer import write_stix
from talud.probability import Lognormal, Normal
from talud.section import MohrCoulomb, Shansep, Uncertain
from talud.stability import AutomaticSearch, Constraints, slope_stability
from talud.stability.settings import D_STABILITY_SLICING
from talud.studies.project import Project, Scenario
from talud.studies.semi_probabilistic import semi_probabilistic
from tests.stix_files import CIRCLE, assert_valid, documents, small_section, small_stix

ROOT = Path(__file__).parents[3]


def factors(path):
    return [each.load().run().factor_of_safety for each in read_stix(path).calculations]


def ours(project):
    scenario = project.scenarios[0]
    where, values = project.where_in(scenario), project.values
    found = slope_stability(scenario.section, where, values=values, slicing=D_STABILITY_SLICING)
    return found.factor_of_safety


def with_clay(**changes):
    daily = small_section().previous
    sand, clay = daily.layers
    layers = [sand, replace(clay, soil=replace(clay.soil, **changes))]
    section = daily.changed(layers=layers).next_stage(water=small_section().water)
    return Project([Scenario(section)], where=CIRCLE)


def geolib_model(path):
    model = pytest.importorskip("geolib.models.dstability").DStabilityModel()
    model.parse(path)
    return model.datastructure


def test_the_corpus_keeps_its_factors(shared, tmp_path):
    compared = 0
    for path in sorted((shared / "dstability").rglob("*.stix"))[::16]:
        for each in read_stix(path).calculations[-1:]:
            try:
                loaded = each.load()
                before = None if loaded.probabilistic else loaded.run().factor_of_safety
            except TaludError:
                continue
            if before is not None:
                place = {"scenario": each.scenario, "calculation": each.calculation}
                convert(path, tmp_path / "a.toml", **place)
                convert(tmp_path / "a.toml", tmp_path / "b.stix")
                assert factors(tmp_path / "b.stix") == pytest.approx([before], rel=1e-3), path
                assert len(geolib_model(tmp_path / "b.stix").scenarios) == 1
                assert_valid(tmp_path / "b.stix")
                compared += 1
    assert compared >= 8


@pytest.mark.parametrize("method", ["bishop", "uplift-van", "spencer"])
@pytest.mark.parametrize("name", ["peat", "sand"])
def test_an_automatic_search_becomes_one_that_finds_the_same(name, method, tmp_path):
    project = read_project(ROOT / f"examples/{name}-dike.toml")
    project = replace(project, where=AutomaticSearch(method, Constraints(min_depth=1)))
    losses = write_stix(tmp_path / "dike.stix", project)
    assert not any("changes from" in each for each in losses)
    assert factors(tmp_path / "dike.stix") == pytest.approx([ours(project)], rel=0.01)


def test_geolib_reads_all_that_we_write(tmp_path):
    project = read_project(ROOT / "tests/fixtures/format1/project.toml")
    losses = " ".join(write_stix(tmp_path / "dike.stix", project))
    model = geolib_model(tmp_path / "dike.stix")
    assert [len(each.Stages) for each in model.scenarios] == [2, 2, 3, 3]
    length = model.waternetcreatorsettings[1].AquiferLayerInsideAquitardLeakageLengthInwards
    assert length == pytest.approx(Lognormal(60, 6).quantile(0.95))
    assert_valid(tmp_path / "dike.stix")
    for lost in ("requirement", "survived", "pore pressure ratio", "reduced strength"):
        assert lost in losses
    assert "are left out: clay.strength_ratio with peat.strength_ratio" in losses


def test_the_creator_gets_the_dike_type_and_the_aquifer(tmp_path):
    write_stix(tmp_path / "dike.stix", read_project(ROOT / "examples/peat-dike.toml"))
    found = documents(tmp_path / "dike.stix")
    labels = {each["Id"]: each["Label"] for each in found["geometries/geometry_1.json"]["Layers"]}
    model = read_creator(found["waternetcreatorsettings/waternetcreatorsettings_1.json"], labels)
    assert (model.dike_type, model.aquifer.name) == ("clay-on-clay", "sand")
    design = 1.6, Lognormal(600, 120).quantile(0.95)
    assert (model.level, model.aquifer.inner_leakage_length) == pytest.approx(design)


def test_it_says_when_the_check_finds_less_than_the_written_model(tmp_path):
    project = read_project(ROOT / "examples/river-dike.toml")
    losses = " ".join(write_stix(tmp_path / "dike.stix", project))
    checked = semi_probabilistic(project).factor_of_safety
    assert f"For 'clay' it finds {checked:.3f} instead of" in losses


def test_layers_that_touch_share_their_corners(tmp_path):
    layers = documents(small_stix(tmp_path / "a.stix"))["geometries/geometry.json"]["Layers"]
    assert {"X": 15, "Z": 0} in layers[1]["Points"]


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({}, "Design"),
        ({"unit_weight": Normal(16, 1)}, "Design"),
        ({"strength": Shansep(Normal(0.3, 0.05), 0.9)}, "Deterministic"),
        ({"strength": Shansep(Uncertain(Lognormal(0.3, 0.05), None, 0.2), 0.9)}, "Deterministic"),
        ({"strength": MohrCoulomb(5, 20), "strength_above": MohrCoulomb(1, 30)}, "Design"),
    ],
)
def test_design_values_survive(changes, kind, tmp_path):
    project = with_clay(**changes)
    write_stix(tmp_path / "dike.stix", project)
    assert read_stix(tmp_path / "dike.stix").calculations[0].kind == kind
    assert factors(tmp_path / "dike.stix") == pytest.approx([ours(project)], rel=1e-6)


def test_a_change_in_the_factor_is_reported(tmp_path):
    # With a longer leakage length the blanket lifts enough for the deep plane to govern.
    text = (ROOT / "examples/river-dike.toml").read_text(encoding="utf-8")
    text = text.replace("inner_leakage_length = 180", "inner_leakage_length = 250")
    (tmp_path / "dike.toml").write_text(text, encoding="utf-8")
    project = read_project(tmp_path / "dike.toml")
    losses = write_stix(tmp_path / "dike.stix", project)
    assert any("blanket that ruptures" in each for each in losses)
    assert any(f"changes from {ours(project):.3f} to" in each for each in losses)


def test_the_example_is_that_of_the_project_file(tmp_path):
    write_stix(tmp_path / "dike.stix", read_project(ROOT / "examples/river-dike.toml"))
    example = factors(ROOT / "examples/river-dike.stix")
    assert factors(tmp_path / "dike.stix") == pytest.approx(example, rel=5e-3)


def test_correlations_and_the_reliability_survive(tmp_path):
    project = with_clay(strength=Shansep(Lognormal(0.3, 0.03), Lognormal(0.9, 0.03)))
    pair = {("clay.strength_exponent", "clay.strength_ratio"): 1.0}
    section = project.scenarios[0].section.changed(correlations=pair)
    options = {"probabilistic": True, "model_factor": Lognormal(1, 0.05)}
    loaded = read_stix(small_stix(tmp_path / "a.stix", [section], **options)).calculations[0].load()
    assert loaded.section.correlations == pair
    direct = replace(loaded, section=section).run().reliability_index
    assert loaded.run().reliability_index == pytest.approx(direct, abs=0.01)


def test_the_same_project_gives_the_same_bytes(tmp_path):
    one, other = (small_stix(tmp_path / name) for name in ("a.stix", "b.stix"))
    assert one.read_bytes() == other.read_bytes()
