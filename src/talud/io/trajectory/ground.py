"""The tables of soils and of layers. A faulty row counts only for the sections that use it."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from talud.errors import InputError, suggest
from talud.io.names import fold
from talud.io.project.layers import LayerTable
from talud.io.project.soils import Soils, SoilTable
from talud.io.tables import Row, Table
from talud.io.trajectory import cells
from talud.io.validation import validate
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


class GroundTables:
    """`used` are the subsoils that the sections name."""

    def __init__(self, soils: Path, layers: Path, used: Iterable[str]) -> None:
        spread = [name for key in (*_UNCERTAIN, *_ABOVE) for name in (key, f"{key}_std")]
        of_soils = cells.table_of(soils, ["soil"], [*_WORDS, *spread])
        of_layers = cells.table_of(layers, ["subsoil", "soil", "top"])
        self._soils, self._subsoils = _by(of_soils, "soil"), _by(of_layers, "subsoil")
        self.warnings = [*of_soils.warnings, *of_layers.warnings]
        named = set(map(fold, used))
        if idle := [r[0].text("subsoil") for key, r in self._subsoils.items() if key not in named]:
            listed = ", ".join(idle[:5]) + (", ..." if len(idle) > 5 else "")
            text = (
                f"{layers}: no section has these subsoils: {listed}. "
                "If a name is mistyped, its layer is missing from another subsoil."
            )
            self.warnings.append(Notice("unused-subsoils", text))

    def layers(self, subsoil: str) -> list[LayerTable]:
        """From the top down, as the table has them."""
        layers = []
        for row in _rows(self._subsoils, subsoil, "subsoil"):
            top = row.level("top")
            with row.at("soil"):
                layers.append(LayerTable(soil=self.spelled(row.text("soil")), top=top))
        return layers

    def spelled(self, soil: str) -> str:
        """As the table of soils has it: two spellings must not become two soils."""
        return _rows(self._soils, soil, "soil")[0].text("soil")

    def matched(self, name: str) -> str:
        """The spelling of a soil, or a name that is no soil as it is."""
        return self.spelled(name) if fold(name) in self._soils else name

    def soil(self, name: str) -> SoilTable:
        row, *twins = _rows(self._soils, name, "soil")
        for twin in twins:
            with twin.at():
                raise InputError(f"the soil '{name}' is there twice. Remove or rename one.")
        given = cells.texts(row, _WORDS) | _quantities(row, {key: key for key in _UNCERTAIN})
        if above := _quantities(row, _ABOVE):
            given["above"] = above
        with row.at():
            table = validate(given, SoilTable)
            Soils({name: table})  # so that a fault names this row
        return table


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
