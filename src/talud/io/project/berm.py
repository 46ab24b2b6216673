"""The `berm` of a project file: one that is yet to be built, as `talud berm` builds it."""

from dataclasses import replace

from talud.errors import InputError, at
from talud.io.project.soils import Soils
from talud.io.project.table import Name, Table
from talud.io.values.validation import Number, Slope
from talud.notices import Notice
from talud.section.plausible import unsure_points
from talud.section.values import check_range
from talud.studies.assumed.profile import default_side, detected_points
from talud.studies.berm.site import SLOPE, berm_site
from talud.studies.project import Project


class BermTable(Table):
    length: Number
    height: Number
    slope: Slope = SLOPE
    soil: Name | None = None


def with_new_berm(project: Project, table: BermTable, soils: Soils) -> Project:
    """The berm is a stage of its own, so the soil under it keeps the yield stress that it had."""
    with at("berm"):
        check_range("length", table.length, 0.1, 200, "m")
    soil = soils.use(table.soil).soil if table.soil else None
    site = berm_site(project, height=table.height, slope=table.slope, soil=soil)
    built = site.built(table.length)
    if not built.volume:
        raise InputError("berm: it lies wholly under the surface. Make it longer or higher.")
    # The points of the dike with its berm are no longer detected ones, but they rest on those.
    points = project.points_of(project.scenarios[0])
    assumed = [default_side(points.direction)] if points and points.side_assumed else []
    assumed += detected_points(points)
    doubts = (Notice("points-detected", each) for each in unsure_points(points))
    return replace(
        built.project,
        warnings=(*project.warnings, *site.notes, *doubts),
        origins=replace(project.origins, assumed=(*assumed, *project.origins.assumed)),
    )
