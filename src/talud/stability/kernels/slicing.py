"""Divides a traced plane into slices, and adds the other points whose stresses are needed."""

import math

from talud.stability.kernels.jit import index, inline, kernel
from talud.stability.kernels.layout import (
    CELL_INDEX,
    INTERFACE,
    LEAVES_BOTTOM,
    LEVER,
    OFFSET,
    ON_BOUNDARY,
    OWNER,
    RISE,
    STRIP_INDEX,
    TOO_MANY_SLICES,
    TOP,
    VALID,
    WIDTH,
    Model,
    Record,
    Records,
    Rules,
    Work,
    X,
    Z,
)
from talud.stability.kernels.stress import POINT_WIDTH, find_cell, find_strip, top_of
from talud.stability.kernels.tracing import level_of, under_line

_NARROWEST = 1e-7
_AHEAD = 1e-5
_LOOKS = 6
# Radians of an arc in one slice. With more, F has teeth of 1% that a search seeks out.
_MOST_TURN = 0.15
_CHORD_TO_ARC = math.sqrt(2)  # the most that a part of a chord grows, seen from the centre
_GAUSS = 0.5 / math.sqrt(3)


@inline
def divide(model: Model, rules: Rules, work: Work) -> int:
    """Slices break at every strip, piece and cell, and each stretch between is divided evenly."""
    summary, slices, places, cells = work.summary[0], work.slices, work.places, model.cells
    stage = model.stages[len(model.stages) - 1]
    x, z, end = summary["left"], summary["left_level"], summary["right"]
    per_metre = max(1 / rules.max_width, rules.min_slices / (end - x))
    s, last_strip = find_strip(model.strips, stage, x), stage["last_strip"]
    i = near = 0
    flood, room = 0.0, math.inf
    for p in range(summary["pieces"]):
        piece = work.pieces[p]
        piece_end = min(piece["right"], end)
        while x < piece_end - _NARROWEST:
            s += (s < last_strip) & (model.strips[index(s)]["right"] <= x + _NARROWEST)
            strip = model.strips[index(s)]
            stop = max(min(piece_end, strip["right"]), x + _NARROWEST)
            level, c = level_of(piece, stop), strip["first_cell"] + near
            if c >= strip["last_cell"] or not _stays(cells, c, strip, piece, x, z, stop, level):
                stop, c = _within_cell(cells, strip, piece, near, x, z, stop, level)
                level, near = level_of(piece, stop), c - strip["first_cell"]
                if c == strip["last_cell"]:
                    return LEAVES_BOTTOM
            parts = math.ceil((stop - x) * per_metre - 1e-9)
            # Near its upright end, even a narrow slice cuts a corner off a small arc.
            steep = _MOST_TURN * (piece["z"] - max(z, level)) * parts < stop - x
            bent = steep and piece["radius"] > 0 and not rules.like_d_stability
            first, first_level = x, z
            if bent:
                chord = math.sqrt((stop - x) ** 2 + (level - z) ** 2)
                along = max(1 / rules.max_width, 1 / (_MOST_TURN * piece["radius"]))
                parts = max(parts, math.ceil(_CHORD_TO_ARC * chord * along))
            whole = parts
            if 3 * (i + parts + 1) > slices.shape[1]:
                return TOO_MANY_SLICES
            left, surface = strip["left"], cells[index(strip["first_cell"])]
            above, below = cells[index(c)], cells[index(c) + 1]
            while True:
                right, right_level = stop, level
                if parts > 1:
                    right = x + (stop - x) / parts
                    if bent:
                        share = (whole - parts + 1) / whole
                        right = _behind_chord(piece, first, first_level, stop, level, share)
                    right_level = level_of(piece, right)
                i, offset, base = index(i), (x + right) / 2 - left, (z + right_level) / 2
                # A hair outside its cell, a base would get the state of the soil next to it.
                base = max(base, top_of(below, offset))
                base = min(base, top_of(above, offset) - 2 * ON_BOUNDARY)
                slices[X, i], slices[Z, i], slices[OFFSET, i] = left + offset, base, offset
                slices[WIDTH, i], slices[RISE, i] = right - x, right_level - z
                top = slices[TOP, i] = top_of(surface, offset)
                places[STRIP_INDEX, i], places[CELL_INDEX, i] = s, c
                flood = max(flood, strip["phreatic"] + strip["phreatic_slope"] * offset - top)
                room = min(room, top_of(above, offset) - base, base - top_of(below, offset))
                x, z, i, parts = right, right_level, i + 1, parts - 1
                if parts < 1:
                    break
    summary["count"], summary["flooded"], summary["twins"] = i, flood > 0, 0
    if room < INTERFACE:
        _add_twins(model, work)
    return VALID


