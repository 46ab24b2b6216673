"""The layers of a project file, by their tops or as polygons, and their states."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from talud.errors import InputError, at
from talud.io.project.soils import MEASURES, Material, StateTable
from talud.io.project.table import Flag, Line, Name, Point, Table, numbered
from talud.io.values.validation import Number
from talud.section import Layer, State, StateLine, StateLineValue, Stratum

# No soil that matters to a dike lies this far under it, so such a level is in centimetres.
DEEPEST_LAYER = 100.0


class PointsTable(Table):
    outer_toe: Number
    outer_crest: Number
    inner_crest: Number
    inner_toe: Number
    berm_start: Number | None = None
    berm_end: Number | None = None
    ditch: tuple[Number, Number, Number, Number] | None = None


class LayerTable(StateTable):
    soil: Name
    name: Name | None = None
    top: Number | Line | None = None
    polygon: Line | None = None
    below_dike: Flag = False
    state_point: Point | None = None
    state_name: Name | None = None
    consolidation: dict[str, Number] = Field(default_factory=dict)

    def own_state(self, number: int) -> State | None:
        """A state on a layer is a variable of its own, unless it shares a `state_name`."""
        if not self.given(MEASURES):
            self.refuse(("state_point", "state_name"), "without a pop, ocr or yield_stress")
        name = self.state_name or self.name or f"{self.soil}, layer {number}"
        return self.state(name, self.state_point)

    def stratum(self, material: Material, own: State | None, levels: Collection[float]) -> Stratum:
        """`levels` are those of the surface."""
        self.need("top", why="a layer under a surface")
        self.refuse(("polygon", "below_dike", "consolidation"), "in a layer that has a top")
        top = self.top or 0.0
        for level in [z for _, z in top] if isinstance(top, list) else [top]:
            check_depth("top", level, levels)
        if own:
            material = replace(material, state=own, state_below=own)
        if not material.differs_below:
            return Stratum(material.soil, top, state=material.state, name=self.name)
        return Stratum(
            material.soil,
            top,
            state=material.state,
            soil_below_dike=material.soil_below,
            state_below_dike=material.state_below,
            name=self.name,
        )

    def layer(self, material: Material, own: State | None, degrees: dict[str, float]) -> Layer:
        self.refuse(["top"], "among layers that are polygons")
        self.need("polygon", why="a layer among polygons")
        soil, state = material.where(self.below_dike)
        name = self.name or (self.soil if soil.name != self.soil else None)
        polygon = self.polygon or []
        return Layer(soil, polygon, state=own or state, consolidation=degrees, name=name)


class NamedState(StateTable):
    name: Name | None = None

    def required(self, side: str) -> State:
        with at(side):
            if (state := self.state(self.name)) is None:
                raise InputError("there is no state. Give a pop, an ocr or a yield_stress.")
        return state


class StateLineValueTable(Table):
    x: Number
    above: NamedState
    below: NamedState


class StateLineTable(Table):
    points: Line
    values: Annotated[tuple[StateLineValueTable, ...], Field(min_length=1)]


def read_state_lines(key: str, tables: Sequence[StateLineTable]) -> list[StateLine]:
    lines = []
    for place, table in numbered(key, tables):
        values = []
        for inner, each in numbered(f"{place}.values", table.values):
            with at(inner):
                above, below = each.above.required("above"), each.below.required("below")
                values.append(StateLineValue(each.x, above, below))
        with at(place):
            lines.append(StateLine(table.points, values))
    return lines


def check_depth(key: str, level: float, surface: Collection[float]) -> None:
    low, high = min(surface), max(surface)
    if not low - DEEPEST_LAYER < level <= high + 10:
        raise InputError(
            f"{key} is {level:g}, but the surface lies between {low:g} and {high:g}. "
            "Give it in metres, not centimetres, above the same datum."
        )
