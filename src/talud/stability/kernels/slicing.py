"""Cuts a traced plane into slices, with their stresses and the forces on them."""

import math

from talud.stability.kernels.jit import inline, kernel
from talud.stability.kernels.layout import (
    EFFECTIVE,
    INTERFACE,
    LAYER,
    LEAVES_BOTTOM,
    MATERIAL_INDEX,
    MOMENT,
    ON_BOUNDARY,
    OWNER,
    PUSH,
    REDUCTION,
    RISE,
    SHANSEP,
    SU_TABLE,
    TOO_MANY_SLICES,
    TOP,
    TOTAL,
    VALID,
    WEIGHT,
    WIDTH,
    Materials,
    Model,
    Record,
    Records,
    Rules,
    Work,
    X,
    Z,
)
from talud.stability.kernels.stress import (
    find_cell,
    find_strip,
    overlap,
    record_state,
    stress,
    top_of,
)
from talud.stability.kernels.tracing import level_of, under_line

_NARROWEST = 1e-7
_AHEAD = 1e-5


@kernel
def cut(model: Model, materials: Materials, rules: Rules, work: Work) -> int:
    """Slices break at every strip, piece and cell, and each stretch between is divided evenly."""
    summary, slices, cells = work.summary[0], work.slices, model.cells
    stage = model.stages[len(model.stages) - 1]
    x, z, end = summary["left"], summary["left_level"], summary["right"]
    per_metre = max(1 / rules.max_width, rules.min_slices / (end - x))
    _rewind(model, work, x)
    s = work.cursors[-1, 0]
    i = p = near = twins = 0
    ground = z  # the surface where the slice before ended
    while x < end - _NARROWEST:
        while s < stage["last_strip"] and model.strips[s]["right"] <= x + _NARROWEST:
            s += 1
        while p + 1 < summary["pieces"] and work.pieces[p]["right"] <= x + _NARROWEST:
            p += 1
        strip, piece = model.strips[s], work.pieces[p]
        surface = cells[strip["first_cell"]]
        stop = max(min(end, strip["right"], piece["right"]), x + _NARROWEST)
        stop, stop_level, c = _within_cell(cells, strip, piece, near, x, z, stop)
        if c == strip["last_cell"]:
            return LEAVES_BOTTOM
        near, cell = c - strip["first_cell"], cells[c]
        parts = max(math.ceil((stop - x) * per_metre - 1e-9), 1)
        if 3 * (i + parts) > slices.shape[1]:
            return TOO_MANY_SLICES
        width = (stop - x) / parts
        for part in range(parts):
            right = stop if part + 1 == parts else x + width
            right_level = stop_level if part + 1 == parts else level_of(piece, right)
            middle, base = x + width / 2, (z + right_level) / 2
            offset = middle - strip["left"]
            own, loaded, pore = stress(model, stage, strip, cell, middle, base, width)
            effective = own + loaded - pore
            slices[X, i], slices[Z, i], slices[WIDTH, i] = middle, base, width
            slices[RISE, i], slices[TOP, i] = right_level - z, top_of(surface, offset)
            slices[WEIGHT, i], slices[TOTAL, i] = own * width, own + loaded
            _record_soil(model, materials, work, i, cell, offset, middle, base, width, effective)
            if min(top_of(cell, offset) - base, base - top_of(cells[c + 1], offset)) < INTERFACE:
                slices[OWNER, slices.shape[1] - 1 - twins], twins = i, twins + 1
            at_end = right >= end - _NARROWEST
            next_ground = right_level if at_end else top_of(surface, right - strip["left"])
            water = strip["phreatic"] + strip["phreatic_slope"] * offset
            _free_water(work, i, stage["water_weight"], water, ground, next_ground, base)
            x, z, ground, i = right, right_level, next_ground, i + 1
    summary["count"], summary["twins"] = i, 0
    if twins:
        _add_twins(model, materials, work, twins)
    for n in range(stage["first_load"], stage["end_load"]):
        _apply_load(model.loads[n], work)
    return VALID


@inline
def _record_soil(
    model: Model,
    materials: Materials,
    work: Work,
    i: int,
    cell: Record,
    offset: float,
    x: float,
    z: float,
    width: float,
    effective: float,
) -> None:
    slices = work.slices
    slices[EFFECTIVE, i] = effective
    slices[LAYER, i], slices[MATERIAL_INDEX, i] = cell["layer"], cell["material"]
    slices[REDUCTION, i] = cell["reduction"] + cell["reduction_slope"] * offset
    if SHANSEP <= materials.models[cell["material"]]["model"] <= SU_TABLE:
        record_state(model, work, i, cell, offset, x, z, width, effective)


