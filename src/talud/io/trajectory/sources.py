"""The source of each row of the table of sections. Its files are read when it is due."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from talud.errors import InputError, at
from talud.io.access.parcel import Parcels
from talud.io.access.text import read_bytes
from talud.io.curves.table import split_id
from talud.io.project.level import beside
from talud.io.project.linked import TypedFile
from talud.io.project.mechanisms import mechanisms_typed
from talud.io.project.standard import read_rule_table
from talud.io.tables.reader import Row
from talud.io.trajectory import cells
from talud.io.trajectory.file import TrajectoryFile
from talud.io.trajectory.levels import level_table
from talud.io.trajectory.profiles import ProfileProjects
from talud.io.trajectory.rows import RowReader, present
from talud.io.trajectory.stix import stix_job
from talud.io.values.toml import read_toml_as
from talud.mechanisms.flooding.settings import criterion_named
from talud.notices import Notice
from talud.stability import Method
from talud.standards import Requirement
from talud.studies.estimate import checked_spreads
from talud.studies.runner.reading import ReadAway
from talud.studies.trajectory import Source
from talud.studies.trajectory.calculations import (
    COVER,
    INNER_SLOPE,
    PIPING,
    Loaded,
    PackedJob,
    by_criterion,
)

Load = Callable[[], Loaded]

_FILES = ("file", "fragility", "water_levels")


class Sources:
    """`folder` is that of the trajectory file, from which all paths count.

    A `criterion` replaces those of the rows and of their project files.
    """

    def __init__(
        self,
        file: TrajectoryFile,
        requirement: Requirement,
        signal_value: float,
        folder: Path,
        rows: Sequence[Row],
        criterion: str | None = None,
    ) -> None:
        self._criterion, self._parcels, self.has_slopes = criterion, Parcels(), False
        piping_norm = signal_value if file.piping_norm == "signal-value" else requirement.norm
        with at("rule"):
            rule = None if file.rule is None else read_rule_table(file.rule, folder)
        self._reader = RowReader(folder.as_posix(), requirement, piping_norm, rule)
        with at("stix_search"):
            self._search = Method.named(file.stix_search) if file.stix_search else None
        if not file.estimate:
            file.refuse(["spreads"], "without estimate = true")
        self._spreads = checked_spreads(file.spreads) if file.estimate else None
        self._profiles: ProfileProjects | None = None
        self._mechanisms: dict[str, set[str]] = defaultdict(set)
        named = (row.text(each) for row in rows for each in _FILES)
        self.paths = [Path(split_id(beside(folder, name))[0]) for name in named if name]
        self.warnings: list[str] = []
        if file.estimate and not any(map(_is_stix, rows)):
            text = "estimate has no effect, as no section has a .stix file."
            self.warnings.append(Notice("no-effect", text))
        if file.profiles and any(row.text("profile") for row in rows):
            with at("profiles"):
                self._profiles = ProfileProjects(file.profiles, folder, rows)
            self.paths += self._profiles.paths
            self.warnings += self._profiles.warnings
        elif file.profiles:
            text = "[profiles] has no effect, as no section has a profile."
            self.warnings.append(Notice("no-effect", text))

    def mechanisms_of(self, row: Row) -> list[str]:
        """Those of a row that names none: all that its project file has, or the inner slope."""
        if not cells.filled(row, ("file", "profile")):
            raise InputError("the cell is empty. Name the mechanism, such as overtopping.")
        if not row.text("file") or _is_stix(row):
            return [INNER_SLOPE]
        file = read_toml_as(path := self._reader.path(row, "file"), TypedFile)
        with at(path):
            return present(*mechanisms_typed(file))

    def of(self, row: Row, mechanism: str, weight: float) -> Source:
        kind, *others = cells.filled(row, cells.SOURCES)
        cells.refuse(row, others, f"beside a {kind}")
        if kind != "profile":
            searched = ["water_side"] if _is_stix(row) and self._search else []
            idle = [each for each in cells.OF_PROFILE if each not in searched]
            cells.refuse(row, idle, "without a profile")
        if not _is_stix(row):
            cells.refuse(row, cells.OF_STIX, "without a .stix file")
        if row.text(cells.CRITERION) and not self._computes_slope(row, kind, mechanism):
            cells.refuse(row, [cells.CRITERION], "unless talud computes the inner slope")
        if kind == "probability":
            cells.refuse(row, cells.LEVELS, "beside a probability")
            return Source("probability", weight, probability=cells.probability(row, kind))
        name = ", ".join(cells.texts(row, (kind, "subsoil")).values())
        if kind == "fragility":
            return self._source(name, weight, row, lambda: partial(self._reader.curve, row))
        in_toml = kind == "file" and not _is_stix(row)
        possible = (INNER_SLOPE, PIPING, COVER) if in_toml else (INNER_SLOPE,)
        if mechanism not in possible:
            with row.at(kind):
                raise InputError(
                    f"this gives {', '.join(possible)}, not {mechanism}. Give a probability or a "
                    "fragility, or change the mechanism."
                )
        self._mechanisms[row.text("file")].add(mechanism)
        self.has_slopes |= mechanism == INNER_SLOPE
        criterion = self._criterion_of(row) if mechanism == INNER_SLOPE else None
        return self._source(name, weight, row, partial(self._loader, row, mechanism, criterion))

    def _source(self, name: str, weight: float, row: Row, loader: Callable[[], Load]) -> Source:
        """`loader` does the little that needs the tables of the whole trajectory."""

        def elsewhere() -> Callable[[], ReadAway]:
            names = (row.text(each) for each in _FILES)
            paths = [beside(Path(self._reader.folder), each) for each in names if each]
            linked = self._profiles.subsoils if self._profiles and row.text("profile") else None
            return self._parcels.around(loader(), [*paths, *filter(None, [linked])])

        away = None if _is_stix(row) else elsewhere  # that is unpacked with its calculation
        return Source(name, weight, load=lambda: loader()(), elsewhere=away)

    def _loader(self, row: Row, mechanism: str, criterion: str | None) -> Load:
        if _is_stix(row):
            load = partial(self._stix, row)
        elif not row.text("profile"):
            used = sorted(self._mechanisms[row.text("file")])
            load = partial(self._reader.file, row, mechanism, used)
        elif self._profiles:
            load = partial(self._reader.profile, row, self._profiles.typed(row, level_table(row)))
        else:
            with row.at("profile"):
                raise InputError("the trajectory file has no [profiles]. Add it.")
        return partial(by_criterion, load, criterion) if criterion else load

    def _computes_slope(self, row: Row, kind: str, mechanism: str) -> bool:
        """A row without a mechanism stands for all that its file has."""
        every = [mechanism] if row.text("mechanism") else self.mechanisms_of(row)
        return kind in ("file", "profile") and INNER_SLOPE in every

    def _criterion_of(self, row: Row) -> str | None:
        with row.at(cells.CRITERION):
            own = criterion_named(text) if (text := row.text(cells.CRITERION)) else None
        return self._criterion or own

    def _stix(self, row: Row) -> Loaded:
        level, chosen = self._reader.level(row), [cells.count(row, each) for each in cells.OF_STIX]
        with row.at():
            content = read_bytes(self._reader.path(row, "file"))
        unpack = partial(
            stix_job,
            content,
            *chosen,
            search=self._search,
            level=replace(level, warnings=()) if level else None,
            rule=self._reader.rule,
            norm=self._reader.requirement.norm,
            spreads=self._spreads,
            water_side=row.text("water_side") or None,
        )
        return PackedJob(unpack), level.warnings if level else ()


def _is_stix(row: Row) -> bool:
    return row.text("file").lower().endswith(".stix")
