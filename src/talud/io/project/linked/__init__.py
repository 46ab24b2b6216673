"""The files that a project file names for its ground, read in as if they were typed there."""

from talud.io.project.linked.link import Linked, linked
from talud.io.project.linked.scenarios import is_for_slope
from talud.io.project.linked.tables import SoilModelTable, TypedFile

__all__ = ["Linked", "SoilModelTable", "TypedFile", "is_for_slope", "linked"]
