"""The parts of a section as the tables of a project file."""

import dataclasses
from collections.abc import Collection, Iterable, Mapping
from itertools import combinations
from typing import Any

from talud.errors import InputError
from talud.groundwater import Aquifer, Seepage
from talud.io.project.layout import Headed
from talud.io.project.soils import FIELDS, MODELS, name_below
from talud.io.project.values import written
from talud.io.project.water import DAILY
from talud.probability import Distribution
from talud.section import Layer, PressureMesh, Section, Soil, State, StateLine, WaterLines
from talud.section.loads import Load
from talud.section.section import names_of
from talud.section.soils import Strength
from talud.section.values import Uncertain
from talud.section.water import WATER_UNIT_WEIGHT, DailyLines, Water, WaterModel

Table = dict[str, Any]


def plain(value: Any) -> Any:
    """A value for TOML. A dataclass gives the fields that differ from their defaults."""
    if isinstance(value, Distribution | Uncertain):
        return written(value)
    if isinstance(value, Aquifer):
        lengths = changed_fields(value, "name")
        return {"layer": value.name, **lengths}
    if dataclasses.is_dataclass(value):
        return changed_fields(value)
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return str(value) if isinstance(value, str) else value


def changed_fields(instance: Any, *left_out: str) -> Table:
    table = {}
    for field in dataclasses.fields(instance):
        factory, value = field.default_factory, getattr(instance, field.name)
        default = field.default if factory is dataclasses.MISSING else factory()
        if field.name not in left_out and value != default:
            table[field.name] = plain(value)
    return table


def filled(table: Table) -> Table:
    """Without the keys that have nothing to say."""
    return {key: value for key, value in table.items() if value not in (None, "", [], (), {})}


def soil_tables(sections: Iterable[Section]) -> Headed:
    soils: dict[str, Soil] = {}
    used = [each.soil for last in sections for stage in last.stages for each in stage.layers]
    for soil in (*used, *(each.variant_of for each in used if each.variant_of)):
        if soils.setdefault(soil.name, soil) != soil:
            raise InputError(f"Two different soils are named '{soil.name}'. Rename one.")
    tables = Headed()
    for name, soil in soils.items():
        table = changed_fields(soil, "name", "strength", "strength_above", "variant_of")
        if soil.variant_of:
            table["variant_of"] = soil.variant_of.name
        tables[name] = Headed(table | _strength(soil.strength))
        if soil.strength_above:
            tables[name]["above"] = _strength(soil.strength_above)
    return tables


def section_table(section: Section) -> Table:
    """All but the water of the last stage."""
    table = {
        "forbidden_lines": plain(section.forbidden_lines),
        "minimum_effective_stress": section.minimum_effective_stress or None,
        "loads": load_tables(section.loads, unrelated_names([section])),
        "correlations": _correlations(section.correlations),
    }
    if section.previous is None:
        return filled(_ground(section) | table)
    stages = [Headed(filled({"name": each.name} | _ground(each))) for each in section.stages]
    for stage, each in zip(section.stages[:-1], stages, strict=False):
        each |= filled({"loads": load_tables(stage.loads, unrelated_names([stage]))})
        water = stage.water
        if is_derived(stage, section):
            continue
        if isinstance(water, WaterModel):
            water = water.bind(stage)(stage.numbers())
        each["water"] = water_table(water)
    return filled(table | {"stages": stages})


def is_derived(stage: Section, last: Section) -> bool:
    """Whether a file that says nothing about the water of this earlier stage gives it back."""
    daily = last.water.daily if isinstance(last.water, WaterModel) else None
    return isinstance(stage.water, DailyLines) and stage.water.model == daily


def unrelated_names(sections: Iterable[Section]) -> set[str]:
    """The names of the layers and soils, but for variants, which consolidate as their soil does."""
    layers = [layer for each in sections for layer in each.layers]
    return names_of(layers) - {layer.soil.name for layer in layers if layer.soil.variant_of}


def water_table(water: Water) -> Headed:
    if isinstance(water, Seepage):
        return Headed(levels_stated(changed_fields(water, "points", "level")), spreads="none")
    if isinstance(water, PressureMesh):
        table: Table = {"mesh": water.triangles.tolist()}
    elif isinstance(water, WaterLines):
        table = changed_fields(water, "rupture", "warnings", "model", "follows")
        table |= filled({"reduced_strength": plain(water.rupture)})
    else:
        raise InputError(f"A project file cannot hold water of the kind {type(water).__name__}.")
    if water.unit_weight != WATER_UNIT_WEIGHT:
        table["unit_weight"] = water.unit_weight
    return Headed(table)


def levels_stated(water: Table) -> Table:
    """A file takes a daily level as normal, so a lognormal one has to say that it is."""
    return {
        key: {"distribution": "lognormal"} | value
        if key in DAILY and isinstance(value, dict)
        else value
        for key, value in water.items()
    }


def load_tables(loads: Iterable[Load], names: Collection[str]) -> list[Table]:
    """A file takes a soil's consolidation for its part below the dike too, unless that is given."""
    tables = [changed_fields(load) for load in loads]
    for degrees in (table.get("consolidation", {}) for table in tables):
        for name in [name_below(name) for name in degrees if name_below(name) in names]:
            degrees.setdefault(name, 1.0)
    return tables


def _strength(strength: Strength) -> Table:
    _, needed, optional = next(each for each in MODELS.values() if isinstance(strength, each[0]))
    given = changed_fields(strength)
    return filled({key: given.get(FIELDS.get(key, key)) for key in (*needed, *optional)})


def _ground(stage: Section) -> Table:
    table: Table = {"state_lines": [_state_line(line) for line in stage.state_lines]}
    before = stage.previous
    done = len(before.excavations) if before else 0
    if before and (stage.layers, stage.excavations[:done]) == (
        before.next_stage().layers,
        before.excavations,
    ):
        return table | {"excavations": plain(stage.excavations[done:])}
    layers = [_layer(layer) for layer in stage.layers]
    return {"layers": layers, "excavations": plain(stage.excavations)} | table


def _layer(layer: Layer) -> Table:
    table: Table = {"soil": layer.soil.name, "name": layer.name}
    if state := layer.state:
        table[state.measure] = written(state.value)
        table |= {"state_point": state.at, "state_name": state.name or layer.soil.name}
    return filled(table | {"consolidation": {**layer.consolidation}, "polygon": layer.polygon})


def _state_line(line: StateLine) -> Table:
    def side(state: State) -> Table:
        return filled({state.measure: written(state.value), "name": state.name})

    values = [{"x": v.x, "above": side(v.above), "below": side(v.below)} for v in line.values]
    return {"points": line.points, "values": values}


def _correlations(pairs: Mapping[tuple[str, str], float]) -> list[Table]:
    """Pairs with the same value, as far as possible in groups."""
    left = {frozenset(pair): value for pair, value in pairs.items() if pair[0] != pair[1]}
    names = sorted({name for pair in left for name in pair})
    tables = []
    while left:
        pair, value = next(iter(left.items()))
        group = sorted(pair)
        for name in names:
            if all(left.get(frozenset((name, member))) == value for member in group):
                group.append(name)
        for each in combinations(group, 2):
            del left[frozenset(each)]
        tables.append({"between": group, "value": value})
    return tables
