"""From a trajectory file and its table of sections to a trajectory."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from talud.errors import InputError, at
from talud.io.access.text import PathLike
from talud.io.editing.keys import Changes
from talud.io.project.level import beside
from talud.io.tables.reader import Row
from talud.io.trajectory import cells
from talud.io.trajectory.file import TrajectoryFile
from talud.io.trajectory.lengths import unusual_lengths, with_own_length_effect
from talud.io.trajectory.mechanisms import Mechanisms
from talud.io.trajectory.sources import Sources
from talud.io.values.names import fold
from talud.io.values.toml import read_toml_as
from talud.mechanisms.flooding.settings import criterion_named
from talud.notices import Notice
from talud.ranges import unusual
from talud.standards import Norms, Requirement, parse_norm, scenario_weights
from talud.standards.length_effect import LONGEST_STRETCH
from talud.studies.trajectory import Stretch, Trajectory

_WHOLE_SECTION = "section_probability"
_IDLE_CRITERION = Notice(
    "no-effect", "The criterion has no effect, as talud computes the inner slope of no section."
)


def read_trajectory(
    path: PathLike, *, criterion: str | None = None, changes: Changes | None = None
) -> Trajectory:
    """The trajectory in a file. The files that its rows name are read when they are computed.

    A fault in the file or in the header of a table raises. One in a row fails only its section.
    A `criterion` of "first-slide" or "flooding" holds for each inner slope that talud computes.
    `changes` count as edits of the trajectory file itself.
    """
    criterion = None if criterion is None else criterion_named(criterion)
    file, folder = read_toml_as(path, TrajectoryFile, changes), Path(path).parent
    with at(path):
        norms = _norms(file)
        with at("length"):
            requirement = Requirement(
                norms.lower_limit, file.length, upper_rivers=file.upper_rivers
            )
        mechanisms = Mechanisms(file, requirement)
    table_path = beside(folder, file.sections)
    table = cells.table_of(table_path, cells.REQUIRED, cells.OPTIONAL)
    with at(path):
        sources = Sources(file, requirement, norms.signal_value, folder, table.rows, criterion)
    groups, errors = _grouped(table.rows, mechanisms, sources)
    sections = []
    for (_, mechanism), rows in groups.items():
        try:
            placed = Stretch(rows[0].text("section"), mechanism, *_position(rows))
        except InputError as error:
            errors.append(str(error))
            continue
        try:
            section = _section(placed, rows, sources)
            sections.append(with_own_length_effect(section, rows, mechanisms.named(mechanism)))
        except InputError as error:
            sections.append(placed.failed(str(error)))
    if not sections:
        raise InputError(errors[0])
    return Trajectory(
        norms,
        file.length,
        mechanisms.used(),
        tuple(sections),
        name=file.name or Path(path).stem,
        start=file.start,
        form=file.section_length_effect,
        piping_norm=file.piping_norm,
        spread_soils=tuple(file.spreads),
        inputs=tuple(dict.fromkeys(map(str, (path, table_path, *sources.paths)))),
        errors=tuple(dict.fromkeys(errors)),
        warnings=(
            *table.warnings,
            *sources.warnings,
            *([_IDLE_CRITERION] if criterion and not sources.has_slopes else []),
            *(warning for each in mechanisms.used() for warning in unusual_lengths(each)),
            *unusual("length", file.length, "trajectory_length"),
        ),
    )


def _norms(file: TrajectoryFile) -> Norms:
    parsed = {}
    for key, norm in file.given(("signal_value", "lower_limit")).items():
        with at(key):
            parsed[key] = parse_norm(norm)
    return Norms(**parsed)


def _grouped(
    rows: Sequence[Row], mechanisms: Mechanisms, sources: Sources
) -> tuple[dict[tuple[str, str], list[Row]], list[str]]:
    """The rows by section and mechanism, and the errors of those that belong nowhere."""
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    errors = []
    for row in rows:
        try:
            with row.at("section"):
                if not (name := row.text("section")):
                    raise InputError("the cell is empty. Name the section on each of its rows.")
            with row.at("mechanism"):
                spelled = row.text("mechanism")
                for each in [spelled] if spelled else sources.mechanisms_of(row):
                    groups[fold(name), mechanisms.use(each)].append(row)
        except InputError as error:
            errors.append(str(error))
    return groups, errors


def _position(rows: Sequence[Row]) -> tuple[float, float]:
    """That of the first row that has one."""
    row = next((each for each in rows if cells.filled(each, ("start", "end"))), rows[0])
    start, end = row.number("start"), row.number("end")
    if not 0 < end - start <= LONGEST_STRETCH:
        with row.at("end"):
            raise InputError(
                f"the section runs from {start:g} to {end:g}. Give an end after its start, in "
                "metres along the trajectory."
            )
    return start, end


def _section(placed: Stretch, rows: Sequence[Row], sources: Sources) -> Stretch:
    for row in rows:
        _check_row(row, placed, alone=len(rows) == 1)
    first = rows[0]
    if marked := [c for c in ("probability", _WHOLE_SECTION) if cells.not_relevant(first, c)]:
        others = (*cells.SOURCES, _WHOLE_SECTION, *cells.DETAILS)
        cells.refuse(first, [c for c in others if c not in marked], "in a section marked NR")
        return replace(placed, relevant=False)
    if first.text(_WHOLE_SECTION):
        computed = [column for column in cells.SOURCES if column != "probability"]
        cells.refuse(first, computed, f"beside a {_WHOLE_SECTION}")
        placed = replace(placed, section_probability=cells.probability(first, _WHOLE_SECTION))
    if not cells.filled(first, cells.SOURCES):
        cells.refuse(first, cells.DETAILS, "without a file, a profile or a fragility")
        return placed
    weights, warnings = _weights(rows)
    found = (sources.of(r, placed.mechanism, w) for r, w in zip(rows, weights, strict=True))
    return replace(placed, sources=tuple(found), warnings=warnings)


def _check_row(row: Row, placed: Stretch, *, alone: bool) -> None:
    for column, place in (("start", placed.start), ("end", placed.end)):
        if row.optional_number(column) not in (None, place):
            with row.at(column):
                raise InputError(
                    f"an earlier row of section '{placed.name}' has {place:g}. Make them equal, "
                    "or give the sections different names."
                )
    whole = row.text(_WHOLE_SECTION) or cells.not_relevant(row, "probability")
    if not alone and (whole or not cells.filled(row, cells.SOURCES)):
        with row.at():
            raise InputError(
                f"section '{placed.name}' has several rows for {placed.mechanism}, so each is a "
                "scenario and needs a file, profile, fragility or probability. Remove a row."
            )


def _weights(rows: Sequence[Row]) -> tuple[tuple[float, ...], tuple[str, ...]]:
    if not any(row.text("weight") for row in rows):
        text = f"The {len(rows)} scenarios have no weight, so they count equally."
        note = Notice("equal-weights", text)
        return (1 / len(rows),) * len(rows), (note,) if len(rows) > 1 else ()
    weights = [cells.probability(row, "weight") for row in rows]
    with rows[0].at("weight"):
        return scenario_weights(weights), ()
