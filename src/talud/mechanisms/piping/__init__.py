"""Uplift, heave and backward erosion under a dike. The dike fails if all three occur."""

from talud.mechanisms.piping.checks import PartCheck, PipingCheck, check_piping
from talud.mechanisms.piping.reliability import (
    PipingReliability,
    piping_reliability,
    sampled_reliability,
)
from talud.mechanisms.piping.subsoil import Piping

__all__ = [
    "PartCheck",
    "Piping",
    "PipingCheck",
    "PipingReliability",
    "check_piping",
    "piping_reliability",
    "sampled_reliability",
]
