"""A section as the flat arrays of the kernels, for one set of parameters at a time."""

from collections.abc import Callable
from itertools import accumulate, chain

import numpy as np
import shapely

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.section import PressureMesh, Section, UniformLoad, WaterLines
from talud.section.lines import MAX_Z, Points
from talud.section.mesh import phreatic_line
from talud.section.water import PORE_PRESSURE_RATIO, Numbers, drawing
from talud.stability.kernels import layout
from talud.stability.kernels.cells import Lines, pack_stage
from talud.stability.kernels.stress import POINT_WIDTH, probe
from talud.stability.planes import MAX_POINTS
from talud.stability.tables import Tables

MAX_CELLS = 2_000_000
_CACHE_LINE = 64
_DRY: Points = ((0.0, -2 * MAX_Z),)


class Packer:
    """Holds the model, and packs a stage again only when a parameter of its stresses changes."""

    def __init__(self, section: Section) -> None:
        self.tables = tables = Tables(section)
        self._draw = [_drawing(stage) for stage in section.stages]
        self._packed_for: list[bytes] = []
        self._ends = [(0, 0, 0)] * (len(tables.stages) + 1)  # strips, cells, anchors
        self._triangles = [np.empty((0, 3, 3))] * len(tables.stages)
        self.water = WaterLines()
        strips = sum(len(stage.geometry.x) + 64 for stage in section.stages)
        cells = sum(2 * len(stage.geometry.top) + 1024 for stage in section.stages)
        self.model = layout.Model(
            stages=np.zeros(len(tables.stages), layout.STAGE),
            states=tables.states.copy(),
            loads=tables.unit_loads.copy(),
            shares=tables.shares,
            triangles=self._triangles[0],
            surface=np.ascontiguousarray(section.surface),
            **_memory(strips, cells),
        )

    def update(self, parameters: Floats) -> None:
        keys = [parameters[stage.stress_parameters].tobytes() for stage in self.tables.stages]
        if keys == self._packed_for:
            return
        first = next(n for n, key in enumerate(keys) if key not in self._packed_for[n : n + 1])
        self._packed_for = []  # in case that drawing the water fails
        while not all(self._pack(n, parameters) for n in range(first, len(keys))):
            first = 0
            self._grow()
        self._finish(parameters, first)
        self._packed_for = keys

    def stresses(self, points: Floats, stage: int = -1) -> tuple[Floats, Floats]:
        """The total and the effective stress at points of shape (n, 2)."""
        work = empty_work(len(points), 0, pieces=0)
        work.slices[layout.X], work.slices[layout.Z] = points.T
        work.slices[layout.WIDTH] = POINT_WIDTH
        probe(self.model, stage % len(self.model.stages), work)
        return work.slices[layout.TOTAL], work.slices[layout.EFFECTIVE]

    def _pack(self, number: int, parameters: Floats) -> bool:
        stage, values = self.tables.stages[number], parameters.tolist()
        numbers = dict(zip(self.tables.names, values, strict=True))
        numbers.update({name: values[index] for name, index in stage.conditions.items()})
        self.water = water = self._draw[number](numbers)
        ratio = numbers[PORE_PRESSURE_RATIO] if PORE_PRESSURE_RATIO in stage.conditions else 0.0
        model, (strip, cell, anchor) = self.model, self._ends[number]
        counts = pack_stage(
            stage.soils,
            _lines(stage.section, water, ratio),
            parameters,
            model.strips[strip:],
            model.cells[cell:],
            model.contents[cell:],
            model.anchors[anchor:],
            cell,
            anchor,
        )
        if counts[0] == layout.NONE:
            return False
        end = strip + counts[0]
        self._ends[number + 1] = (end, cell + counts[1], anchor + counts[2])
        model.stages[number] = (
            water.unit_weight,
            counts[2] > 0,
            water.rupture is not None,
            strip,
            end - 1,
            stage.loads.start,
            stage.loads.stop,
        )
        if isinstance(stage.section.water, PressureMesh):
            before = sum(map(len, self._triangles[:number]))
            self._triangles[number] = _deal(stage.section.water, model.strips[strip:end], before)
            self.model = model._replace(triangles=np.concatenate(self._triangles))
        return True

    def _finish(self, parameters: Floats, first_changed: int) -> None:
        """The loads, and then the stresses at which states were measured."""
        tables, model = self.tables, self.model
        if len(model.loads):
            magnitudes = np.maximum(parameters[tables.magnitudes], 0)
            for force in ("down", "push"):
                model.loads[force] = tables.unit_loads[force] * magnitudes
        for stage, points in tables.measured.items():
            if stage >= first_changed:
                chosen, stress = list(points), self.stresses(np.array([*points.values()]), stage)[1]
                given = tables.states[chosen]
                for term in ("weight", "rest"):
                    model.states[term][chosen] = given[term] + given[f"{term}_per_stress"] * stress
                    model.states[f"{term}_per_stress"][chosen] = 0

    def _grow(self) -> None:
        if len(self.model.cells) > MAX_CELLS:
            raise InputError(
                f"The layers and lines cut the section into more than {MAX_CELLS:,} cells. "
                "Use fewer points."
            )
        self.model = self.model._replace(
            **_memory(2 * len(self.model.strips), 2 * len(self.model.cells))
        )


