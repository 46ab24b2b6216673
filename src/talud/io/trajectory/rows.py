"""From a row with a file or a profile to its calculation. It can be done on any machine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from talud.errors import InputError
from talud.io.curves.fragility_file import check_curve_meets, read_fragility_curve
from talud.io.project import read_project
from talud.io.project.level import Level, beside, read_level
from talud.io.tables.reader import Row
from talud.io.trajectory import cells
from talud.io.trajectory.levels import level_table, with_level
from talud.io.trajectory.profiles import TypedProfile
from talud.notices import Notice
from talud.probability.plausible import statistics_doubts
from talud.standards import Requirement, SafetyRule
from talud.studies.project import Project
from talud.studies.trajectory.calculations import (
    COVER,
    INNER_SLOPE,
    PIPING,
    CurveJob,
    Loaded,
    project_job,
)

_UPPER_RIVERS = Notice(
    "upper-rivers-differs",
    "The project file has upper_rivers, but the length effect of piping is that of the trajectory "
    "file, which does not. Put it there too.",
)


@dataclass(frozen=True)
class RowReader:
    """`folder` is that of the trajectory file. It is text, as a worker may have another system."""

    folder: str
    requirement: Requirement
    piping_norm: float
    rule: SafetyRule | None

    def path(self, row: Row, column: str) -> Path:
        return beside(Path(self.folder), row.text(column))

    def level(self, row: Row) -> Level | None:
        given = level_table(row)
        with row.at():
            return read_level(given, self.requirement.norm, Path(self.folder)) if given else None

    def curve(self, row: Row) -> Loaded:
        level = self.level(row)
        with row.at():
            if level is None or level.statistics is None or level.design is not None:
                raise InputError(
                    "a fragility curve needs statistics of the water level. Give either "
                    "water_levels, or design_level and decimation_height."
                )
            read = read_fragility_curve(self.path(row, "fragility"))
            doubts = statistics_doubts("the water level", level.statistics)
            check_curve_meets(read.curve, level.statistics.quantile(1 - self.requirement.norm))
        return CurveJob(read.curve, level.statistics), (*read.warnings, *level.warnings, *doubts)

    def profile(self, row: Row, typed: TypedProfile) -> Loaded:
        with row.at():
            project = typed.project(Path(self.folder), self.requirement)
        return self._job(row, INNER_SLOPE, project, self.requirement.norm)

    def file(self, row: Row, mechanism: str, used: Sequence[str]) -> Loaded:
        """`used` are the mechanisms for which any row has this file."""
        norm = self.requirement.norm
        project = self._project(row, norm, used)
        if mechanism == COVER and row.text("mechanism") and project.overtopping is None:
            cells.refuse(row, cells.LEVELS, "on a cover whose file has no [overtopping]")
        # With statistics the result is probabilistic, and no norm enters it.
        if mechanism == PIPING and project.water_level is None and self.piping_norm != norm:
            norm, project = self.piping_norm, self._project(row, self.piping_norm, used)
        return self._job(row, mechanism, project, norm)

    def _job(self, row: Row, mechanism: str, project: Project, norm: float) -> Loaded:
        project = replace(project, rule=self.rule or project.rule)
        with row.at():
            return project_job(mechanism, project, norm), project.warnings

    def _project(self, row: Row, norm: float, used: Sequence[str]) -> Project:
        level, length = self.level(row), self.requirement.trajectory_length
        with row.at():
            project = read_project(self.path(row, "file"), norm=norm, trajectory_length=length)
            if project.piping and project.required().upper_rivers > self.requirement.upper_rivers:
                project = replace(project, warnings=(*project.warnings, _UPPER_RIVERS))
            project = with_level(project, level, norm)
        unused = (
            Notice(
                "unused-mechanism",
                f"The file has {each} too, but no row uses that. Add a row, or leave the mechanism "
                "empty to take all.",
            )
            for each in present(project.scenarios, project.piping, project.cover)
            if each not in used
        )
        return replace(project, warnings=(*project.warnings, *unused))


def present(slope: object, piping: object, cover: object) -> list[str]:
    return [name for name, has in ((INNER_SLOPE, slope), (PIPING, piping), (COVER, cover)) if has]
