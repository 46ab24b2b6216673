"""Surveyed profiles, in whichever form their file has them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from talud.errors import InputError, at, suggest
from talud.io.access.text import PathLike, as_path, read_bytes
from talud.io.surveys.axis import Line, Profile, on_distances, profile_of
from talud.io.surveys.bare import with_header
from talud.io.surveys.dam import (
    has_header_of_lines,
    holds_lines,
    holds_named_points,
    named_points,
    surface_lines,
)
from talud.io.surveys.rows import has_header_of_points, point_rows
from talud.io.surveys.surveyed import Survey, twice
from talud.io.tables.header import found_instead
from talud.io.tables.reader import refuse_other_formats
from talud.io.tables.sheets import START_ROWS, Sheet, refuse_totals, sheets, spaced
from talud.notices import Notice, code_of

_LISTED = 20  # names in a message
_NARROWEST = 5.0  # m; a shorter line is no profile of a dike


@dataclass(frozen=True)
class Profiles:
    """The profiles of a file by their id. `warnings` is about the files; a profile has its own.

    A profile is read when it is taken from `by_name`, and only then is its fault raised.
    """

    by_name: Mapping[str, Profile]
    warnings: tuple[str, ...] = ()

    def chosen(self, name: str | None = None) -> Profile:
        """The profile of this name, or the only one."""
        names = list(self.by_name)
        if name is None and len(names) > 1:
            listed = ", ".join(names[:_LISTED]) + (", ..." if len(names) > _LISTED else ".")
            raise InputError(f"there are {len(names)} profiles. Name one of: {listed}")
        if name is not None and name not in self.by_name:
            raise InputError(f"there is no profile '{name}'. {suggest(name, names)[:300]}")
        return self.by_name[names[0] if name is None else name]


class _Form(NamedTuple):
    read: Callable[[PathLike, Sheet], Survey]
    sheet: Sheet


class _OnDemand(Mapping[str, Profile]):
    def __init__(self, readers: Mapping[str, Callable[[], Profile]]) -> None:
        self._readers = readers
        self._read: dict[str, Profile] = {}

    def __getitem__(self, name: str) -> Profile:
        if name not in self._read:
            self._read[name] = self._readers[name]()
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._readers

    def __iter__(self) -> Iterator[str]:
        return iter(self._readers)

    def __len__(self) -> int:
        return len(self._readers)


def read_profiles(path: PathLike, characteristic_points: PathLike | None = None) -> Profiles:
    """Read a survey in CSV or xlsx, with the named points of a second file if that is given.

    A profile without a name gets that of the file.
    """
    survey, only_points = _read(path)
    lines = {name or as_path(path).stem: read for name, read in survey.lines.items()}
    warnings = list(survey.warnings)
    if only_points:
        text = f"{path}: it has only characteristic points, so the ground runs straight between."
        warnings.append(Notice("points-as-surface", text))
    named: Mapping[str, Callable[[], Line]] = {}
    if characteristic_points is not None:
        points, _ = _read(characteristic_points, as_points=True)
        named = points.lines
        if len(lines) == len(named) == 1 and "" in (*survey.lines, *named):
            named = dict(zip(lines, named.values(), strict=True))
        warnings += (*points.warnings, *_unmatched(path, lines, characteristic_points, named))
    readers = {
        name: partial(_profile, path, name, read, named.get(name)) for name, read in lines.items()
    }
    return Profiles(_OnDemand(readers), tuple(warnings))


def looks_like_survey(content: bytes) -> bool:
    """By its first rows: it has the header of a survey, or its numbers have the shape of a dike."""
    try:
        read, sheet = _recognised(content, only_start=True)[0]
        if read is named_points or (survey := read("", sheet)).headed:
            return True
        points = profile_of("", next(iter(survey.lines.values()))()).points
    except (InputError, StopIteration):
        return False
    if len(sheet.rows) > START_ROWS / 2:  # the crest may come later
        return True
    width, levels = points[-1][0] - points[0][0], [z for _, z in points]
    has_crest = max(levels) > max(levels[0], levels[-1])
    return has_crest and width >= max(_NARROWEST, 2 * (max(levels) - min(levels)))


def _read(path: PathLike, *, as_points: bool = False) -> tuple[Survey, bool]:
    """With whether it is a file of characteristic points. A workbook may hold both kinds."""
    content = read_bytes(path)
    with at(path):
        found = _recognised(content)
        fitting = [each for each in found if (each.read is named_points) == as_points]
        first, *others = fitting or found
        if as_points and first.read is surface_lines:
            raise InputError(
                "no characteristic points found. Name columns like X_Kruin binnentalud."
            )
    survey = _survey(path, first)
    if not survey.lines:
        raise InputError(f"{path}: no profile has an id. Put one in the first column.")
    if list(survey.lines) == [""] and (alike := [it for it in others if it.read is first.read]):
        survey = _by_sheet(path, [first, *alike])
    return survey, first.read is named_points


def _survey(path: PathLike, form: _Form) -> Survey:
    with at(path):
        refuse_totals(form.sheet)
    with nullcontext() if form.read is named_points else at(path):
        return form.read(path, form.sheet)


def _by_sheet(path: PathLike, forms: Sequence[_Form]) -> Survey:
    """A profile without a name on each worksheet gets the title of that."""
    lines: dict[str, Callable[[], Line]] = {}
    warnings: list[str] = []
    for read, sheet in forms:
        place = f"{path}, sheet '{sheet.title}'"
        kept = tuple(each for each in sheet.warnings if code_of(each) != "unread-sheets")
        survey = _survey(place, _Form(read, replace(sheet, warnings=kept)))
        for name, line in survey.lines.items():
            name = name or sheet.title
            lines[name] = partial(twice, place, name) if name in lines else line
        warnings += survey.warnings
    titles = {form.sheet.title for form in forms}
    if unread := [f"'{title}'" for title in forms[0].sheet.other_titles if title not in titles]:
        text = f"{path}: these sheets are not read: {', '.join(unread)}."
        warnings.append(Notice("unread-sheets", text))
    return Survey(lines, tuple(warnings))


def _recognised(content: bytes, *, only_start: bool = False) -> list[_Form]:
    """The likeliest reading of a text, or each visible worksheet that holds a survey."""
    refuse_other_formats(content, ["x", "y", "z"])
    first, found = None, list[_Form]()
    readings = (each(content, only_start=only_start) for each in (sheets, spaced))
    for sheet in chain.from_iterable(readings):
        first = first or sheet
        if not (found and sheet.hidden) and (form := _form_of(sheet)):
            found.append(form)
            if not sheet.title:
                break
    if not found:
        raise InputError(
            f"no surface line found. {found_instead(first)}Give columns under the header x, z or "
            "x, y, z, or a row for each profile with an id and then x;y;z;x;y;z."
        )
    # A sheet of notes may hold numbers too.
    return sorted(found, key=lambda form: form.read is _bare_rows)


def _form_of(sheet: Sheet) -> _Form | None:
    if holds_named_points(sheet):
        return _Form(named_points, sheet)
    if has_header_of_lines(sheet):
        return _Form(surface_lines, sheet)
    if has_header_of_points(sheet):
        return _Form(point_rows, sheet)
    if bare := with_header(sheet):
        return _Form(_bare_rows, bare)
    return _Form(surface_lines, sheet) if holds_lines(sheet) else None


def _bare_rows(path: PathLike, sheet: Sheet) -> Survey:
    return point_rows(path, sheet, headed=False)


def _unmatched(
    path: PathLike, lines: Mapping[str, object], points: PathLike, named: Mapping[str, object]
) -> Iterator[Notice]:
    if spare := [name for name in named if name not in lines]:
        text = (
            f"{points}: {len(spare)} of its profiles, such as '{spare[0]}', "
            f"have no surface line in {path} and are not used."
        )
        yield Notice("points-without-profile", text)
    if bare := [name for name in lines if name not in named]:
        text = (
            f"{points}: it has no points for {len(bare)} of the surface lines, such as '{bare[0]}'."
        )
        yield Notice("profile-without-points", text)


def _profile(
    path: PathLike, name: str, read: Callable[[], Line], read_points: Callable[[], Line] | None
) -> Profile:
    line, points = read(), read_points() if read_points else None
    with at(f"{path}: profile {name}"):
        if len(line.points) < 2:
            raise InputError("it has fewer than two points. Give its surface line.")
        return profile_of(name, _with_points(line, points) if points else line)


def _with_points(line: Line, points: Line) -> Line:
    if line.in_grid and not points.in_grid:
        raise InputError(
            "it has grid coordinates, but its characteristic points have distances. "
            "Give those an x and a y too."
        )
    named = points.named if line.in_grid else on_distances(points.named, line)
    warnings = [*line.warnings, *points.warnings]
    if not named:
        text = "the file of characteristic points names none of its points."
        warnings.append(Notice("profile-without-points", text))
    elif line.named and line.named != named:
        text = "the file of characteristic points replaces the names of points in the survey."
        warnings.append(Notice("unused-columns", text))
    return replace(line, named=named or line.named, warnings=tuple(warnings))
