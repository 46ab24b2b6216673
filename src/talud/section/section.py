"""A cross-section of a dike in one stage of its life."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from talud.arrays import Floats
from talud.errors import InputError, at, suggest
from talud.expected import expect, expect_each
from talud.notices import Notice
from talud.results import Shown
from talud.section import polygons
from talud.section.aliases import check_pairs, resolved_pairs
from talud.section.geometry import VOID, Geometry
from talud.section.lines import Point, Points, as_line, as_points
from talud.section.loads import Load, checked_consolidation
from talud.section.material import Material
from talud.section.soils import MAX_STRESS, Soil
from talud.section.state import STATE_REMEDY, State, StateLine
from talud.section.values import Parameter, Value, Values, check_range
from talud.section.water import DailyLines, DailyModel, Water, WaterLines, WaterModel

MAX_LAYERS = 1000
MAX_VERTICES = 50_000
MAX_STAGES = 100
MAX_LOADS = 1000
_MOST_CLASHES = 5


@dataclass(frozen=True)
class Layer:
    """A polygon of one soil. Where it overlaps a larger one, it holds.

    `consolidation` makes it fresh fill: it gives the degree, from 0 to 1, to which other layers
    or soils, by name, have consolidated under its weight. A layer that `has_slid` is no aquifer.
    """

    soil: Soil
    polygon: Points
    _: KW_ONLY
    state: State | None = None
    consolidation: Mapping[str, float] = field(default_factory=dict)
    name: str | None = None
    has_slid: bool = False

    def __post_init__(self) -> None:
        remedy = "Give a Soil(name, unit_weight, strength)."
        if isinstance(self.soil, Material):
            remedy = "Give its parts: Layer(material.soil, polygon, state=material.state)."
        expect("The soil of a layer", self.soil, Soil, remedy)
        with at(f"layer '{self.name or self.soil.name}'"):
            expect("state", self.state, State | None, STATE_REMEDY)
            object.__setattr__(self, "polygon", as_points(self.polygon, "Its polygon", 3))
            check_size("vertices", len(self.polygon), MAX_VERTICES)
            object.__setattr__(self, "consolidation", checked_consolidation(self.consolidation))
            _ = self.shape

    @cached_property
    def shape(self) -> BaseGeometry:
        return polygons.checked_polygon(self.polygon)

    def consolidated(self, degrees: Mapping[str, float]) -> float:
        """This layer's degree of consolidation under a load."""
        names = (self.name or self.soil.name, self.soil.name, self.soil.family)
        return next((degrees[name] for name in names if name in degrees), 1.0)


