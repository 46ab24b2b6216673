"""Every input of a section and of a project, with its unit."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from talud.groundwater import RuptureModel, Seepage
from talud.groundwater.seepage import idle_settings
from talud.groundwater.two_stages import TwoStages
from talud.io.project.overtopping import overtopping_table
from talud.mechanisms.inner_slope.limit_state import default_model_factor
from talud.report.document import Block, Table, facts
from talud.report.figures.soils import Looks, soil_looks
from talud.report.pages.values import (
    coordinates,
    number,
    settings_table,
    variables_table,
    water_level_tables,
)
from talud.section import MohrCoulomb, Section, Shansep, SuTable, WaterLines
from talud.section.loads import Load, UniformLoad
from talud.section.soils import SigmaTauTable, Strength
from talud.section.state import State
from talud.section.values import Value, mean_of
from talud.section.water import WATER_LEVEL, PressureMesh, Water
from talud.stability import Slicing, SlopeStability
from talud.stability.analysis import PlaneOrSearch
from talud.standards import Analysis
from talud.studies.probabilistic import slope_case
from talud.studies.project import Project, Scenario, Survival

Columns = Mapping[str, Mapping[str, float]]

_MODELS = {
    MohrCoulomb: "Mohr-Coulomb",
    Shansep: "SHANSEP",
    SuTable: "su table",
    SigmaTauTable: "σ-τ table",
}
_ROOM_FOR_COORDINATES = 500_000  # characters
_POINTS = "Points (x, z) [m]"


def section_inputs(
    section: Section,
    columns: Columns,
    *,
    looks: Looks | None = None,
    more: Mapping[str, Value] | None = None,
) -> list[Table]:
    """`columns` are the numbers that the analyses took. `more` replaces or adds parameters."""
    values = {name: each.value for name, each in section.parameters.items()} | dict(more or {})
    units = {
        name: "kPa" if isinstance(load, UniformLoad) else "kN/m"
        for stage in section.stages
        for load in stage.loads
        for name in values
        if name.endswith(load.parameter().name)
    }
    pairs = [[*pair, number(value)] for pair, value in section.correlations.items()]
    tables = [
        _soils(section, looks or soil_looks([section])),
        variables_table("Parameters", values, columns, units=units),
        Table("Correlations", ["Between", "And", "Coefficient [–]"], pairs, folded=len(pairs) > 12),
    ]
    stages = section.stages
    groups = {f"Stage {i} of {len(stages)}": _stage(each) for i, each in enumerate(stages, 1)}
    return [each for each in tables + distinct(groups) if each.rows]


def search_table(where: PlaneOrSearch, slicing: Slicing) -> Table:
    kind = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", type(where).__name__).lower()
    table = settings_table("Slip planes and slices", where, slicing, skip={"method"})
    return replace(table, rows=[["method", f"{where.method.label}, {kind}", ""], *table.rows])


def project_inputs(
    project: Project,
    columns: Sequence[Columns] = (),
    more: Sequence[Mapping[str, Value]] = (),
) -> list[Block]:
    """`columns` and `more` are as for a section, for each scenario."""
    looks, groups, waves = project_looks(project), {}, project.overtopping
    for i, scenario in enumerate(project.scenarios):
        own = dict(more[i]) if more else {}
        if project.water_level and WATER_LEVEL in own | scenario.section.parameters:
            own[WATER_LEVEL] = project.water_level
        taken = columns[i] if columns else {}
        groups[f"Scenario {scenario_name(project, i)}"] = [
            *section_inputs(scenario.section, taken, looks=looks, more=own),
            *_other_water(scenario),
            search_table(project.where_in(scenario), project.slicing),
        ]
    chances = [
        [scenario_name(project, i), number(each.probability)]
        for i, each in enumerate(project.scenarios)
    ]
    return [
        *water_level_tables(project.water_level, project.design_water_level()),
        *(
            [Table("Scenarios", ["Scenario", "Probability [–]"], chances)]
            if len(chances) > 1
            else []
        ),
        *([settings_table("Overtopping", overtopping_table(waves))] if waves else []),
        *distinct(groups),
        *(table for each in project.survived for table in _survival(each)),
    ]


def probabilistic_inputs(
    project: Project, critical: Sequence[SlopeStability], columns: Sequence[Columns] = ()
) -> list[Block]:
    """With the model factor that goes with each scenario's plane, and the water that follows."""
    more = []
    for scenario, plane in zip(project.scenarios, critical, strict=True):
        case, own = slope_case(project, scenario), scenario.section.parameters
        added = {key: each.value for key, each in case.section.parameters.items() if key not in own}
        drained = Analysis(plane.method, undrained_share=plane.undrained_share).drained
        factor = case.model_factor or default_model_factor(plane.method, drained)
        more.append(added | {"model_factor": factor})
    return project_inputs(project, columns, more)


