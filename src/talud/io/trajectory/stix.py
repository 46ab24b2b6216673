"""A row with a .stix file. The worker unpacks it, as that can take a third of the whole time."""

from dataclasses import replace

from talud.errors import InputError, TaludError
from talud.io.project.level import Level
from talud.io.stix.file import stix_from_bytes
from talud.io.stix.project import stix_project
from talud.io.trajectory.levels import with_level
from talud.stability import Method
from talud.standards import SafetyRule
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
) -> Loaded:
    """These arguments are the key of the stored result, so the file has no name here."""
    stix = stix_from_bytes(content, "the file")
    chosen = stix.default(scenario, calculation)
    try:
        project = stix_project(stix, chosen, automatic=search)
    except TaludError as error:
        place = f"scenario {chosen.scenario}, calculation {chosen.calculation}"
        raise InputError(f"{place}: {error}") from None
    project = replace(with_level(project, level, norm), rule=rule or project.rule)
    return project_job(INNER_SLOPE, project, norm), project.warnings
