from dataclasses import replace
from pathlib import Path

import pytest

from talud.errors import InputError
from talud.io.project import read_project, write_project
from talud.stability import slope_stability
from talud.standards import safety_rule
from talud.studies.project import Project, Scenario
from talud.studies.synthetic import synthetic_dikes
from tests.stix_files import CIRCLE, small_section

ROOT = Path(__file__).parents[3]
FILES = ["tests/fixtures/format1/project", *(f"examples/{n}-dike" for n in ("river", "peat"))]


def assert_written_whole(project, path):
    assert write_project(path, project) == ()
    again = read_project(path)
    for key in ("name", "requirement", "water_level", "rule", "where", "slicing", "model_factor"):
        assert getattr(again, key) == getattr(project, key)
    assert (again.survived, again.values) == (project.survived, project.values)
    assert again.weights == pytest.approx(project.weights)
    for one, other in zip(project.scenarios, again.scenarios, strict=True):
        assert one.section.parameters == other.section.parameters
        assert one.section.correlations == other.section.correlations
        assert (one.name, len(one.at_levels)) == (other.name, len(other.at_levels))
        assert project.where_in(one) == again.where_in(other)
        found = slope_stability(one.section, project.where_in(one))
        same = slope_stability(other.section, found.plane)
        assert same.factor_of_safety == pytest.approx(found.factor_of_safety, rel=1e-9)


@pytest.mark.parametrize("name", FILES)
def test_a_written_project_reads_back(name, tmp_path):
    assert_written_whole(read_project(ROOT / f"{name}.toml"), tmp_path / "again.toml")


def test_synthetic_dikes_read_back(tmp_path):
    for dike in synthetic_dikes(8, seed=4):
        assert_written_whole(dike.project, tmp_path / "again.toml")


def test_text_stays_text(tmp_path):
    name = 'a "dike"\\\nformat = 2'
    project = Project([Scenario(small_section())], name=name, where=CIRCLE, warnings=(name,))
    assert_written_whole(project, tmp_path / "again.toml")


def test_a_rule_of_its_own_is_reported(tmp_path):
    project = Project([Scenario(small_section())], rule=replace(safety_rule(), name="ours"))
    (loss,) = write_project(tmp_path / "dike.toml", project)
    assert "rule ours is not written" in loss
    assert loss in (tmp_path / "dike.toml").read_text(encoding="utf-8")


def test_two_soils_need_two_names(tmp_path):
    first = small_section().previous
    heavy = [replace(each, soil=replace(each.soil, unit_weight=21)) for each in first.layers]
    project = Project([Scenario(first, 0.5), Scenario(first.changed(layers=heavy), 0.5)])
    with pytest.raises(InputError, match="Two different soils are named 'sand'"):
        write_project(tmp_path / "dike.toml", project)
