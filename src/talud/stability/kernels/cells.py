"""Packs one stage into strips and cells."""

from typing import NamedTuple

from talud.arrays import Floats, Ints
from talud.stability.kernels.jit import entry, kernel
from talud.stability.kernels.layout import DRY_HEAD, NONE, Record, Records

PHREATIC = 0  # the index of that line
WEIGHT_BELOW, WEIGHT_ABOVE, MATERIAL_BELOW, MATERIAL_ABOVE, LAYER_STATE = range(5)
_NARROWEST = 1e-6
_SAME_LEVEL = 1e-6
_ON_LAYER_BOUNDARY = 0.02
_ABOVE_LINE, _BELOW_LINE = 1, 3  # columns of the state values


class Soils(NamedTuple):
    """What does not change from sample to sample. The first five are those of `Geometry`."""

    x: Floats
    first: Ints
    top: Floats
    slope: Floats
    layer: Ints
    layers: Ints  # (layers, 5): indices of parameters, materials and the state
    fills: Floats  # [fill, layer]: the share of the fill's weight on the water; may be empty
    state_lines: Ints  # (n, 3): the line, and the range of its values
    state_values: Floats  # (n, 5): x; above and below, the state and whether it is given


class Lines(NamedTuple):
    """All lines of the stage. Each vertex starts a strip."""

    points: Floats  # (n, 2)
    first: Ints  # line i has the points first[i] to first[i + 1]
    boundaries: Ints  # the lines that bound cells
    references: Ints  # (n, 3): the line, and its head lines above and below
    rupture: Ints  # the factor and the bottom, or empty
    water_weight: float
    pore_pressure_ratio: float
    here: Floats  # (lines, 4), scratch: level at the left, slope, level in the middle, cursor


@entry
def pack_stage(
    soils: Soils,
    lines: Lines,
    parameters: Floats,
    strips: Records,
    cells: Records,
    contents: Records,
    anchors: Records,
    first_cell: int,
    first_anchor: int,
) -> tuple[int, int, int]:
    """Fill the arrays, and give the number of strips, cells and anchors; NONE if they overflow.

    The indices that are stored count from `first_cell` and `first_anchor`.
    """
    strip_count = cell_count = anchor_count = 0
    for i in range(len(soils.x) - 1):
        left = soils.x[i]
        while left < soils.x[i + 1]:
            most = soils.first[i + 1] - soils.first[i] + len(lines.boundaries)
            room = cell_count + most <= len(cells) and anchor_count + 2 * most <= len(anchors)
            if strip_count == len(strips) or not room:
                return NONE, NONE, NONE
            right = _first_crossing(soils, lines, i, left, _advance(lines, left, soils.x[i + 1]))
            half = (right - left) / 2
            for line in range(len(lines.here)):
                lines.here[line, 2] = lines.here[line, 0] + lines.here[line, 1] * half
            strip = strips[strip_count]
            strip["left"], strip["right"] = left, right
            strip["phreatic"] = lines.here[PHREATIC, 0]
            strip["phreatic_slope"] = lines.here[PHREATIC, 1]
            strip["first_triangle"] = strip["end_triangle"] = 0
            last = _stack(soils, lines, i, left, half, cells, cell_count)
            _weigh(soils, lines, parameters, half, cells, contents, cell_count, last)
            for c in range(cell_count, last):
                middle = (_top(cells[c], half) + _top(cells[c + 1], half)) / 2
                _heads(lines, cells[cell_count], contents[c], half, middle)
                _rupture(lines, contents[c], middle)
                used = _state(
                    soils, lines, cells, cell_count, c, left, half, anchors[anchor_count:]
                )
                cells[c]["upper"] = first_anchor + anchor_count if used else NONE
                cells[c]["lower"] = first_anchor + anchor_count + used - 1 if used else NONE
                anchor_count += used
            strip["first_cell"], strip["last_cell"] = first_cell + cell_count, first_cell + last
            strip_count, cell_count, left = strip_count + 1, last + 1, right
    return strip_count, cell_count, anchor_count


@kernel
def _top(cell: Record, offset: float) -> float:
    level: float = cell["top"] + cell["top_slope"] * offset
    return level


@kernel
def _advance(lines: Lines, left: float, right: float) -> float:
    """Take each line's level and slope at `left`, and give the nearest vertex up to `right`."""
    points = lines.points
    for line in range(len(lines.here)):
        start, end = lines.first[line], lines.first[line + 1]
        ahead = max(int(lines.here[line, 3]), start)
        while ahead < end and points[ahead, 0] <= left + _NARROWEST:
            ahead += 1
        level, slope = points[max(ahead - 1, start), 1], 0.0
        if start < ahead < end:
            slope = (points[ahead, 1] - level) / (points[ahead, 0] - points[ahead - 1, 0])
            level += slope * (left - points[ahead - 1, 0])
        lines.here[line, 0], lines.here[line, 1], lines.here[line, 3] = level, slope, ahead
        if ahead < end and points[ahead, 0] < right - _NARROWEST:
            right = points[ahead, 0]
    return right


