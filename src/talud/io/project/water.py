"""The [water] of a project file: a dike type, or drawn lines."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field

from talud.errors import InputError, at
from talud.groundwater import Aquifer, DikeType, RuptureModel, Seepage
from talud.io.project.level import LevelTable
from talud.io.project.table import Flag, Line, Name, Probability, Table, numbered
from talud.io.project.values import Quantity, resolved
from talud.io.validation import ANY_CASE, Number
from talud.section import CharacteristicPoints, PressureMesh, ReferenceLine, Rupture, WaterLines

_Corner = tuple[Number, Number, Number]
AQUIFERS = ("aquifer", "intermediate_aquifer")
LENGTHS = ("outer_leakage_length", "inner_leakage_length")


class ReferenceLineTable(Table):
    points: Line
    head: Number | Line
    head_below: Number | Line | None = None


class ReducedStrength(Table):
    factor: Line
    bottom: Number | Line


class LinesTable(Table):
    phreatic: Number | Line | None = None
    reference_lines: tuple[ReferenceLineTable, ...] = ()
    pore_pressure_ratio: Quantity = 0.0
    reduced_strength: ReducedStrength | None = None
    mesh: list[tuple[_Corner, _Corner, _Corner]] | None = None
    unit_weight: Number | None = None

    def drawn(self, unit_weight: float | None = None) -> WaterLines | PressureMesh:
        """`unit_weight` is that of [water], which holds unless this table has its own."""
        weight = unit_weight if self.unit_weight is None else self.unit_weight
        options: dict[str, Any] = {} if weight is None else {"unit_weight": weight}
        if self.mesh is not None:
            self.refuse([key for key in DRAWN if key != "mesh"], "beside a mesh")
            return PressureMesh(np.array(self.mesh), **options)
        lines = []
        for place, each in numbered("reference_lines", self.reference_lines):
            with at(place):
                below = None if each.head_below is None else _line(each.head_below)
                lines.append(ReferenceLine(each.points, _line(each.head), below))
        if self.reduced_strength:
            with at("reduced_strength"):
                zone = self.reduced_strength
                options["rupture"] = Rupture(zone.factor, _line(zone.bottom))
        phreatic = None if self.phreatic is None else _line(self.phreatic)
        options |= resolved(self.given(["pore_pressure_ratio"]))
        return WaterLines(phreatic, lines, **options)


class LinesAtLevel(LinesTable):
    level: Number


class ConditionsTable(Table):
    """The numbers of a dike type that may differ on another day."""

    mean_level: Number | None = None
    polder_level: Number | None = None
    daily_outer_level: Number | None = None
    daily_inner_level: Number | None = None
    daily_outer_head: Number | None = None
    daily_inner_head: Number | None = None
    intrusion_length: Quantity | None = None
    phreatic_offset: Quantity | None = None
    phreatic_fall: Number | None = None
    berm_offset: Number | None = None
    toe_offset: Number | None = None
    entry_height: Quantity | None = None
    exit_height: Quantity | None = None
    limit_head_to_uplift: Flag | None = None
    rupture: Annotated[RuptureModel, ANY_CASE] | None = None
    rupture_factor: Quantity | None = None

    def conditions(self) -> dict[str, Any]:
        return resolved(self.given(ConditionsTable.model_fields))


class DayTable(ConditionsTable, LinesTable):
    """The water on the day of a survived level."""


class AquiferTable(Table):
    layer: Name | None = None
    outer_leakage_length: Quantity | None = None
    inner_leakage_length: Quantity | None = None

    def aquifer(self) -> Aquifer:
        self.need("layer", why="an aquifer")
        return Aquifer(self.layer or "", **resolved(self.given(LENGTHS)))


class SchemeTable(ConditionsTable, LinesTable):
    """One way that the water may be."""

    dike_type: Annotated[DikeType, ANY_CASE] | None = None
    aquifer: AquiferTable | None = None
    intermediate_aquifer: AquiferTable | None = None
    spreads: Annotated[Literal["default", "measured", "none"], ANY_CASE] = "default"
    daily: LinesTable | None = None
    at_levels: tuple[LinesAtLevel, ...] = ()

    def overridden(self, other: "SchemeTable") -> Self:
        """Another dike type, or drawn lines in place of one, keep only what is common to both."""
        changes = other.given(SchemeTable.model_fields)
        gone: list[str] = []
        if self.dike_type and not other.dike_type and other.given(DRAWN):
            gone = [*_MODELLED]
        elif other.dike_type and self.dike_type and other.dike_type != self.dike_type:
            gone = [key for key in _MODELLED if key not in _EVERY_TYPE]
        elif other.dike_type:
            gone = [*DRAWN, "at_levels"]
        for key in AQUIFERS:
            if key in changes and key not in gone and (base := getattr(self, key)):
                changes[key] = base.under(changes[key].given())
        return self.under(changes, without=gone)

    def water(
        self, points: CharacteristicPoints | None, level: float | None
    ) -> Seepage | WaterLines | PressureMesh:
        if self.dike_type is None:
            self.refuse(_MODELLED, "without a dike_type")
            return self.drawn()
        self.refuse([*DRAWN, "at_levels"], "with a dike_type, which draws the lines")
        self.need("mean_level", "polder_level", why="a dike_type")
        if level is None:
            raise InputError("the key 'level' is missing. Add it: a dike_type needs it.")
        if points is None:
            raise InputError("a dike_type needs the points of the dike. Give 'points'.")
        options = self.conditions() | self.given(["unit_weight"])
        for key, table in self.given(AQUIFERS).items():
            with at(key):
                options[key] = table.aquifer()
        model = Seepage(self.dike_type, points, level=level, **options)
        if self.spreads == "none":
            return model
        return model.with_default_spreads(measured=self.spreads == "measured")

    def warnings(self, water: object) -> Iterator[str]:
        if isinstance(water, Seepage) and not water.has_aquifer_head:
            for key in self.given(("aquifer", "rupture", "limit_head_to_uplift")):
                yield f"{key} has no effect, as all water follows the phreatic line in this dike."
        if not self.dike_type and self.phreatic is None and self.mesh is None:
            yield "there is no dike_type and no phreatic line, so the soil is dry."


class WaterScenario(SchemeTable):
    probability: Probability
    name: str = ""


class SubsoilWater(SchemeTable):
    scenarios: Annotated[tuple[WaterScenario, ...], Field(min_length=1, max_length=100)] = ()


class WaterTable(SubsoilWater):
    level: Number | LevelTable | None = None


DRAWN = tuple(key for key in LinesTable.model_fields if key != "unit_weight")
_MODELLED = (*ConditionsTable.model_fields, "dike_type", *AQUIFERS, "spreads")
_EVERY_TYPE = ("mean_level", "polder_level", "daily_outer_level", "daily_inner_level", "spreads")


def _line(given: float | list[tuple[float, float]]) -> list[tuple[float, float]]:
    """A level is a line of one point, since every line runs on horizontally."""
    return given if isinstance(given, list) else [(0.0, given)]
