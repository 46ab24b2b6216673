"""What each form of survey is read into, and the checks on a point that they share."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from talud.errors import InputError
from talud.io.surveys.axis import Line, Surveyed
from talud.io.values.numbers import Cell, parse_number
from talud.ranges import is_no_data


@dataclass(frozen=True)
class Survey:
    """Each line is read when it is called, so a fault in one does not stop the others.

    A line without a name has an empty one. `headed` says that a header proves it a survey.
    """

    lines: Mapping[str, Callable[[], Line]]
    warnings: tuple[str, ...] = ()
    headed: bool = True


def coordinate(number: float) -> float:
    if abs(number) > 1e8:
        raise InputError(f"{number:g} is too large for a coordinate. Give it in metres.")
    return number


def point_of(numbers: Sequence[float]) -> Surveyed:
    """Of x, y and z, or of a distance and a level."""
    east, *north, level = numbers
    return Surveyed(east, north[0] if north else 0.0, level)


def refuse_missing(what: str, point: Surveyed, remedy: str = ", or remove the point.") -> None:
    """In a local grid, one coordinate may happen to be -999."""
    marks = [point.level, point.east] if point.east == point.north else [point.level]
    for mark in filter(is_no_data, marks):
        raise InputError(
            f"{what} has {mark:g}, which marks a missing value. Give the real one{remedy}"
        )


def refuse_depths(heading: str) -> None:
    if re.search("depth|diepte", heading, re.IGNORECASE):
        raise InputError(
            f"the column '{heading[:40]}' holds depths, but a profile has levels, which rise "
            "upward. Give those in m+NAP, under the heading z."
        )


def roughly(cell: Cell) -> float:
    """Whatever its decimal mark is; 0 for what is no number."""
    try:
        return parse_number(cell, "," if "," in str(cell) else ".")
    except InputError:
        return 0.0


def twice(place: str, name: str) -> Line:
    raise InputError(f"{place}: the profile '{name}' is there twice. Remove or rename one.")
