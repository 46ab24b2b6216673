"""A cross-section of a dike in one stage of its life."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from talud.arrays import Floats
from talud.errors import InputError, at, suggest
from talud.results import Shown
from talud.section import polygons
from talud.section.geometry import VOID, Geometry
from talud.section.lines import Point, Points, as_line, as_points
from talud.section.loads import Load, checked_consolidation
from talud.section.soils import MAX_STRESS, Soil
from talud.section.state import State, StateLine
from talud.section.values import Parameter, Value, Values, check_range
from talud.section.water import Water, WaterLines, WaterModel

MAX_LAYERS = 1000
MAX_VERTICES = 50_000
MAX_STAGES = 100
MAX_LOADS = 1000
_MOST_CLASHES = 5


@dataclass(frozen=True)
class Layer:
    """A polygon of one soil. Where it overlaps a larger one, it holds.

    `consolidation` makes it fresh fill: it gives the degree, from 0 to 1, to which other layers
    or soils, by name, have consolidated under its weight.
    """

    soil: Soil
    polygon: Points
    _: KW_ONLY
    state: State | None = None
    consolidation: Mapping[str, float] = field(default_factory=dict)
    name: str | None = None

    def __post_init__(self) -> None:
        with at(f"layer '{self.name or self.soil.name}'"):
            object.__setattr__(self, "polygon", as_points(self.polygon, "Its polygon", 3))
            _check_size("vertices", len(self.polygon), MAX_VERTICES)
            object.__setattr__(self, "consolidation", checked_consolidation(self.consolidation))
            _ = self.shape

    @cached_property
    def shape(self) -> BaseGeometry:
        return polygons.checked_polygon(self.polygon)

    def consolidated(self, degrees: Mapping[str, float]) -> float:
        """This layer's degree of consolidation under a load."""
        return degrees.get(self.name or self.soil.name, degrees.get(self.soil.name, 1.0))


