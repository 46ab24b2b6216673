"""The subsoils of a row from a .soil file: those of the segment that it names or lies on."""

from pathlib import Path
from typing import Any

from talud.errors import at
from talud.io.project.level import beside
from talud.io.project.linked import SoilModelTable
from talud.io.project.linked.segments import chosen_segments
from talud.io.project.linked.soils import MappedSoils
from talud.io.project.soils import SoilTable
from talud.io.soil_model import read_soil_model
from talud.io.surveys.axis import Profile
from talud.io.tables.reader import Row
from talud.io.trajectory.ground import SoilRows


class SegmentRows:
    def __init__(self, table: SoilModelTable, folder: Path, soils: SoilRows) -> None:
        table.refuse(["piping_segment"], "here, as a profile gives the inner slope only")
        self._table, self._soils = table, soils
        self._model = read_soil_model(beside(folder, table.file))
        own = dict.fromkeys(soils.names, SoilTable.model_construct())
        self._names = MappedSoils(self._model.materials, table.soils, own).names
        self.warnings: list[str] = []

    def keys(self, row: Row, dike_soil: str, profile: Profile) -> dict[str, Any]:
        """Of a project file. Only the soils in use, so that an edit to another changes nothing."""
        table = self._table
        if segment := row.text("subsoil"):
            table = table.under({"segment": segment})
        with row.at("subsoil"), at(table.file):
            chosen = chosen_segments(self._model, table, profile, slope=True, piping=False).slope
        assert chosen is not None
        theirs = (
            layer.soil for each in chosen.subsoils if each.probability for layer in each.layers
        )
        names = {name: self._names[name] for name in theirs}
        dike_soil = self._soils.matched(dike_soil)
        used = [each for each in (dike_soil, *names.values()) if each in self._soils]
        return {
            "dike_soil": dike_soil,
            "subsoils": table.under({"soils": names}),
            "soils": {name: self._soils.soil(name, complete=False) for name in used},
        }
