"""The tables and surveys of the shared cases and samples, against what their cells say."""

import math

import pytest
from scipy.stats import norm

from talud.io.curves.fragility_file import read_fragility_curve
from talud.io.curves.water_levels import read_level_statistics
from talud.io.surveys.profiles import read_profiles
from talud.io.trajectory import read_trajectory


@pytest.fixture
def cases(shared):
    return shared / "cases/input"


@pytest.mark.parametrize(
    ("name", "levels", "probabilities"),
    [
        (
            "levels-units.csv",
            [2.9, 3.5, 4.1, 4.7, 5.3, 5.8],
            [1 - math.exp(-(10.0**-power)) for power in range(6)],
        ),
        ("levels-dutch.csv", [2, 3, 4], [0.1, 0.001, 0.00001]),
    ],
)
def test_water_levels(cases, name, levels, probabilities):
    read = read_level_statistics(cases / name)
    assert (list(read.table.levels), read.warnings) == (levels, ())
    assert list(read.table.probabilities) == pytest.approx(probabilities)


@pytest.mark.parametrize(
    ("name", "indices"),
    [("curve-joined.csv", [5, 4, 2.5]), ("curve-index.csv", norm.isf([1e-6, 1e-4, 1e-2]))],
)
def test_curves(cases, name, indices):
    read = read_fragility_curve(cases / name)
    assert ([each.level for each in read.curve.points], read.warnings) == ([2, 3, 4], ())
    assert [each.reliability_index for each in read.curve.points] == pytest.approx(list(indices))


def test_a_survey_with_a_point_to_a_row(cases):
    read = read_profiles(cases / "point-rows.csv")
    assert (read.chosen("A").points, read.warnings) == (((0, 0), (12, 4), (26, 0)), ())


def test_a_pop_with_its_unit_is_used(cases):
    trajectory = read_trajectory(cases / "pop-header/t.toml")
    job, warnings = trajectory.sections[0].sources[0].load()
    assert "unused-columns" not in [each.code for each in (*trajectory.warnings, *warnings)]
    parameters = job.project.scenarios[0].section.parameters
    pops = {name: each.value for name, each in parameters.items() if name.endswith(".pop")}
    assert {name: getattr(each, "mean", each) for name, each in pops.items()} == {
        "dike clay.pop": 5,
        "clay.pop": 5,
    }


def test_the_visible_sheet_is_read(cases):
    read = read_level_statistics(cases / "hidden-sheet.xlsx")
    assert list(read.table.levels) == [3.5, 4.7]
    assert read.warnings[0].endswith("only the sheet '2050' is read, and not 'old'.")
