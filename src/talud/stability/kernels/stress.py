"""Vertical stress, pore pressure and yield stress at a point."""

from talud.arrays import Floats
from talud.stability.kernels.jit import entry, inline, kernel
from talud.stability.kernels.layout import (
    NONE,
    OCR,
    ON_BOUNDARY,
    PEAK,
    POP,
    STATE_BASE,
    STATE_COUNT,
    STATE_TERMS,
    Model,
    Record,
    Records,
    Work,
)


@kernel
def find_strip(strips: Records, stage: Record, x: float) -> int:
    """The strip of a stage that holds x, or else the nearest."""
    low: int = stage["first_strip"]
    high = stage["last_strip"]
    while low < high:
        middle = (low + high) // 2
        if strips[middle]["right"] <= x:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def top_of(cell: Record, offset: float) -> float:
    level: float = cell["top"] + cell["top_slope"] * offset
    return level


@inline
def find_cell(cells: Records, strip: Record, near: int, offset: float, z: float) -> int:
    """The cell that holds z, walking from the `near`-th of the strip. Air counts as the first."""
    first: int = strip["first_cell"]
    last: int = strip["last_cell"]
    c = min(first + near, last)
    while c > first and z >= top_of(cells[c], offset) - ON_BOUNDARY:
        c -= 1
    while c < last and z < top_of(cells[c + 1], offset) - ON_BOUNDARY:
        c += 1
    return c


@inline
def stress(
    model: Model, stage: Record, strip: Record, cell: Record, x: float, z: float, width: float
) -> tuple[float, float, float]:
    """The stress of soil and free water, that of the loads, and the pore pressure."""
    offset = x - strip["left"]
    own = cell["total"] + cell["total_slope"] * offset - cell["weight"] * z
    if strip["end_triangle"] > strip["first_triangle"]:
        pore = _mesh_pressure(model.triangles, strip, x, z)
    else:
        depth = cell["base"] + cell["base_slope"] * offset - z
        span = max(cell["span"] + cell["span_slope"] * offset, 1e-9)
        head = cell["head"] + cell["head_slope"] * offset
        head += (cell["rise"] + cell["rise_slope"] * offset) * depth / span
        pore = stage["water_weight"] * (head - z)
    pore = max(pore, 0.0)
    pore += cell["excess"] + cell["excess_slope"] * offset - cell["excess_weight"] * z
    loaded = 0.0
    for n in range(stage["first_load"], stage["end_load"]):
        load = model.loads[n]
        added = _load_stress(load, x, z, width)
        if added > 0:
            loaded += added
            if cell["wet"] and cell["layer"] >= 0:
                pore += added * model.shares[load["first_share"] + cell["layer"]]
    return own, loaded, min(pore, own + loaded)


@inline
def _load_stress(load: Record, x: float, z: float, width: float) -> float:
    """The load is spread evenly over a width that grows with depth."""
    start = load["start"] + (load["lean"] - load["spread"]) * max(load["start_level"] - z, 0.0)
    end = load["end"] + (load["lean"] + load["spread"]) * max(load["end_level"] - z, 0.0)
    if end <= x - width / 2 or start > x + width / 2:
        return 0.0
    if load["start"] == load["end"] and z > load["start_level"]:
        return 0.0
    return float(load["down"] * overlap(start, end, x, width) / width)


@inline
def overlap(start: float, end: float, x: float, width: float) -> float:
    """The share of a stretch that lies in a slice. A point counts in the slice on its left."""
    left, right = x - width / 2, x + width / 2
    if end - start < 1e-9:
        return 1.0 if left < start - 1e-8 <= right else 0.0
    return max(min(end, right) - max(start, left), 0.0) / (end - start)


@kernel
def _mesh_pressure(triangles: Floats, strip: Record, x: float, z: float) -> float:
    """Linear in the triangle that holds the point, or else in the one it is least outside."""
    best, pressure = -1e30, 0.0
    for t in range(strip["first_triangle"], strip["end_triangle"]):
        x0, z0 = triangles[t, 0, 0], triangles[t, 0, 1]
        x1, z1 = triangles[t, 1, 0] - x0, triangles[t, 1, 1] - z0
        x2, z2 = triangles[t, 2, 0] - x0, triangles[t, 2, 1] - z0
        one = ((x - x0) * z2 - (z - z0) * x2) / (x1 * z2 - z1 * x2)
        two = ((z - z0) * x1 - (x - x0) * z1) / (x1 * z2 - z1 * x2)
        inside = min(one, two, 1 - one - two)
        if inside > best:
            best = inside
            pressure = (1 - one - two) * triangles[t, 0, 2]
            pressure += one * triangles[t, 1, 2] + two * triangles[t, 2, 2]
            if inside >= 0:
                break
    return pressure


