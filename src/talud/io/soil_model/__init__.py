"""The .soil files of D-Soil Model, in which the national subsoil scenarios come."""

from talud.io.soil_model.model import Material, Profile, Segment, SoilLayer, SoilModel
from talud.io.soil_model.reader import is_database, read_soil_model

__all__ = [
    "Material",
    "Profile",
    "Segment",
    "SoilLayer",
    "SoilModel",
    "is_database",
    "read_soil_model",
]
