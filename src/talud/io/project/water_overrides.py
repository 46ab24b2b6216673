"""Keys of the water that get lost as a subsoil, a scenario or a row puts its own over them."""

from collections.abc import Iterator

from talud.groundwater import DikeType
from talud.io.project.file import ProjectFile
from talud.io.project.table import numbered
from talud.io.project.water import AQUIFERS, SchemeTable, WaterTable
from talud.notices import Notice, placed

Chain = list[tuple[str, SchemeTable]]

_OF_CORE = {
    "clay": ("phreatic_offset", "phreatic_fall", "berm_offset", "toe_offset"),
    "sand": ("entry_height", "exit_height"),
}
_OF_HEAD = (
    *("daily_outer_head", "daily_inner_head", "daily_head_std", "limit_head_to_uplift"),
    *("rupture", "rupture_factor", "rupture_start", "rupture_end"),
)


def chains(file: ProjectFile) -> Iterator[Chain]:
    """For each scenario its tables with their places. A later one goes over an earlier one."""
    common = file.water or WaterTable.model_construct()
    subsoils = [(f"{place}.water", it.water) for place, it in numbered("subsoils", file.subsoils)]
    for place, own in subsoils or [("", None)]:
        chain: Chain = [("water", common), *([(place, own)] if own else [])]
        holder, listed = (place, own) if own and own.scenarios else ("water", common)
        scenarios = numbered(f"{holder}.scenarios", listed.scenarios)
        yield from [[*chain, each] for each in scenarios] or [chain]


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
