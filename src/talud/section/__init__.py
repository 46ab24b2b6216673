"""What a dike is: geometry, soils, state, water and loads."""

from talud.section.loads import LineLoad, UniformLoad
from talud.section.section import Layer, Section
from talud.section.soils import MohrCoulomb, Shansep, SigmaTauTable, Soil, SuTable
from talud.section.state import State, StateLine, StateLineValue
from talud.section.values import Uncertain, Values
from talud.section.water import PressureMesh, ReferenceLine, Rupture, WaterLines

__all__ = [
    "Layer",
    "LineLoad",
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
    "SuTable",
    "Uncertain",
    "UniformLoad",
    "Values",
    "WaterLines",
]