@kernel
def _first_crossing(soils: Soils, lines: Lines, i: int, left: float, right: float) -> float:
    """Where a boundary line first crosses a layer boundary or another one, or else `right`."""
    here, width = lines.here, right - left
    for n in range(len(lines.boundaries)):
        level, slope = here[lines.boundaries[n], 0], here[lines.boundaries[n], 1]
        for band in range(soils.first[i], soils.first[i + 1]):
            top = soils.top[band] + soils.slope[band] * (left - soils.x[i])
            width = _until_zero(level - top, slope - soils.slope[band], width)
        for m in range(n):
            other = lines.boundaries[m]
            width = _until_zero(level - here[other, 0], slope - here[other, 1], width)
    return right if width == right - left else left + width


@kernel
def _until_zero(gap: float, slope: float, width: float) -> float:
    end = gap + slope * width
    if gap * end < 0 and min(abs(gap), abs(end)) > _SAME_LEVEL * max(1.0, abs(slope)):
        return -gap / slope
    return width


@kernel
def _stack(
    soils: Soils, lines: Lines, i: int, left: float, half: float, cells: Records, c: int
) -> int:
    """Give the cells from `c` on their tops and layers, and return the one below the model."""
    offset = left - soils.x[i]
    for band in range(soils.first[i], soils.first[i + 1]):
        top, slope = soils.top[band] + soils.slope[band] * offset, soils.slope[band]
        while True:
            cells[c]["top"], cells[c]["top_slope"] = top, slope
            cells[c]["layer"] = soils.layer[band]
            c += 1
            if band + 1 == soils.first[i + 1]:
                break
            highest = soils.top[band + 1] + soils.slope[band + 1] * (offset + half) + _SAME_LEVEL
            ceiling, found = top + slope * half - _SAME_LEVEL, NONE
            for n in range(len(lines.boundaries)):
                line = lines.boundaries[n]
                if highest < lines.here[line, 2] < ceiling:
                    highest, found = lines.here[line, 2], line
            if found == NONE:
                break
            top, slope = lines.here[found, 0], lines.here[found, 1]
    return c - 1


@kernel
def _weigh(
    soils: Soils,
    lines: Lines,
    parameters: Floats,
    half: float,
    cells: Records,
    contents: Records,
    first: int,
    last: int,
) -> None:
    """Materials, total stress, and the excess pore pressure of ru and of fresh fill."""
    phreatic, ratio = lines.here[PHREATIC, 2], max(lines.pore_pressure_ratio, 0.0)
    free = free_slope = soil = soil_slope = 0.0
    if phreatic > _top(cells[first], half):
        free = lines.water_weight * (lines.here[PHREATIC, 0] - cells[first]["top"])
        free_slope = lines.water_weight * (lines.here[PHREATIC, 1] - cells[first]["top_slope"])
    for c in range(first, last):
        cell, content, layer = cells[c], contents[c], cells[c]["layer"]
        wet = phreatic > (_top(cell, half) + _top(cells[c + 1], half)) / 2
        weight, material = lines.water_weight if wet else 0.0, 0
        if layer >= 0:
            weight = max(
                parameters[soils.layers[layer, WEIGHT_BELOW if wet else WEIGHT_ABOVE]], 0.0
            )
            material = soils.layers[layer, MATERIAL_BELOW if wet else MATERIAL_ABOVE]
        content["weight"], cell["material"] = weight, material
        soil, soil_slope = soil + weight * cell["top"], soil_slope + weight * cell["top_slope"]
        content["total"], content["total_slope"] = free + soil, free_slope + soil_slope
        content["excess"], content["excess_slope"] = ratio * soil, ratio * soil_slope
        content["excess_weight"] = ratio * weight
        soil -= weight * cells[c + 1]["top"]
        soil_slope -= weight * cells[c + 1]["top_slope"]
        for f in range(first, c if wet and layer >= 0 and len(soils.fills) else first):
            fill, under = cells[f], cells[f + 1]
            if fill["layer"] >= 0:
                submerged = phreatic > (_top(fill, half) + _top(under, half)) / 2
                buoyant = max(contents[f]["weight"] - submerged * lines.water_weight, 0.0)
                carried = soils.fills[fill["layer"], layer] * buoyant
                content["excess"] += carried * (fill["top"] - under["top"])
                content["excess_slope"] += carried * (fill["top_slope"] - under["top_slope"])


