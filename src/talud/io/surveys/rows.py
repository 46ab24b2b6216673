"""Surveys with a point to a row: a distance and a level, or x, y and z in a grid."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from talud.errors import InputError, at
from talud.io.access import limits
from talud.io.access.text import PathLike
from talud.io.surveys.axis import POINT_NAMES, Line, Surveyed
from talud.io.surveys.surveyed import (
    Survey,
    coordinate,
    point_of,
    refuse_depths,
    refuse_missing,
    roughly,
)
from talud.io.tables.header import FIRST_COLUMN, HEADER_WITHIN, Header, Wanted, find_header, words
from talud.io.tables.headings import Columns, stated_unit
from talud.io.tables.reader import Row, unused_columns
from talud.io.tables.sheets import Sheet, cell_text
from talud.io.values.names import composed, squash
from talud.io.values.numbers import Cell, decimal_marks, is_number
from talud.notices import Notice, placed

IN_A_GRID = 1000.0  # m; no distance or level on a dike is as large

_AXES = {
    "x": "x_rd rd_x x_coordinaat x_coordinate x_coord easting east point_x",
    "y": "y_rd rd_y y_coordinaat y_coordinate y_coord northing north point_y",
    "z": "z_coordinaat z_coordinate z_coord point_z level elevation height h hoogte niveau "
    "maaiveld maaiveldhoogte nap",
    "distance": "afstand dist l offset",
}
# Columns that may name the profile, the likeliest first. From `name` on, they may name the point.
_PROFILE_IDS = ("locationid", "rflnaam", "profile", "profile_id", "profile_name")
_OTHER_IDS = ("name", "section", "dijkpaal", "id")
_LIKE_A_PROFILE_ID = re.compile(r"profi|naam|name|raai|dwp|locat|doorsnede", re.IGNORECASE)
_CODES = ("code", "subcode")
COLUMNS = Columns(
    [*_AXES, *_PROFILE_IDS, *_OTHER_IDS, *_CODES],
    {alias: axis for axis, aliases in _AXES.items() for alias in aliases.split()},
    {"x": "m", "y": "m", "z": "m+NAP", "distance": "m"},
    guesses=False,
)
_OTHER_POINT_NAMES = {
    "outer_toe": "BUT buitenteen buitenteenlijn",
    "outer_crest": "BUK buitenkruin buitenkruinlijn",
    "inner_crest": "BIK binnenkruin binnenkruinlijn",
    "inner_berm_start": "BBL berm_start",
    "inner_berm_edge": "EBL berm_end",
    "inner_toe": "BIT binnenteen binnenteenlijn",
}
_POINTS = {
    squash(spelling): key
    for key, name in POINT_NAMES.items()
    for spelling in (key, name, *_OTHER_POINT_NAMES.get(key, "").split())
}

_Rows = Sequence[tuple[int, list[Cell]]]


def has_header_of_points(sheet: Sheet) -> bool:
    top = list(islice(sheet.rows.values(), HEADER_WITHIN))
    for place, cells in enumerate(top):
        if _axes([each.column for each in map(COLUMNS.named, words(cells[:100])) if each]):
            return any(sum(map(is_number, below)) >= 2 for below in top[place:])
    return False


def point_rows(path: PathLike, sheet: Sheet, *, headed: bool = True) -> Survey:
    """The profiles of a sheet that has such a header."""
    header = find_header([sheet], Wanted(COLUMNS, [], keeps_others=True))
    if not (axes := _axes(header.known)):
        raise InputError("no header found. Start the table with a row that names: x, y, z.")
    top = sheet.rows[header.first_row]
    rows = [(number, cells) for number, cells in header.body().items() if cells != top]
    spare = [name for name in header.names if name and name not in axes]
    if axes[-1] == "y" and (others := _other_levels(header, rows, spare)):
        return point_rows(path, _with_z(header, rows, others), headed=False)
    of_points = next((name for name in spare if _names_points(_texts(header, rows, name))), None)
    of_profiles = _profile_column(header, rows, [name for name in spare if name != of_points])
    places = [header.names.index(axis) for axis in axes]
    numbers = (cells[place] for _, cells in rows for place in places if place < len(cells))
    marks = dict.fromkeys(axes, decimal_marks(numbers) or sheet.decimal_marks)
    reader = _Reader(str(path), header, axes, marks, of_points)
    warnings = header.warnings()
    if unused := [name for name in spare if name not in (of_points, of_profiles, *_CODES)]:
        warnings.append(unused_columns(unused))
    by_name, name = defaultdict(list), ""
    for row, own in zip(rows, _texts(header, rows, of_profiles), strict=True):
        # A name may stand on the first row alone. In a row that is too long it has shifted.
        if len(row[1]) <= len(header.names):
            name = composed(own) or name
        elif of_profiles and len(warnings) < 10:
            text = f"row {row[0]} has more cells than the header, so its profile is not known."
            warnings.append(Notice("row-without-profile", text))
        by_name[name].append(row)
    lines = {name: partial(reader.line, name, own) for name, own in by_name.items()}
    # A table of tests may have coordinates too, among many other columns.
    headed &= len(unused) <= 3 or "subcode" in header.known
    return Survey(lines, tuple(placed(str(path), each) for each in warnings), headed)


def _axes(known: Sequence[str]) -> tuple[str, ...]:
    """Without a z, y is the level, as in a drawing."""
    choices = (("x", "y", "z"), ("distance", "z"), ("x", "z"), ("x", "y"), ("distance", "y"))
    return next((axes for axes in choices if set(axes) <= set(known)), ())


def _other_levels(header: Header, rows: _Rows, spare: list[str]) -> list[str]:
    """Unknown columns of numbers after y, any of which may be the level instead of y."""
    later = header.names[header.names.index("y") :]
    unknown = (name for name in spare if name in later and name not in header.known)
    texts = {name: set(_texts(header, rows, name)) - {"", "nan", "NaN"} for name in unknown}
    return [name for name, each in texts.items() if len(each) > 1 and all(map(is_number, each))]


def _with_z(header: Header, rows: _Rows, others: list[str]) -> Sheet:
    """After two grid coordinates, the one other column is the level, such as `AHN4`."""
    sheet, (name, *more) = header.sheet, others
    north = rows[0][1][header.names.index("y") :]
    if more or not north or abs(roughly(north[0])) < IN_A_GRID:
        listed = " or ".join(f"'{each[:40]}'" for each in others[:5])
        raise InputError(
            f"no column is named z, so the level may be y or {listed}. Name the column of levels z."
        )
    cells = [*sheet.rows[header.first_row]]
    cells[header.names.index(name)] = f"z [{unit}]" if (unit := stated_unit(name)) else "z"
    refuse_depths(name)
    said = Notice("columns-guessed", f"the heading '{name}' is not known, and is taken to be z.")
    return replace(
        sheet, rows=sheet.rows | {header.first_row: cells}, warnings=(*sheet.warnings, said)
    )


def _texts(header: Header, rows: _Rows, column: str | None) -> Iterator[str]:
    place = header.names.index(column) if column else None
    for _, cells in rows:
        yield cell_text(cells[place]) if place is not None and place < len(cells) else ""


def _names_points(texts: Iterator[str]) -> bool:
    return any(squash(text) in _POINTS for text in set(texts) if not text[-1:].isdigit())


def _profile_column(header: Header, rows: _Rows, spare: list[str]) -> str | None:
    """After CODE;SUBCODE;X;Y;Z, the next column is the name whatever its heading is."""
    if sure := [name for name in _PROFILE_IDS if name in spare]:
        return sure[0]
    sixth = header.names[5:6] if "subcode" in header.known else []
    alike = filter(_LIKE_A_PROFILE_ID.search, spare)
    for name in (*sixth, *_OTHER_IDS, *alike, FIRST_COLUMN):
        if name in spare and name not in _CODES:
            texts = list(_texts(header, rows, name))
            if texts[0] and len(set(texts)) <= len(texts) / 2:
                return name
    return None


@dataclass(frozen=True)
class _Reader:
    path: str
    header: Header
    axes: tuple[str, ...]
    marks: dict[str, str]
    of_points: str | None

    def line(self, name: str, rows: _Rows) -> Line:
        place = f"{self.path}: profile {name}" if name else self.path
        points, labels = {}, []
        for number, cells in rows:
            with at(place):
                self.header.refuse_unnamed(number, cells)
            by_column = dict(zip(self.header.names, cells, strict=False))
            row = Row(f"{place}: row {number}", by_column, self.marks, self.header.factors)
            label = row.text(self.of_points) if self.of_points else ""
            # A laser scan has no level on water.
            if label or row.text(self.axes[-1]).casefold() != "nan":
                points[number] = self._point(row)
            if label:
                labels.append((row, label, points[number]))
        if not 2 <= len(set(points.values())) <= limits.PROFILE_POINTS:
            raise InputError(
                f"{place}: it has {len(set(points.values()))} point(s), from row {rows[0][0]} on. "
                f"Give 2 to {limits.PROFILE_POINTS}."
            )
        named, warnings = _named(labels)
        if gaps := [number for number, _ in rows if number not in points]:
            text = (
                f"{len(gaps)} of its points have NaN as their level, and are left out. The ground "
                "runs straight across there, so a ditch may be missing."
            )
            warnings.append(Notice("profile-gaps", text))
        in_grid = len(self.axes) == 3
        return Line(list(points.values()), named, in_grid, list(points), tuple(warnings))

    def _point(self, row: Row) -> Surveyed:
        numbers = [row.number(axis) for axis in self.axes]
        with row.at():
            point = point_of(list(map(coordinate, numbers)))
            refuse_missing("the point", point)
            if len(numbers) == 2:
                refuse_missing("the distance", point._replace(level=point.east))
                if abs(point.east) > 10 * IN_A_GRID:
                    raise InputError(
                        f"{point.east:g} is no distance across a dike. Give it in metres, or for "
                        "grid coordinates name three columns x, y and z."
                    )
        return point


def _named(labels: list[tuple[Row, str, Surveyed]]) -> tuple[dict[str, Surveyed], list[str]]:
    named: dict[str, Surveyed] = {}
    unknown = []
    for row, label, point in labels:
        if (key := _POINTS.get(squash(label))) is None:
            unknown.append(label)
        elif named.setdefault(key, point) != point:
            with row.at():
                raise InputError(f"the point '{label}' is there twice. Name only one so.")
    listed = ", ".join(f"'{label[:40]}'" for label in list(dict.fromkeys(unknown))[:8])
    text = f"names such as {listed} are not those of characteristic points, and are not used."
    return named, [Notice("unknown-point-names", text)] if unknown else []
