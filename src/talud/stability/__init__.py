"""Limit equilibrium of a slope, and the search for its critical plane."""

from talud.stability.analysis import slope_stability, stresses_at
from talud.stability.planes import Circle, Method, Polyline, SlipPlane, UpliftVanPlane
from talud.stability.result import Slices, SlopeStability
from talud.stability.search import AreaSearch, AutomaticSearch, BandSearch, GridSearch, Search
from talud.stability.settings import Constraints, Slicing

__all__ = [
    "AreaSearch",
    "AutomaticSearch",
    "BandSearch",
    "Circle",
    "Constraints",
    "GridSearch",
    "Method",
    "Polyline",
    "Search",
    "Slices",
    "Slicing",
    "SlipPlane",
    "SlopeStability",
    "UpliftVanPlane",
    "slope_stability",
    "stresses_at",
]
