"""A semi-probabilistic rule from a cloud of factors of safety and reliability indices."""

from talud.studies.calibration.cloud import Cloud, Point
from talud.studies.calibration.covers import cover_cloud
from talud.studies.calibration.settings import Settings
from talud.studies.calibration.study import Calibration, calibrate

__all__ = ["Calibration", "Cloud", "Point", "Settings", "calibrate", "cover_cloud"]