@inline
def _behind_chord(
    arc: Record, x: float, z: float, stop: float, level: float, share: float
) -> float:
    """The x on an arc that lies, seen from its centre, behind a share of the chord."""
    across, down = x + share * (stop - x) - arc["x"], z + share * (level - z) - arc["z"]
    return float(arc["x"] + arc["radius"] * across / math.sqrt(across**2 + down**2))


@inline
def _stays(
    cells: Records,
    c: int,
    strip: Record,
    piece: Record,
    x: float,
    z: float,
    stop: float,
    level: float,
) -> bool:
    """Whether a stretch surely lies in cell c, as most do. An arc needs room to sag."""
    start, end, run = x - strip["left"], stop - strip["left"], stop - x
    above, below = cells[index(c)], cells[index(c) + 1]
    headroom = min(top_of(above, start) - z, top_of(above, end) - level)
    room = min(z - top_of(below, start), level - top_of(below, end)) + ON_BOUNDARY
    sag = (run**2 + (level - z) ** 2) * (run + abs(level - z)) * (below["top_slope"] != 0)
    sags = piece["radius"] > 0 and sag > 4 * piece["radius"] * run * room
    return bool((headroom > -ON_BOUNDARY) & (room >= 0) & (not sags))


@kernel
def _within_cell(
    cells: Records,
    strip: Record,
    piece: Record,
    near: int,
    x: float,
    z: float,
    stop: float,
    level: float,
) -> tuple[float, int]:
    """How far towards `stop` the piece stays in one cell, and that cell."""
    left, ahead = strip["left"], min(x + _AHEAD, (x + stop) / 2)
    # The tangent is as good as the arc this near, and needs no square root.
    slope = (x - piece["x"]) / max(piece["z"] - z, 1e-3) if piece["radius"] > 0 else piece["slope"]
    c = find_cell(cells, strip, near, ahead - left, z + slope * (ahead - x))
    if c < strip["last_cell"] and _stays(cells, c, strip, piece, x, z, stop, level):
        return stop, c
    for _ in range(_LOOKS):
        for boundary in range(max(c, strip["first_cell"] + 1), min(c + 1, strip["last_cell"]) + 1):
            cell = cells[boundary]
            for crossing in under_line(piece, left, cell["top"], cell["top_slope"]):
                if ahead < crossing < stop - _AHEAD:
                    stop = crossing
        # Where the piece starts on a corner or touches a boundary, it is in another cell half way.
        middle, first_guess = (x + stop) / 2, c
        c = find_cell(cells, strip, c - strip["first_cell"], middle - left, level_of(piece, middle))
        if c == first_guess:
            break
    return stop, c


@kernel
def _add_twins(model: Model, work: Work) -> None:
    """A column in the other soil for each base that touches one."""
    slices, places, cells, count = work.slices, work.places, model.cells, work.summary[0]["count"]
    n: int = count
    for i in range(count):
        c, strip = places[CELL_INDEX, i], model.strips[places[STRIP_INDEX, i]]
        offset, z = slices[OFFSET, i], slices[Z, i]
        if min(top_of(cells[c], offset) - z, z - top_of(cells[c + 1], offset)) >= INTERFACE:
            continue
        for level in (z - INTERFACE, z + INTERFACE):
            other = find_cell(cells, strip, c - strip["first_cell"], offset, level)
            if cells[other]["layer"] >= 0 and cells[other]["layer"] != cells[c]["layer"]:
                _add_point(work, n, slices[X, i], offset, level, int(places[STRIP_INDEX, i]), other)
                slices[WIDTH, n], slices[OWNER, n], n = slices[WIDTH, i], i, n + 1
                break
    work.summary[0]["twins"] = n - count


@kernel
def add_vertical(model: Model, work: Work, n: int, x: float, bar: float) -> int:
    """From column n on, Gauss points on the vertical above a bar, with their weight as LEVER.

    Returns the number of columns so far.
    """
    s = find_strip(model.strips, model.stages[len(model.stages) - 1], x)
    strip = model.strips[s]
    offset = x - strip["left"]
    for c in range(strip["first_cell"], strip["last_cell"]):
        top, bottom = top_of(model.cells[c], offset), max(top_of(model.cells[c + 1], offset), bar)
        if top <= bar:
            break
        for point in (0.5 - _GAUSS, 0.5 + _GAUSS):
            _add_point(work, n, x, offset, bottom + point * (top - bottom), s, c)
            work.slices[LEVER, n], n = (top - bottom) / 2, n + 1
    return n


@inline
def _add_point(
    work: Work, n: int, x: float, offset: float, z: float, strip: int, cell: int
) -> None:
    work.slices[OFFSET, n] = offset
    work.slices[X, n], work.slices[Z, n], work.slices[WIDTH, n] = x, z, POINT_WIDTH
    work.places[STRIP_INDEX, n], work.places[CELL_INDEX, n] = strip, cell
