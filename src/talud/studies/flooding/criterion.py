"""Flooding as the criterion, for the studies that otherwise count the first slide."""

from dataclasses import replace

from talud.mechanisms.flooding.settings import FLOODING, SlideSettings
from talud.notices import Notice
from talud.studies.probabilistic import missing_for_probability
from talud.studies.project import Project

NOT_USED = "criterion-not-used"


def flooding_decides(project: Project) -> bool:
    return project.flooding is not None and project.flooding.criterion == FLOODING


def with_criterion(project: Project, criterion: str | None) -> Project:
    """None leaves the project's own."""
    settings = project.flooding or SlideSettings()
    if criterion is None or criterion == settings.criterion:
        return project
    return replace(project, flooding=replace(settings, criterion=criterion))


def why_not_floodable(project: Project) -> Notice | None:
    """For a study that then falls back on the first slide."""
    missing = missing_for_probability(project)
    if project.estimate:
        missing = ["distributions of its own, in place of an estimate"]
    if not missing:
        return None
    text = (
        "Flooding is the criterion, but the first slide counts here, which is stricter. A "
        f"probability of flooding needs {'; and '.join(missing)}."
    )
    return Notice(NOT_USED, text)


def first_slide_counts(project: Project) -> list[str]:
    """The warning of a study that knows the first slide only, if the project names flooding."""
    if not flooding_decides(project):
        return []
    text = (
        "The project names flooding as its criterion, but this verdict is on the first slide, "
        "which is stricter. 'talud flooding' gives the verdict on flooding."
    )
    return [why_not_floodable(project) or Notice(NOT_USED, text)]
