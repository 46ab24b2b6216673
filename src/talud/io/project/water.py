"""The [water] of a project file: a dike type, or drawn lines."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field

from talud.errors import InputError, at
from talud.groundwater import Aquifer, DikeType, Dupuit, RuptureModel, Seepage
from talud.groundwater.seepage import idle_settings
from talud.io.project.level import LevelTable
from talud.io.project.table import Flag, Line, Name, Probability, Table, numbered
from talud.io.project.values import DistributionTable, Quantity, resolved
from talud.io.values.validation import ANY_CASE, Number
from talud.notices import Notice
from talud.section import CharacteristicPoints, PressureMesh, ReferenceLine, Rupture, WaterLines

_Corner = tuple[Number, Number, Number]
AQUIFERS = ("aquifer", "intermediate_aquifer")
LENGTHS = ("outer_leakage_length", "inner_leakage_length")
DAILY = ("daily_outer_level", "daily_inner_level", "daily_outer_head", "daily_inner_head")
_STDS = ("daily_level_std", "daily_head_std")
_Spreads = Annotated[Literal["default", "measured", "none"], ANY_CASE]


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


class DupuitTable(Table):
    recharge: Number
    conductivity: Number
    base: Number | None = None


class ConditionsTable(Table):
    """The numbers of a dike type that may differ on another day."""

    mean_level: Number | None = None
    polder_level: Number | None = None
    daily_outer_level: Quantity | None = None
    daily_inner_level: Quantity | None = None
    daily_outer_head: Quantity | None = None
    daily_inner_head: Quantity | None = None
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
    rupture_start: Number | None = None
    rupture_end: Number | None = None

    def conditions(self) -> dict[str, Any]:
        given = self.given(ConditionsTable.model_fields)
        for key, level in self.given(DAILY).items():
            # A level has no natural zero, so it cannot be lognormal by default.
            if isinstance(level, DistributionTable) and not level.given(["distribution"]):
                if level.given(["cov"]):
                    raise InputError(f"{key}: a cov depends on the datum. Give a std in metres.")
                given[key] = level.under({"distribution": "normal"})
        return resolved(given)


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
    dupuit: DupuitTable | None = None
    daily_level_std: Number | None = None
    daily_head_std: Number | None = None
    spreads: _Spreads = "default"
    daily_spreads: _Spreads = "none"
    like_d_stability: Flag = False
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
            if other.dike_type.startswith("clay"):
                gone.remove("dupuit")  # or the daily level would drop without a word
        elif other.dike_type:
            gone = [*DRAWN, "at_levels"]
        if other.rupture:
            gone += idle_settings(other.rupture)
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
        options = self.conditions() | self.given(("unit_weight", "like_d_stability", *_STDS))
        if self.dupuit:
            options["dupuit"] = Dupuit(**self.dupuit.given())
        for key, table in self.given(AQUIFERS).items():
            with at(key):
                options[key] = table.aquifer()
        model = Seepage(self.dike_type, points, level=level, **options)
        if self.daily_spreads != "none":
            model = model.with_daily_spreads(measured=self.daily_spreads == "measured")
            model = replace(model, **self.given(_STDS))
        if self.spreads == "none":
            return model
        return model.with_default_spreads(measured=self.spreads == "measured")

    def warnings(self, water: object) -> Iterator[str]:
        if isinstance(water, Seepage) and not water.has_aquifer_head:
            for key in self.given(("aquifer", "rupture", "limit_head_to_uplift")):
                text = f"{key} has no effect, as all water follows the phreatic line in this dike."
                yield Notice("no-effect", text)
            if self.daily_spreads != "none" and not water.of_clay:
                yield Notice("no-effect", "daily_spreads has no effect in a sand dike on sand.")
        if not self.dike_type and self.phreatic is None and self.mesh is None:
            yield Notice(
                "dry-soil", "there is no dike_type and no phreatic line, so the soil is dry."
            )


class WaterScenario(SchemeTable):
    probability: Probability
    name: str = ""


class SubsoilWater(SchemeTable):
    scenarios: Annotated[tuple[WaterScenario, ...], Field(min_length=1, max_length=100)] = ()


class WaterTable(SubsoilWater):
    level: Number | LevelTable | None = None


DRAWN = tuple(key for key in LinesTable.model_fields if key != "unit_weight")
_SETTINGS = ("daily_level_std", "spreads", "daily_spreads", "like_d_stability")
_MODELLED = (
    *ConditionsTable.model_fields,
    "dike_type",
    *AQUIFERS,
    "dupuit",
    "daily_head_std",
    *_SETTINGS,
)
_EVERY_TYPE = ("mean_level", "polder_level", "daily_outer_level", "daily_inner_level", *_SETTINGS)


def _line(given: float | list[tuple[float, float]]) -> list[tuple[float, float]]:
    """A level is a line of one point, since every line runs on horizontally."""
    return given if isinstance(given, list) else [(0.0, given)]
