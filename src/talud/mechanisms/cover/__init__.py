"""Sliding of the saturated clay cover on the inner slope, under overtopping (COV).

The check with slip planes is in `cross_check`, which loads the compiled kernels.
"""

from talud.mechanisms.cover.checks import CoverCheck, Screening, check_cover, screen
from talud.mechanisms.cover.layer import Cover, slope_angle_of
from talud.mechanisms.cover.reliability import cover_reliabilities, sampled_reliability

__all__ = [
    "Cover",
    "CoverCheck",
    "Screening",
    "check_cover",
    "cover_reliabilities",
    "sampled_reliability",
    "screen",
    "slope_angle_of",
]
