"""The files that a project file names for its ground, read in as if they were typed there."""

from talud.io.project.linked.link import Linked, linked
from talud.io.project.linked.tables import SoilModelTable, SurveyTable, TypedFile, TypedSubsoil

__all__ = ["Linked", "SoilModelTable", "SurveyTable", "TypedFile", "TypedSubsoil", "linked"]
