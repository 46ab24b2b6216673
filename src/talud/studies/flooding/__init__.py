"""The probability of flooding by slides, beside that of a first slide (RET)."""

from talud.studies.flooding.result import FloodingAssessment, FloodingScenario, ModeReliability
from talud.studies.flooding.study import assess_flooding

__all__ = ["FloodingAssessment", "FloodingScenario", "ModeReliability", "assess_flooding"]