def project_looks(*projects: Project) -> Looks:
    return soil_looks(each.section for project in projects for each in project.scenarios)


def scenario_name(project: Project, index: int) -> str:
    name = project.scenarios[index].name
    unique = sum(each.name == name for each in project.scenarios) == 1
    return name if name and unique else f"{index + 1} {name}".strip()


def distinct(groups: Mapping[str, Iterable[Table]]) -> list[Table]:
    """Tables under the names of their groups. One that several groups have stands once."""
    owners: dict[str, tuple[Table, list[str]]] = {}
    for name, tables in groups.items():
        for table in tables:
            owners.setdefault(repr(table), (table, []))[1].append(name)
    titled = (
        table if len(names) == len(groups) else replace(table, title=_titled(table, names))
        for table, names in owners.values()
    )
    return list(_within_size(titled))


def _titled(table: Table, names: Sequence[str]) -> str:
    more = f" and {len(names) - 4} more" if len(names) > 4 else ""
    return f"{table.title} · {', '.join(names[:4])}{more}"


def _within_size(tables: Iterable[Table]) -> Iterator[Table]:
    """Coordinates give way when there are so many that the report could not be mailed."""
    room = _ROOM_FOR_COORDINATES
    for table in tables:
        size = sum(len(cell) + 10 for row in table.rows for cell in row) if table.folded else 0
        room -= size if (fits := size <= room) else 0
        yield table if fits else Table(table.title, (), [["Too long to list: see the input file."]])


def _soils(section: Section, looks: Looks) -> Table:
    soils = {each.soil.name: each.soil for stage in section.stages for each in stage.layers}
    rows = [
        [
            str(looks[name].number) if name in looks else "",
            name,
            soil.category or "",
            _strength(soil.strength_where(True)),
            _strength(soil.strength),
        ]
        for name, soil in soils.items()
    ]
    header = ["No.", "Soil", "Kind", "Above the phreatic line", "Below it"]
    return Table("Soils", header, sorted(rows, key=lambda row: int(row[0] or len(looks) + 1)))


def _strength(strength: Strength) -> str:
    model = _MODELS[type(strength)]
    if isinstance(strength, SuTable | SigmaTauTable):
        return f"{model}, (stress, strength) [kPa]: {coordinates(strength.points)}"
    return model


def _stage(stage: Section) -> list[Table]:
    layers = [
        [
            layer.name or "",
            layer.soil.name,
            "; ".join(filter(None, [_state(layer.state), _degrees(layer.consolidation)])),
            coordinates(layer.polygon),
        ]
        for layer in stage.layers
    ]
    lines = [
        *(["Excavation", coordinates(each)] for each in stage.excavations),
        *(["Forbidden line", coordinates(each)] for each in stage.forbidden_lines),
        *(["State line", coordinates(each.points)] for each in stage.state_lines),
        *(
            [f"State at x = {at.x:g} m", f"above: {_state(at.above)}; below: {_state(at.below)}"]
            for each in stage.state_lines
            for at in each.values
        ),
    ]
    floor = stage.minimum_effective_stress
    return [
        _loads("Loads", stage.loads),
        _water("Water", stage.water),
        facts("Strength", [("Least effective stress", f"{floor:g} kPa")] if floor else []),
        Table("Layers", ["Layer", "Soil", "State", _POINTS], layers, folded=True),
        Table("Other lines", ["Line", _POINTS], lines, folded=True),
    ]


