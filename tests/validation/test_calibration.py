"""The calibrations of CAL and COV, from the points and cases that they print."""

import pytest

from talud.io.calibration.study_file import read_study
from talud.studies.calibration import calibrate


def calibrated(path):
    study = read_study(path)
    return calibrate(study.cloud(), study.settings)


def test_the_legible_points_of_cal(shared):
    result = calibrated(shared / "reference" / "calibration-points.csv")
    assert (result.slope, result.intercept) == pytest.approx((0.153, 0.480), abs=0.001)
    assert result.model_factors == pytest.approx({"uplift-van": 1.06, "spencer": 1.07}, abs=0.005)
    # The rule that CAL fits on all of its 33 points.
    assert result.fit.slope_interval[0] < 0.161 < result.fit.slope_interval[1]


def test_the_44_covers_of_cov(shared):
    result = calibrated(shared / "reference" / "cover-cases.csv")
    assert (result.slope, result.intercept) == pytest.approx((0.287, 1.10), abs=0.01)
    assert result.model_factors == pytest.approx({"edelman-joustra": 1.23}, abs=0.01)
