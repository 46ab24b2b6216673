from collections import Counter

import numpy as np
import pytest

from talud.errors import InputError
from talud.section import with_berm
from talud.stability import slope_stability
from talud.studies.synthetic import DikeRanges, synthetic_dikes


def test_a_seed_gives_the_same_dikes():
    assert synthetic_dikes(4, seed=1) == synthetic_dikes(4, seed=1) != synthetic_dikes(4, seed=2)


def test_it_is_a_latin_hypercube():
    dikes = synthetic_dikes(20, ranges=DikeRanges(height=(3, 7)))
    assert list(Counter(each.labels["dike_type"] for each in dikes).values()) == [5] * 4
    assert list(Counter(each.labels["norm"] for each in dikes).values()) == [4] * 5
    heights = sorted(each.project.scenarios[0].section.surface[:, 1].max() for each in dikes)
    assert heights == pytest.approx(np.arange(3.1, 7, 0.2), abs=0.1001)


def test_the_dikes_are_realistic_and_hold_a_long_berm():
    factors = []
    for dike in synthetic_dikes(24):
        project, (scenario,) = dike.project, dike.project.scenarios
        section, height = scenario.section, dike.numbers["height"]
        assert project.design_water_level() == pytest.approx(height - dike.numbers["freeboard"])
        bermed = with_berm(section, project.points, 40, height / 3, 3, section.layers[0].soil)
        where = project.where_in(scenario)
        bare, with_it = (
            slope_stability(each, where, values="characteristic")
            for each in (section, bermed.section)
        )
        assert bare.warnings == with_it.warnings == ()
        factors.append(bare.factor_of_safety)
    low, high = np.quantile(factors, [0.1, 0.85])
    assert 0.8 < low < high < 1.65


@pytest.mark.parametrize(
    "changes",
    [{"height": (7, 3)}, {"dike_types": ["clay"]}, {"freeboard": (1, 5)}, {"with_peat": 60}],
)
def test_bad_ranges(changes):
    with pytest.raises(InputError):
        DikeRanges(**changes)
