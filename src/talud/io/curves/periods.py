"""Water levels with a location to a row, under headings such as `T100` or `h(1/1000)`."""

import re
from itertools import islice
from typing import NamedTuple

from talud.errors import InputError, at
from talud.io.access import limits
from talud.io.access.text import PathLike
from talud.io.tables.header import HEADER_WITHIN, factor_of, row_of_units
from talud.io.tables.headings import Columns
from talud.io.tables.reader import Row, Table, unused_columns
from talud.io.tables.sheets import Sheet, cell_text, refuse_totals
from talud.io.values.names import composed
from talud.io.values.numbers import Cell
from talud.notices import placed

_PERIOD = re.compile(
    r"(?P<name>.*?)[\s_(]*(?:(?P<period>T)\s?=?|1\s?[/:])\s?"
    r"(?P<years>[1-9]\d{0,2}(?:[., ]\d{3}){1,2}|[1-9]\d{0,7})(?:\s?(?:jaar|jr|years?))?\)?"
    r"\s*(?:[\[(](?P<unit>[^\[\]()]*)[\])])?",
    re.IGNORECASE,
)
_MOST = 200  # columns
_LONGEST = 120  # characters


class _Column(NamedTuple):
    measure: str
    years: int
    unit: str | None

    @property
    def value(self) -> float:
        return float(self.years) if self.measure == "return_period" else 1 / self.years


def by_period(path: PathLike, sheet: Sheet, columns: Columns) -> Table | None:
    """The table with a point to a row instead. The first other column names the location."""
    for number, cells in islice(sheet.rows.items(), HEADER_WITHIN):
        texts = [cell_text(cell)[:_LONGEST] for cell in cells[:_MOST]]
        found = {place: it for place, text in enumerate(texts) if (it := _column(text, columns))}
        if len(found) >= 2 and len({each.measure for each in found.values()}) == 1:
            with at(path):
                return _table(str(path), sheet, number, texts, found)
    return None


def _column(heading: str, columns: Columns) -> _Column | None:
    found = _PERIOD.fullmatch(heading)
    if not found or (found["name"] and columns.named(found["name"]) != ("level", None)):
        return None
    measure = "return_period" if found["period"] else "probability"
    return _Column(measure, int(re.sub(r"\D", "", found["years"])), found["unit"])


def _table(
    path: str, sheet: Sheet, header_row: int, texts: list[str], found: dict[int, _Column]
) -> Table | None:
    if len({each.years for each in found.values()}) < len(found):
        raise InputError(f"row {header_row} has a return period twice. Keep one set of columns.")
    if len(sheet.rows) * len(found) > limits.TABLE_ROWS:
        raise InputError(f"the table is over the limit of {limits.TABLE_ROWS} levels. Split it.")
    refuse_totals(sheet)
    last_row, units = row_of_units(sheet, header_row)
    factors = {}
    for place, column in found.items():
        with at(f"column '{texts[place]}'"):
            factors[place] = {"level": factor_of("m+NAP", (column.unit, units.get(place)))}
    body = {number: cells for number, cells in sheet.rows.items() if number > last_row}
    others = [place for place, text in enumerate(texts) if text and place not in found]
    own = others[0] if others else None if 0 in found else 0
    rows, marks = [], {"level": sheet.decimal_marks}
    for (number, cells), location in zip(body.items(), _locations(body, own), strict=True):
        if len(cells) > len(texts):
            raise InputError(
                f"row {number} has more cells than the header. Name each column, and write 0.5, "
                "not 0,5, between commas."
            )
        for place, column in found.items():
            level = cells[place] if place < len(cells) else ""
            point = {"location": location, "level": level, column.measure: column.value}
            rows.append(Row(f"{path}: row {number}", point, marks, factors[place]))
    unused = [unused_columns([texts[place] for place in others[1:]])] if others[1:] else []
    said = tuple(placed(path, each) for each in (*sheet.warnings, *unused))
    measure = next(iter(found.values())).measure
    return Table(("level", measure), ("location",), tuple(rows), said) if rows else None


def _locations(body: dict[int, list[Cell]], own: int | None) -> list[str]:
    """The name of each row, or its number if the names do not tell the rows apart."""
    names = [
        composed(cell_text(cells[own])) if own is not None and own < len(cells) else ""
        for cells in body.values()
    ]
    distinct = all(names) and len(set(names)) == len(names)
    return names if distinct else [f"row{number}" for number in body]
