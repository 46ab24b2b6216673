"""What a mesh of pore pressures says about the phreatic line, and whether it covers the soil."""

import numpy as np

from talud.arrays import Floats
from talud.section.geometry import Geometry
from talud.section.water import PressureMesh

_SPACING = 1.0  # m, at most, between the points of the phreatic line


def phreatic_line(mesh: PressureMesh, geometry: Geometry) -> Floats:
    """The highest level of zero pressure; where the top of the mesh is wet, that of free water."""
    left, right = geometry.x[0], geometry.x[-1]
    grid = np.linspace(left, right, int(min((right - left) / _SPACING, 2000)) + 2)
    xs = np.unique(np.concatenate([grid, geometry.surface[:, 0]]))
    starts = mesh.triangles.reshape(-1, 3)
    ends = np.roll(mesh.triangles, 1, axis=1).reshape(-1, 3)
    slanted = starts[:, 0] != ends[:, 0]
    starts, run = starts[slanted], (ends - starts)[slanted]
    inside = np.clip(xs, starts[:, 0].min() + 1e-9, starts[:, 0].max() - 1e-9)
    levels = [_level(starts, run, x, mesh.unit_weight) for x in inside]
    return np.column_stack([xs, levels])


def _level(starts: Floats, run: Floats, x: float, unit_weight: float) -> float:
    share = (x - starts[:, 0]) / run[:, 0]
    hit = (share >= 0) & (share <= 1)
    crossings = starts[hit] + share[hit, None] * run[hit]
    _, z, pressure = crossings[np.argsort(-crossings[:, 1])].T
    wet = np.flatnonzero(pressure >= 0)
    if not wet.size:
        return float(z[-1]) if z.size else 0.0
    i = wet[0]
    if i == 0:
        return float(z[0] + pressure[0] / unit_weight)
    return float(z[i] + (z[i - 1] - z[i]) * pressure[i] / (pressure[i] - pressure[i - 1]))
