"""The factor of safety of a plane, with all that an engineer needs to believe it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from talud.arrays import Floats, Ints
from talud.notices import Notice
from talud.results import INTERNAL, Result
from talud.section import Section, SuTable, WaterLines
from talud.section.lines import Point, level_at
from talud.stability.kernels import layout
from talud.stability.kernels.spencer import MOST_TENSION
from talud.stability.packing import mesh_warnings
from talud.stability.planes import Method, SlipPlane, plane_from
from talud.stability.solver import MIN_M_ALPHA, CutPlane, Solver

_NEAR_EDGE = 0.05  # m


@dataclass(frozen=True, eq=False, repr=False)
class Slices(Result):
    """One value per slice from left to right, at the middle of its base. Stresses are in kPa.

    `layer` indexes the section's layers, and is negative in a hollow. `normal_stress` is
    effective. `yield_stress` is NaN where the strength is drained.
    """

    x: Floats
    z: Floats
    width: Floats
    rise: Floats
    top: Floats
    layer: Ints
    total_stress: Floats
    pore_pressure: Floats
    effective_stress: Floats
    yield_stress: Floats
    normal_stress: Floats
    shear_strength: Floats

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"<{len(self)} slices>"

    @property
    def base(self) -> Floats:
        """The corners of the bases, with shape (slices + 1, 2): the plane as it was calculated."""
        x = np.append(self.x - self.width / 2, self.x[-1] + self.width[-1] / 2)
        z = np.append(self.z - self.rise / 2, self.z[-1] + self.rise[-1] / 2)
        return np.column_stack([x, z])


@dataclass(frozen=True, eq=False)
class SearchMap:
    """Planes from all over the search, as rows of their `numbers`, and their factors."""

    planes: Floats
    factors: Floats


@dataclass(frozen=True, eq=False, repr=False)
class SlopeStability(Result):
    """The equilibrium of one plane.

    `undrained_share` is the part of the resistance that comes from undrained strength.
    `interslice_angle` is Spencer's θ, in degrees. Two more factors are given if they are lower:
    the consistent one, without D-Stability's force at the bar, and that outside a drawn search.
    """

    factor_of_safety: float
    method: Method
    plane: SlipPlane
    entry: Point
    exit: Point
    depth: float
    undrained_share: float
    interslice_angle: float | None
    planes_evaluated: int
    warnings: tuple[str, ...]
    slices: Slices = field(metadata=INTERNAL)
    section: Section = field(metadata=INTERNAL)
    water: WaterLines = field(metadata=INTERNAL)
    numbers: dict[str, float] = field(metadata=INTERNAL)
    search_map: SearchMap | None = field(default=None, metadata=INTERNAL)
    consistent_factor_of_safety: float | None = None
    factor_of_safety_elsewhere: float | None = None

    @property
    def direction(self) -> int:
        """1 for sliding towards +x, and -1 for the other way."""
        return 1 if self.exit[0] > self.entry[0] else -1

    def __repr__(self) -> str:
        notes = f", warnings={self.warnings}" if self.warnings else ""
        return (
            f"<SlopeStability F={self.factor_of_safety:.3f}, {self.method.label}, from "
            f"x={self.entry[0]:.1f} to {self.exit[0]:.1f}, {self.depth:.1f} m deep{notes}>"
        )


def describe(
    solver: Solver,
    plane: Floats,
    warnings: tuple[str, ...] = (),
    search_map: SearchMap | None = None,
) -> SlopeStability:
    """The result for a plane, with the solver's present parameters."""
    evaluated, cut = solver.planes_evaluated, solver.cut(plane)
    factor = float(cut.solve(solver.parameters[None])[0][0])
    rows, section, spencer = cut.slices, solver.section, solver.method is Method.SPENCER
    models = solver.packer.tables.materials.models["model"][rows[layout.MATERIAL_INDEX].astype(int)]
    undrained = (models == layout.SHANSEP) | (models == layout.SU_TABLE)
    slices = _slices(rows, undrained)
    resistance = np.maximum(slices.shear_strength, 0) * rows[layout.LENGTH]
    # A cohesion without friction is how an undrained strength is given as one number.
    undrained |= (models != layout.SIGMA_TAU) & (rows[layout.FRICTION] == 0)
    entry, exit_ = slices.base[[0, -1]][:: int(cut.ends.direction)].tolist()
    found = (
        *warnings,
        *section.warnings,
        *mesh_warnings(section),
        *solver.packer.water.warnings,
        *_edge_warnings(section, slices),
        *_su_table_warnings(section, slices, models == layout.SU_TABLE),
        *_short_table_warnings(section, slices, rows, solver.packer.tables.materials),
        *(_spencer_warnings(cut, factor) if spencer and factor > 0 else ()),
    )
    return SlopeStability(
        factor_of_safety=factor,
        method=solver.method,
        plane=plane_from(solver.method, solver.active_first(plane)),
        entry=(entry[0], entry[1]),
        exit=(exit_[0], exit_[1]),
        depth=float(np.max(slices.top - slices.z)),
        undrained_share=float(resistance[undrained].sum() / (resistance.sum() or 1)),
        interslice_angle=math.degrees(math.atan(cut.summary[0]["inclination"]))
        if spencer
        else None,
        planes_evaluated=max(evaluated, 1),
        warnings=found,
        slices=slices,
        section=section,
        water=solver.packer.water,
        numbers=dict(zip(solver.names, solver.parameters.tolist(), strict=True)),
        search_map=search_map,
    )


