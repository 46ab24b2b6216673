"""The mechanisms beside the inner slope, and what they take from the rest of a project file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from talud.errors import InputError, at
from talud.io.project.cover import Dike, read_cover
from talud.io.project.file import ProjectFile, SectionTable
from talud.io.project.flooding import read_flooding
from talud.io.project.ground import surface_line
from talud.io.project.layers import PointsTable
from talud.io.project.linked import SoilModelTable, TypedFile, is_for_slope
from talud.io.project.overtopping import read_overtopping
from talud.io.project.piping import Subsoil, read_piping
from talud.io.project.plausible import side_error
from talud.io.project.table import numbered
from talud.io.project.water import WaterTable
from talud.mechanisms.overtopping.outer_slope import outer_slope_of
from talud.section import CharacteristicPoints
from talud.section.survey.sides import sign_of_other_side
from talud.studies.project import Project

_SHAPE = ("surface", "water_side", "points")
_IDLE = "without the layers of the inner slope"


def has_piping(file: ProjectFile) -> bool:
    return bool(file.piping or any(each.piping for each in file.subsoils))


def has_inner_slope(file: ProjectFile) -> bool:
    """A file for only the cover or piping has no soils, and nothing else that needs them."""
    tables: list[SectionTable] = [file, *file.subsoils]
    others = file.cover or has_piping(file)
    if (
        not others
        or file.soils
        or any(each.layers or each.boreholes or each.stages for each in tables)
    ):
        return True
    ground = [key for key in SectionTable.model_fields if key not in _SHAPE or not file.cover]
    file.refuse([*ground, "rule", "analysis", "survived", "flooding", "berm"], _IDLE)
    if not file.cover:
        file.refuse(["overtopping"], "without an inner slope or a cover")
    if file.water:
        with at("water"):
            used = ("level", "unit_weight")
            file.water.refuse([key for key in WaterTable.model_fields if key not in used], _IDLE)
    for place, subsoil in numbered("subsoils", file.subsoils):
        with at(place):
            subsoil.refuse([*SectionTable.model_fields, "water", "analysis"], _IDLE)
    if file.subsoils and not any(each.piping for each in file.subsoils):
        raise InputError("the subsoils have no layers and no piping. Add one, or remove them.")
    return False


def mechanisms_typed(file: TypedFile) -> tuple[bool, bool, bool]:
    """Whether it has an inner slope, piping and a cover, without reading the files it names."""
    if isinstance(file.subsoils, SoilModelTable):
        return is_for_slope(file), bool(file.piping), bool(file.cover)
    return has_inner_slope(file), has_piping(file), bool(file.cover)


def other_mechanisms(
    file: ProjectFile, subsoils: Sequence[Subsoil], project: Project, folder: Path
) -> dict[str, Any]:
    """The fields of the project that [flooding], [overtopping], [cover] and [piping] change."""
    weight = file.water.unit_weight if file.water else None
    defaults = {} if weight is None else {"water_unit_weight": weight}
    changes: dict[str, Any] = {"piping": read_piping(file.piping, subsoils, defaults)}
    changes["flooding"] = read_flooding(file.flooding)
    if file.cover:
        dikes = _dikes(file, project)
        with at("cover"):
            if file.overtopping:
                own = ("overtopping_probability", "load_levels", "crest_level")
                for key in file.cover.given(own):
                    raise InputError(f"{key} is for a file without [overtopping]. Remove one.")
            cover, warnings = read_cover(file.cover, dikes, folder, defaults | {"name": file.name})
        changes |= {"cover": cover, "warnings": (*project.warnings, *warnings)}
        if not file.cover.given(("slope", "slope_angle")):
            points = max(dikes, key=Dike.inner_slope).points
            measured = replace(project.origins, cover_angle=cover.slope_angle, cover_points=points)
            changes["origins"] = measured
    if file.overtopping:
        with at("overtopping"):
            waves, notes = read_overtopping(file.overtopping, folder)
        changes["overtopping"] = waves
        changes["warnings"] = (*changes.get("warnings", project.warnings), *notes)
        for dike in () if project.scenarios else _dikes(file, project):
            outer = outer_slope_of(*dike, waves.wave_height)
            changes["origins"] = replace(changes.get("origins", project.origins), outer_slope=outer)
    return changes


def _dikes(file: ProjectFile, project: Project) -> Sequence[Dike]:
    if project.scenarios:
        return [
            Dike(each.section.surface, points)
            for each in project.scenarios
            if (points := project.points_of(each))
        ]
    if file.surface is None or file.points is False:
        file.refuse(_SHAPE, "without a surface that has points")
        return []
    with at("surface"):
        surface = surface_line(file.surface)
        if isinstance(file.points, PointsTable):
            points = CharacteristicPoints(**file.points.given())
            points.check_on(surface)
        else:
            points = CharacteristicPoints.detect(surface, direction=file.direction)
    slope_given = file.cover and file.cover.given(("slope", "slope_angle"))
    doubtful = points.side_assumed and (file.overtopping or not slope_given)
    if doubtful and (sign := sign_of_other_side(np.array(surface), points)):
        raise side_error(sign)
    return [Dike(np.array(surface), points)]
