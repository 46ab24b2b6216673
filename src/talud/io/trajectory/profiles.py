"""A row with a surveyed profile, as the project file that it stands for."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from talud.errors import InputError, suggest
from talud.io.names import fold
from talud.io.profile_axis import Profile
from talud.io.profiles import read_profiles
from talud.io.project.level import LevelTable, beside
from talud.io.project.linked import TypedFile
from talud.io.project.linked.survey import points_of, traffic_on
from talud.io.project.loads import TrafficTable
from talud.io.project.reader import project_of
from talud.io.project.water import AQUIFERS, SchemeTable, WaterTable
from talud.io.tables import Row
from talud.io.trajectory import cells
from talud.io.trajectory.file import ProfilesTable
from talud.io.trajectory.ground import GroundTables
from talud.io.validation import validate
from talud.standards import Requirement
from talud.studies.project import Project

_Scheme = TypeVar("_Scheme", bound=SchemeTable)


class ProfileProjects:
    """The tables of [profiles], read once."""

    def __init__(
        self, table: ProfilesTable, folder: Path, requirement: Requirement, rows: Sequence[Row]
    ) -> None:
        self._table, self._folder, self._requirement = table, folder, requirement
        soils, layers, lines = (
            beside(folder, name) for name in (table.soils, table.layers, table.surface_lines)
        )
        points = [beside(folder, name) for name in [table.characteristic_points] if name]
        self._ground = GroundTables(soils, layers, (row.text("subsoil") for row in rows))
        profiles = read_profiles(lines, *points)
        self._profiles = profiles.by_name
        self.paths = [soils, layers, lines, *points]
        self.warnings = (*self._ground.warnings, *profiles.warnings)

    def project(self, row: Row, level: LevelTable | None) -> Project:
        with row.at("profile"):
            if (profile := self._profiles.get(name := row.text("profile"))) is None:
                raise InputError(
                    f"there is no profile '{name}'. {suggest(name, self._profiles)[:300]}"
                )
        points, warnings = points_of(profile)
        document = self._soil(row) | self._table.given(["analysis"]) | self._side(row, profile)
        document |= {
            "format": 1,
            "surface": list(profile.points),
            "points": points or True,
            "traffic": traffic_on(profile, self._spelled_traffic()),
            "water": self._water(row, level),
        }
        with row.at():
            norm, length = self._requirement.norm, self._requirement.trajectory_length
            project = project_of(validate(document, TypedFile), self._folder, norm, length, profile)
        return replace(project, warnings=(*profile.warnings, *warnings, *project.warnings))

    def _side(self, row: Row, profile: Profile) -> dict[str, str]:
        """Left is where the line starts in its file. Named points show the side by their order."""
        given = fold(row.text("water_side"))
        with row.at("water_side"):
            if given not in ("", "left", "right"):
                raise InputError(
                    f"'{given[:40]}' is no side. Write left if the surface line starts at the "
                    "water, and right if it ends there."
                )
            if len({x for x, _ in profile.named_points.values()}) < 2:
                side = given or self._table.water_side
                return {"water_side": side} if side else {}
            if given not in ("", "right" if profile.turned else "left"):
                raise InputError(
                    "the characteristic points have the water on the other side. Correct them, "
                    "or empty the cell."
                )
        return {"water_side": "left"}

    def _spelled_traffic(self) -> bool | TrafficTable:
        traffic = self._table.traffic
        if isinstance(traffic, bool) or not traffic.consolidation:
            return traffic
        degrees = {self._ground.matched(name): each for name, each in traffic.consolidation.items()}
        return traffic.under({"consolidation": degrees})

    def _spelled_aquifers(self, scheme: _Scheme) -> _Scheme:
        """Soils match in any letter case, also where one names an aquifer."""
        return scheme.under(
            {
                key: aquifer.under({"layer": self._ground.matched(aquifer.layer)})
                for key, aquifer in scheme.given(AQUIFERS).items()
                if aquifer.layer
            }
        )

    def _soil(self, row: Row) -> dict[str, Any]:
        """Only the soils that it uses, so that an edit to another changes nothing here."""
        with row.at("subsoil"):
            layers = self._ground.layers(row.text("subsoil"))
        with row.at("dike_soil"):
            if not (dike_soil := row.text("dike_soil") or self._table.dike_soil):
                raise InputError("there is no dike_soil. Give it here, or in [profiles].")
            dike_soil = self._ground.spelled(dike_soil)
        soils = {dike_soil: self._ground.soil(dike_soil)}
        soils |= {layer.soil: self._ground.soil(layer.soil) for layer in layers}
        return {"dike_soil": dike_soil, "layers": layers, "soils": soils}

    def _water(self, row: Row, level: LevelTable | None) -> WaterTable:
        own = cells.texts(row, ["dike_type"]) | cells.numbers(row, cells.WATER_NUMBERS)
        aquifer = cells.numbers(row, cells.LEAKAGE)
        if row.text("aquifer"):
            aquifer["layer"] = row.text("aquifer")
        shared = self._table.water or WaterTable.model_construct()
        with row.at():
            changes = validate(own | ({"aquifer": aquifer} if aquifer else {}), WaterTable)
            water = shared.overridden(changes).under({"level": level} if level else {})
            water.need("dike_type", why="the water of a profile")
        if water.scenarios:
            water = water.under({"scenarios": tuple(map(self._spelled_aquifers, water.scenarios))})
        return self._spelled_aquifers(water)
