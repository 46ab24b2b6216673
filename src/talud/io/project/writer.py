"""From a project to a project file, with its layers as polygons."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict

from talud.errors import InputError
from talud.groundwater import Seepage
from talud.groundwater.two_stages import TwoStages
from talud.io.access import limits
from talud.io.access.output import write_text
from talud.io.access.text import PathLike
from talud.io.project.analysis import DIRECTIONS, KINDS
from talud.io.project.layout import Headed, toml_text
from talud.io.project.overtopping import overtopping_table
from talud.io.project.writer_section import (
    Table,
    changed_fields,
    filled,
    is_derived,
    load_tables,
    plain,
    section_table,
    soil_tables,
    unrelated_names,
    water_table,
)
from talud.io.values.toml import FORMAT
from talud.notices import Notice
from talud.probability import Gumbel
from talud.section import WaterLines
from talud.section.values import mean_of
from talud.section.water import DailyLines
from talud.stability import AutomaticSearch, Search
from talud.stability.analysis import PlaneOrSearch
from talud.standards import RULES, SafetyRule, format_norm, parse_norm, safety_rule
from talud.studies.project import Project, Scenario, Survival, as_project


def write_project(
    path: PathLike, project: Project, *, inputs: Iterable[PathLike] = ()
) -> tuple[str, ...]:
    """Write a project so that `read_project` gives it back, and return what it cannot hold.

    That, the project's own warnings and what an estimate assumed also stand at the top of the file.
    """
    project = as_project(project)
    losses = tuple(Notice("not-written", each) for each in _losses(project))
    assumed = [each.message for each in project.estimate.assumptions] if project.estimate else []
    text = toml_text(_document(project), [*project.warnings, *losses, *assumed])
    if len(text.encode(errors="replace")) > limits.TOML_BYTES:
        raise InputError(
            f"{path}: this project takes over {limits.TOML_BYTES // limits.MEGABYTE} MB, "
            "more than a project file may. Use fewer scenarios, stages or mesh elements."
        )
    write_text(path, text, inputs=inputs)
    return losses


def _document(project: Project) -> Table:
    sections = [each.section for each in project.scenarios]
    names = unrelated_names(sections)
    analysis = _search(project.where) | {"values": str(project.values)}
    analysis |= filled(plain({"model_factor": project.model_factor, "slicing": project.slicing}))
    document = {
        "format": FORMAT,
        "name": project.name,
        "estimate": True if project.estimate else None,
        "requirement": _requirement(project),
        "rule": _rule(project.rule),
        "analysis": Headed(analysis),
        "soils": soil_tables(sections),
        "water": Headed(filled({"level": _level(project)})),
        "overtopping": project.overtopping and Headed(overtopping_table(project.overtopping)),
    }
    pairs = zip(project.scenarios, project.weights, strict=True)
    subsoils = [_subsoil(project, *pair) for pair in pairs]
    if len(subsoils) == 1 and not subsoils[0].keys() & {"name", "analysis"}:
        del subsoils[0]["probability"]
        document |= subsoils[0] | {"water": Headed(document["water"] | subsoils[0]["water"])}
    else:
        document["subsoils"] = subsoils
    return filled(document | {"survived": [_survived(each, names) for each in project.survived]})


def _subsoil(project: Project, scenario: Scenario, weight: float) -> Headed:
    water = water_table(scenario.section.water)
    if scenario.at_levels:
        water["at_levels"] = [
            Headed({"level": level} | water_table(section.water))
            for level, section in scenario.at_levels
        ]
    table = Headed(filled({"name": scenario.name}), probability=weight)
    table["points"] = plain(project.points_of(scenario)) or False
    if scenario.where:
        table["analysis"] = _search(scenario.where, complete=True)
    table |= section_table(scenario.section) | {"water": water}
    return table


def _requirement(project: Project) -> Table | None:
    if project.requirement is None:
        return None
    table, norm = changed_fields(project.requirement), project.requirement.norm
    return table | {"norm": format_norm(norm) if parse_norm(format_norm(norm)) == norm else norm}


def _rule(rule: SafetyRule) -> Table | None:
    """A published rule with the factors that differ, or None if it is no such rule."""
    if rule.name not in RULES:
        return None
    base = safety_rule(rule.name)
    own: Table = {}
    if rule.model_factors != base.model_factors and rule.model_factors:
        own["model_factor"] = next(iter(rule.model_factors.values())).value
    if rule.schematisation_factor != base.schematisation_factor:
        own["schematisation_factor"] = rule.schematisation_factor
    same = (rule.materials, rule.materials_by_soil) == (base.materials, base.materials_by_soil)
    if base.with_factors(**own, materials=None if same else rule.materials) != rule:
        return None
    return (
        {"name": rule.name} | own | ({} if same else {"material_factors": asdict(rule.materials)})
    )


def _level(project: Project) -> Table | float | None:
    statistics, design = project.water_level, project.design_level
    if design is None and (statistics is None or project.requirement is None):
        water = (each.section.water for each in project.scenarios)
        design = next((mean_of(each.level) for each in water if isinstance(each, Seepage)), None)
    if statistics is None:
        return design
    if isinstance(statistics, Gumbel):
        return filled({"design": design, "mode": statistics.mode, "scale": statistics.scale})
    return filled({"design": design, "annual_maximum": plain(statistics)})


def _search(where: PlaneOrSearch, *, complete: bool = False) -> Table:
    """With `complete`, it takes nothing over from the search at the top of the file."""
    table: Table = {"method": str(where.method)}
    if isinstance(where, Search):
        given = changed_fields(where)
        table |= {key: given[key] for key in ("seed", "effort") if key in given}
        constraints = changed_fields(where.constraints)
        if direction := where.constraints.direction:
            constraints["direction"] = next(k for k, v in DIRECTIONS.items() if v == direction)
        table |= filled({"constraints": constraints})
    if isinstance(where, AutomaticSearch):
        return {"seed": 0, "effort": 1.0, "constraints": {}} | table if complete else table
    for key, kind in KINDS.items():
        if type(where) is kind:
            return table | {key: changed_fields(where, "constraints", "seed", "method")}
    raise InputError(f"A project file cannot hold a search of the kind {type(where).__name__}.")


def _survived(survival: Survival, names: set[str]) -> Headed:
    water = survival.water
    table = {
        "name": survival.name,
        "level": survival.level,
        "loads": load_tables(survival.loads, names),
        "correlations": plain(survival.correlations),
        "water": water_table(water) if isinstance(water, WaterLines) else filled(plain(water)),
    }
    return Headed(filled(table))


def _losses(project: Project) -> Iterator[str]:
    for key in ("flooding", "cover", "piping"):
        if getattr(project, key):
            yield f"The table [{key}] is not written. Copy it from the file that had it."
    if _rule(project.rule) is None:
        yield (
            f"The rule {project.rule.name} is not written, so the default rule holds. "
            "Save it as a rule file, and name that: rule = { file = ... }."
        )
    for scenario in project.scenarios:
        usual = section_table(scenario.section) if scenario.at_levels else {}
        for level, section in scenario.at_levels:
            if section_table(section) != usual:
                yield f"At the level {level:g}, only the water is kept of what differs."
        *earlier, last = scenario.section.stages
        for water in (each.water for each in earlier if not is_derived(each, last)):
            if isinstance(water, Seepage) or (isinstance(water, DailyLines) and water.varies):
                yield "The water of earlier stages is written as drawn lines, without its spread."
        if scenario.following and not isinstance(scenario.following.water, TwoStages):
            yield "The water is written as drawn, without the model that follows the level."