def _state(state: State | None) -> str:
    if state is None:
        return ""
    measure = "yield stress" if state.measure == "yield_stress" else state.measure.upper()
    text = f"{measure} {number(mean_of(state.value))}{'' if state.measure == 'ocr' else ' kPa'}"
    text += f" at {coordinates([state.at])}" if state.at else ""
    return f"{state.name}: {text}" if state.name else text


def _degrees(consolidation: Mapping[str, float]) -> str:
    partial = [f"{name} {degree:.0%}" for name, degree in consolidation.items() if degree < 1]
    return f"consolidated: {', '.join(partial)}" if partial else ""


def _loads(title: str, loads: Iterable[Load]) -> Table:
    rows = []
    for load in loads:
        if isinstance(load, UniformLoad):
            place, unit = f"x = {load.start:g} to {load.end:g} m", "kPa"
        else:
            place, unit = f"{coordinates([load.at])} m, at {load.angle:g}°", "kN/m"
        size = f"{number(mean_of(load.magnitude))} {unit}"
        degrees = _degrees(load.consolidation).removeprefix("consolidated: ") or "100%"
        rows.append([load.name or "", place, size, f"{load.spread:g}°", degrees])
    return Table(title, ["Load", "Place", "Magnitude", "Spread", "Consolidation"], rows)


def _water(title: str, water: Water) -> Table:
    if isinstance(water, TwoStages):
        levels = f"{water.daily_level:.2f} and {water.high_level:.2f} m"
        return facts(title, [("From the stages with the outside water at", levels)])
    if not isinstance(water, WaterLines | PressureMesh):
        return settings_table(title, water, skip={"level", *_idle(water)})
    weight = ("Unit weight", f"{water.unit_weight:g} kN/m³")
    if isinstance(water, PressureMesh):
        low, high = water.triangles[:, :, 2].min(), water.triangles[:, :, 2].max()
        mesh = f"{len(water.triangles):,} triangles, from {low:.1f} to {high:.1f} kPa"
        return facts(title, [weight, ("Mesh of pore pressures", mesh)])
    rows = [weight, ("Phreatic line", coordinates(water.phreatic or ()) or "none: the soil is dry")]
    for i, line in enumerate(water.reference_lines, 1):
        rows.append((f"Reference line {i}", coordinates(line.points)))
        rows.append((f"Head {'above' if line.head_below else 'on'} it", coordinates(line.head)))
        rows += [("Head below it", coordinates(line.head_below))] if line.head_below else []
    if water.rupture:
        rows.append(("Factor on strength (x, factor)", coordinates(water.rupture.factor)))
        rows.append(("Above the line", coordinates(water.rupture.bottom)))
    return Table(title, ["Water", _POINTS], rows, folded=True)


def _idle(water: object) -> list[str]:
    """The settings that say nothing about this water."""
    if not isinstance(water, Seepage):
        return []
    optional = ("daily_level_std", "daily_head_std", "like_d_stability")
    rupture = water.rupture if water.has_aquifer_head else RuptureModel.NONE
    return [*(key for key in optional if not getattr(water, key)), *idle_settings(rupture)]


def _other_water(scenario: Scenario) -> Iterator[Table]:
    for level, section in scenario.at_levels:
        yield _water(f"Water drawn for {level:g} m", section.water)
        if section.loads and section.loads != scenario.section.loads:
            yield _loads(f"Loads at {level:g} m", section.loads)
    if scenario.following:
        yield _water("Water for the fragility curve", scenario.following.water)


def _survival(day: Survival) -> Iterator[Table]:
    title = f"Survived level{f' {day.name}' if day.name else ''}"
    rows = [("Level", f"{day.level:g} m")]
    rows += [(f"Correlation of {name}", f"{value:g}") for name, value in day.correlations.items()]
    yield facts(title, rows)
    if isinstance(day.water, WaterLines):
        yield _water(f"{title}: water", day.water)
    elif day.water:
        yield settings_table(f"{title}: water", day.water)
    if day.loads:
        yield _loads(f"{title}: loads", day.loads)
