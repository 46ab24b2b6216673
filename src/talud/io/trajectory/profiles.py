"""A row with a surveyed profile, as the project file that it stands for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from talud.errors import InputError, at, suggest
from talud.io.project.level import LevelTable, beside
from talud.io.project.linked import TypedFile
from talud.io.project.linked.survey import points_of, traffic_on
from talud.io.project.loads import TrafficTable
from talud.io.project.reader import project_of
from talud.io.project.water import AQUIFERS, SchemeTable, WaterTable
from talud.io.project.water_overrides import not_inherited
from talud.io.surveys.axis import Profile
from talud.io.surveys.profiles import read_profiles
from talud.io.tables.reader import Row
from talud.io.trajectory import cells
from talud.io.trajectory.file import ProfilesTable
from talud.io.trajectory.ground import LayerRows, SoilRows
from talud.io.trajectory.segments import SegmentRows
from talud.io.values.names import fold
from talud.io.values.validation import validate
from talud.notices import Notice
from talud.standards import Requirement
from talud.studies.project import Project

_Scheme = TypeVar("_Scheme", bound=SchemeTable)


@dataclass(frozen=True)
class TypedProfile:
    """The keys of the project file that a row stands for."""

    document: dict[str, Any]
    profile: Profile
    warnings: tuple[str, ...]

    def project(self, folder: Path, requirement: Requirement) -> Project:
        norm, length = requirement.norm, requirement.trajectory_length
        project = project_of(validate(self.document, TypedFile), folder, norm, length, self.profile)
        return replace(project, warnings=(*self.warnings, *project.warnings))


def _replaced_keys(table: ProfilesTable, rows: Sequence[Row]) -> Iterator[Notice]:
    water = table.water or WaterTable.model_construct()
    columns = {key: [key] for key in table.given(("dike_soil", "water_side"))}
    columns |= {f"water.{key}": [key] for key in water.given(cells.WATER_NUMBERS)}
    if water.aquifer:
        for key in water.aquifer.given(("layer", *cells.LEAKAGE)):
            columns[f"water.aquifer.{key}"] = ["aquifer" if key == "layer" else key]
    if isinstance(water.level, LevelTable):
        keys = [key for key in water.level.given() if key != "shift"]
        columns |= {f"water.level.{key}": [*cells.LEVELS] for key in keys}
    elif water.level is not None:
        columns["water.level"] = [*cells.LEVELS]
    for key, own in columns.items():
        if all(cells.filled(row, own) for row in rows):
            yield Notice("no-effect", f"profiles.{key} has no effect, as every row gives its own.")


class ProfileProjects:
    """The tables of [profiles], read once."""

    def __init__(self, table: ProfilesTable, folder: Path, rows: Sequence[Row]) -> None:
        self._table = table
        named = ("surface_lines", "characteristic_points", "soils", "layers")
        paths = {key: beside(folder, name) for key, name in table.given(named).items()}
        table.one_of(("layers", "subsoils"))
        self._soils = SoilRows(paths.get("soils"))
        self._ground: LayerRows | SegmentRows
        if table.subsoils:
            with at("subsoils"):
                self._ground = SegmentRows(table.subsoils, folder, self._soils)
            paths["subsoils"] = beside(folder, table.subsoils.file)
        else:
            table.need("layers", "soils", why="profiles without a .soil file as subsoils")
            self._ground = LayerRows(paths["layers"], self._soils, rows)
        profiles = read_profiles(paths["surface_lines"], paths.get("characteristic_points"))
        self._profiles = profiles.by_name
        self.paths, self.subsoils = list(paths.values()), paths.get("subsoils")
        self.warnings = (
            *self._soils.warnings,
            *self._ground.warnings,
            *profiles.warnings,
            *_replaced_keys(table, [row for row in rows if row.text("profile")]),
        )

    def typed(self, row: Row, level: LevelTable | None) -> TypedProfile:
        with row.at("profile"):
            if (profile := self._profiles.get(name := row.text("profile"))) is None:
                raise InputError(
                    f"there is no profile '{name}'. {suggest(name, self._profiles)[:300]}"
                )
        points, warnings = points_of(profile)
        document = self._ground.keys(row, self._dike_soil(row), profile)
        document |= self._table.given(["analysis"]) | self._side(row, profile)
        water, lost = self._water(row, level)
        document |= {
            "format": 1,
            "surface": list(profile.points),
            "points": points or True,
            "traffic": traffic_on(profile, self._spelled_traffic()),
            "water": water,
        }
        return TypedProfile(document, profile, (*profile.warnings, *warnings, *lost))

    def _side(self, row: Row, profile: Profile) -> dict[str, str]:
        """Left is where the line starts in its file, or its lowest distance."""
        given = fold(row.text("water_side"))
        with row.at("water_side"):
            if given not in ("", "left", "right"):
                raise InputError(
                    f"'{given[:40]}' is no side. Write left if the surface line starts at the "
                    "water, and right if it ends there."
                )
            if profile.water_side is None:
                side = given or self._table.water_side
                return {"water_side": side} if side else {}
            if given not in ("", "right" if profile.turned else profile.water_side):
                raise InputError(
                    "the characteristic points have the water on the other side. Correct them, "
                    "or empty the cell."
                )
        return {"water_side": profile.water_side}

    def _spelled_traffic(self) -> bool | TrafficTable:
        traffic = self._table.traffic
        if isinstance(traffic, bool) or not traffic.consolidation:
            return traffic
        degrees = {self._soils.matched(name): each for name, each in traffic.consolidation.items()}
        return traffic.under({"consolidation": degrees})

    def _spelled_aquifers(self, scheme: _Scheme) -> _Scheme:
        """Soils match in any letter case, also where one names an aquifer."""
        return scheme.under(
            {
                key: aquifer.under({"layer": self._soils.matched(aquifer.layer)})
                for key, aquifer in scheme.given(AQUIFERS).items()
                if aquifer.layer
            }
        )

    def _dike_soil(self, row: Row) -> str:
        with row.at("dike_soil"):
            if not (name := row.text("dike_soil") or self._table.dike_soil):
                raise InputError("there is no dike_soil. Give it here, or in [profiles].")
        return name

    def _water(self, row: Row, level: LevelTable | None) -> tuple[WaterTable, list[Notice]]:
        """With warnings on what it does not take from [profiles.water]."""
        own = cells.texts(row, ["dike_type"]) | cells.numbers(row, cells.WATER_NUMBERS)
        aquifer = cells.numbers(row, cells.LEAKAGE)
        if row.text("aquifer"):
            aquifer["layer"] = row.text("aquifer")
        shared = self._table.water or WaterTable.model_construct()
        if level and isinstance(shared.level, LevelTable):
            level = level.under(shared.level.given(["shift"]))
        with row.at():
            changes = validate(own | ({"aquifer": aquifer} if aquifer else {}), WaterTable)
            water = shared.overridden(changes).under({"level": level} if level else {})
            water.need("dike_type", why="the water of a profile")
        if water.scenarios:
            water = water.under({"scenarios": tuple(map(self._spelled_aquifers, water.scenarios))})
        lost = [*not_inherited(shared, changes)]
        if level and _has_statistics(shared.level) and not _has_statistics(level):
            text = "The row's design level alone replaces the statistics of [profiles.water]."
            lost.append(Notice("statistics-replaced", text))
        return self._spelled_aquifers(water), lost


def _has_statistics(level: float | LevelTable | None) -> bool:
    return isinstance(level, LevelTable) and bool(level.given().keys() - {"design", "shift"})
