"""A project from Python is judged as a file is, and ordinary dikes raise no alarm."""

from dataclasses import replace
from pathlib import Path

import pytest

from talud.errors import InputError
from talud.groundwater import Aquifer, Seepage
from talud.io.cover_table import read_cover_table
from talud.io.project import read_project
from talud.io.stix import read_stix
from talud.io.stix.project import stix_project
from talud.io.trajectory import read_trajectory
from talud.notices import code_of
from talud.probability import ExceedanceTable, Gumbel
from talud.section import (
    CharacteristicPoints,
    MohrCoulomb,
    Section,
    Soil,
    Stratum,
    layers_from_strata,
)
from talud.standards import Requirement
from talud.studies.plausible.project import CODES, checked
from talud.studies.project import Project, Scenario, Survival
from talud.studies.synthetic import synthetic_dikes

EXAMPLES = Path(__file__).parents[2] / "examples"
SURFACE = [(-60, 0), (-21, 0), (-3, 6), (3, 6), (21, 0), (90, 0)]


def dike(cohesion=5, surface=SURFACE, direction=None, **water):
    points = CharacteristicPoints.detect(surface, direction=direction)
    clay, sand = Soil("clay", 17, MohrCoulomb(cohesion, 25)), Soil("sand", 20, MohrCoulomb(0, 35))
    strata = [Stratum(clay, 0), Stratum(sand, -5)]
    layers = layers_from_strata(surface, strata, points=points, dike_soil=clay)
    water = {"level": 5, "mean_level": 0.5, "polder_level": -0.5} | water
    model = Seepage("clay-on-clay", points, aquifer=Aquifer("sand", 100, 200), **water)
    section = model.staged(Section(layers))
    return Project([Scenario(section)], requirement=Requirement(1e-3, 24500))


def alarms(warnings):
    return [each for each in warnings if code_of(each) in {*CODES, "stray-level", "layer-order"}]


def test_a_warning_comes_once_and_goes_with_its_cause():
    doubtful = checked(replace(dike(cohesion=5000), warnings=("my own",)))
    own, found = doubtful.warnings
    assert (own, found.startswith("clay.cohesion is 5000")) == ("my own", True)
    assert checked(doubtful) is doubtful
    assert checked(replace(doubtful, scenarios=dike().scenarios)).warnings == ("my own",)


@pytest.mark.parametrize(
    ("water", "changes", "message"),
    [
        ({"level": 500}, {}, "the design level is 500, .* not centimetres"),
        ({"daily_inner_head": -60}, {}, "water.daily_inner_head is -60, .* not centimetres"),
        ({"daily_inner_level": -9999}, {}, "daily_inner_level is -9999. .* missing value"),
        ({}, {"design_level": 500}, "the design level is 500"),
        ({}, {"water_level": Gumbel.from_design_level(5, 60, 1e-3)}, "decimation .* write 0.6"),
        ({}, {"water_level": ExceedanceTable([300, 500], [0.1, 1e-3])}, "decimation height"),
    ],
)
def test_what_cannot_be_is_refused(water, changes, message):
    with pytest.raises(InputError, match=message):
        checked(replace(dike(**water), **changes))


def test_water_that_is_put_deep_to_keep_a_dike_dry_is_only_doubted():
    (only,) = checked(dike(polder_level=-20)).warnings
    assert "20.0 m under the ground" in only


def test_the_level_of_the_model_does_not_count_beside_a_design_level():
    assert checked(replace(dike(level=-100), design_level=5)).warnings == ()


def test_points_that_are_detected_without_a_direction_may_be_doubted():
    ditch = [(-60, 0), (-30, 0), (-28, -1), (-27, -1), (-25, 0), *SURFACE[1:]]
    (only,) = checked(dike(surface=ditch)).warnings
    assert (only.code, "a ditch on the left" in only) == ("water-side", True)
    assert checked(dike(surface=ditch, direction=1)).warnings == ()


def test_a_survived_day_follows_the_model_beside_drawn_water():
    model = dike().scenarios[0].section
    drawn = model.changed(water=model.water.lines(model))
    day = Survival(4, water={"polder_level": 2})
    (only,) = checked(Project([Scenario(drawn, following=model)], survived=[day])).warnings
    assert only.startswith("survived[1]: water.polder_level is 2")


@pytest.mark.parametrize("folder", ["dikes", "cases/annual", "reference/annual"])
def test_no_false_alarm_on_project_files(shared, folder):
    files = sorted((shared / folder).glob("*.toml"))
    assert len(files) >= 4
    found = [(f.name, each.code) for f in files for each in alarms(read_project(f).warnings)]
    # Its berm is so low that either end of it is a fair inner toe, and the file gives none.
    assert found == [("sea.toml", "points-unsure")] * (folder == "dikes")


def test_no_false_alarm_on_a_real_trajectory(shared):
    files = sorted((shared / "dstability/dike-38-1").glob("*.stix"))
    assert len(files) > 100
    projects = {file.name: checked(stix_project(read_stix(file))) for file in files}
    assert [(name, w) for name, each in projects.items() for w in alarms(each.warnings)] == []


def test_no_false_alarm_on_the_examples():
    others = ("calibration", "trajectory")
    files = [f for f in EXAMPLES.rglob("*.toml") if not any(word in f.name for word in others)]
    assert len(files) >= 7
    found = [each for file in files for each in read_project(file).warnings]
    found += checked(stix_project(read_stix(EXAMPLES / "river-dike.stix"))).warnings
    found += read_cover_table(EXAMPLES / "cover-calibration.csv").warnings
    trajectory = read_trajectory(EXAMPLES / "trajectory.toml")
    sources = [each for section in trajectory.sections for each in section.sources if each.load]
    found += [*trajectory.warnings, *(each for source in sources for each in source.load()[1])]
    assert alarms(found) == []


def test_no_false_alarm_on_synthetic_dikes():
    assert [w for each in synthetic_dikes(100) for w in checked(each.project).warnings] == []
