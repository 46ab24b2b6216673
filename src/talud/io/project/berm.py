"""The `berm` of a project file: one that is yet to be built, as `talud berm` builds it."""

from dataclasses import replace

from talud.errors import InputError, at
from talud.io.project.soils import Soils
from talud.io.project.table import Name, Table
from talud.io.validation import Number, Slope
from talud.section.values import check_range
from talud.studies.berm_site import SLOPE, berm_site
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
    return replace(built.project, warnings=(*project.warnings, *site.notes))
