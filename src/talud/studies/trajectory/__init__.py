"""A whole trajectory: every mechanism in every section, assembled to one probability."""

from talud.studies.trajectory.model import Mechanism, Source, Stretch, Trajectory
from talud.studies.trajectory.result import (
    Improvement,
    MechanismResult,
    ScenarioResult,
    SectionResult,
    TrajectoryAssessment,
)
from talud.studies.trajectory.study import assess_trajectory

__all__ = [
    "Improvement",
    "Mechanism",
    "MechanismResult",
    "ScenarioResult",
    "SectionResult",
    "Source",
    "Stretch",
    "Trajectory",
    "TrajectoryAssessment",
    "assess_trajectory",
]
