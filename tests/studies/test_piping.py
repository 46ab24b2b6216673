from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ndtr

from talud.errors import InputError
from talud.io.project import read_project
from talud.probability import Gumbel
from talud.section import Uncertain
from talud.studies.piping import assess_piping, piping_failure_probability


@pytest.fixture(scope="module")
def project():
    return read_project(Path(__file__).parents[2] / "examples" / "piping.toml")


def test_scenarios_add_up_by_their_probabilities(project):
    whole = assess_piping(project)
    alone = [
        assess_piping(replace(project, piping=[replace(each, probability=1)]))
        for each in project.piping
    ]
    for key in ("semi_probabilistic", "probabilistic"):
        parts = [getattr(each, key).failure_probability for each in alone]
        assert getattr(whole, key).failure_probability == pytest.approx(np.dot([0.8, 0.2], parts))
    assert piping_failure_probability(project) == whole.probabilistic.failure_probability
    assert whole.older_format == alone[1].older_format
    assert sum(whole.probabilistic.influence.values()) == pytest.approx(1)


def test_the_fragility_curve_integrates_to_the_annual_probability(project):
    result = assess_piping(project).probabilistic
    curve = np.array([(each.water_level, each.reliability_index) for each in result.fragility])
    levels = np.linspace(0, 9, 5000)
    density = project.water_level.pdf(levels) * ndtr(-np.interp(levels, *curve.T))
    assert density.sum() * levels[1] == pytest.approx(result.failure_probability, rel=0.1)


def test_the_extra_seepage_length_is_the_least_that_meets_the_rule(project):
    def meets(extra):
        length = project.piping[0].seepage_length
        longer = Uncertain(length, characteristic=length.quantile(0.05) + extra)
        paths = [replace(each, seepage_length=longer) for each in project.piping]
        return assess_piping(replace(project, piping=paths)).semi_probabilistic.meets_standard

    extra = assess_piping(project).extra_seepage_length
    assert meets(extra)
    assert not meets(extra - 1)


def test_without_statistics_there_is_only_the_check_at_design_values(project):
    fixed = replace(project, water_level=None, design_level=4.6)
    result = assess_piping(fixed)
    assert result.probabilistic is None
    assert result.semi_probabilistic.reliability_index == pytest.approx(
        assess_piping(project).semi_probabilistic.reliability_index
    )
    assert "statistics" in result.warnings[0]
    with pytest.raises(InputError, match="statistics"):
        piping_failure_probability(fixed)


def test_a_dike_that_the_water_never_loads(project):
    result = assess_piping(replace(project, water_level=Gumbel(-5, 0.05)))
    assert result.semi_probabilistic.failure_probability == 0
    assert result.probabilistic.failure_probability < 1e-30
    assert result.probabilistic.meets_standard
