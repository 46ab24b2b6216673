import numpy as np
import pytest

from talud.mechanisms.flooding.crest import Crest
from talud.mechanisms.overtopping.outer_slope import outer_slope_of
from talud.section import CharacteristicPoints
from talud.section.survey.stray import stray, stray_doubts
from talud.section.survey.thinning import thinned
from validation.surveys import KINDS, survey

X = np.arange(-40, 60, 0.5)
CLEAN = np.c_[X, np.interp(X, [-16, -3, 3, 12, 20, 26], [0, 4.5, 4.5, 2, 1.8, 0])]


@pytest.mark.parametrize("is_thinned", [False, True])
@pytest.mark.parametrize(("x", "level"), [(0, 4.9), (-2.5, 5.7), (7, 0), (30, 0.6)])
def test_a_post_or_a_missing_level_moves_no_point_and_no_crest(x, level, is_thinned):
    line = CLEAN.copy()
    line[x == X, 1] = level
    line = np.array(thinned(line)) if is_thinned else line
    points = CharacteristicPoints.detect(line)
    assert points.named() == pytest.approx(CharacteristicPoints.detect(CLEAN).named(), abs=0.51)
    assert outer_slope_of(line, points, 1.0).crest == Crest(line, points).level == 4.5
    (warning,) = stray_doubts(line)
    assert f": {level:.2f} at x = {x:.1f}. " in warning


@pytest.mark.parametrize("kind", KINDS)
def test_corners_ditches_and_roughness_are_no_stray_points(kind):
    for spacing in (0.25, 1.0):
        assert not stray(*survey(kind, 0, spacing=spacing).line.T).any()
