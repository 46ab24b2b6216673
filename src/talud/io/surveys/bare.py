"""Surveys without a header that talud knows. Their numbers show which column is which."""

from dataclasses import replace
from itertools import islice, pairwise

from talud.io.surveys.rows import COLUMNS, IN_A_GRID
from talud.io.surveys.surveyed import refuse_depths, roughly
from talud.io.tables.header import HEADER_WITHIN
from talud.io.tables.headings import stated_unit
from talud.io.tables.sheets import Sheet, cell_text
from talud.io.values.numbers import Cell, is_number
from talud.notices import Notice


def with_header(sheet: Sheet) -> Sheet | None:
    """The sheet under the header that it stands for, or None if its columns are not clear."""
    top = list(islice(sheet.rows.items(), HEADER_WITHIN))
    data = [(number, cells) for number, cells in top if sum(map(is_number, cells)) >= 2]
    if len(data) == 2 and (upright := _upright(sheet, data[0], data[1])):
        return upright
    if len(data) < 2 or not (names := _names([cells for _, cells in data])):
        return None
    # A first row with a typing error is no title: it must be refused, not passed over.
    numeric = [place for place, name in enumerate(names) if name in ("x", "y", "z")]
    start = next(
        number
        for number, cells in top
        if len(cells) > numeric[-1] and any(is_number(cells[place]) for place in numeric)
    )
    above = [cells for number, cells in top if number < start and len(cells) > numeric[-1]]
    header: list[Cell] = [*names]
    warnings = sheet.warnings
    for cells in above[-2:]:
        for place in numeric:
            text = cell_text(cells[place])
            if (known := COLUMNS.named(text)) and (known.column == "z") != (names[place] == "z"):
                return None
            if names[place] == "z":
                refuse_depths(text)
            if unit := stated_unit(text):
                header[place] = f"{names[place]} [{unit}]"
    if above:
        found = ", ".join(f"'{cell_text(above[-1][place])[:40]}'" for place in numeric)
        taken = "x, y and z" if "y" in names else "the distance and the level"
        text = f"the headings {found} are not known, and are taken to be {taken}."
        warnings += (Notice("columns-guessed", text),)
    rows = {number: cells for number, cells in sheet.rows.items() if number >= start}
    return replace(sheet, rows={start - 1: header, **rows}, warnings=warnings)


def _names(data: list[list[Cell]]) -> list[str] | None:
    """Three small numbers may be a point's number, distance and level, so they are not x, y, z."""
    width = max(map(len, data))
    columns = [[cells[place] for cells in data if place < len(cells)] for place in range(width)]
    numeric = [
        place for place, cells in enumerate(columns) if 2 * sum(map(is_number, cells)) > len(data)
    ]
    large = [place for place in numeric if _is_large(columns[place])]
    if len(large) == 2 and large[0] + 1 == large[1] and large[1] + 1 in numeric and width < 7:
        axes = {large[0]: "x", large[1]: "y", large[1] + 1: "z"}
    elif len(numeric) == 2:
        axes = {numeric[0]: "x", numeric[1]: "z"}
    else:
        return None
    others = [place for place in range(width) if place not in axes and any(columns[place])]
    for place in [place for place in others if place not in numeric][:1]:
        axes[place] = "name"
    return [axes.get(place, f"column {place + 1}" * (place in others)) for place in range(width)]


def _is_large(cells: list[Cell]) -> bool:
    return 2 * sum(abs(roughly(cell)) > IN_A_GRID for cell in cells) > len(cells)


def _upright(
    sheet: Sheet, distances: tuple[int, list[Cell]], levels: tuple[int, list[Cell]]
) -> Sheet | None:
    """A row of distances over a row of levels, with a point to a row instead."""
    along, cells = distances[1], levels[1]
    if len(along) < 5 or len(along) != len(cells) or levels[0] != next(reversed(sheet.rows)):
        return None
    rises = {a < b for a, b in pairwise(map(roughly, along))}
    if len(rises) > 1 or not all(map(is_number, along)):
        return None
    points = {number: list(pair) for number, pair in enumerate(zip(along, cells, strict=True), 1)}
    return replace(sheet, rows={0: ["x", "z"], **points})
