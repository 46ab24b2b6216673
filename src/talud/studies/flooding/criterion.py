"""Flooding as the criterion, for the studies that otherwise count the first slide."""

from dataclasses import replace
from typing import NamedTuple

from talud.assumptions import Assumption
from talud.mechanisms.flooding.settings import FLOODING, SlideSettings
from talud.notices import Notice
from talud.studies.flooding.study import assess_flooding
from talud.studies.project import Project
from talud.studies.semi_probabilistic import semi_probabilistic


class FloodingVerdict(NamedTuple):
    """`kind` is "flooding", or "flooding-updated" with survived levels. The factor of safety is
    that of the first slide at design values."""

    kind: str
    failure_probability: float
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    factor_of_safety: float


def flooding_decides(project: Project) -> bool:
    return project.flooding is not None and project.flooding.criterion == FLOODING


def with_criterion(project: Project, criterion: str | None) -> Project:
    """None leaves the project's own."""
    if criterion is None:
        return project
    settings = project.flooding or SlideSettings()
    return replace(project, flooding=replace(settings, criterion=criterion))


def flooding_verdict(project: Project) -> FloodingVerdict:
    """What a trajectory takes from a cross-section for which flooding decides."""
    found = assess_flooding(project)
    return FloodingVerdict(
        "flooding-updated" if found.updated else "flooding",
        found.deciding.flooding.failure_probability,
        found.warnings,
        found.assumptions,
        semi_probabilistic(project).factor_of_safety,
    )


def criterion_warnings(project: Project) -> list[str]:
    """For a verdict on the first slide."""
    if not flooding_decides(project):
        return []
    text = (
        "The project names flooding as its criterion, but this verdict is on the first slide, "
        "which is stricter. 'talud flooding' gives the verdict on flooding."
    )
    return [Notice("criterion-not-used", text)]
