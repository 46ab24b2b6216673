"""The yield stress of soil that has moved.

Yield stress is looked up by place, in the earlier stages. So each of those is repeated with its
part of the mass, and the water in it, moved to the new place. A column then has the stresses and
the state that it had. All other ground is weightless and without a state in these stages, so that
the search goes on to the real ones.
"""

from collections.abc import Sequence
from dataclasses import replace

from talud.section.landward import as_drawn
from talud.section.lines import MAX_Z, Points
from talud.section.loads import among
from talud.section.section import Layer, Section
from talud.section.sliding import Movement
from talud.section.soils import MohrCoulomb, Soil
from talud.section.state import State
from talud.section.water import ReferenceLine, WaterLines, WaterModel

_AT_REST = Soil("ground beside a slide", 0.0, MohrCoulomb(0.0, 0.0))
_NO_HISTORY = State("pop", 0.0, name="slid soil without a state")
_DRY = -MAX_Z / 2  # a level that leaves room to be moved again
_STATE_LOST = (
    "A state line, or a state point outside the sliding mass, cannot move with the soil. Such soil "
    "counts as normally consolidated once it has slid, which is conservative. Give it a POP."
)


def history(section: Section) -> Sequence[Section]:
    """The stages that set the yield stress. A last one without a state is only the high water."""
    gives_state = section.state_lines or any(layer.state for layer in section.layers)
    return section.stages if gives_state or not section.previous else section.stages[:-1]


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
        names = {name for layer in layers for name in (layer.name, layer.soil.name) if name}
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


def _moved_water(stage: Section, movement: Movement) -> WaterLines:
    water = stage.water
    if isinstance(water, WaterModel):
        water = water.bind(stage)(stage.numbers())
    assert isinstance(water, WaterLines)
    if water.phreatic is None:
        return water

    def moved(line: Points | None) -> Points | None:
        return line and movement.line(line)

    line = movement.line(water.phreatic)
    return replace(
        water,
        phreatic=[(line[0][0], _DRY), *line, (line[-1][0], _DRY)],
        reference_lines=[
            ReferenceLine(
                movement.line(each.points), movement.line(each.head), moved(each.head_below)
            )
            for each in water.reference_lines
        ],
        rupture=None,
    )
