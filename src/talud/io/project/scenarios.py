"""The scenarios of a project file: each subsoil with each way that its water may be."""

from collections.abc import Iterator
from itertools import combinations

from talud.assumptions import Assumption, merged
from talud.errors import InputError, at, suggest
from talud.groundwater import Seepage
from talud.io.project.file import MAX_SCENARIOS, ModelledSubsoil, ProjectFile, SubsoilTable
from talud.io.project.ground import Ground
from talud.io.project.loads import read_loads, read_traffic
from talud.io.project.own_states import joined_states
from talud.io.project.plausible import check_drawn, check_level, check_seepage, side_warnings
from talud.io.project.soils import Soils
from talud.io.project.table import numbered
from talud.io.project.water import LinesTable, SchemeTable
from talud.io.project.water_overrides import scheme_of, water_tables
from talud.notices import Notice, placed
from talud.probability.correlation import square_roots
from talud.section import CharacteristicPoints, PressureMesh, Section, WaterLines
from talud.section.aliases import resolved_pairs
from talud.section.loads import Load, fitted
from talud.section.values import distribution_of
from talud.section.water import Water
from talud.stability.analysis import PlaneOrSearch
from talud.standards import scenario_weights
from talud.studies.project import Scenario


class ScenarioReader:
    """`level` is the design water level."""

    def __init__(self, file: ProjectFile, soils: Soils, level: float | None) -> None:
        self._file, self._soils, self._level = file, soils, level
        self.warnings: list[str] = []
        self.points: CharacteristicPoints | None = None
        self.scenarios: list[Scenario] = []
        self._correlated: dict[str, str] = {}
        self._joined: dict[str, str] = {}
        self._assumed: list[tuple[str, list[Assumption]]] = []
        subsoils = [
            (
                f"subsoils: profile '{each.name}'" if isinstance(each, ModelledSubsoil) else place,
                each,
            )
            for place, each in numbered("subsoils", file.subsoils)
        ]
        for place, subsoil in subsoils if len(subsoils) > 1 else ():
            with at(place):
                subsoil.need("probability", why="one of several subsoils")
        with at("subsoils.probability"):
            weights = scenario_weights([each.probability for _, each in subsoils] or [1.0])
        subsoils = subsoils or [("", SubsoilTable.model_construct())]
        for number, (place, subsoil) in enumerate(subsoils):
            unnamed = f"subsoil {number + 1}" if len(subsoils) > 1 else ""
            self._subsoil(place, subsoil, subsoil.name or unnamed, weights[number])
        self._check_correlated()
        self.assumptions = merged(self._assumed)

    def _subsoil(self, place: str, subsoil: SubsoilTable, title: str, weight: float) -> None:
        ground = Ground(self._file, subsoil, place, self._soils)
        self.points = self.points or ground.points
        self.warnings += ground.warnings
        self._assumed.append((title, ground.assumptions))
        ground.stages, joined = joined_states(ground.stages)
        self._joined |= joined
        where = self._where(place, subsoil)
        for key, name, share, scheme in self._schemes(place, subsoil):
            if len(self.scenarios) == MAX_SCENARIOS:
                raise InputError(f"there are over {MAX_SCENARIOS} scenarios. Merge some.")
            section = self._with_correlations(ground, self._section(ground, key, scheme), joined)
            self.scenarios.append(
                Scenario(
                    section,
                    weight * share,
                    name=", ".join(filter(None, (title, name))),
                    at_levels=list(self._at_levels(key, scheme, section)),
                    where=where,
                )
            )

    def _where(self, place: str, subsoil: SubsoilTable) -> PlaneOrSearch | None:
        if subsoil.analysis is None:
            return None
        shared = self._file.analysis
        with at(f"{place}.analysis"):
            return (shared.overridden(subsoil.analysis) if shared else subsoil.analysis).where()

    def _schemes(
        self, place: str, subsoil: SubsoilTable
    ) -> Iterator[tuple[str, str, float, SchemeTable]]:
        """The place, name, probability and table of each way that the water may be."""
        shared, listed_at, listed = water_tables(self._file, place, subsoil.water)
        scheme, key = scheme_of(shared), "water"
        if subsoil.water:
            key = f"water of {place}" if self._file.water else f"{place}.water"
        if not listed:
            yield key, "", 1.0, scheme
            return
        with at(f"{listed_at}.probability"):
            shares = scenario_weights([each.probability for each in listed])
        for number, (key, each) in enumerate(numbered(listed_at, listed)):
            yield key, each.name or f"water {number + 1}", shares[number], scheme.overridden(each)

    def _section(self, ground: Ground, key: str, scheme: SchemeTable) -> Section:
        """The stages with their water and loads. The last is that of the high water."""
        stages, tables, table = ground.stages, ground.stage_tables(), ground.table
        with at(key):
            water = scheme.water(ground.points, self._level)
            if isinstance(water, Seepage):
                check_seepage(water, stages[-1])
                water.bind(stages[-1])
            else:
                check_drawn(water, stages[-1])
            notes = [*scheme.warnings(water), *side_warnings(water, ground.points)]
        if not table.stages and (isinstance(water, Seepage) or scheme.daily):
            stages, tables = [stages[0], stages[0].next_stage()], tables * 2
        elif self._level is not None and _lacks_daily_stage(stages, water):
            text = "there is no daily stage, so POP and OCR count from the high water."
            notes.append(Notice("no-daily-stage", text))
        if scheme.daily and all(each.water for _, each in tables[:-1]):
            notes.append(Notice("no-effect", "daily has no effect, as no stage takes it."))
        self.warnings += [placed(key, note) for note in notes]
        previous = None
        for stage, (place, given) in zip(stages[:-1], tables, strict=False):
            with at(f"{place}.water" if given.water else f"{key}.daily"):
                earlier = _earlier_water(given.water or scheme.daily, scheme, water, stage)
            loads = read_loads(f"{place}.loads", given.loads, ground.known)
            loads = fitted(loads, stage.layer_names)
            previous = stage.changed(water=earlier, loads=loads, previous=previous)
        with at(tables[-1][0]):
            tables[-1][1].refuse(("water", "loads"), "in the last stage, which takes the file's")
        return stages[-1].changed(
            water=water,
            loads=self._loads(ground, stages[-1]),
            forbidden_lines=table.forbidden_lines,
            minimum_effective_stress=table.minimum_effective_stress,
            previous=previous,
        )

    def _loads(self, ground: Ground, section: Section) -> list[Load]:
        with at(ground.key("traffic")):
            soils = self._soils.all()
            loads = read_traffic(ground.table.traffic, ground.points, soils, ground.known)
        loads += read_loads(ground.key("loads"), ground.table.loads, ground.known)
        return fitted(loads, section.layer_names)

    def _at_levels(
        self, key: str, scheme: SchemeTable, section: Section
    ) -> Iterator[tuple[float, Section]]:
        seen = set()
        for place, table in numbered(f"{key}.at_levels", scheme.at_levels):
            with at(place):
                check_level("level", table.level, section)
                if table.level in seen:
                    raise InputError(f"the level {table.level:g} is given twice. Remove one.")
                seen.add(table.level)
                yield table.level, section.changed(water=drawn(table, scheme.unit_weight, section))

    def _with_correlations(
        self, ground: Ground, section: Section, joined: dict[str, str]
    ) -> Section:
        """A pair counts in the scenarios that have both of its parameters."""
        parameters, aliases = section.parameters, section.aliases | joined
        pairs: dict[tuple[str, str], float] = {}
        key = ground.key("correlations")
        for place, table in numbered(key, ground.table.correlations):
            self._correlated |= dict.fromkeys(table.between, place)
            present = sorted(
                {name for name in table.between if aliases.get(name, name) in parameters}
            )
            if len(set(table.between)) < len(table.between):
                raise InputError(f"{place}: a name is given twice. Remove one.")
            for pair in combinations(present, 2):
                if pairs.setdefault(pair, table.value) != table.value:
                    raise InputError(f"{place}: {' and '.join(pair)} have two values. Keep one.")
            self.warnings += [
                Notice(
                    "no-effect",
                    f"{place}: '{name}' has no spread, so its correlation has no effect.",
                )
                for name in present
                if not distribution_of(parameters[aliases.get(name, name)].value)
            ]
        pairs, idle = resolved_pairs(pairs, aliases)
        self.warnings += [Notice("one-variable", f"{key}: {text}") for text in idle]
        if not pairs:
            return section
        with at(key):
            square_roots(sorted({name for pair in pairs for name in pair}), pairs)
        return section.changed(correlations=pairs)

    def _check_correlated(self) -> None:
        if self._correlated:
            known = [*parameter_names(self.scenarios), *self._joined]
            for name, place in self._correlated.items():
                if name not in known:
                    raise InputError(f"{place}: '{name}' is no parameter. {suggest(name, known)}")


def parameter_names(scenarios: list[Scenario]) -> list[str]:
    """With the other names that a variable goes by."""
    sections = [each.section for each in scenarios]
    return list({name: None for each in sections for name in (*each.parameters, *each.aliases)})


def drawn(
    table: LinesTable, unit_weight: float | None, section: Section
) -> WaterLines | PressureMesh:
    water = table.drawn(unit_weight)
    check_drawn(water, section)
    return water


def _lacks_daily_stage(stages: list[Section], water: Water) -> bool:
    return len(stages) == 1 and stages[0].gives_state and not isinstance(water, Seepage)


def _earlier_water(
    table: LinesTable | None, scheme: SchemeTable, high_water: Water, stage: Section
) -> Water:
    if table:
        return drawn(table, scheme.unit_weight, stage)
    if not isinstance(high_water, Seepage):
        raise InputError("an earlier stage needs water. Draw it here, or in that stage.")
    return high_water.daily.water(stage)
