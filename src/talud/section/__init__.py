"""What a dike is: geometry, soils, state, water and loads."""

from talud.section.berm.building import Bermed, with_berm
from talud.section.damage.slide import Damaged, after_slide
from talud.section.loads import LineLoad, UniformLoad
from talud.section.material import Material
from talud.section.profile import CharacteristicPoints
from talud.section.section import Layer, Section
from talud.section.soils import MohrCoulomb, Shansep, SigmaTauTable, Soil, SuTable
from talud.section.state import State, StateLine, StateLineValue
from talud.section.strata import Stratum, layers_from_strata
from talud.section.traffic import standard_traffic
from talud.section.values import Uncertain, Values
from talud.section.water import PressureMesh, ReferenceLine, Rupture, WaterLines

__all__ = [
    "Bermed",
    "CharacteristicPoints",
    "Damaged",
    "Layer",
    "LineLoad",
    "Material",
    "MohrCoulomb",
    "PressureMesh",
    "ReferenceLine",
    "Rupture",
    "Section",
    "Shansep",
    "SigmaTauTable",
    "Soil",
    "State",
    "StateLine",
    "StateLineValue",
    "Stratum",
    "SuTable",
    "Uncertain",
    "UniformLoad",
    "Values",
    "WaterLines",
    "after_slide",
    "layers_from_strata",
    "standard_traffic",
    "with_berm",
]
