"""Vertical stress and pore pressure, at the points that are the columns of the table of slices.

Each step is a loop of its own over all points: short loops without a choice in them run several
times faster than one that does everything.
"""

from talud.arrays import Floats
from talud.stability.kernels.jit import entry, index, inline, kernel
from talud.stability.kernels.layout import (
    CELL_INDEX,
    DRY_HEAD,
    EFFECTIVE,
    OFFSET,
    ON_BOUNDARY,
    STRIP_INDEX,
    TOTAL,
    UNDECIDED,
    WIDTH,
    Model,
    Places,
    Record,
    Records,
    Work,
    X,
    Z,
)

POINT_WIDTH = 1e-4


@kernel
def find_strip(strips: Records, stage: Record, x: float) -> int:
    """The strip of a stage that holds x, or else the nearest."""
    low: int = stage["first_strip"]
    high = stage["last_strip"]
    while low < high:
        middle = (low + high) // 2
        if strips[index(middle)]["right"] <= x:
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
    while c > first and z >= top_of(cells[index(c)], offset) - ON_BOUNDARY:
        c -= 1
    while c < last and z < top_of(cells[index(c) + 1], offset) - ON_BOUNDARY:
        c += 1
    return c


@inline
def locate(model: Model, stage: Record, slices: Floats, places: Places, count: int) -> None:
    """Find the strip and the cell of each point. Quickest for points from left to right.

    A point outside the soil is no longer UNDECIDED.
    """
    strips, cells, xs, zs = model.strips, model.cells, slices[X], slices[Z]
    last = stage["last_strip"]
    s, near = find_strip(strips, stage, xs[0]), 0
    for i in range(count):
        x, z = xs[i], zs[i]
        # The usual step is taken without a choice, which the processor could not foresee.
        s += (s < last) & (strips[index(s)]["right"] < x)
        strip = strips[index(s)]
        if not strip["left"] <= x <= strip["right"]:
            s = find_strip(strips, stage, x)
            strip = strips[index(s)]
            places[UNDECIDED, i] &= strip["left"] <= x <= strip["right"]
        offset, c = (
            x - strip["left"],
            index(min(strip["first_cell"] + near, strip["last_cell"] - 1)),
        )
        if not top_of(cells[c + 1], offset) <= z + ON_BOUNDARY < top_of(cells[c], offset):
            c = index(find_cell(cells, strip, near, offset, z))
            near = c - strip["first_cell"]
            places[UNDECIDED, i] &= (
                c < strip["last_cell"] and z <= top_of(cells[c], offset) + ON_BOUNDARY
            )
        places[STRIP_INDEX, i], places[CELL_INDEX, i], slices[OFFSET, i] = s, c, offset


@inline
def own_stresses(
    model: Model,
    stage: Record,
    slices: Floats,
    places: Places,
    count: int,
    total: Floats,
    pore: Floats,
) -> None:
    """Without loads: the stress of soil and free water, and the pore pressure."""
    x, z, water_weight = slices[X], slices[Z], stage["water_weight"]
    meshed = model.strips[stage["first_strip"]]["end_triangle"] > 0
    for i in range(count):
        cell, level, offset = model.contents[places[CELL_INDEX, i]], z[i], slices[OFFSET, i]
        depth = cell["base"] + cell["base_slope"] * offset - level
        span = max(cell["span"] + cell["span_slope"] * offset, 1e-9)
        head = cell["head"] + cell["head_slope"] * offset
        head += (cell["rise"] + cell["rise_slope"] * offset) * depth / span
        excess = cell["excess"] + cell["excess_slope"] * offset - cell["excess_weight"] * level
        total[i] = cell["total"] + cell["total_slope"] * offset - cell["weight"] * level
        pore[i] = excess if meshed else excess + water_weight * max(head - level, 0.0)
    for i in range(count if meshed else 0):
        strip = model.strips[places[STRIP_INDEX, i]]
        pore[i] += max(_mesh_pressure(model.triangles, strip, x[i], z[i]), 0.0)


@inline
def add_loads(
    model: Model,
    stage: Record,
    slices: Floats,
    places: Places,
    count: int,
    total: Floats,
    pore: Floats,
    at_middle: bool,
) -> None:
    """Add the loads, and turn the pore pressure into the effective stress, which may be negative.

    A load is spread evenly over a width that grows with depth.
    """
    x, z, width = slices[X], slices[Z], slices[WIDTH]
    for n in range(stage["first_load"], stage["end_load"]):
        load = model.loads[n]
        start, end, upright = load["start"], load["end"], not spreads(load)
        for i in range(count):
            if upright and abs(2 * x[i] - start - end) > end - start + width[i] + 1e-6:
                continue
            added = load_stress(load, x[i], z[i], width[i], at_middle)
            c = places[CELL_INDEX, i]
            total[i] += added
            if model.contents[c]["head"] > DRY_HEAD and model.cells[c]["layer"] >= 0:
                pore[i] += added * model.shares[load["first_share"] + model.cells[c]["layer"]]
    for i in range(count):
        pore[i] = total[i] - pore[i]


@inline
def spreads(load: Record) -> bool:
    return bool(load["spread"] != 0 or load["lean"] != 0)


@inline
def load_stress(load: Record, x: float, z: float, width: float, at_middle: bool) -> float:
    """On a base. With `at_middle`, the spread takes it whole or not at all, as in D-Stability."""
    if load["start"] == load["end"] and z > load["start_level"]:
        return 0.0
    start = load["start"] + (load["lean"] - load["spread"]) * max(load["start_level"] - z, 0.0)
    end = load["end"] + (load["lean"] + load["spread"]) * max(load["end_level"] - z, 0.0)
    # A line load whose spread is still narrower than a slice would get lost or blown up.
    if at_middle and load["spread"] > 0 and (load["start"] < load["end"] or end - start > width):
        return float(load["down"] / (end - start)) if start <= x <= end else 0.0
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


@entry
def probe(model: Model, stage_number: int, work: Work) -> None:
    """Fill in TOTAL and EFFECTIVE for all columns, which are points; 0 outside the soil."""
    slices, places, stage = work.slices, work.places, model.stages[stage_number]
    count = slices.shape[1]
    for i in range(count):
        places[UNDECIDED, i] = 1
    locate(model, stage, slices, places, count)
    own_stresses(model, stage, slices, places, count, slices[TOTAL], slices[EFFECTIVE])
    add_loads(model, stage, slices, places, count, slices[TOTAL], slices[EFFECTIVE], False)
    for i in range(count):
        slices[EFFECTIVE, i] = max(slices[EFFECTIVE, i], 0.0)
        if not places[UNDECIDED, i]:
            slices[TOTAL, i] = slices[EFFECTIVE, i] = 0.0