@dataclass(frozen=True, repr=False)
class Section(Shown):
    """Layers, water and loads.

    `previous` is the stage before. Soil keeps its yield stress from there, unless this stage gives
    it a new state. `excavations` are lines above which the soil is removed. No slip plane may
    cross a `forbidden_line`. `minimum_effective_stress` is a floor for drained strength.
    `correlations` are between parameters, by name.

    With a water model and no stage before it, a section derives its daily stage, in which the
    states hold. A derived stage follows the model: another polder level changes both stages.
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
        expect("water", self.water, Water, "Give a Seepage, or WaterLines(phreatic line).")
        expect("previous", self.previous, Section | None, "Give the Section of the stage before.")
        for key in ("excavations", "forbidden_lines"):
            expect(key, getattr(self, key), Iterable, "Give a list of lines, or leave it out.")
        check_pairs(self.correlations)
        layers = "Give a Layer(soil, polygon), or use layers_from_strata."
        ends = "Give each line as its two ends: ((x, z), (x, z))."
        frozen = {
            "layers": expect_each("layers", self.layers, Layer, layers),
            "loads": expect_each("loads", self.loads, Load, "Give a UniformLoad or a LineLoad."),
            "state_lines": expect_each("state_lines", self.state_lines, StateLine, "Give one."),
            "excavations": tuple(as_line(each, "An excavation", 2) for each in self.excavations),
            "forbidden_lines": tuple(
                as_points(each, "A forbidden line", 2) for each in self.forbidden_lines
            ),
            "correlations": dict(self.correlations),
        }
        for name, value in frozen.items():
            object.__setattr__(self, name, value)
        if any(len(each) > 2 for each in self.forbidden_lines):
            raise InputError(f"A forbidden line has more than two points. {ends}")
        check_range("minimum_effective_stress", self.minimum_effective_stress, 0, MAX_STRESS, "kPa")
        self._check_sizes()
        self._check_consolidation()
        if self.previous and isinstance(self.water, WaterModel) and (daily := self.water.daily):
            object.__setattr__(self, "previous", self.previous._following(daily, self))
        if self.correlations and (aliases := self.aliases):
            pairs, idle = resolved_pairs(self.correlations, aliases)
            if idle:
                raise InputError(idle[0])
            object.__setattr__(self, "correlations", pairs)

    def __repr__(self) -> str:
        return f"Section({self.name!r}, {len(self.layers)} layers, stage {len(self._given)})"

    @cached_property
    def shapes(self) -> list[BaseGeometry]:
        """What is left of each layer after overlaps and excavations."""
        return polygons.tidy([layer.shape for layer in self.layers], self.excavations)

    @cached_property
    def geometry(self) -> Geometry:
        """Touching layers that are alike in all but their outline are one layer here."""
        return Geometry.of(polygons.joined(self.shapes, self._kinds()))

    @property
    def surface(self) -> Floats:
        """The corners of the ground surface from left to right, with shape (n, 2)."""
        return self.geometry.surface

    @property
    def layer_names(self) -> set[str]:
        """The names of the layers and of their soils."""
        return names_of(self.layers)

    @property
    def gives_state(self) -> bool:
        return bool(self.state_lines) or any(layer.state for layer in self.layers)

    @property
    def stages(self) -> tuple["Section", ...]:
        """All stages. Where a daily one is derived, the last is this one without its states."""
        return (self._after_daily or self)._given

    @property
    def aliases(self) -> dict[str, str]:
        """The parameter for each name under a soil that shares it with another soil."""
        layers = [each for stage in self._given for each in stage.layers if each.soil.variant_of]
        found: dict[str, str] = {}
        for soil in {id(layer.soil): layer.soil for layer in layers}.values():
            found |= soil.aliases()
        for layer in layers:
            if layer.state and layer.state.name == layer.soil.family:
                name = layer.state.parameter(layer.soil.name).name
                found[f"{layer.soil.name}.{layer.state.measure}"] = name
        own = {each.state.parameter(each.soil.name).name for each in layers if each.state}
        return {alias: name for alias, name in found.items() if alias not in own}

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """Every number of the soils, states, water and loads, by name.

        Water and loads of an earlier stage that differ from this stage's get its number in front.
        """
        found: dict[str, Parameter] = {}
        stages = self.stages
        for stage in stages:
            for parameter in stage._soil_parameters():
                if found.setdefault(parameter.name, parameter) != parameter:
                    raise InputError(
                        f"'{parameter.name}' has two different values. "
                        "Give each soil, and each state that differs, a name of its own."
                    )
        for index in reversed(range(len(stages))):
            for parameter in stages[index].conditions():
                if found.setdefault(parameter.name, parameter) != parameter:
                    name = earlier_name(index, parameter.name)
                    if index == len(stages) - 1 or name in found:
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
            Notice(
                "layers-overlap",
                f"The layers '{names[holds]}' and '{names[yields]}' overlap. "
                "There, the first holds.",
            )
            for holds, yields in islice(clashes, _MOST_CLASHES)
        ]
        x, strips = self.geometry.x, self.geometry.strip[self.geometry.layer == VOID]
        if strips.size:
            found.append(
                Notice(
                    "hollow",
                    f"The layers leave a hollow between x = {x[strips[0]]:.2f} and "
                    f"{x[strips[-1] + 1]:.2f}. It has no weight and no strength.",
                )
            )
        return tuple(found)

    def conditions(self) -> list[Parameter]:
        """The parameters of this stage's water and loads."""
        return [*self.water.parameters(), *(load.parameter() for load in self.loads)]

    def numbers(self, values: Values = Values.DETERMINISTIC) -> dict[str, float]:
        """One number for each parameter."""
        values = Values.named(values)
        return {name: each.number(values) for name, each in self.parameters.items()}

    def changed(self, **changes: Any) -> Self:
        """A copy with other fields, which shares the geometry when that stays."""
        copy = replace(self, **changes)
        # A state line may tell layers apart that were one.
        if not changes.keys() & {"layers", "excavations"} and not changes.get("state_lines"):
            copy.__dict__.update(shapes=self.shapes, geometry=self.geometry, warnings=self.warnings)
        return copy

    def next_stage(self, **changes: Any) -> Self:
        """The stage after this one: the same but for the changes, with the yield stress kept.

        If it gets other water, this stage is taken as it is, and no daily one is derived for it.
        """
        layers = [replace(layer, state=None) if layer.state else layer for layer in self.layers]
        previous = self if "water" in changes else self.stages[-1]
        stage = self.changed(**{"previous": previous, "state_lines": (), **changes})
        if "layers" not in changes:
            object.__setattr__(stage, "layers", tuple(layers))
        return stage

    def after_daily(self, daily: DailyModel) -> Self:
        """This stage, after one with its soil and state in daily conditions and without loads."""
        first = self.changed(water=daily.water(self), loads=(), correlations={})
        return first.next_stage(water=self.water, loads=self.loads, correlations=self.correlations)

    def with_fixed_history(self) -> "Section":
        """The last stage, with earlier ones that stay as they are when its water changes."""
        *earlier, last = self.stages
        previous = None
        for stage in earlier:
            water = stage.water
            if isinstance(water, DailyLines):
                water = replace(water, follows=False)
            previous = stage.changed(water=water, previous=previous)
        return last.changed(previous=previous) if earlier else last

    def has_ground_of(self, other: "Section") -> bool:
        outlines = [[layer.polygon for layer in each.layers] for each in (self, other)]
        return outlines[0] == outlines[1] and self.excavations == other.excavations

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

    @property
    def _given(self) -> tuple["Section", ...]:
        return (*(self.previous._given if self.previous else ()), self)

    @cached_property
    def _after_daily(self) -> Self | None:
        """This stage after the daily one that it lacks, or None if it lacks none."""
        daily = self.water.daily if isinstance(self.water, WaterModel) else None
        if daily is None:
            return None
        if before := self.previous:
            # Soil that gets a new state has it in daily conditions, like the state that it had.
            restated = {layer.soil.name for layer in self.layers if layer.state}
            if not (isinstance(before.water, DailyLines) and restated & before.layer_names):
                return None
        return self.after_daily(daily)

    def _following(self, daily: DailyModel, later: "Section") -> "Section":
        """This stage and those before it, with their derived water in line with a later stage."""
        if isinstance(self.water, WaterModel):
            return self  # the stages before it follow this model
        previous = self.previous and self.previous._following(daily, later)
        water = self.water
        if isinstance(water, DailyLines) and water.follows and water.model != daily:
            own = daily if self.has_ground_of(later) else daily.in_profile_of(water.model)
            if own != water.model:
                return self.changed(water=own.water(self), previous=previous)
        return self if previous is self.previous else self.changed(previous=previous)

    def _kinds(self) -> list[Hashable]:
        """Equal for layers that nothing tells apart in any stage. None where one stands alone."""
        if self.state_lines:
            return [None] * len(self.layers)
        earlier: list[Hashable] = [()] * len(self.layers)
        if before := self.previous:
            kinds = dict(
                zip([each.polygon for each in before.layers], before._kinds(), strict=True)
            )
            earlier = [kinds.get(layer.polygon) for layer in self.layers]
        return [
            None
            if past is None or layer.consolidation
            else (layer.soil, layer.name or layer.soil.name, layer.state, past)
            for layer, past in zip(self.layers, earlier, strict=True)
        ]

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
        check_size("layers", len(self.layers), MAX_LAYERS)
        check_size("vertices", sum(len(layer.polygon) for layer in self.layers), MAX_VERTICES)
        check_size("stages", len(self._given), MAX_STAGES)
        check_size("loads", len(self.loads), MAX_LOADS)

    def _check_consolidation(self) -> None:
        known = self.layer_names
        degrees = [each.consolidation for each in self.layers]
        degrees += [each.consolidation for each in self.loads]
        for name in {name for each in degrees for name in each} - known:
            raise InputError(f"A degree of consolidation names '{name}'. {suggest(name, known)}")


def names_of(layers: Sequence[Layer]) -> set[str]:
    names = ((layer.name, layer.soil.name, layer.soil.family) for layer in layers)
    return {name for each in names for name in each if name}


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"There are {size:,} {name}. Simplify the section to {limit:,}.")


def earlier_name(stage: int, name: str) -> str:
    """The name of a parameter in an earlier stage, counted from 0, where its value differs."""
    return f"stage {stage}: {name}"