def empty_work(columns: int, materials: int, pieces: int = MAX_POINTS) -> layout.Work:
    return layout.Work(
        np.zeros((layout.SLICE_ROWS, columns)),
        np.zeros((3, columns), dtype=np.uint32),
        np.zeros(1, layout.SUMMARY),
        np.zeros(pieces, layout.PIECE),
        np.zeros(2, layout.ARC),
        np.zeros((materials, 4)),
    )


def mesh_warnings(section: Section) -> tuple[str, ...]:
    if not isinstance(section.water, PressureMesh):
        return ()
    meshed = shapely.area(shapely.polygons(section.water.triangles[:, :, :2])).sum()
    if meshed >= 0.98 * shapely.area(section.shapes).sum():
        return ()
    text = "The mesh does not cover all soil. Outside it, pore pressures are extrapolated."
    return (Notice("mesh-too-small", text),)


def _memory(strips: int, cells: int) -> dict[str, layout.Records]:
    return {
        "strips": np.zeros(strips, layout.STRIP),
        "cells": np.zeros(cells, layout.CELL),
        "contents": _aligned(cells, layout.CONTENT),
        "anchors": np.zeros(2 * cells, layout.ANCHOR),
    }


def _aligned(count: int, dtype: np.dtype[np.void]) -> layout.Records:
    """Records that start on a cache line, so that each takes as few as it can."""
    memory = np.zeros(count * dtype.itemsize + _CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + count * dtype.itemsize].view(dtype)


def _drawing(stage: Section) -> Callable[[Numbers], WaterLines]:
    water = stage.water
    if isinstance(water, PressureMesh):
        line = phreatic_line(water, stage.geometry)
        water = WaterLines([(x, z) for x, z in line], unit_weight=water.unit_weight)
    return drawing(water, stage)


def _lines(stage: Section, water: WaterLines, ratio: float) -> Lines:
    lines = [water.phreatic or _DRY, *(each.points for each in stage.state_lines)]
    boundaries = list(range(len(lines)))

    def add(line: Points) -> int:
        if line not in lines:
            lines.append(line)
        return lines.index(line)

    references = [
        (add(each.points), add(each.head), add(each.head_below or each.head))
        for each in water.reference_lines
    ]
    rupture = [add(water.rupture.factor), add(water.rupture.bottom)] if water.rupture else []
    boundaries += [each[0] for each in references] + rupture[1:]
    # Loads and states add no line, but do start a strip.
    edges = [
        x for each in stage.loads if isinstance(each, UniformLoad) for x in (each.start, each.end)
    ]
    edges += [each.x for line in stage.state_lines if len(line.values) > 1 for each in line.values]
    if edges:
        lines.append([(x, 0.0) for x in sorted(edges)])
    return Lines(
        np.fromiter(chain.from_iterable(chain.from_iterable(lines)), float).reshape(-1, 2),
        np.array([0, *accumulate(map(len, lines))], dtype=np.int64),
        np.array(list(dict.fromkeys(boundaries)), dtype=np.int64),
        np.array(references, dtype=np.int64).reshape(-1, 3),
        np.array(rupture, dtype=np.int64),
        float(water.unit_weight),
        float(ratio),
        np.zeros((len(lines), 4)),
    )


def _deal(mesh: PressureMesh, strips: layout.Records, before: int) -> Floats:
    """List for each strip the triangles that reach into it, and point the strip at them."""
    triangles = mesh.triangles[shapely.area(shapely.polygons(mesh.triangles[:, :, :2])) > 1e-12]
    low, high = triangles[:, :, 0].min(axis=1), triangles[:, :, 0].max(axis=1)
    left = np.minimum(strips["left"], high.max(initial=-np.inf))
    right = np.maximum(strips["right"], low.min(initial=np.inf))
    dealt = [triangles[(high >= a) & (low <= b)] for a, b in zip(left, right, strict=True)]
    ends = before + np.cumsum([len(each) for each in dealt])
    strips["first_triangle"], strips["end_triangle"] = [before, *ends[:-1]], ends
    return np.concatenate(dealt)
