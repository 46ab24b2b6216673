"""A soil that a project file defines for later use, such as the fill of a berm."""

from dataclasses import replace
from pathlib import Path

from talud.errors import at
from talud.io.access.text import PathLike
from talud.io.editing.keys import Changes
from talud.io.project.linked import linked
from talud.io.project.reader import typed_project
from talud.io.project.soils import Soils, unused_soil
from talud.section import Soil
from talud.studies.project import Project


def spare_soil(
    path: PathLike, name: str, project: Project, changes: Changes
) -> tuple[Soil, Project]:
    """The soil, and the file's project without the warning that the soil has no effect."""
    typed = typed_project(path, changes)
    with at(path):
        soil = Soils(linked(typed, Path(path).parent).file.soils).use(name).soil
    kept = (each for each in project.warnings if each != unused_soil(name))
    return soil, replace(project, warnings=tuple(kept))
