"""The outside water level that a row gives."""

from dataclasses import replace

from talud.io.project.level import Level, LevelTable
from talud.io.project.plausible import check_level
from talud.io.tables.reader import Row
from talud.io.trajectory import cells
from talud.io.values.validation import validate
from talud.notices import Notice
from talud.studies.plausible.outside_level import (
    drawn_level_doubts,
    drawn_levels,
    warnings_with_other_level,
)
from talud.studies.plausible.project import checked
from talud.studies.project import Project


def level_table(row: Row) -> LevelTable | None:
    """The row's cells as the `level` of a project file."""
    given = cells.numbers(row, ["decimation_height"])
    if row.text("design_level") or given:
        given["design"] = row.level("design_level")
    if row.text("water_levels"):
        cells.refuse(row, ["decimation_height"], "beside water_levels")
        given["table"] = row.text("water_levels")
    with row.at():
        return validate(given, LevelTable) if given else None


def with_level(project: Project, level: Level | None, norm: float) -> Project:
    """The project with this level in place of its own. Drawn water stays where it is."""
    if level is None or (design := level.at_norm(norm)) is None:
        return checked(project)
    for scenario in project.scenarios:
        check_level("the design level", design, scenario.section)
    kept, warnings = level.design, [*warnings_with_other_level(project, "the row"), *level.warnings]
    if drawn := drawn_levels(project):
        warnings += drawn_level_doubts(drawn, design, "this row")
        kept = kept if project.piping else drawn[0]
    if level.statistics is None and project.water_level is not None:
        text = "The row's design level alone replaces the statistics of the file."
        warnings.append(Notice("statistics-replaced", text))
    return checked(
        replace(project, water_level=level.statistics, design_level=kept, warnings=tuple(warnings))
    )
