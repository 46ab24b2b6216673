"""From a project file as it is typed to one that names no other file for its ground."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from talud.assumptions import Assumption
from talud.errors import InputError, at
from talud.io.project.file import ProjectFile, SectionTable, SubsoilTable
from talud.io.project.ground import surface_line
from talud.io.project.layers import PointsTable
from talud.io.project.linked.scenarios import ModelledGround
from talud.io.project.linked.survey import placed_boreholes, points_of, read_survey, traffic_on
from talud.io.project.linked.tables import SoilModelTable, SurveyTable, TypedFile
from talud.io.project.piping import Subsoil
from talud.io.project.table import numbered
from talud.io.surveys.axis import Profile
from talud.notices import Notice, placed
from talud.section.survey.thinning import TOLERANCE, thinned

# A line with more points was measured, not drawn.
DENSE = 200

_Section = TypeVar("_Section", bound=SectionTable)


@dataclass
class Linked:
    """`piping_subsoils` may differ from those of the file: a .soil file has its own for piping."""

    file: ProjectFile
    piping_subsoils: Sequence[Subsoil] = ()
    warnings: list[str] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)


def linked(typed: TypedFile, folder: Path, profile: Profile | None = None) -> Linked:
    """`profile` is the survey that the surface came from, if the caller has read it."""
    own = typed.subsoils
    common = ProjectFile.model_construct(**typed.under({}, without=["subsoils"]).given())
    file, profile, warnings = _with_surface(common, folder, profile)
    if isinstance(own, SoilModelTable):
        with at("subsoils"):
            ground = ModelledGround(own, file, folder, profile)
        warnings += [placed("subsoils", each) for each in ground.warnings]
        return Linked(ground.file, ground.piping_subsoils, warnings, ground.assumptions)
    subsoils = []
    for place, each in numbered("subsoils", own):
        with at(place):
            subsoil, _, notes = _with_surface(
                SubsoilTable.model_construct(**each.given()), folder, profile, common
            )
        subsoils.append(subsoil)
        warnings += [placed(place, note) for note in notes]
    file = file.under({"subsoils": tuple(subsoils)}) if subsoils else file
    return Linked(file, [Subsoil(it.name, it.probability, it.piping) for it in subsoils], warnings)


def _with_surface(
    table: _Section, folder: Path, profile: Profile | None, common: SectionTable | None = None
) -> tuple[_Section, Profile | None, list[str]]:
    """`common` is the top of the file, whose keys hold for a subsoil that lacks them."""
    holding = table if common is None else table.under(common.given() | table.given())
    surface: Any = table.surface
    warnings: list[str] = []
    with at("surface"):
        if isinstance(surface, SurveyTable):
            profile, warnings = read_survey(surface, folder)
            keys, notes = _of_survey(profile, holding)
            table, warnings = table.under(keys), [*warnings, *notes]
        elif surface is not None and common is not None:
            profile = None
        if table.surface and len(table.surface) > DENSE:
            table, notes = _thinned(
                table, table.points if table.given(["points"]) else holding.points
            )
            warnings += notes
    warnings = [placed("surface", each) for each in warnings]
    if profile and table.boreholes:
        boreholes, notes = placed_boreholes(profile, table.boreholes)
        table, warnings = table.under({"boreholes": boreholes}), [*warnings, *notes]
    return table, profile, warnings


def _of_survey(profile: Profile, table: SectionTable) -> tuple[dict[str, Any], list[str]]:
    keys: dict[str, Any] = {"surface": list(profile.points)}
    if (traffic := traffic_on(profile, table.traffic)) is not table.traffic:
        keys["traffic"] = traffic
    if not profile.named_points:
        return keys, []
    if table.given(["points"]) and table.points is not True:
        text = "its characteristic points have no effect, as the file gives 'points'."
        return keys, [Notice("no-effect", text)]
    if side := profile.water_side:
        if table.given(["water_side"]) and table.water_side != side:
            raise InputError(
                f"by its characteristic points the water is on the {side} of the line as "
                "`talud site` draws it. Remove water_side, or correct the points."
            )
        keys["water_side"] = side
    points, warnings = points_of(profile)
    return keys | ({"points": points} if points else {}), warnings


def _thinned(table: _Section, points: bool | PointsTable) -> tuple[_Section, list[str]]:
    given = points.given() if isinstance(points, PointsTable) else {}
    keep = [*(given.pop("ditch", None) or ()), *(x for x in given.values() if x is not None)]
    dense = surface_line(table.surface or [])
    few = list(thinned(dense, keep))
    text = (
        f"its {len(dense)} points are thinned to {len(few)}, which stay within "
        f"{100 * TOLERANCE:g} cm of them."
    )
    warnings: list[str] = [Notice("surface-thinned", text)] if len(few) < len(dense) else []
    return table.under({"surface": few}), warnings
