"""How a subsoil, a scenario or a row puts its water over the shared one, and what that loses."""

from collections.abc import Iterator, Sequence
from functools import reduce

from talud.groundwater import DikeType
from talud.groundwater.seepage import CLAY_OFFSETS, OF_AQUIFER_HEAD, SAND_HEIGHTS
from talud.io.project.file import ProjectFile
from talud.io.project.table import numbered
from talud.io.project.water import AQUIFERS, SchemeTable, SubsoilWater, WaterScenario, WaterTable
from talud.notices import Notice, placed

Chain = list[tuple[str, SchemeTable]]

_OF_CORE = {"clay": CLAY_OFFSETS, "sand": SAND_HEIGHTS}
_OF_HEAD = (*OF_AQUIFER_HEAD, "limit_head_to_uplift", "rupture")


def water_tables(
    file: ProjectFile, place: str, own: SubsoilWater | None
) -> tuple[Chain, str, Sequence[WaterScenario]]:
    """For a subsoil: the tables that its water scenarios share, where those stand, and them."""
    common = file.water or WaterTable.model_construct()
    shared: Chain = [("water", common), *([(f"{place}.water", own)] if own else [])]
    if own and own.scenarios:
        return shared, f"{place}.water.scenarios", own.scenarios
    return shared, "water.scenarios", common.scenarios


def chains(file: ProjectFile) -> Iterator[Chain]:
    """For each scenario its tables with their places. A later one goes over an earlier one."""
    subsoils = [(place, each.water) for place, each in numbered("subsoils", file.subsoils)]
    for place, own in subsoils or [("", None)]:
        shared, listed_at, listed = water_tables(file, place, own)
        yield from [[*shared, each] for each in numbered(listed_at, listed)] or [shared]


def scheme_of(chain: Chain) -> SchemeTable:
    return reduce(SchemeTable.overridden, (table for _, table in chain))


def lost_keys(file: ProjectFile) -> Iterator[str]:
    counts: dict[str, bool] = {}
    for chain in chains(file):
        scheme = chain[0][1]
        for place, table in chain[1:]:
            yield from (placed(place, each) for each in not_inherited(scheme, table))
            scheme = scheme.overridden(table)
        for number, (place, table) in enumerate(chain):
            later = {key for _, each in chain[number + 1 :] for key in _keys(each)}
            for key in _keys(table):
                name = f"{place}.{key}"
                counts[name] = counts.get(name, False) or key not in later
    for name in (name for name, is_used in counts.items() if not is_used):
        yield Notice("no-effect", f"{name} has no effect, as every scenario has its own.")


def not_inherited(shared: SchemeTable, own: SchemeTable) -> Iterator[Notice]:
    """The keys that another dike type could use, but does not take over."""
    result = shared.overridden(own)
    if result.dike_type is None or shared.dike_type in (None, result.dike_type):
        return
    core, _, ground = result.dike_type.split("-")
    usable = [*_OF_CORE[core]]
    usable += [] if result.dike_type == DikeType.SAND_ON_SAND else ["intrusion_length"]
    usable += ["intermediate_aquifer"] if ground == "clay" else []
    usable += _OF_HEAD if ground == "clay" or result.intrusion_length else ()
    if lost := [key for key in shared.given(usable) if not result.given([key])]:
        yield Notice(
            "not-inherited",
            f"a {result.dike_type} dike does not take over {', '.join(lost)} from the "
            f"{shared.dike_type} one, and has the default. Give it with the type, if it holds.",
        )


def _keys(table: SchemeTable) -> list[str]:
    """A dike type decides what is taken over, so it counts also where it is replaced."""
    plain = [key for key in table.given(SchemeTable.model_fields) if key != "dike_type"]
    aquifers = table.given(AQUIFERS)
    inner = [f"{key}.{each}" for key, aquifer in aquifers.items() for each in aquifer.given()]
    return [key for key in plain if key not in aquifers] + inner