@inline
def record_state(
    model: Model,
    work: Work,
    i: int,
    cell: Record,
    offset: float,
    x: float,
    z: float,
    width: float,
    effective: float,
) -> None:
    """Write how slice i's yield stress follows from the parameters.

    It goes back through the stages to the last that gave this soil a state, or to its placing.
    """
    peak, earlier = effective, len(model.stages) - 2
    while cell["upper"] == NONE and earlier >= 0:
        stage, s = model.stages[earlier], work.cursors[earlier, 0]
        while s < stage["last_strip"] and model.strips[s]["right"] < x:
            s += 1
        strip = model.strips[s]
        offset = x - strip["left"]
        c = find_cell(model.cells, strip, work.cursors[earlier, 1], offset, z)
        work.cursors[earlier, 0], work.cursors[earlier, 1] = s, c - strip["first_cell"]
        in_air = z > top_of(model.cells[strip["first_cell"]], offset)
        if in_air or c == strip["last_cell"] or offset < 0 or x > strip["right"]:
            break
        cell = model.cells[c]
        own, loaded, pore = stress(model, stage, strip, cell, x, z, width)
        effective = own + loaded - pore
        peak, earlier = max(peak, effective), earlier - 1
    work.slices[PEAK, i] = peak
    base, count = effective, 0
    if cell["upper"] != NONE:
        weight = 1.0
        if cell["lower"] != cell["upper"]:
            high = _anchor_level(model.anchors[cell["upper"]], offset)
            low = _anchor_level(model.anchors[cell["lower"]], offset)
            weight = (z - low) / max(high - low, 1e-9)
        for a in range(cell["upper"], cell["lower"] + 1):
            anchor, share = model.anchors[a], 0.0
            if anchor["right"] != anchor["left"]:
                share = weight * (anchor["share"] + anchor["share_slope"] * offset)
                base += _term(model.states[anchor["right"]], share, effective, work, i, count)
                count += 1
            base += _term(model.states[anchor["left"]], weight - share, effective, work, i, count)
            count, weight = count + 1, 1 - weight
    work.slices[STATE_BASE, i], work.slices[STATE_COUNT, i] = base, count


@inline
def _anchor_level(anchor: Record, offset: float) -> float:
    level: float = anchor["level"] + anchor["level_slope"] * offset
    return level


@inline
def _term(state: Record, share: float, effective: float, work: Work, i: int, n: int) -> float:
    """POP is p, (p - 1) σ' or p - σ'. Write the weight of p, and return the rest."""
    if state["at_point"]:
        effective = state["stress"]
    work.slices[STATE_TERMS + 2 * n, i] = state["parameter"]
    work.slices[STATE_TERMS + 2 * n + 1, i] = share * (
        effective if state["measure"] == OCR else 1.0
    )
    return 0.0 if state["measure"] == POP else -share * effective


@kernel
def stress_at(model: Model, stage: Record, x: float, z: float) -> tuple[float, float]:
    """Total stress and pore pressure; both zero outside the soil."""
    strip = model.strips[find_strip(model.strips, stage, x)]
    offset = x - strip["left"]
    c = find_cell(model.cells, strip, 0, offset, z)
    if (
        c == strip["last_cell"]
        or z > top_of(model.cells[strip["first_cell"]], offset) + ON_BOUNDARY
    ):
        return 0.0, 0.0
    own, loaded, pore = stress(model, stage, strip, model.cells[c], x, z, POINT_WIDTH)
    return own + loaded, pore


POINT_WIDTH = 1e-4


@entry
def probe(model: Model, stages: Records, points: Floats, stresses: Floats) -> None:
    """Total stress and pore pressure, (n, 2), at points (n, 2), each in its own stage."""
    for i in range(len(points)):
        stage = model.stages[stages[i]]
        stresses[i, 0], stresses[i, 1] = stress_at(model, stage, points[i, 0], points[i, 1])
