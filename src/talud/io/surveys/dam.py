"""Surface lines and characteristic points, as DAM, qDAMEdit and Riskeer exchange them."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, islice, repeat
from typing import NamedTuple

from talud.errors import InputError, at
from talud.io.access import limits
from talud.io.access.text import PathLike
from talud.io.surveys.axis import POINT_NAMES, Line, Surveyed
from talud.io.surveys.surveyed import Survey, coordinate, point_of, refuse_missing, twice
from talud.io.tables.header import HEADER_WITHIN, Wanted, words
from talud.io.tables.headings import Columns, stated_unit
from talud.io.tables.reader import Row, table_in, unused_columns
from talud.io.tables.sheets import Sheet, cell_text
from talud.io.tables.units import converted, factor_to
from talud.io.values.names import composed, squash
from talud.io.values.numbers import Cell, is_number, parse_number
from talud.notices import Notice, placed

_ID = "LOCATIONID"
_START = 20  # columns, within which the coordinates of a line start
_TRIPLES = {key: [f"{axis}_{name}" for axis in "XYZ"] for key, name in POINT_NAMES.items()}
_POINT_COLUMNS = [column for triple in _TRIPLES.values() for column in triple]
_UNITS = {column: "m+NAP" if column.startswith("Z") else "m" for column in _POINT_COLUMNS}
_COLUMNS = Columns([_ID, *_POINT_COLUMNS], {"profile": _ID}, _UNITS)
_WANTED = Wanted(_COLUMNS, [_ID], optional=_POINT_COLUMNS)
_ABSENT = ". For a point that is absent, empty its three cells or write -1 in each."


class _Layout(NamedTuple):
    """Where the coordinates start in a row, and for each axis the factor to metres."""

    first: int = 1
    factors: tuple[float, ...] = (1, 1, 1)
    skipped: tuple[str, ...] = ()
    id_place: int = 0

    def id_in(self, cells: list[Cell]) -> str:
        return cell_text(cells[self.id_place]) if self.id_place < len(cells) else ""


def holds_named_points(sheet: Sheet) -> bool:
    top = islice(sheet.rows.values(), HEADER_WITHIN)
    found = (_COLUMNS.named(word) for cells in top for word in words(cells[:10]))
    return any(each.column != _ID for each in found if each)


def has_header_of_lines(sheet: Sheet) -> bool:
    """X1;Y1;Z1, or X;Y;Z that is repeated or that stands over much longer rows."""
    rows = list(islice(sheet.rows.values(), HEADER_WITHIN))
    for cells, below in zip(rows, [*rows[1:], []], strict=False):
        names = _start_of(cells)
        if "x1" in names[1:] or names[:8].count("x") > 1:
            return True
        if names[1:] == ["x", "y", "z"] and _is_line(below):
            return True
    return False


def holds_lines(sheet: Sheet) -> bool:
    return any(map(_is_line, islice(sheet.rows.values(), HEADER_WITHIN)))


def surface_lines(path: PathLike, sheet: Sheet) -> Survey:
    """A row to a profile: an id, and then x, y and z of each point."""
    lines: list[tuple[str, str, Callable[[], Line]]] = []
    layout, header, warnings = _Layout(), None, list(sheet.warnings)
    for number, cells in sheet.rows.items():
        if not lines and sum(map(is_number, cells[1:])) < 2:  # a title or the header
            with at(f"row {number}"):
                layout = _layout(cells) or layout
            header = cells
        elif cells != header:  # it comes back where files were joined
            place = f"{path}: row {number}"
            read = partial(_line, place, cells, layout, sheet.decimal_marks)
            lines.append((place, layout.id_in(cells), read))
    if not lines:
        raise InputError("no surface line found. Give a row with an id and then x;y;z;x;y;z.")
    if layout.skipped:
        warnings.append(unused_columns(layout.skipped))
    said = [placed(str(path), warning) for warning in warnings]
    return _by_id(lines, said, headed=has_header_of_lines(sheet))


def named_points(path: PathLike, sheet: Sheet) -> Survey:
    """A row to a profile, with three columns for each point. Its line runs through them."""
    table = table_in(path, [sheet], _WANTED)
    lines = [(row.place, row.text(_ID), partial(_named_line, row)) for row in table.rows]
    return _by_id(lines, table.warnings, headed=True)


def _start_of(cells: list[Cell]) -> list[str]:
    """The first headings, without their units."""
    return [squash(re.split(r"[\[(]", cell_text(cell))[0]) for cell in cells[:_START]]


def _layout(cells: list[Cell]) -> _Layout | None:
    """DAM may have other columns between the id and X1. X1;Z1 are distances and levels."""
    names, texts = _start_of(cells), [cell_text(cell) for cell in cells[:_START]]
    first = next((names.index(name, 1) for name in ("x1", "x") if name in names[1:]), None)
    if first is None:
        return _Layout(2) if names[1:2] == ["geologischprofiel"] else None
    in_pairs = "".join(names[first + 2 : first + 3]) in ("x", "x2")
    units = ("m", "m+NAP") if in_pairs else ("m", "m", "m+NAP")
    factors = [
        factor_to(unit, stated_unit(text) or unit)
        for unit, text in zip(units, chain(texts[first:], repeat("")), strict=False)
    ]
    own = next((place for place in range(first) if _COLUMNS.named(texts[place]) == (_ID, None)), 0)
    between = range(own + 1, first)
    skipped = (texts[place] for place in between if names[place] != "geologischprofiel")
    return _Layout(first, tuple(factors), tuple(skipped), own)


def _is_line(cells: list[Cell]) -> bool:
    return len(cells) >= 7 and all(map(is_number, cells[2:7]))


def _by_id(
    rows: Iterable[tuple[str, str, Callable[[], Line]]], warnings: Sequence[str], *, headed: bool
) -> Survey:
    lines: dict[str, Callable[[], Line]] = {}
    nameless = []
    for place, name, read in rows:
        if name := composed(name):
            lines[name] = partial(twice, place, name) if name in lines else read
        else:
            nameless.append((place, read))
    if len(nameless) == 1 and not lines:
        return Survey({"": nameless[0][1]}, tuple(warnings), headed)
    text = "the profile has no id, and is not used. Put one in the first column."
    unused = (Notice("row-without-profile", f"{place}: {text}") for place, _ in nameless[:5])
    return Survey(lines, (*warnings, *unused), headed)


def _line(place: str, cells: list[Cell], layout: _Layout, marks: str) -> Line:
    first, width = layout.first, len(layout.factors)
    count = len(cells) - first
    if count < 2 * width or count % width or count > width * limits.PROFILE_POINTS:
        raise InputError(
            f"{place}: there are {count} values after the id. Give "
            f"{'x, y and z' if width == 3 else 'x and z'} for each of 2 to "
            f"{limits.PROFILE_POINTS} points."
        )
    numbers: list[float] = []
    try:
        for cell in cells[first:]:
            numbers.append(coordinate(parse_number(cell, marks)))
    except InputError as error:
        raise InputError(f"{place}, column {first + len(numbers) + 1}: {error}") from None
    points: list[Surveyed] = []
    with at(place):
        for start in range(0, count, width):
            given = numbers[start : start + width]
            what = f"point {len(points) + 1} of profile {layout.id_in(cells)}"
            refuse_missing(what, point_of(given))
            points.append(point_of(list(map(converted, given, layout.factors))))
    return Line(points, in_grid=width == 3)


def _named_line(row: Row) -> Line:
    named = {}
    for key, columns in _TRIPLES.items():
        if any(map(row.text, columns)):
            numbers = [row.number(column) for column in columns]
            with row.at(columns[0]):
                point = Surveyed(*map(coordinate, numbers))
                what = f"the point '{POINT_NAMES[key]}' of profile {row.text(_ID)}"
                refuse_missing(what, point, _ABSENT)
            if numbers != [-1, -1, -1]:
                named[key] = point
    return Line([point for key, point in named.items() if not key.startswith("traffic")], named)
