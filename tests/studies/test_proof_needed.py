"""Where proven strength would pay: the level is put to the test by surviving it."""

from dataclasses import replace

import pytest

from talud import Overtopping, Requirement, Survival, assess
from talud.probability import Gumbel, Lognormal
from talud.section import Shansep, UniformLoad
from tests.studies.test_assessment import DRAINED, project

WEAK = Shansep(Lognormal(0.24, 0.05), Lognormal(0.85, 0.03))
MILD = Requirement(1 / 100, 2000)


@pytest.mark.parametrize("waves", [None, Overtopping(wave_height=0.5, wave_period=2.8)])
def test_the_level_meets_the_standard_and_a_clearly_lower_one_does_not(waves):
    own = project(WEAK, requirement=MILD, overtopping=waves)
    result = assess(own, find_proof=True)
    proof = result.proof_needed
    assert not result.meets_standard
    assert proof.design_level < proof.level < 6
    assert f"has survived {proof.level:.2f} m" in proof.message
    again = assess(replace(own, survived=[Survival(proof.level)]), find_proof=True)
    assert again.meets_standard
    assert again.proof_needed is None
    assert again.reliability_index == pytest.approx(proof.reliability_index, abs=0.1)
    assert not assess(replace(own, survived=[Survival(proof.level - 0.5)])).meets_standard
    assert assess(own).reliability_index == result.reliability_index


def test_no_level_proves_a_load_that_was_not_there():
    own = project(WEAK, loads=[UniformLoad(-3, 3, 60)])
    proof = assess(own, find_proof=True).proof_needed
    assert proof.level is None
    assert "no survived level up to the crest" in proof.message
    at_crest = assess(replace(own, survived=[Survival(6.0)]))
    assert not at_crest.meets_standard
    assert at_crest.reliability_index == pytest.approx(proof.reliability_index, abs=0.1)


def test_a_high_design_point_gets_no_such_advice():
    own = project(DRAINED, overtopping=Overtopping(curve=[(4.4, 0), (4.5, 1)]))
    strict = replace(own, requirement=Requirement(1e-6, 24500), water_level=Gumbel(2.5, 0.26))
    result = assess(strict, find_proof=True)
    assert not result.meets_standard
    assert result.probabilistic.design_point["water_level"] > 4
    assert result.proof_needed is None