@inline
def _rewind(model: Model, work: Work, x: float) -> None:
    for number in range(len(model.stages)):
        work.cursors[number, 0] = find_strip(model.strips, model.stages[number], x)
        work.cursors[number, 1] = 0


@kernel
def _add_twins(model: Model, materials: Materials, work: Work, near_boundary: int) -> None:
    """Give a twin to those of the slices listed at the end of the table that touch other soil."""
    summary, slices, cells = work.summary[0], work.slices, model.cells
    _rewind(model, work, slices[X, int(slices[OWNER, -1])])
    s, near = work.cursors[-1, 0], 0
    for n in range(near_boundary):
        i = int(slices[OWNER, slices.shape[1] - 1 - n])
        x, width, effective = slices[X, i], slices[WIDTH, i], slices[EFFECTIVE, i]
        while s < model.stages[-1]["last_strip"] and model.strips[s]["right"] < x:
            s += 1
        strip = model.strips[s]
        offset = x - strip["left"]
        for z in (slices[Z, i] - INTERFACE, slices[Z, i] + INTERFACE):
            near = find_cell(cells, strip, near, offset, z) - strip["first_cell"]
            cell = cells[strip["first_cell"] + near]
            if cell["layer"] >= 0 and cell["layer"] != slices[LAYER, i]:
                twin = summary["count"] + summary["twins"]
                _record_soil(model, materials, work, twin, cell, offset, x, z, width, effective)
                slices[OWNER, twin], summary["twins"] = i, summary["twins"] + 1
                break


@inline
def _within_cell(
    cells: Records, strip: Record, piece: Record, near: int, x: float, z: float, stop: float
) -> tuple[float, float, int]:
    """How far towards `stop` the piece stays in one cell, its level there, and that cell."""
    left, stop_level = strip["left"], level_of(piece, stop)
    c = find_cell(cells, strip, near, (x + stop) / 2 - left, (z + stop_level) / 2)
    if c < strip["last_cell"]:
        # Most stretches lie in one cell. An arc sags under its chord, so it needs room for that.
        sag = 0.0
        if piece["radius"] > 0 and cells[c + 1]["top_slope"] != 0:
            chord = (stop - x) ** 2 + (stop_level - z) ** 2
            sag = chord * (stop - x + abs(stop_level - z)) / (4 * piece["radius"] * (stop - x))
        if _holds(cells, c, x - left, z, sag) and _holds(cells, c, stop - left, stop_level, sag):
            return stop, stop_level, c
    ahead = min(x + _AHEAD, (x + stop) / 2)
    c = find_cell(cells, strip, c - strip["first_cell"], ahead - left, level_of(piece, ahead))
    first = stop
    for boundary in range(max(c, strip["first_cell"] + 1), min(c + 1, strip["last_cell"]) + 1):
        cell = cells[boundary]
        for crossing in under_line(piece, left, cell["top"], cell["top_slope"]):
            if ahead < crossing < first - _AHEAD:
                first = crossing
    # The cell is taken again half way, since an arc that only touches a boundary stays above it.
    middle = (x + first) / 2
    c = find_cell(cells, strip, c - strip["first_cell"], middle - left, level_of(piece, middle))
    return first, level_of(piece, first), c


@inline
def _holds(cells: Records, c: int, offset: float, z: float, room: float) -> bool:
    floor = top_of(cells[c + 1], offset) + room
    return floor - ON_BOUNDARY <= z <= top_of(cells[c], offset) + ON_BOUNDARY


@inline
def _free_water(
    work: Work, i: int, unit_weight: float, water: float, start: float, end: float, base: float
) -> None:
    """The horizontal push of free water on ground that goes from one level to another."""
    push = moment = 0.0
    if water > min(start, end):
        one, other = max(water - start, 0.0), max(water - end, 0.0)
        push = unit_weight * (one**2 - other**2) / 2
        moment = push * (water - base) - unit_weight * (one**3 - other**3) / 3
    work.slices[PUSH, i], work.slices[MOMENT, i] = push, moment


@kernel
def _apply_load(load: Record, work: Work) -> None:
    """A load drives the slices that it stands on, however its stress spreads below."""
    slices = work.slices
    for i in range(work.summary[0]["count"]):
        if slices[X, i] + slices[WIDTH, i] < load["start"]:
            continue
        if slices[X, i] - slices[WIDTH, i] > load["end"]:
            break
        share = overlap(load["start"], load["end"], slices[X, i], slices[WIDTH, i])
        if load["start"] == load["end"]:
            height = load["start_level"] - slices[Z, i]
            if height < -abs(slices[RISE, i]) / 2:
                continue
            slices[PUSH, i] += share * load["push"]
            slices[MOMENT, i] += share * load["push"] * height
            slices[MOMENT, i] += share * load["down"] * (load["start"] - slices[X, i])
        slices[WEIGHT, i] += share * load["down"]
