"""The yield stress of soil that has moved.

Yield stress is looked up by place, in the earlier stages. So each of those is repeated with its
part of the mass, and the water in it, moved to the new place. A column then has the stresses and
the state that it had. All other ground is weightless and without a state in these stages, so that
the search goes on to the real ones.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from talud.notices import Notice
from talud.section.damage.movement import Movement
from talud.section.landward import as_drawn
from talud.section.lines import MAX_Z, Points
from talud.section.loads import among
from talud.section.section import Layer, Section, names_of
from talud.section.soils import MohrCoulomb, Soil
from talud.section.state import State
from talud.section.values import Parameter, Value
from talud.section.water import (
    DailyLines,
    Numbers,
    PressureMesh,
    ReferenceLine,
    WaterLines,
    WaterModel,
    drawing,
    redrawn,
)

_AT_REST = Soil("ground beside a slide", 0.0, MohrCoulomb(0.0, 0.0))
_NO_HISTORY = State("pop", 0.0, name="slid soil without a state")
_DRY = -MAX_Z / 2  # a level that leaves room to be moved again
_STATE_LOST = Notice(
    "state-lost-in-slide",
    "A state line, or a state point outside the sliding mass, cannot move with the soil. Such soil "
    "counts as normally consolidated once it has slid, which is conservative. Give it a POP.",
)


@dataclass(frozen=True, eq=False)
class _MovedWater(WaterModel):
    """The uncertain daily water of a stage, moved along with the soil for each sample."""

    stage: Section
    movement: Movement

    def parameters(self) -> list[Parameter]:
        return self.stage.water.parameters()

    def bind(self, section: Section) -> Callable[[Numbers], WaterLines]:
        assert not isinstance(self.stage.water, PressureMesh)
        draw = drawing(self.stage.water, self.stage)
        return lambda numbers: _moved_lines(draw(numbers), self.movement)

    def at_level(self, level: Value) -> Self:
        return self


def history(section: Section) -> Sequence[Section]:
    """The stages that set the yield stress. A last one without a state is only the high water."""
    stages = section.stages
    return stages if stages[-1].gives_state or len(stages) == 1 else stages[:-1]


def moved_history(stages: Sequence[Section], movement: Movement) -> tuple[Section, tuple[str, ...]]:
    """The last of the stages that come before a damaged profile, and warnings."""
    last, warnings = stages[-1], set()
    at_rest = _ground_at_rest(stages[-1], movement)
    for stage in stages:
        layers = []
        for layer, shape in zip(stage.layers, stage.shapes, strict=True):
            if not (rings := movement.split(shape)[1]):
                continue
            state = _moved_state(layer, stage, movement)
            if state is _NO_HISTORY and state is not layer.state:
                warnings.add(_STATE_LOST)
            if stage is stages[0]:
                # The search must end here, or it would find the soil that lay in this place.
                state = state or _NO_HISTORY
            layers += [replace(layer, polygon=ring, state=state) for ring in rings]
        if all(layer.soil is _AT_REST for layer in layers):
            continue
        names = names_of(layers)
        layers = [
            replace(layer, consolidation=among(layer.consolidation, names) | {_AT_REST.name: 0.0})
            for layer in layers
        ]
        last = Section([*layers, at_rest], _moved_water(stage, movement), previous=last)
    return last, tuple(warnings)


def _ground_at_rest(stage: Section, movement: Movement) -> Layer:
    top = as_drawn(*movement.floor, movement.direction)
    bottom = float(stage.geometry.bottom[:, 1].min()) - 1
    return Layer(_AT_REST, [*top, (top[-1][0], bottom), (top[0][0], bottom)])


def _moved_state(layer: Layer, stage: Section, movement: Movement) -> State | None:
    state = layer.state
    if stage.state_lines:
        return _NO_HISTORY
    if state is None or state.at is None or state.measure == "pop":
        return state
    point = movement.point(state.at)
    return replace(state, at=point) if point else _NO_HISTORY


def _moved_water(stage: Section, movement: Movement) -> WaterLines | WaterModel:
    water = stage.water
    if isinstance(water, _MovedWater) or (isinstance(water, DailyLines) and water.varies):
        return _MovedWater(stage, movement)
    if isinstance(water, WaterModel):
        water = water.bind(stage)(stage.numbers())
    assert isinstance(water, WaterLines)
    return _moved_lines(water, movement)


def _moved_lines(water: WaterLines, movement: Movement) -> WaterLines:
    if water.phreatic is None:
        return water

    def moved(line: Points | None) -> Points | None:
        return line and movement.line(line)

    line = movement.line(water.phreatic)
    references = [
        ReferenceLine(movement.line(each.points), movement.line(each.head), moved(each.head_below))
        for each in water.reference_lines
    ]
    return redrawn(water, [(line[0][0], _DRY), *line, (line[-1][0], _DRY)], references, None)