def _slices(rows: Floats, undrained: np.ndarray) -> Slices:
    return Slices(
        x=rows[layout.X],
        z=rows[layout.Z],
        width=rows[layout.WIDTH],
        rise=rows[layout.RISE],
        top=rows[layout.TOP],
        layer=rows[layout.LAYER].astype(np.int64),
        total_stress=rows[layout.TOTAL],
        pore_pressure=rows[layout.TOTAL] - rows[layout.EFFECTIVE],
        effective_stress=rows[layout.EFFECTIVE],
        yield_stress=np.where(undrained, rows[layout.YIELD], np.nan),
        normal_stress=rows[layout.NORMAL],
        shear_strength=rows[layout.SHEAR],
    )


def _edge_warnings(section: Section, slices: Slices) -> Iterator[str]:
    (x, z), geometry = slices.base.T, section.geometry
    if x[0] - geometry.x[0] < _NEAR_EDGE or geometry.x[-1] - x[-1] < _NEAR_EDGE:
        yield Notice(
            "plane-at-side",
            "The plane reaches the side of the model. A wider model may hold a worse one.",
        )
    if np.min(z - level_at(geometry.bottom, x)) < _NEAR_EDGE:
        yield Notice(
            "plane-at-bottom",
            "The plane reaches the bottom of the model. A deeper model may hold a worse one.",
        )


def _su_table_warnings(section: Section, slices: Slices, tabled: np.ndarray) -> Iterator[str]:
    if not tabled.any():
        return
    stated = any(
        stage.state_lines
        or any(each.state and isinstance(each.soil.strength, SuTable) for each in stage.layers)
        for stage in section.stages
    )
    if stated:
        yield Notice(
            "no-effect", "POP, OCR and yield stress have no effect on a soil with an su table."
        )
    if np.any(slices.yield_stress[tabled] > slices.effective_stress[tabled] + 1):
        yield (
            Notice(
                "su-table-unloaded",
                "A soil with an su table is unloaded in this stage. How much strength it keeps has "
                "not been checked against D-Stability.",
            )
        )


def _short_table_warnings(
    section: Section, slices: Slices, rows: Floats, materials: layout.Materials
) -> Iterator[str]:
    """A table is constant past its ends, which says nothing new only where it ends level."""
    indices = rows[layout.MATERIAL_INDEX].astype(int)
    for index in np.unique(indices):
        model, on = materials.models[index], indices == index
        if model["model"] not in (layout.SIGMA_TAU, layout.SU_TABLE):
            continue
        drained = model["model"] == layout.SIGMA_TAU
        stress = np.maximum((slices.normal_stress if drained else slices.yield_stress)[on], 0)
        table = materials.rows[model["first_row"] : model["end_row"]]
        soil = section.layers[slices.layer[on][0]].soil.name
        for end, side, reached, (row, inner) in (
            ("starts", -1, stress.min(), table[:2]),
            ("ends", 1, stress.max(), table[:-3:-1]),
        ):
            if side * (reached - row[0]) > 0.5 and row[1] not in (0, inner[1]):
                yield Notice(
                    "short-table",
                    f"The {'sigma-tau' if drained else 'su'} table of '{soil}' {end} at "
                    f"{row[0]:g} kPa, but the stress on the plane reaches {reached:.0f} kPa. "
                    "There the strength of that row is taken. Extend the table.",
                )


def _spencer_warnings(cut: CutPlane, factor: float) -> Iterator[str]:
    rows, lean = cut.slices, math.atan(cut.summary[0]["inclination"])
    angle = np.arctan(rows[layout.TANGENT]) - lean
    lowest = np.min(np.cos(angle) + np.sin(angle) * rows[layout.FRICTION] / factor)
    if lowest < MIN_M_ALPHA - 1e-6:
        yield (
            Notice(
                "spencer-too-steep",
                f"The plane is too steep at one end for Spencer's method (m_alpha {lowest:.2f}, "
                f"under {MIN_M_ALPHA}), so its factor of safety is not reliable. Flatten that end.",
            )
        )
    forces = rows[layout.SHEAR] * rows[layout.LENGTH]
    if -forces[forces < 0].sum() > MOST_TENSION * forces.sum() + 1e-9:
        yield Notice(
            "plane-in-tension", "Part of the plane is in tension, where friction counts against it."
        )
