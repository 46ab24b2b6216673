"""What a .soil file holds: segments of a dike, each with the subsoils that it may have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import shapely

from talud.errors import InputError, suggest
from talud.io.values.names import fold

STABILITY, PIPING = "stability", "piping"


@dataclass(frozen=True)
class Material:
    """`values` are numbers and distributions as a project file has them, under its keys.

    `strength` is drained, undrained, or undrained-below for below the phreatic line only. It is
    empty if the file does not say. `doubts` tells, by key, why a value is left out or is unsure.
    """

    name: str
    values: Mapping[str, float | dict[str, Any]]
    strength: str
    doubts: Mapping[str, str]


@dataclass(frozen=True)
class SoilLayer:
    soil: str
    top: float
    aquifer: bool


@dataclass(frozen=True)
class Profile:
    """One subsoil, from the top down. `fault` says why it cannot be used, if so."""

    name: str
    probability: float
    layers: tuple[SoilLayer, ...] = ()
    bottom: float | None = None
    fault: str = ""


@dataclass(frozen=True)
class Segment:
    """`model` is the name of its list of subsoils. `points` are in the national grid."""

    name: str
    model: str
    mechanism: str
    points: tuple[tuple[float, float], ...]
    subsoils: tuple[Profile, ...]

    @property
    def title(self) -> str:
        return self.name or self.model

    def distance(self, line: Sequence[tuple[float, float]]) -> float | None:
        """To a line in the national grid, if the file says where the segment lies."""
        if len(self.points) < 2:
            return None
        return float(shapely.LineString(self.points).distance(shapely.LineString(line)))


@dataclass(frozen=True)
class SoilModel:
    segments: tuple[Segment, ...]
    materials: Mapping[str, Material]

    def named(self, name: str) -> list[Segment]:
        """Those with this name, and those of other mechanisms on the same stretch of dike."""
        wanted = fold(name)
        found = [each for each in self.segments if wanted in (fold(each.name), fold(each.model))]
        found = found or [each for each in self.segments if wanted in _stems(each)]
        if not found:
            titles = [each.title for each in self.segments]
            raise InputError(f"there is no segment '{name}'. {suggest(name, titles)[:600]}")
        return self.with_twins(found)

    def with_twins(self, found: Sequence[Segment]) -> list[Segment]:
        mechanisms, stems = {each.mechanism for each in found}, set().union(*map(_stems, found))
        twins = (each for each in self.segments if each.mechanism not in mechanisms)
        return [*found, *(each for each in twins if _stems(each) & stems)]


def _stems(segment: Segment) -> set[str]:
    """Its names without the mechanism, which D-Soil Model puts behind them."""
    names = (fold(each) for each in (segment.name, segment.model) if each)
    return {name.removesuffix(f"_{segment.mechanism}") for name in names}
