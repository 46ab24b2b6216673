"""A row with a .stix file. The worker unpacks it, as that can take a third of the whole time."""

from dataclasses import replace

from talud.errors import InputError, TaludError
from talud.io.project.level import Level
from talud.io.stix.file import stix_from_bytes
from talud.io.stix.project import stix_project
from talud.io.trajectory.levels import with_level
from talud.notices import Notice
from talud.stability import Method
from talud.standards import SafetyRule
from talud.studies.estimate import Spreads, estimated, soil_names
from talud.studies.probabilistic import missing_for_probability
from talud.studies.project import Project
from talud.studies.trajectory.calculations import INNER_SLOPE, Loaded, project_job


def stix_job(
    content: bytes,
    scenario: int | None,
    calculation: int | None,
    *,
    search: Method | None,
    level: Level | None,
    rule: SafetyRule | None,
    norm: float,
    spreads: Spreads | None = None,
    water_side: str | None = None,
) -> Loaded:
    """These arguments are the key of the stored result, so the file has no name here.

    With `spreads`, even none, a file that lacks something for a probability gets an estimate.
    """
    stix = stix_from_bytes(content, "the file")
    chosen = stix.default(scenario, calculation)
    try:
        project = stix_project(stix, chosen, automatic=search, water_side=water_side)
    except TaludError as error:
        place = f"scenario {chosen.scenario}, calculation {chosen.calculation}"
        raise InputError(f"{place}: {error}") from None
    project = replace(with_level(project, level, norm), rule=rule or project.rule)
    if spreads is not None and missing_for_probability(project):
        project = _with_estimate(project, spreads)
    return project_job(INNER_SLOPE, project, norm), project.warnings


def _with_estimate(project: Project, spreads: Spreads) -> Project:
    """The verdict does not rest on it, so one that cannot be made is only a warning."""
    own = {name: spreads[name] for name in soil_names(project) if name in spreads}
    try:
        found = estimated(project, own)
        if not (missing := missing_for_probability(found)):
            return found
        reason = f"it needs {'; and '.join(missing)}."
    except InputError as error:
        reason = str(error)
    note = Notice("no-estimate", f"There is no estimate: {reason}")
    return replace(project, warnings=(*project.warnings, note))
