"""Pore water: drawn lines, a mesh of pressures, or a model that draws the lines."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.expected import expect, expect_each
from talud.section.lines import MAX_X, Points, as_line
from talud.section.values import Kind, Parameter, Value, check_range

if TYPE_CHECKING:
    from talud.section.section import Section

WATER_UNIT_WEIGHT = 9.81
# The name of the outside water level among the parameters of a water model.
WATER_LEVEL = "water_level"
PORE_PRESSURE_RATIO = "pore_pressure_ratio"

Numbers: TypeAlias = Mapping[str, float]


@dataclass(frozen=True)
class ReferenceLine:
    """A line on which the head is given, by a head line for just above it and for just below."""

    points: Points
    head: Points
    head_below: Points | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", as_line(self.points, "A reference line"))
        object.__setattr__(self, "head", as_line(self.head, "A head line"))
        if self.head_below is not None:
            object.__setattr__(self, "head_below", as_line(self.head_below, "A head line"))


@dataclass(frozen=True)
class Rupture:
    """A factor on the strength of all soil above `bottom`, given as a line of (x, factor)."""

    factor: Points
    bottom: Points

    def __post_init__(self) -> None:
        object.__setattr__(self, "factor", as_line(self.factor, "The rupture factor"))
        object.__setattr__(self, "bottom", as_line(self.bottom, "The bottom of the blanket"))
        if not all(0 <= factor <= 1 for _, factor in self.factor):
            raise InputError("A rupture factor must lie between 0 and 1.")


@dataclass(frozen=True)
class WaterLines:
    """The phreatic line and the reference lines. Without a phreatic line the soil is dry.

    `pore_pressure_ratio` (ru) adds that share of the weight of the soil to the pore pressure.
    `warnings` are what the model that drew the lines has to say about them.
    """

    phreatic: Points | None = None
    reference_lines: Sequence[ReferenceLine] = ()
    _: KW_ONLY
    pore_pressure_ratio: Value = 0.0
    rupture: Rupture | None = None
    unit_weight: float = WATER_UNIT_WEIGHT
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.phreatic is not None:
            object.__setattr__(self, "phreatic", as_line(self.phreatic, "The phreatic line"))
        elif self.reference_lines:
            raise InputError("Reference lines only act below a phreatic line. Give one.")
        remedy = "Give a ReferenceLine(points, head)."
        lines = expect_each("reference_lines", self.reference_lines, ReferenceLine, remedy)
        object.__setattr__(self, "reference_lines", lines)
        expect("rupture", self.rupture, Rupture | None, "A rupture model belongs to a Seepage.")
        check_range(PORE_PRESSURE_RATIO, self.pore_pressure_ratio, 0, 1)
        check_water_weight(self.unit_weight)

    def parameters(self) -> list[Parameter]:
        if self.pore_pressure_ratio == 0:
            return []
        return [Parameter(PORE_PRESSURE_RATIO, Kind.WATER, self.pore_pressure_ratio)]


@dataclass(frozen=True, eq=False)
class PressureMesh:
    """Pore pressures from a flow calculation, linear within triangles.

    `triangles` has shape (n, 3, 3): x, z and the pressure in kPa at each corner.
    """

    triangles: Floats
    unit_weight: float = WATER_UNIT_WEIGHT

    def __post_init__(self) -> None:
        triangles = np.array(self.triangles, dtype=float)
        if triangles.ndim != 3 or triangles.shape[1:] != (3, 3) or not len(triangles):
            raise InputError("A pressure mesh needs triangles with x, z and pressure per corner.")
        if not (np.abs(triangles) <= MAX_X).all():
            raise InputError("The pressure mesh holds missing or absurd numbers. Import it again.")
        triangles.flags.writeable = False
        object.__setattr__(self, "triangles", triangles)
        check_water_weight(self.unit_weight)

    def parameters(self) -> list[Parameter]:
        return []


class WaterModel(ABC):
    """Draws water lines from a few numbers, any of which may be uncertain."""

    @abstractmethod
    def parameters(self) -> list[Parameter]:
        """The numbers, of kind WATER, and the outside level under the name WATER_LEVEL."""

    @abstractmethod
    def bind(self, section: "Section") -> Callable[[Numbers], WaterLines]:
        """The function that draws the lines in a section, from all its parameters by name.

        It is called for every sample and FORM step, so work on the geometry belongs here.
        """

    @abstractmethod
    def at_level(self, level: Value) -> "WaterModel":
        """The same model with another outside water level."""

    @property
    def daily(self) -> "DailyModel | None":
        """This water in daily conditions, if the model knows them."""
        return None


class DailyModel(ABC):
    """The daily conditions of a water model. Two are equal when they draw the same lines."""

    @abstractmethod
    def parameters(self) -> list[Parameter]:
        """The uncertain numbers that it shares with the high water."""

    @abstractmethod
    def bind(self, section: "Section") -> Callable[[Numbers], WaterLines]:
        """As for a water model."""

    @abstractmethod
    def lines(self, section: "Section") -> WaterLines:
        """The lines at the deterministic values."""

    @abstractmethod
    def in_profile_of(self, other: "DailyModel") -> "DailyModel":
        """These conditions, in the profile for which the other was made."""

    def water(self, section: "Section") -> "DailyLines":
        lines = self.lines(section)
        return DailyLines(
            lines.phreatic, lines.reference_lines, unit_weight=lines.unit_weight, model=self
        )


@dataclass(frozen=True, kw_only=True)
class DailyLines(WaterLines):
    """The water of an earlier stage, derived from the model of a later one.

    While it `follows`, a section derives it anew whenever that model changes.
    """

    model: DailyModel
    follows: bool = True

    def parameters(self) -> list[Parameter]:
        return [*super().parameters(), *self.model.parameters()]

    @property
    def varies(self) -> bool:
        """Whether the lines differ from sample to sample."""
        return bool(self.model.parameters())


Water: TypeAlias = WaterLines | PressureMesh | WaterModel


def drawing(water: WaterLines | WaterModel, section: "Section") -> Callable[[Numbers], WaterLines]:
    """The function that gives the lines of a stage for any numbers."""
    if isinstance(water, WaterModel):
        return water.bind(section)
    if isinstance(water, DailyLines) and water.varies:
        return water.model.bind(section)
    return lambda _: water


def redrawn(
    water: WaterLines,
    phreatic: Points,
    references: Sequence[ReferenceLine],
    rupture: Rupture | None,
) -> WaterLines:
    """Water with other lines, which no model draws."""
    return WaterLines(
        phreatic,
        references,
        pore_pressure_ratio=water.pore_pressure_ratio,
        rupture=rupture,
        unit_weight=water.unit_weight,
        warnings=water.warnings,
    )


def check_water_weight(unit_weight: float) -> None:
    check_range("the unit weight of water", unit_weight, 5, 20, "kN/m³")
