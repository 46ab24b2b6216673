"""A permeable layer that carries the outside water under the dike, and where it lies."""

from dataclasses import dataclass

import numpy as np

from talud.arrays import Ints
from talud.errors import InputError, at, suggest
from talud.section.geometry import Geometry
from talud.section.section import Section
from talud.section.values import Value, check_range

SHORTEST_LEAKAGE_LENGTH = 0.01  # m
_LONGEST_LEAKAGE_LENGTH = 1e5


@dataclass(frozen=True)
class Aquifer:
    """An aquifer, by the name of its layer or soil, with its leakage lengths in m.

    Where the name occurs at several depths, the deepest is meant. A dike on sand needs no lengths.
    """

    name: str
    outer_leakage_length: Value | None = None
    inner_leakage_length: Value | None = None

    def __post_init__(self) -> None:
        with at(f"aquifer '{self.name}'"):
            for key in ("outer_leakage_length", "inner_leakage_length"):
                if (length := getattr(self, key)) is not None:
                    check_range(key, length, SHORTEST_LEAKAGE_LENGTH, _LONGEST_LEAKAGE_LENGTH, "m")

    def bands(self, section: Section, above: Ints | None = None) -> tuple[Ints, Ints]:
        """Per strip, the bands whose tops are its top and its base; -1 where it is absent.

        `above` gives a band in each strip, above which it is sought.
        """
        names = [{layer.name or layer.soil.name, layer.soil.name} for layer in section.layers]
        matches = [index for index, each in enumerate(names) if self.name in each]
        if not matches:
            known = sorted(set().union(*names))
            raise InputError(
                f"The aquifer '{self.name}' is no layer or soil of the section. "
                + suggest(self.name, known)
            )
        geometry = section.geometry
        holds = np.isin(geometry.layer, matches)
        if above is not None:
            limit = np.where(above < 0, len(holds), above)
            holds &= np.arange(len(holds)) < limit[geometry.strip]
        starts = np.flatnonzero(holds & ~np.r_[False, holds[:-1]])
        ends = np.flatnonzero(holds & ~np.r_[holds[1:], False]) + 1
        if not starts.size:
            raise InputError(
                f"The aquifer '{self.name}' is excavated, or is an intermediate aquifer that "
                "lies nowhere above the main one. Name another layer."
            )
        return _deepest(geometry, starts), _deepest(geometry, ends)


def _deepest(geometry: Geometry, bands: Ints) -> Ints:
    deepest = np.full(len(geometry.x) - 1, -1)
    np.maximum.at(deepest, geometry.strip[bands], bands)
    return deepest