@dataclass(frozen=True, repr=False)
class Section(Shown):
    """Layers, water and loads.

    `previous` is the stage before. Soil keeps its yield stress from there, unless this stage gives
    it a new state. `excavations` are lines above which the soil is removed. No slip plane may
    cross a `forbidden_line`. `minimum_effective_stress` is a floor for drained strength.
    `correlations` are between parameters, by name.
    """

    layers: Sequence[Layer]
    water: Water = field(default_factory=WaterLines)
    _: KW_ONLY
    loads: Sequence[Load] = ()
    state_lines: Sequence[StateLine] = ()
    excavations: Sequence[Points] = ()
    forbidden_lines: Sequence[tuple[Point, Point]] = ()
    minimum_effective_stress: float = 0.0
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    previous: "Section | None" = None
    name: str = ""

    def __post_init__(self) -> None:
        frozen = {
            "layers": tuple(self.layers),
            "loads": tuple(self.loads),
            "state_lines": tuple(self.state_lines),
            "excavations": tuple(as_line(each, "An excavation", 2) for each in self.excavations),
            "forbidden_lines": tuple(
                as_points((start, end), "A forbidden line", 2)
                for start, end in self.forbidden_lines
            ),
            "correlations": dict(self.correlations),
        }
        for name, value in frozen.items():
            object.__setattr__(self, name, value)
        check_range("minimum_effective_stress", self.minimum_effective_stress, 0, MAX_STRESS, "kPa")
        self._check_sizes()
        self._check_consolidation()

    def __repr__(self) -> str:
        return f"Section({self.name!r}, {len(self.layers)} layers, stage {len(self.stages)})"

    @cached_property
    def shapes(self) -> list[BaseGeometry]:
        """What is left of each layer after overlaps and excavations."""
        return polygons.tidy([layer.shape for layer in self.layers], self.excavations)

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry.of(self.shapes)

    @property
    def surface(self) -> Floats:
        """The corners of the ground surface from left to right, with shape (n, 2)."""
        return self.geometry.surface

    @property
    def layer_names(self) -> set[str]:
        """The names of the layers and of their soils."""
        return {name for layer in self.layers for name in (layer.name, layer.soil.name) if name}

    @property
    def stages(self) -> tuple["Section", ...]:
        """All stages, ending with this one."""
        return (*(self.previous.stages if self.previous else ()), self)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """Every number of the soils, states, water and loads, by name.

        Water and loads of an earlier stage that differ from this stage's get its number in front.
        """
        found: dict[str, Parameter] = {}
        for stage in self.stages:
            for parameter in stage._soil_parameters():
                if found.setdefault(parameter.name, parameter) != parameter:
                    raise InputError(
                        f"'{parameter.name}' has two different values. "
                        "Give each soil, and each state that differs, a name of its own."
                    )
        for index in reversed(range(len(self.stages))):
            for parameter in self.stages[index].conditions():
                if found.setdefault(parameter.name, parameter) != parameter:
                    name = earlier_name(index, parameter.name)
                    if index == len(self.stages) - 1 or name in found:
                        raise InputError(f"'{parameter.name}' occurs twice. Name each load.")
                    found[name] = replace(parameter, name=name)
        for name in {name for pair in self.correlations for name in pair} - set(found):
            raise InputError(f"A correlation names '{name}'. {suggest(name, found)}")
        return found

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What is odd about the geometry."""
        names = [layer.name or layer.soil.name for layer in self.layers]
        drawn = [layer.shape for layer in self.layers]
        intact = np.allclose(shapely.area(drawn), shapely.area(self.shapes), rtol=1e-9)
        clashes = () if intact else polygons.clashes(drawn)
        found = [
            f"The layers '{names[holds]}' and '{names[yields]}' overlap. There, the first holds."
            for holds, yields in islice(clashes, _MOST_CLASHES)
        ]
        x, strips = self.geometry.x, self.geometry.strip[self.geometry.layer == VOID]
        if strips.size:
            found.append(
                f"The layers leave a hollow between x = {x[strips[0]]:.2f} and "
                f"{x[strips[-1] + 1]:.2f}. It has no weight and no strength."
            )
        return tuple(found)

    def conditions(self) -> list[Parameter]:
        """The parameters of this stage's water and loads."""
        return [*self.water.parameters(), *(load.parameter() for load in self.loads)]

    def numbers(self, values: Values = Values.DETERMINISTIC) -> dict[str, float]:
        """One number for each parameter."""
        return {name: each.number(values) for name, each in self.parameters.items()}

    def changed(self, **changes: Any) -> Self:
        """A copy with other fields, which shares the geometry when that stays."""
        copy = replace(self, **changes)
        if not changes.keys() & {"layers", "excavations"}:
            copy.__dict__.update(shapes=self.shapes, geometry=self.geometry, warnings=self.warnings)
        return copy

    def next_stage(self, **changes: Any) -> Self:
        """The stage after this one: the same but for the changes, with the yield stress kept."""
        layers = [replace(layer, state=None) if layer.state else layer for layer in self.layers]
        stage = self.changed(**{"previous": self, "state_lines": (), **changes})
        if "layers" not in changes:
            object.__setattr__(stage, "layers", tuple(layers))
        return stage

    def at_water_level(self, level: Value) -> Self:
        """The same stage with another outside water level."""
        if not isinstance(self.water, WaterModel):
            raise InputError(
                "The water of this section is drawn for one level, so it cannot follow another. "
                "Describe the water by a dike type instead."
            )
        return self.changed(water=self.water.at_level(level))

    def with_excavation(self, line: Points) -> Self:
        """The next stage, without the soil above a line."""
        return self.next_stage(excavations=(*self.excavations, line))

    def with_elevation(
        self, line: Points, soil: Soil, *, consolidation: Mapping[str, float] | None = None
    ) -> Self:
        """The next stage, with fill between the surface and a line."""
        line = as_line(line, "An elevation", 2)
        air = polygons.above([(x, z) for x, z in self.surface])
        lowest = float(np.min(self.surface[:, 1])) - 1
        top = max(z for _, z in line)
        fill = air & shapely.box(line[0][0], lowest, line[-1][0], top) - polygons.above(line)
        new = [
            Layer(soil, ring, consolidation=consolidation or {}) for ring in polygons.rings(fill)
        ]
        if not new:
            raise InputError("The elevation lies nowhere above the surface. Raise its line.")
        layers = [replace(layer, state=None) for layer in self.layers]
        if self.excavations:
            # The fill may stand in an excavation, so that is now cut out of the layers for good.
            layers = [
                replace(layer, polygon=ring)
                for layer, shape in zip(layers, self.shapes, strict=True)
                for ring in polygons.rings(shape)
            ]
        return self.next_stage(layers=[*layers, *new], excavations=())

    def _soil_parameters(self) -> Iterator[Parameter]:
        for soil in {id(layer.soil): layer.soil for layer in self.layers}.values():
            for above in (False, True):
                yield soil.weight_parameter(above)
                yield from soil.strength_parameters(above)
        for layer in self.layers:
            if layer.state:
                yield layer.state.parameter(layer.soil.name)
        for line in self.state_lines:
            for pair in line.parameters():
                yield from pair

    def _check_sizes(self) -> None:
        if not self.layers:
            raise InputError("The section has no layers. Give at least one.")
        _check_size("layers", len(self.layers), MAX_LAYERS)
        _check_size("vertices", sum(len(layer.polygon) for layer in self.layers), MAX_VERTICES)
        _check_size("stages", len(self.stages), MAX_STAGES)
        _check_size("loads", len(self.loads), MAX_LOADS)

    def _check_consolidation(self) -> None:
        known = self.layer_names
        degrees = [each.consolidation for each in self.layers]
        degrees += [each.consolidation for each in self.loads]
        for name in {name for each in degrees for name in each} - known:
            raise InputError(f"A degree of consolidation names '{name}'. {suggest(name, known)}")


def _check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"There are {size:,} {name}. Simplify the section to {limit:,}.")


def earlier_name(stage: int, name: str) -> str:
    """The name of a parameter in an earlier stage, counted from 0, where its value differs."""
    return f"stage {stage}: {name}"