@kernel
def _heads(lines: Lines, surface: Record, content: Record, half: float, middle: float) -> None:
    """The head runs from the reference line above the cell to the one below it."""
    here, wet = lines.here, lines.here[PHREATIC, 2] > middle
    top, top_slope, head = here[PHREATIC, 0], here[PHREATIC, 1], PHREATIC
    if here[PHREATIC, 2] > _top(surface, half):
        top, top_slope = surface["top"], surface["top_slope"]
    above, below = top + top_slope * half + _SAME_LEVEL, NONE
    for r in range(len(lines.references)):
        line = lines.references[r, 0]
        if middle < here[line, 2] <= above:
            above = here[line, 2] + _SAME_LEVEL
            top, top_slope, head = here[line, 0], here[line, 1], lines.references[r, 2]
        elif here[line, 2] <= middle and (
            below == NONE or here[line, 2] > here[lines.references[below, 0], 2] + _SAME_LEVEL
        ):
            below = r
    content["head"], content["head_slope"] = here[head, 0] if wet else DRY_HEAD, here[head, 1]
    content["base"], content["base_slope"] = top, top_slope
    content["rise"] = content["rise_slope"] = content["span_slope"] = 0.0
    content["span"] = 1.0
    if below != NONE and wet:
        line, lower_head = lines.references[below, 0], lines.references[below, 1]
        content["rise"] = here[lower_head, 0] - here[head, 0]
        content["rise_slope"] = here[lower_head, 1] - here[head, 1]
        content["span"], content["span_slope"] = top - here[line, 0], top_slope - here[line, 1]


@kernel
def _rupture(lines: Lines, content: Record, middle: float) -> None:
    content["reduction"], content["reduction_slope"] = 1.0, 0.0
    if len(lines.rupture) and middle > lines.here[lines.rupture[1], 2]:
        content["reduction"] = lines.here[lines.rupture[0], 0]
        content["reduction_slope"] = lines.here[lines.rupture[0], 1]


@kernel
def _state(
    soils: Soils,
    lines: Lines,
    cells: Records,
    first: int,
    c: int,
    left: float,
    half: float,
    anchors: Records,
) -> int:
    """Write the anchors of cell c, upper first, and return how many it has.

    A state line holds for the layer that it bounds. Without one on that side, the layer's own
    state holds at its boundary.
    """
    layer = cells[c]["layer"]
    if layer < 0:
        return 0
    top, bottom = c, c + 1
    while top > first and cells[top - 1]["layer"] == layer:
        top -= 1
    while cells[bottom]["layer"] == layer:
        bottom += 1
    middle = (_top(cells[c], half) + _top(cells[c + 1], half)) / 2
    own, used, from_lines = soils.layers[layer, LAYER_STATE], 0, 0
    for boundary, column in ((top, _BELOW_LINE), (bottom, _ABOVE_LINE)):
        anchor = anchors[used]
        n = _nearest_state_line(soils, lines, left + half, middle, _top(cells[boundary], half))
        given = n != NONE and _line_anchor(soils, lines, n, column, left, half, anchor)
        if given or (n != NONE and own == NONE):
            used, from_lines = used + 1, from_lines + 1
        elif own != NONE:
            anchor["level"], anchor["level_slope"] = (
                cells[boundary]["top"],
                cells[boundary]["top_slope"],
            )
            anchor["left"] = anchor["right"] = own
            used += 1
    return used if from_lines else min(used, 1)


@kernel
def _nearest_state_line(soils: Soils, lines: Lines, x: float, start: float, end: float) -> int:
    """The first on the vertical at x, going from one level to just past another."""
    nearest, distance = NONE, abs(end - start) + _ON_LAYER_BOUNDARY
    for n in range(len(soils.state_lines)):
        line = soils.state_lines[n, 0]
        gap = (lines.here[line, 2] - start) * (1.0 if end > start else -1.0)
        within = lines.points[lines.first[line], 0] < x < lines.points[lines.first[line + 1] - 1, 0]
        if 0 < gap < distance and within:
            nearest, distance = n, gap
    return nearest


@kernel
def _line_anchor(
    soils: Soils, lines: Lines, n: int, column: int, left: float, half: float, anchor: Record
) -> bool:
    """Return whether the line gives more than a POP of zero here."""
    line, first, end = soils.state_lines[n, 0], soils.state_lines[n, 1], soils.state_lines[n, 2]
    values, after = soils.state_values, first
    while after < end and values[after, 0] < left + half:
        after += 1
    before, after = max(after - 1, first), min(after, end - 1)
    anchor["level"], anchor["level_slope"] = lines.here[line, 0], lines.here[line, 1]
    anchor["left"], anchor["right"] = int(values[before, column]), int(values[after, column])
    anchor["share_slope"] = 1 / max(values[after, 0] - values[before, 0], _NARROWEST)
    anchor["share"] = (left - values[before, 0]) * anchor["share_slope"]
    return bool(values[before, column + 1] or values[after, column + 1])
