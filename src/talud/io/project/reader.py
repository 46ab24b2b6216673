"""From a project file to a project."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from talud.errors import InputError, at, suggest
from talud.groundwater import Seepage
from talud.io.access import limits
from talud.io.access.text import PathLike, as_path, read_text
from talud.io.editing.keys import Changes
from talud.io.project.analysis import AnalysisTable
from talud.io.project.berm import with_new_berm
from talud.io.project.changes import changed_project
from talud.io.project.file import LAYER_FORMS, ProjectFile, SectionTable, SurvivedTable
from talud.io.project.ground import known_names
from talud.io.project.level import Level, read_level
from talud.io.project.linked import TypedFile, linked
from talud.io.project.loads import read_loads, read_traffic
from talud.io.project.mechanisms import has_inner_slope, has_piping, other_mechanisms
from talud.io.project.origins import stated_keys
from talud.io.project.plausible import check_level, check_seepage, side_error
from talud.io.project.scenarios import ScenarioReader, drawn, parameter_names
from talud.io.project.soils import Soils
from talud.io.project.standard import RequirementTable, read_rule_table
from talud.io.project.table import numbered
from talud.io.project.values import value_of
from talud.io.project.water import DRAWN, ConditionsTable
from talud.io.project.water_overrides import lost_keys
from talud.io.surveys.axis import Profile
from talud.io.values.toml import as_model, parse_toml
from talud.mechanisms.inner_slope.limit_state import MODEL_FACTOR
from talud.notices import Notice
from talud.section import WaterLines
from talud.section.plausible import check_value
from talud.stability import Slicing
from talud.standards import format_norm, parse_norm
from talud.studies.estimate import estimated
from talud.studies.origins import Origins
from talud.studies.plausible.outside_level import SHIFT, drawn_level_doubts, outside_level
from talud.studies.plausible.project import checked, side_doubt
from talud.studies.project import Project, Survival


def read_project(
    path: PathLike,
    *,
    norm: str | float | None = None,
    trajectory_length: float | None = None,
    changes: Changes | None = None,
    text: str | None = None,
) -> Project:
    """The project in a file. A `norm` or a `trajectory_length` replaces that of the file.

    The statistics of the water stay as they are: a design level with a decimation height remains
    tied to the file's own norm, and the new design level follows from that distribution.
    `changes`, such as {"water.polder_level": -0.5}, count as edits of the file, and a value of
    None removes its key. A `text` stands in for the content of the file.
    """
    other_norm = None if norm is None else parse_norm(norm)
    typed = typed_project(path, changes, text)
    with at(path):
        return project_of(typed, Path(path).parent, other_norm, trajectory_length)


def typed_project(path: PathLike, changes: Changes | None, text: str | None = None) -> TypedFile:
    text = read_text(path, limit=limits.TOML_BYTES) if text is None else text
    as_path(path)
    with at(path):
        return as_model(changed_project(parse_toml(text), changes)[0], TypedFile)


def project_of(
    typed: TypedFile,
    folder: Path,
    norm: float | None,
    length: float | None,
    profile: Profile | None = None,
) -> Project:
    """`profile` is the survey that the surface came from, if the caller has read it."""
    link = linked(typed, folder, profile)
    project = _inner_slope(link.file, folder, norm, length)
    project = replace(
        project,
        warnings=tuple(dict.fromkeys((*link.warnings, *project.warnings))),
        origins=replace(project.origins, assumed=(*link.assumptions, *project.origins.assumed)),
    )
    others = other_mechanisms(link.file, link.piping_subsoils, project, folder)
    project = replace(project, **others)
    return checked(replace(project, warnings=(*project.warnings, *_unshifted(link.file, project))))


def _unshifted(file: ProjectFile, project: Project) -> Iterator[str]:
    if SHIFT not in project.origins.stated:
        return
    if not all(isinstance(each.section.water, Seepage) for each in project.scenarios):
        text = f"The water is drawn, so the factor of safety does not follow {SHIFT}."
        yield Notice("shift-not-followed", text)
    if project.overtopping and project.overtopping.load_levels:
        text = f"The load levels of [overtopping] do not follow {SHIFT}."
        yield Notice("shift-not-followed", text)
    for key in file.cover.given(("load_levels", "overtopping_probability")) if file.cover else ():
        yield Notice("shift-not-followed", f"cover.{key} does not follow {SHIFT}.")


def _inner_slope(
    file: ProjectFile, folder: Path, norm: float | None, length: float | None
) -> Project:
    required = file.requirement or RequirementTable.model_construct()
    with at("requirement"):
        own_norm = required.own_norm() or norm
        requirement = required.requirement(norm, length)
    with at("rule"):
        rule = read_rule_table(file.rule, folder)
    with at("water.level"):
        level = read_level(file.water.level if file.water else None, own_norm, folder)
        design = level.at_norm(norm or own_norm)
    if not has_inner_slope(file):
        file.refuse(["estimate"], "without an inner slope")
        if has_piping(file) and level.design is not None:
            level = _kept(level, own_norm, norm, "Give that norm's level, or statistics.")
        return Project(
            (),
            name=file.name,
            requirement=requirement,
            water_level=level.statistics,
            design_level=level.design,
            warnings=level.warnings,
            origins=Origins(stated_keys(file)),
        )
    file.need("soils", why="the inner slope")
    soils = Soils(file.soils)
    if file.berm and file.berm.soil:
        with at("berm.soil"):
            soils.use(file.berm.soil)
    read = ScenarioReader(file, soils, design)
    level = _for_sections(level, read, own_norm, norm, has_piping(file))
    analysis = file.analysis or AnalysisTable.model_construct()
    with at("analysis"):
        settings = _settings(analysis)
    idle = analysis.idle(settings["where"])
    warnings = (
        *level.warnings,
        *soils.warnings(),
        *read.warnings,
        *_replaced_keys(file),
        *lost_keys(file),
        *soils.replaced_states(parameter_names(read.scenarios)),
        *(
            Notice("no-effect", f"analysis.constraints.{key} has no effect: it is for Spencer.")
            for key in idle
        ),
    )
    project = Project(
        read.scenarios,
        name=file.name,
        requirement=requirement,
        water_level=level.statistics,
        design_level=level.design,
        points=read.points,
        rule=rule,
        survived=list(_survived(file, soils, read)),
        warnings=tuple(dict.fromkeys(warnings)),
        origins=Origins(stated_keys(file), assumed=read.assumptions),
        **settings,
    )
    for scenario in project.scenarios:
        if sign := side_doubt(project, scenario):
            raise side_error(sign)
    project = with_new_berm(project, file.berm, soils) if file.berm else project
    with at("estimate"):
        return estimated(project) if file.estimate else project


def _for_sections(
    level: Level, read: ScenarioReader, own_norm: float | None, norm: float | None, piping: bool
) -> Level:
    """The level, checked against the dike. Drawn lines cannot follow another norm; piping can."""
    design, section = level.at_norm(own_norm), read.scenarios[0].section
    if design is not None:
        check_level("water.level", design, section)
    if level.statistics:
        check_level("the median of water.level", float(level.statistics.quantile(0.5)), section)
    lines = [it.section for it in read.scenarios if not isinstance(it.section.water, Seepage)]
    if level.statistics is None or level.design is not None or (lines and not piping):
        remedy = "Only a dike type with statistics can follow another norm."
        level = _kept(level, own_norm, norm, remedy)
    if (design := level.at_norm(norm or own_norm)) is None:
        return level
    levels = (each for each in map(outside_level, lines) if each is not None)
    doubts = drawn_level_doubts(levels, design, "water.level")
    return replace(level, warnings=(*level.warnings, *doubts))


def _kept(level: Level, own_norm: float | None, norm: float | None, remedy: str) -> Level:
    """The level of a milder norm would flatter the dike, so one that stays says so."""
    if own_norm is None or norm is None or norm == own_norm:
        return level
    if (design := level.at_norm(own_norm)) is None:
        text = f"The water stays as it is drawn for a norm of {format_norm(own_norm)}."
    else:
        text = (
            f"The design level stays {design:.2f} m, as the file has it for a norm of "
            f"{format_norm(own_norm)}, but the norm here is {format_norm(norm)}. {remedy}"
        )
    note = Notice("design-level-kept", text)
    return replace(level, design=design, warnings=(*level.warnings, note))


def _settings(analysis: AnalysisTable) -> dict[str, Any]:
    settings: dict[str, Any] = {"where": analysis.where(), "values": analysis.values}
    if analysis.slicing:
        with at("slicing"):
            settings["slicing"] = Slicing(**analysis.slicing.given())
    if analysis.model_factor is not None:
        factor = value_of("model_factor", analysis.model_factor)
        check_value("model_factor", factor, "model_factor")
        settings["model_factor"] = factor
    return settings


def _replaced_keys(file: ProjectFile) -> Iterator[str]:
    for key in file.given(SectionTable.model_fields):
        own = LAYER_FORMS if key in LAYER_FORMS else [key]
        if file.subsoils and all(subsoil.given(own) for subsoil in file.subsoils):
            yield Notice("no-effect", f"{key} has no effect, as every subsoil gives its own.")


def _survived(file: ProjectFile, soils: Soils, read: ScenarioReader) -> Iterator[Survival]:
    for place, table in numbered("survived", file.survived):
        with at(place):
            known = known_names(file, soils)
            with at("traffic"):
                loads = read_traffic(table.traffic, read.points, soils.all(), known)
            survival = Survival(
                table.level,
                name=table.name,
                loads=loads + read_loads("loads", table.loads, known),
                water=_water_of_day(table, file, read),
                correlations=table.correlations,
            )
            _check_survival(survival, read)
        yield survival


def _water_of_day(
    table: SurvivedTable, file: ProjectFile, read: ScenarioReader
) -> WaterLines | dict[str, Any]:
    if table.water is None:
        return {}
    with at("water"):
        if not table.water.given(DRAWN):
            return table.water.conditions() | table.water.given(["unit_weight"])
        table.water.refuse(ConditionsTable.model_fields, "beside drawn lines")
        weight = file.water.unit_weight if file.water else None
        lines = drawn(table.water, weight, read.scenarios[0].section)
        if not isinstance(lines, WaterLines):
            raise InputError("a survived level cannot have a mesh. Draw its lines.")
        return lines


def _check_survival(survival: Survival, read: ScenarioReader) -> None:
    known = [*parameter_names(read.scenarios), MODEL_FACTOR]
    for scenario in read.scenarios:
        check_level("level", survival.level, scenario.section)
        day = survival.section(scenario.section)
        known += day.parameters if survival.correlations else ()
        if isinstance(day.water, Seepage):
            check_seepage(day.water, day)
    for name in survival.correlations:
        if name not in known:
            raise InputError(f"correlations: '{name}' is no parameter. {suggest(name, known)}")
