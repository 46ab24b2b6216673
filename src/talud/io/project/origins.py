"""The keys that a project file states, where its values alone would pass for defaults."""

from collections.abc import Iterator, Sequence

from talud.io.project.file import ProjectFile
from talud.io.project.level import LevelTable
from talud.io.project.table import Table
from talud.io.project.values import DistributionTable
from talud.io.project.water import AQUIFERS, SchemeTable
from talud.io.project.water_overrides import chains, scheme_of
from talud.studies.plausible.outside_level import SHIFT


def stated_keys(file: ProjectFile) -> frozenset[str]:
    """Those that hold in every scenario."""
    keys = {f"soils.{name}" for name, soil in (file.soils or {}).items() if soil.default is None}
    keys |= _shared([set(_of_water(each)) for each in _schemes(file)])
    own = [_given("piping", each.piping) for each in file.subsoils]
    keys |= _given("piping", file.piping) | _shared(own)
    keys |= _given("cover", file.cover) | _given("flooding", file.flooding)
    if isinstance(file.rule, Table):
        keys |= _given("rule", file.rule)
    if file.water and isinstance(file.water.level, LevelTable) and file.water.level.shift:
        keys.add(SHIFT)
    return frozenset(keys)


def _given(place: str, table: Table | None) -> set[str]:
    return {f"{place}.{key}" for key in table.given()} if table else set()


def _shared(each: Sequence[set[str]]) -> set[str]:
    return set.intersection(*each) if each else set()


def _schemes(file: ProjectFile) -> Iterator[SchemeTable]:
    """The water of each scenario that has a dike type."""
    return (each for each in map(scheme_of, chains(file)) if each.dike_type)


def _of_water(scheme: SchemeTable) -> Iterator[str]:
    yield from _given("water", scheme)
    for key, prefix in zip(AQUIFERS, ("water.", "water.intermediate_"), strict=True):
        if aquifer := getattr(scheme, key):
            yield from _with_spread(prefix, aquifer)
    yield from _with_spread("water.", scheme)


def _with_spread(prefix: str, table: Table) -> Iterator[str]:
    given = table.given().items()
    return (f"{prefix}{key}.std" for key, each in given if isinstance(each, DistributionTable))
