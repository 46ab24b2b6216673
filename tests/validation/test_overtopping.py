"""Published values for stability under overtopping."""

import numpy as np
import pytest

from talud.io.curves.fragility_file import read_fragility_curve
from talud.mechanisms.overtopping import Overtopping, chance_of
from talud.mechanisms.overtopping.combination import combined_curve, combined_index
from talud.mechanisms.overtopping.discharge import Waves


@pytest.mark.parametrize(("level", "discharge", "digit"), [(4.5, 1.131, 1e-3), (5.0, 7.74, 1e-2)])
def test_the_discharges_of_deltares_kernel(level, discharge, digit):
    found = Waves(0.8, 3.0, 3.0).discharge(np.array(6 - level), np.array(4.3), np.array(2.3))
    assert found == pytest.approx(discharge, abs=digit / 2)


def test_the_combined_curve_of_geolib_plus(shared):
    dry, saturated, theirs = (
        read_fragility_curve(shared / "samples" / "overtopping" / f"{name}.json").curve
        for name in ("FC_tutorial_basis", "FC_tutorial_cphi0", "Combined_FC")
    )
    chance = chance_of(Overtopping(curve=[(12, 0), (13, 1)]), 15.0, None, None)
    levels, indices = np.transpose([(it.level, it.reliability_index) for it in theirs.points])
    assert len(levels) == 122
    ours = [combined_index(dry, saturated, chance, each) for each in levels]
    assert ours == pytest.approx(indices, abs=1e-6)
    curve = combined_curve(dry, saturated, chance, levels[0])
    assert curve.reliability_index_at(levels) == pytest.approx(indices, abs=0.005)
