"""The parts of a packed section that no sample changes: materials, states and loads."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from talud.arrays import Floats, Ints
from talud.errors import InputError
from talud.expected import expect
from talud.section import LineLoad, MohrCoulomb, Section, Shansep, Soil, State, SuTable
from talud.section.lines import Point, level_at
from talud.section.loads import Load
from talud.section.section import earlier_name
from talud.section.values import Parameter
from talud.stability.kernels import layout
from talud.stability.kernels.cells import Soils

# The terms of a state in `layout.STATE`, after its parameter.
_MEASURES = {"pop": (1, 0, 0, 0), "ocr": (0, 1, 0, -1), "yield_stress": (1, 0, 0, -1)}


class StageTables(NamedTuple):
    section: Section
    soils: Soils
    conditions: dict[str, int]  # the parameters of water and loads, by their name in this stage
    stress_parameters: Ints  # all that the stresses depend on
    loads: range


class Tables:
    """Numbers the parameters of a section, and points all else at those numbers."""

    def __init__(self, section: Section) -> None:
        expect("The section", section, Section, "Of a project, give project.scenarios[0].section.")
        self._parameters = section.parameters
        self.names = tuple(section.parameters)
        self.index = {name: i for i, name in enumerate(self.names)}
        self._materials: list[tuple[int, ...]] = [(layout.NO_SOIL, 0, 0, 0, 0, 0)]
        self._soils: dict[int, tuple[int, ...]] = {}
        self._rows: list[Point] = []
        self._states: list[tuple[Any, ...]] = []
        # By stage: the states that take their stress from a point, and those points.
        self.measured: dict[int, dict[int, Point]] = {}
        self._loads: list[tuple[Any, ...]] = []
        self._shares: list[float] = []
        self._magnitudes: list[int] = []
        self.stages = [self._stage(n, stage) for n, stage in enumerate(section.stages)]
        self.materials = layout.Materials(
            np.array(self._materials, layout.MATERIAL),
            np.array(self._rows, dtype=float).reshape(-1, 2),
            float(section.minimum_effective_stress),
            any(each[0] in (layout.SHANSEP, layout.SU_TABLE) for each in self._materials),
        )
        self.states = np.array(self._states, layout.STATE)
        self.unit_loads = np.array(self._loads, layout.LOAD)
        self.magnitudes = np.array(self._magnitudes, dtype=np.int64)
        self.shares = np.array(self._shares, dtype=float)

    def _stage(self, number: int, stage: Section) -> StageTables:
        def state(each: State, parameter: Parameter, at: Point | None) -> int:
            if at and each.measure != "pop":
                _check_in_soil(stage, at, parameter.name)
                self.measured.setdefault(number, {})[len(self._states)] = at
            self._states.append((self.index[parameter.name], *_MEASURES[each.measure]))
            return len(self._states) - 1

        conditions = {each.name: self._condition(number, each) for each in stage.conditions()}
        layers = np.array(
            [
                (
                    *self._soil(layer.soil),
                    state(layer.state, layer.state.parameter(layer.soil.name), layer.state.at)
                    if layer.state
                    else layout.NONE,
                )
                for layer in stage.layers
            ],
            dtype=np.int64,
        )
        first_load = len(self._loads)
        for load in stage.loads:
            self._load(stage, load, conditions[load.parameter().name])
        geometry = stage.geometry
        soils = Soils(
            geometry.x,
            geometry.first,
            geometry.top,
            geometry.slope,
            geometry.layer,
            layers,
            _fills(stage),
            *_state_lines(stage, state),
        )
        stress = np.array([*{*layers[:, :2].flat, *conditions.values()}], dtype=np.int64)
        return StageTables(stage, soils, conditions, stress, range(first_load, len(self._loads)))

    def _condition(self, stage: int, parameter: Parameter) -> int:
        shared = self._parameters[parameter.name] == parameter
        return self.index[parameter.name if shared else earlier_name(stage, parameter.name)]

    def _soil(self, soil: Soil) -> tuple[int, ...]:
        """The unit weights and the materials, below and above the phreatic line."""
        if id(soil) not in self._soils:
            self._soils[id(soil)] = (
                *(self.index[soil.weight_parameter(above).name] for above in (False, True)),
                *(self._material(soil, above) for above in (False, True)),
            )
        return self._soils[id(soil)]

    def _material(self, soil: Soil, above: bool) -> int:
        strength, first_row = soil.strength_where(above), len(self._rows)
        if isinstance(strength, MohrCoulomb):
            model = layout.CLASSIC if strength.dilatancy is None else layout.DILATANT
        elif isinstance(strength, Shansep):
            model = layout.SHANSEP
        else:
            model = layout.SU_TABLE if isinstance(strength, SuTable) else layout.SIGMA_TAU
            self._rows += strength.points
        indices = [self.index[each.name] for each in soil.strength_parameters(above)]
        indices += indices[-1:] * (3 - len(indices))
        self._materials.append((model, *indices, first_row, len(self._rows)))
        return len(self._materials) - 1

    def _load(self, stage: Section, load: Load, magnitude: int) -> None:
        """The load for a magnitude of one."""
        if isinstance(load, LineLoad):
            (x, z), angle = load.at, math.radians(load.angle)
            place, force = (x, x, z, z), (math.cos(angle), math.sin(angle))
            lean = math.tan(angle) if abs(load.angle) < 90 else 0.0
        else:
            levels = level_at(stage.surface, np.array([load.start, load.end]))
            place = (load.start, load.end, levels[0], levels[1])
            force, lean = (load.end - load.start, 0.0), 0.0
        spread = math.tan(math.radians(load.spread))
        self._loads.append((*place, *force, spread, lean, len(self._shares)))
        self._shares += [1 - layer.consolidated(load.consolidation) for layer in stage.layers]
        self._magnitudes.append(magnitude)


def _fills(stage: Section) -> Floats:
    if not any(layer.consolidation for layer in stage.layers):
        return np.empty((0, 0))
    degrees = [
        [each.consolidated(fill.consolidation) for each in stage.layers] for fill in stage.layers
    ]
    shares: Floats = 1 - np.array(degrees, dtype=float)
    np.fill_diagonal(shares, 0)
    return shares


def _state_lines(
    stage: Section, state: Callable[[State, Parameter, Point], int]
) -> tuple[Ints, Floats]:
    """State lines follow the phreatic line among the lines of a stage."""
    lines: list[tuple[int, int, int]] = []
    values: list[list[float]] = []
    for number, line in enumerate(stage.state_lines, start=1):
        lines.append((number, len(values), len(values) + len(line.values)))
        for value, parameters in zip(line.values, line.parameters(), strict=True):
            at = (value.x, float(level_at(line.points, value.x)))
            values.append([value.x])
            for each, parameter in zip((value.above, value.below), parameters, strict=True):
                values[-1] += [state(each, parameter, at), each.measure != "pop" or each.value != 0]
    return np.array(lines, np.int64).reshape(-1, 3), np.array(values, float).reshape(-1, 5)


def _check_in_soil(stage: Section, point: Point, name: str) -> None:
    (x, z), geometry = point, stage.geometry
    inside = level_at(geometry.bottom, x) - 1e-7 <= z <= level_at(geometry.surface, x) + 0.01
    if not (inside and geometry.x[0] <= x <= geometry.x[-1]):
        raise InputError(f"'{name}' is given at ({x:g}, {z:g}), outside the soil. Move that point.")
