"""What each form of survey is read into, and the checks on a point that they share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from talud.errors import InputError
from talud.io.profile_axis import Line, Surveyed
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


def refuse_missing(what: str, point: Surveyed, remedy: str = ", or remove the point.") -> None:
    """In a local grid, one coordinate may happen to be -999."""
    marks = [point.level, point.east] if point.east == point.north else [point.level]
    for mark in filter(is_no_data, marks):
        raise InputError(
            f"{what} has {mark:g}, which marks a missing value. Give the real one{remedy}"
        )


def twice(place: str, name: str) -> Line:
    raise InputError(f"{place}: the profile '{name}' is there twice. Remove or rename one.")
