"""From a row of the table of sections to its calculation. Files are read when it is due."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from talud.errors import InputError, at
from talud.io.fragility import check_curve_meets, read_fragility_curve
from talud.io.project import read_project
from talud.io.project.level import Level, beside, read_level
from talud.io.project.linked import TypedFile
from talud.io.project.mechanisms import mechanisms_typed
from talud.io.project.standard import read_rule_table
from talud.io.tables import Row
from talud.io.text import read_bytes
from talud.io.toml import read_toml_as
from talud.io.trajectory import cells
from talud.io.trajectory.file import TrajectoryFile
from talud.io.trajectory.levels import level_table, with_level
from talud.io.trajectory.profiles import ProfileProjects
from talud.io.trajectory.stix import stix_job
from talud.mechanisms.flooding.settings import criterion_named
from talud.notices import Notice, code_of
from talud.probability.plausible import statistics_doubts
from talud.stability import Method
from talud.standards import Requirement, format_norm
from talud.studies.estimate import checked_spreads
from talud.studies.project import Project
from talud.studies.trajectory import Source
from talud.studies.trajectory.calculations import (
    COVER,
    INNER_SLOPE,
    PIPING,
    CurveJob,
    Loaded,
    PackedJob,
    by_criterion,
    project_job,
)

_UPPER_RIVERS = Notice(
    "upper-rivers-differs",
    "The project file has upper_rivers, but the length effect of piping is that of the trajectory "
    "file, which does not. Put it there too.",
)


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
        self._requirement, self._folder, self._criterion = requirement, folder, criterion
        self.has_slopes = False
        self._piping_norm = signal_value if file.piping_norm == "signal-value" else requirement.norm
        with at("rule"):
            self._rule = None if file.rule is None else read_rule_table(file.rule, folder)
        with at("stix_search"):
            self._search = Method.named(file.stix_search) if file.stix_search else None
        if not file.estimate:
            file.refuse(["spreads"], "without estimate = true")
        self._spreads = checked_spreads(file.spreads) if file.estimate else None
        self._profiles: ProfileProjects | None = None
        self._mechanisms: dict[str, set[str]] = defaultdict(set)
        # The rows of one section follow each other, and mostly share their project file.
        self._project_file = lru_cache(maxsize=4)(
            partial(read_project, trajectory_length=requirement.trajectory_length)
        )
        named = (row.text(each) for row in rows for each in ("file", "fragility", "water_levels"))
        self.paths = [beside(folder, name) for name in named if name]
        self.warnings: list[str] = []
        if file.estimate and not any(map(_is_stix, rows)):
            text = "estimate has no effect, as no section has a .stix file."
            self.warnings.append(Notice("no-effect", text))
        if file.profiles and any(row.text("profile") for row in rows):
            with at("profiles"):
                self._profiles = ProfileProjects(file.profiles, folder, requirement, rows)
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
        file = read_toml_as(self._path(row, "file"), TypedFile)
        with at(self._path(row, "file")):
            return _present(*mechanisms_typed(file))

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
            return Source(name, weight, load=partial(self._curve, row))
        in_toml = kind == "file" and not _is_stix(row)
        possible = (INNER_SLOPE, PIPING, COVER) if in_toml else (INNER_SLOPE,)
        if mechanism not in possible:
            with row.at(kind):
                raise InputError(
                    f"this gives {', '.join(possible)}, not {mechanism}. Give a probability or a "
                    "fragility, or change the mechanism."
                )
        self._mechanisms[row.text("file")].add(mechanism)
        load = partial(self._stix, row) if _is_stix(row) else partial(self._project, row, mechanism)
        if mechanism == INNER_SLOPE:
            self.has_slopes = True
            if criterion := self._criterion_of(row):
                load = partial(by_criterion, load, criterion)
        return Source(name, weight, load=load)

    def _computes_slope(self, row: Row, kind: str, mechanism: str) -> bool:
        """A row without a mechanism stands for all that its file has."""
        every = [mechanism] if row.text("mechanism") else self.mechanisms_of(row)
        return kind in ("file", "profile") and INNER_SLOPE in every

    def _criterion_of(self, row: Row) -> str | None:
        with row.at(cells.CRITERION):
            own = criterion_named(text) if (text := row.text(cells.CRITERION)) else None
        return self._criterion or own

    def _path(self, row: Row, column: str) -> Path:
        return beside(self._folder, row.text(column))

    def _level(self, row: Row) -> Level | None:
        given = level_table(row)
        with row.at():
            return read_level(given, self._requirement.norm, self._folder) if given else None

    def _curve(self, row: Row) -> Loaded:
        level = self._level(row)
        with row.at():
            if level is None or level.statistics is None or level.design is not None:
                raise InputError(
                    "a fragility curve needs statistics of the water level. Give either "
                    "water_levels, or design_level and decimation_height."
                )
            read = read_fragility_curve(self._path(row, "fragility"))
            doubts = statistics_doubts("the water level", level.statistics)
            check_curve_meets(read.curve, level.statistics.quantile(1 - self._requirement.norm))
        return CurveJob(read.curve, level.statistics), (*read.warnings, *level.warnings, *doubts)

    def _stix(self, row: Row) -> Loaded:
        level, chosen = self._level(row), [cells.count(row, each) for each in cells.OF_STIX]
        with row.at():
            content = read_bytes(self._path(row, "file"))
        unpack = partial(
            stix_job,
            content,
            *chosen,
            search=self._search,
            level=replace(level, warnings=()) if level else None,
            rule=self._rule,
            norm=self._requirement.norm,
            spreads=self._spreads,
            water_side=row.text("water_side") or None,
        )
        return PackedJob(unpack), level.warnings if level else ()

    def _project(self, row: Row, mechanism: str) -> Loaded:
        norm = self._requirement.norm
        project = self._profile(row) if row.text("profile") else self._toml(row, norm)
        if mechanism == COVER and row.text("mechanism") and project.overtopping is None:
            cells.refuse(row, cells.LEVELS, "on a cover whose file has no [overtopping]")
        # With statistics the result is probabilistic, and no norm enters it.
        if mechanism == PIPING and project.water_level is None and self._piping_norm != norm:
            norm = self._piping_norm
            project = self._at_signal_value(row)
        project = replace(project, rule=self._rule or project.rule)
        with row.at():
            return project_job(mechanism, project, norm), project.warnings

    def _at_signal_value(self, row: Row) -> Project:
        """The level of a milder norm would make the index of piping too high."""
        project, code = self._toml(row, self._piping_norm), "design-level-kept"
        required = read_toml_as(self._path(row, "file"), TypedFile).requirement
        own = required.own_norm() if required else None
        if own is None or own == self._piping_norm or row.text("design_level"):
            return project
        text = (
            f"The design level is the file's, for a norm of {format_norm(own)}, but "
            "piping_norm is the signal value. Give the design level of that."
        )
        others = (each for each in project.warnings if code_of(each) != code)
        return replace(project, warnings=(*others, Notice(code, text)))

    def _profile(self, row: Row) -> Project:
        if self._profiles is None:
            with row.at("profile"):
                raise InputError("the trajectory file has no [profiles]. Add it.")
        return self._profiles.project(row, level_table(row))

    def _toml(self, row: Row, norm: float) -> Project:
        level = self._level(row)
        with row.at():
            project = self._project_file(self._path(row, "file"), norm=norm)
            if project.piping and project.required().upper_rivers > self._requirement.upper_rivers:
                project = replace(project, warnings=(*project.warnings, _UPPER_RIVERS))
            project = with_level(project, level, norm)
        unused = (
            Notice(
                "unused-mechanism",
                f"The file has {each} too, but no row uses that. Add a row, or leave the mechanism "
                "empty to take all.",
            )
            for each in _present(project.scenarios, project.piping, project.cover)
            if each not in self._mechanisms[row.text("file")]
        )
        return replace(project, warnings=(*project.warnings, *unused))


def _is_stix(row: Row) -> bool:
    return row.text("file").lower().endswith(".stix")


def _present(slope: object, piping: object, cover: object) -> list[str]:
    return [name for name, has in ((INNER_SLOPE, slope), (PIPING, piping), (COVER, cover)) if has]
