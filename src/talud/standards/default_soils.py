"""The default Dutch soils of CAL tables C.1 (POP) and C.2 (S and m).

Each number is the mean and standard deviation of a lognormal distribution, already averaged along
a slip plane. The tables hold no unit weights and no sand.
"""

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from talud.errors import InputError, suggest

Moments = tuple[float, float]


class DefaultSoil(NamedTuple):
    """Each mapping has `pop` in kPa, `strength_ratio` and `strength_exponent`."""

    category: str
    beside_dike: Mapping[str, Moments]
    below_dike: Mapping[str, Moments]


# Table C.2: S below the dike, S beside it, and m.
_FIBROUS_PEAT = (0.36, 0.03), (0.36, 0.03), (0.89, 0.03)
_CLAYEY_PEAT = (0.33, 0.08), (0.33, 0.08), (0.89, 0.02)
_ORGANIC_CLAY = (0.29, 0.06), (0.29, 0.06), (0.93, 0.04)
_CLAY_WITH_PLANTS = (0.29, 0.09), (0.29, 0.09), (0.93, 0.04)
_HEAVY_RIVER_CLAY = (0.25, 0.02), (0.25, 0.02), (0.93, 0.02)
_HEAVY_MARINE_CLAY = (0.26, 0.02), (0.26, 0.02), (0.93, 0.02)
_SANDY_CLAY = (0.23, 0.02), (0.15, 0.02), (0.92, 0.03)
_DIKE_CLAY = (0.25, 0.03), (0.25, 0.03), (0.92, 0.03)

# Table C.1: POP below the dike and beside it.
_SHALLOW_RIVER = (38.0, 11.0), (34.0, 10.0)
_DEEP_RIVER = (17.0, 6.0), (24.0, 5.0)
_SHALLOW_MARINE = (31.0, 9.0), (31.0, 10.0)
_DEEP_MARINE = (16.0, 4.5), (16.0, 5.5)


def _soil(category: str, strength: tuple[Moments, ...], pop: tuple[Moments, ...]) -> DefaultSoil:
    below, beside = ({"pop": each} for each in pop)
    if strength:
        below |= {"strength_ratio": strength[0], "strength_exponent": strength[2]}
        beside |= {"strength_ratio": strength[1], "strength_exponent": strength[2]}
    return DefaultSoil(category, MappingProxyType(beside), MappingProxyType(below))


DEFAULT_SOILS: Mapping[str, DefaultSoil] = MappingProxyType(
    {
        "veen mineraalarm": _soil("peat", _FIBROUS_PEAT, ((19.0, 8.0), (19.0, 8.0))),
        "veen": _soil("peat", (), ((21.0, 3.5), (21.0, 3.5))),  # not in table C.2
        "veen kleiig": _soil("peat", _CLAYEY_PEAT, _DEEP_RIVER),
        "klei organisch": _soil("clay", _ORGANIC_CLAY, _DEEP_RIVER),
        "klei met plantenresten ondiep": _soil("clay", _CLAY_WITH_PLANTS, _SHALLOW_MARINE),
        "klei met plantenresten diep": _soil("clay", _CLAY_WITH_PLANTS, _DEEP_MARINE),
        "klei zwaar rivier ondiep": _soil("clay", _HEAVY_RIVER_CLAY, _SHALLOW_RIVER),
        "klei zwaar rivier diep": _soil("clay", _HEAVY_RIVER_CLAY, _DEEP_RIVER),
        "klei zwaar marien ondiep": _soil("clay", _HEAVY_MARINE_CLAY, _SHALLOW_MARINE),
        "klei zwaar marien diep": _soil("clay", _HEAVY_MARINE_CLAY, _DEEP_MARINE),
        "klei zandig rivier ondiep": _soil("clay", _SANDY_CLAY, _SHALLOW_RIVER),
        "klei zandig rivier diep": _soil("clay", _SANDY_CLAY, _DEEP_RIVER),
        "klei zandig marien ondiep": _soil("clay", _SANDY_CLAY, _SHALLOW_MARINE),
        "klei zandig marien diep": _soil("clay", _SANDY_CLAY, _DEEP_MARINE),
        "dijksmateriaal klei": _soil("clay", _DIKE_CLAY, ((30.0, 10.0), (30.0, 10.0))),
    }
)


def default_soil(name: str) -> DefaultSoil:
    """By its name here, or as the tables print it, with brackets."""
    words = " ".join(word for word in re.findall(r"[^\W_]+", name.casefold()) if word != "komklei")
    if words not in DEFAULT_SOILS:
        raise InputError(f"There is no default soil '{name}'. {suggest(name, DEFAULT_SOILS)}")
    return DEFAULT_SOILS[words]
