"""For each kind of result, the document that shows it."""

from collections.abc import Callable
from typing import Any

from talud.mechanisms.inner_slope import SlopeReliability
from talud.mechanisms.inner_slope.levels import AtLevel
from talud.report.document import Document
from talud.report.pages import (
    assessment,
    berm,
    calibration,
    cover,
    flooding,
    piping,
    requirement,
    slope,
    sweep,
    trajectory,
)
from talud.section import Section
from talud.stability import SlopeStability
from talud.standards import Target
from talud.studies.assessment import Assessment
from talud.studies.berm.design import BermDesign
from talud.studies.calibration import Calibration
from talud.studies.cover import CoverAssessment
from talud.studies.flooding import FloodingAssessment
from talud.studies.piping import PipingAssessment
from talud.studies.probabilistic import Probabilistic
from talud.studies.semi_probabilistic import SemiProbabilistic
from talud.studies.sweep.study import Sweep
from talud.studies.trajectory import TrajectoryAssessment

_PAGES: dict[type, Callable[..., Document]] = {
    Section: slope.section_page,
    SlopeStability: slope.stability_page,
    SlopeReliability: slope.reliability_page,
    AtLevel: slope.level_page,
    Assessment: assessment.assessment_page,
    Probabilistic: assessment.probabilistic_page,
    SemiProbabilistic: assessment.semi_probabilistic_page,
    FloodingAssessment: flooding.flooding_page,
    Sweep: sweep.sweep_page,
    BermDesign: berm.berm_page,
    Calibration: calibration.calibration_page,
    TrajectoryAssessment: trajectory.trajectory_page,
    Target: requirement.target_page,
    CoverAssessment: cover.cover_page,
    PipingAssessment: piping.piping_page,
}


def document_of(subject: object, **context: Any) -> Document | None:
    """None for what has no page. `context` gives input that the result does not hold itself."""
    if isinstance(subject, Document):
        return subject
    page = next((_PAGES[kind] for kind in type(subject).__mro__ if kind in _PAGES), None)
    return page(subject, **context) if page else None
