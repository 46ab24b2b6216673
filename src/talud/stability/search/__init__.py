"""Searches for the plane with the lowest factor of safety."""

from talud.stability.search.automatic import AutomaticSearch
from talud.stability.search.base import Found, Search
from talud.stability.search.drawn import AreaSearch, BandSearch, GridSearch

__all__ = ["AreaSearch", "AutomaticSearch", "BandSearch", "Found", "GridSearch", "Search"]
