"""Surface lines and characteristic points, as DAM, qDAMEdit and Riskeer exchange them."""

from collections.abc import Mapping
from dataclasses import dataclass

from talud.errors import InputError, at
from talud.io import limits
from talud.io.names import fold
from talud.io.numbers import Cell, is_number, parse_number
from talud.io.profile_axis import POINT_NAMES, Profile, Surveyed, project_profile
from talud.io.sheets import Sheet, cell_text, refuse_totals, sheets
from talud.io.tables import Row, read_table
from talud.io.text import PathLike, read_bytes
from talud.notices import Notice, placed
from talud.ranges import is_no_data

_ID = "LOCATIONID"


@dataclass(frozen=True)
class Profiles:
    """The profiles of a file by their id. `warnings` is about the files; a profile has its own."""

    by_name: Mapping[str, Profile]
    warnings: tuple[str, ...] = ()


def read_profiles(
    surface_lines: PathLike, characteristic_points: PathLike | None = None
) -> Profiles:
    """Read surfacelines.csv, with the named points of characteristicpoints.csv if given."""
    lines, warnings = _read_lines(surface_lines)
    named: dict[str, dict[str, Surveyed]] = {}
    if characteristic_points is not None:
        named, about_points = _read_named_points(characteristic_points)
        warnings += about_points
        if spare := [name for name in named if name not in lines]:
            text = (
                f"{characteristic_points}: {len(spare)} of its profiles, such as '{spare[0]}', "
                f"have no surface line in {surface_lines} and are not used."
            )
            warnings.append(Notice("points-without-profile", text))
        if bare := [name for name in lines if not named.get(name)]:
            text = (
                f"{characteristic_points}: it has no points for {len(bare)} of the surface lines, "
                f"such as '{bare[0]}'."
            )
            warnings.append(Notice("profile-without-points", text))
    profiles = {}
    for name, line in lines.items():
        with at(f"{surface_lines}: profile {name}"):
            profiles[name] = project_profile(name, line, named.get(name, {}))
    return Profiles(profiles, tuple(warnings))


def _read_lines(path: PathLike) -> tuple[dict[str, list[Surveyed]], list[str]]:
    content = read_bytes(path)
    lines: dict[str, list[Surveyed]] = {}
    with at(path):
        sheet = next(sheets(content), Sheet({}))
        refuse_totals(sheet)
        first_number = 1
        for number, cells in sheet.rows.items():
            if not lines and sum(map(is_number, cells[1:])) < 2:  # a title or the header
                has_soil_id = "geologischprofiel" in (fold(cell_text(each)) for each in cells[1:2])
                first_number = 2 if has_soil_id else first_number
                continue
            name = _new_name(cell_text(cells[0]), lines, f"row {number}")
            lines[name] = _line(f"row {number}", cells, first_number, sheet.decimal_marks)
        if not lines:
            raise InputError("no surface line found. Give a row with an id and then x;y;z;x;y;z.")
    return lines, [placed(str(path), warning) for warning in sheet.warnings]


def _line(place: str, cells: list[Cell], first: int, marks: str) -> list[Surveyed]:
    count = len(cells) - first
    if count < 6 or count % 3 or count > 3 * limits.PROFILE_POINTS:
        raise InputError(
            f"{place}: there are {count} values after the id. "
            f"Give x, y and z for each of 2 to {limits.PROFILE_POINTS} points."
        )
    numbers: list[float] = []
    try:
        for cell in cells[first:]:
            numbers.append(_coordinate(parse_number(cell, marks)))
    except InputError as error:
        raise InputError(f"{place}, column {first + len(numbers) + 1}: {error}") from None
    line = [Surveyed(*numbers[i : i + 3]) for i in range(0, count, 3)]
    for number, point in enumerate(line, start=1):
        if (mark := _no_data(point)) is not None:
            raise InputError(
                f"{place}: point {number} of profile {cell_text(cells[0])} has {mark:g}, which "
                "marks a missing value. Give the real one, or remove the point."
            )
    return line


def _no_data(point: Surveyed) -> float | None:
    """In a local grid, one coordinate may happen to be -999."""
    if is_no_data(point.level):
        return point.level
    return point.east if is_no_data(point.east) and point.east == point.north else None


def _read_named_points(path: PathLike) -> tuple[dict[str, dict[str, Surveyed]], list[str]]:
    columns = {key: [f"{axis}_{name}" for axis in "XYZ"] for key, name in POINT_NAMES.items()}
    table = read_table(
        path,
        required=[_ID],
        optional=[column for triple in columns.values() for column in triple],
        aliases={"Profielnaam": _ID},
    )
    if len(table.columns) == 1:
        raise InputError(
            f"{path}: no characteristic points found. Name columns like X_Kruin binnentalud."
        )
    named: dict[str, dict[str, Surveyed]] = {}
    for row in table.rows:
        found = {key: _named_point(row, triple) for key, triple in columns.items()}
        name = _new_name(row.text(_ID), named, row.place)
        named[name] = {key: point for key, point in found.items() if point}
    return named, list(table.warnings)


def _named_point(row: Row, columns: list[str]) -> Surveyed | None:
    if not any(row.text(column) for column in columns):
        return None
    numbers = [row.number(column) for column in columns]
    with row.at(columns[0]):
        point = Surveyed(*map(_coordinate, numbers))
        if (mark := _no_data(point)) is not None:
            raise InputError(
                f"the point '{columns[0].removeprefix('X_')}' of profile {row.text(_ID)} has "
                f"{mark:g}, which marks a missing value. Give the real one. For a point that is "
                "absent, empty its three cells or write -1 in each."
            )
    return None if numbers == [-1, -1, -1] else point


def _coordinate(number: float) -> float:
    if abs(number) > 1e8:
        raise InputError(f"{number:g} is too large for a coordinate. Give it in metres.")
    return number


def _new_name(name: str, taken: Mapping[str, object], place: str) -> str:
    if not name:
        raise InputError(f"{place}: the profile has no id. Put one in the first column.")
    if name in taken:
        raise InputError(f"{place}: the profile '{name}' is there twice. Remove or rename one.")
    return name
