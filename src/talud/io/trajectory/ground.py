"""The tables of soils and of layers. A faulty row counts only for the sections that use it."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from talud.errors import InputError, suggest
from talud.io.project.layers import LayerTable
from talud.io.project.soils import Soils, SoilTable
from talud.io.surveys.axis import Profile
from talud.io.tables.reader import Row, Table
from talud.io.trajectory import cells
from talud.io.values.names import fold
from talud.io.values.validation import validate
from talud.notices import Notice

_DRAINED = ("cohesion", "friction_angle")
_UNCERTAIN = (
    "unit_weight",
    "unit_weight_above",
    *_DRAINED,
    "dilatancy",
    "strength_ratio",
    "strength_exponent",
    "pop",
    "ocr",
)
_ABOVE = {f"{key}_above": key for key in (*_DRAINED, "dilatancy")}
_WORDS = ("default", "category")


class SoilRows:
    """The table of soils. A .soil file may complete its rows, or stand in for it."""

    def __init__(self, path: Path | None) -> None:
        spread = [name for key in (*_UNCERTAIN, *_ABOVE) for name in (key, f"{key}_std")]
        table = cells.table_of(path, ["soil"], [*_WORDS, *spread]) if path else None
        self._soils = _by(table, "soil") if table else {}
        self.warnings = table.warnings if table else ()

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._soils

    @property
    def names(self) -> list[str]:
        return [rows[0].text("soil") for rows in self._soils.values()]

    def spelled(self, soil: str) -> str:
        """As the table of soils has it: two spellings must not become two soils."""
        return _rows(self._soils, soil, "soil")[0].text("soil")

    def matched(self, name: str) -> str:
        """The spelling of a soil, or a name that is no soil as it is."""
        return self.spelled(name) if name in self else name

    def soil(self, name: str, *, complete: bool = True) -> SoilTable:
        row, *twins = _rows(self._soils, name, "soil")
        for twin in twins:
            with twin.at():
                raise InputError(f"the soil '{name}' is there twice. Remove or rename one.")
        given = cells.texts(row, _WORDS) | _quantities(row, {key: key for key in _UNCERTAIN})
        if above := _quantities(row, _ABOVE):
            given["above"] = above
        with row.at():
            table = validate(given, SoilTable)
            if complete:
                Soils({name: table})  # so that a fault names this row
        return table


class LayerRows:
    """The table of layers, for the subsoils that `rows` name."""

    def __init__(self, path: Path, soils: SoilRows, rows: Iterable[Row]) -> None:
        table = cells.table_of(path, ["subsoil", "soil", "top"])
        self._soils, self._subsoils = soils, _by(table, "subsoil")
        self.warnings = list(table.warnings)
        named = {fold(row.text("subsoil")) for row in rows}
        if idle := [r[0].text("subsoil") for key, r in self._subsoils.items() if key not in named]:
            listed = ", ".join(idle[:5]) + (", ..." if len(idle) > 5 else "")
            text = (
                f"{path}: no section has these subsoils: {listed}. "
                "If a name is mistyped, its layer is missing from another subsoil."
            )
            self.warnings.append(Notice("unused-subsoils", text))

    def keys(self, row: Row, dike_soil: str, profile: Profile) -> dict[str, Any]:
        """Of a project file. Only the soils in use, so that an edit to another changes nothing."""
        with row.at("subsoil"):
            layers = self._layers(row.text("subsoil"))
        with row.at("dike_soil"):
            dike_soil = self._soils.spelled(dike_soil)
        used = [dike_soil, *(each.soil for each in layers)]
        soils = {name: self._soils.soil(name) for name in used}
        return {"dike_soil": dike_soil, "layers": layers, "soils": soils}

    def _layers(self, subsoil: str) -> list[LayerTable]:
        """From the top down, as the table has them."""
        layers = []
        for row in _rows(self._subsoils, subsoil, "subsoil"):
            top = row.level("top")
            with row.at("soil"):
                layers.append(LayerTable(soil=self._soils.spelled(row.text("soil")), top=top))
        return layers


def _by(table: Table, column: str) -> dict[str, list[Row]]:
    """A row without a name could belong to any section, so it is a fault of the whole table."""
    rows = defaultdict(list)
    for row in table.rows:
        if not row.text(column):
            with row.at(column):
                raise InputError(f"the cell is empty. Name the {column} on every row.")
        rows[fold(row.text(column))].append(row)
    return dict(rows)


def _rows(named: dict[str, list[Row]], name: str, what: str) -> list[Row]:
    if fold(name) not in named:
        known = (rows[0].text(what) for rows in named.values())
        raise InputError(f"there is no {what} '{name}'. {suggest(name, known)[:300]}")
    return named[fold(name)]


def _quantities(row: Row, keys: dict[str, str]) -> dict[str, Any]:
    """By the project file's key: a number, or with a standard deviation a distribution."""
    found: dict[str, Any] = {}
    for column, key in keys.items():
        if std := row.optional_number(f"{column}_std"):
            found[key] = {"mean": row.number(column), "std": std}
        elif row.text(column):
            found[key] = row.number(column)
    return found
