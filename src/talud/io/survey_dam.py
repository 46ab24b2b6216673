"""Surface lines and characteristic points, as DAM, qDAMEdit and Riskeer exchange them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice

from talud.errors import InputError, at
from talud.io import limits
from talud.io.header import HEADER_WITHIN, words
from talud.io.names import squash
from talud.io.numbers import Cell, is_number, parse_number
from talud.io.profile_axis import POINT_NAMES, Line, Surveyed
from talud.io.sheets import Sheet, cell_text
from talud.io.survey import Survey, coordinate, refuse_missing, twice
from talud.io.tables import Row, read_table
from talud.io.text import PathLike
from talud.notices import Notice, placed

_ID = "LOCATIONID"
_TRIPLES = {key: [f"{axis}_{name}" for axis in "XYZ"] for key, name in POINT_NAMES.items()}
_POINT_COLUMNS = [column for triple in _TRIPLES.values() for column in triple]
_ABSENT = ". For a point that is absent, empty its three cells or write -1 in each."


def holds_named_points(sheet: Sheet) -> bool:
    return not set(map(squash, _POINT_COLUMNS)).isdisjoint(_words_at_the_top(sheet))


def has_header_of_lines(sheet: Sheet) -> bool:
    """X1;Y1;Z1, or X;Y;Z that is repeated or that stands over much longer rows."""
    rows = list(islice(sheet.rows.values(), HEADER_WITHIN))
    for cells, below in zip(rows, [*rows[1:], []], strict=False):
        names = [squash(cell_text(cell)) for cell in cells[:8]]
        if "x1" in names[1:3] or names.count("x") > 1:
            return True
        if names[1:] == ["x", "y", "z"] and _is_line(below):
            return True
    return False


def holds_lines(sheet: Sheet) -> bool:
    return any(map(_is_line, islice(sheet.rows.values(), HEADER_WITHIN)))


def surface_lines(path: PathLike, sheet: Sheet) -> Survey:
    """A row to a profile: an id, and then x, y and z of each point."""
    lines: list[tuple[str, str, Callable[[], Line]]] = []
    first, header = 1, None
    for number, cells in sheet.rows.items():
        if not lines and sum(map(is_number, cells[1:])) < 2:  # a title or the header
            if "geologischprofiel" in (squash(cell_text(each)) for each in cells[1:2]):
                first = 2
            header = cells
        elif cells != header:  # it comes back where files were joined
            place = f"{path}: row {number}"
            read = partial(_line, place, cells, first, sheet.decimal_marks)
            lines.append((place, cell_text(cells[0]), read))
    if not lines:
        raise InputError("no surface line found. Give a row with an id and then x;y;z;x;y;z.")
    warnings = [placed(str(path), warning) for warning in sheet.warnings]
    return _by_id(lines, warnings, headed=has_header_of_lines(sheet))


def named_points(path: PathLike) -> Survey:
    """A row to a profile, with three columns for each point. Its line runs through them."""
    table = read_table(path, required=[_ID], optional=_POINT_COLUMNS, aliases={"Profielnaam": _ID})
    lines = [(row.place, row.text(_ID), partial(_named_line, row)) for row in table.rows]
    return _by_id(lines, table.warnings, headed=True)


def _words_at_the_top(sheet: Sheet) -> set[str]:
    top = islice(sheet.rows.values(), HEADER_WITHIN)
    return {squash(word) for cells in top for word in words(cells[:10])}


def _is_line(cells: list[Cell]) -> bool:
    return len(cells) >= 7 and all(map(is_number, cells[2:7]))


def _by_id(
    rows: Iterable[tuple[str, str, Callable[[], Line]]], warnings: Sequence[str], *, headed: bool
) -> Survey:
    lines: dict[str, Callable[[], Line]] = {}
    nameless = []
    for place, name, read in rows:
        if name:
            lines[name] = partial(twice, place, name) if name in lines else read
        else:
            nameless.append((place, read))
    if len(nameless) == 1 and not lines:
        return Survey({"": nameless[0][1]}, tuple(warnings), headed)
    text = "the profile has no id, and is not used. Put one in the first column."
    unused = (Notice("row-without-profile", f"{place}: {text}") for place, _ in nameless[:5])
    return Survey(lines, (*warnings, *unused), headed)


def _line(place: str, cells: list[Cell], first: int, marks: str) -> Line:
    count = len(cells) - first
    if count < 6 or count % 3 or count > 3 * limits.PROFILE_POINTS:
        raise InputError(
            f"{place}: there are {count} values after the id. "
            f"Give x, y and z for each of 2 to {limits.PROFILE_POINTS} points."
        )
    numbers: list[float] = []
    try:
        for cell in cells[first:]:
            numbers.append(coordinate(parse_number(cell, marks)))
    except InputError as error:
        raise InputError(f"{place}, column {first + len(numbers) + 1}: {error}") from None
    points = [Surveyed(*numbers[i : i + 3]) for i in range(0, count, 3)]
    with at(place):
        for number, point in enumerate(points, start=1):
            refuse_missing(f"point {number} of profile {cell_text(cells[0])}", point)
    return Line(points)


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
