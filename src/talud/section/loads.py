"""Loads on the ground.

`consolidation` gives the degree of consolidation, from 0 to 1, by the name of a layer or of its
soil. The rest of the load is excess pore pressure below the phreatic line. Soil that is not named
is fully consolidated. `spread` is the angle with the vertical under which the stress spreads.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real
from typing import TypeAlias

from talud.errors import InputError, at
from talud.expected import expect
from talud.section.lines import MAX_X, Point, as_point
from talud.section.soils import MAX_ANGLE, MAX_STRESS, Shansep, Soil, SuTable
from talud.section.values import Kind, Parameter, Value, check_range

# Traffic in an emergency (CAL C.2.1).
TRAFFIC = 13.0  # kPa
TRAFFIC_WIDTH = 2.5  # m


@dataclass(frozen=True)
class UniformLoad:
    """A vertical pressure in kPa on the surface, between two x."""

    start: float
    end: float
    magnitude: Value
    _: KW_ONLY
    spread: float = 0.0
    consolidation: Mapping[str, float] = field(default_factory=dict)
    name: str | None = None

    def __post_init__(self) -> None:
        for key in ("start", "end"):
            expect(f"The {key} of a uniform load", getattr(self, key), Real, "Give its x.")
        with at(f"uniform load from x = {self.start:g}"):
            check_range("start", self.start, -MAX_X, MAX_X, "m")
            check_range("end", self.end, -MAX_X, MAX_X, "m")
            if self.end <= self.start:
                raise InputError("Its end must lie to the right of its start.")
            _check(self)

    def parameter(self) -> Parameter:
        name = self.name or f"load from {self.start:g} to {self.end:g}"
        return Parameter(f"{name}.magnitude", Kind.LOAD, self.magnitude)


@dataclass(frozen=True)
class LineLoad:
    """A force in kN per metre of dike. A positive `angle` turns it from downward towards +x."""

    at: Point
    magnitude: Value
    _: KW_ONLY
    angle: float = 0.0
    spread: float = 0.0
    consolidation: Mapping[str, float] = field(default_factory=dict)
    name: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", as_point(self.at, "A line load"))
        with at(f"line load at x = {self.at[0]:g}"):
            check_range("angle", self.angle, -90, 90, "degrees")
            _check(self)

    def parameter(self) -> Parameter:
        name = self.name or f"load at {self.at[0]:g}"
        return Parameter(f"{name}.magnitude", Kind.LOAD, self.magnitude)


Load: TypeAlias = UniformLoad | LineLoad


def traffic_load(
    inner_crest: float, direction: int, soils: Iterable[Soil], *, width: float = TRAFFIC_WIDTH
) -> UniformLoad:
    """Traffic against the inner crest line. It is too brief for clay and peat to consolidate."""
    start, end = sorted((inner_crest, inner_crest - direction * width))
    undrained = {
        soil.name: 0.0
        for soil in soils
        if soil.category in ("clay", "peat") or isinstance(soil.strength, Shansep | SuTable)
    }
    return UniformLoad(start, end, TRAFFIC, consolidation=undrained, name="traffic")


def fitted(loads: Iterable[Load], names: Collection[str]) -> list[Load]:
    """Loads that serve several subsoils, for the one that has these layers and soils."""
    return [replace(load, consolidation=among(load.consolidation, names)) for load in loads]


def among(degrees: Mapping[str, float], names: Collection[str]) -> dict[str, float]:
    return {name: degree for name, degree in degrees.items() if name in names}


def checked_consolidation(degrees: Mapping[str, float]) -> dict[str, float]:
    expect("consolidation", degrees, Mapping, "Give a degree by name, such as {'clay': 0.0}.")
    for name, degree in degrees.items():
        check_range(f"the degree of consolidation of '{name}'", degree, 0, 1)
    return dict(degrees)


def _check(load: Load) -> None:
    check_range("magnitude", load.magnitude, 0, MAX_STRESS)
    check_range("spread", load.spread, 0, MAX_ANGLE, "degrees")
    object.__setattr__(load, "consolidation", checked_consolidation(load.consolidation))
