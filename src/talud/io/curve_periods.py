"""Water levels with a location to a row, under headings such as `T100` or `h(1/1000)`."""

import re
from itertools import islice

from talud.errors import InputError, at
from talud.io import limits
from talud.io.header import HEADER_WITHIN
from talud.io.headings import Columns
from talud.io.numbers import Cell
from talud.io.sheets import Sheet, cell_text, refuse_totals
from talud.io.tables import Row, Table, unused_columns
from talud.io.text import PathLike
from talud.io.units import factor_to
from talud.notices import placed

_PERIOD = re.compile(
    r"(?P<name>.*?)[\s_(]*(?:(?P<period>T)\s?=?|1\s?[/:])\s?"
    r"(?P<years>[1-9]\d{0,2}(?:[., ]\d{3}){1,2}|[1-9]\d{0,7})(?:\s?(?:jaar|jr|years?))?\)?"
    r"\s*(?:[\[(](?P<unit>[^\[\]()]*)[\])])?",
    re.IGNORECASE,
)
_MOST = 200  # columns
_LONGEST = 120  # characters


def by_period(path: PathLike, sheet: Sheet, columns: Columns) -> Table | None:
    """The table with a point to a row instead. The first other column names the location."""
    for number, cells in islice(sheet.rows.items(), HEADER_WITHIN):
        texts = [cell_text(cell)[:_LONGEST] for cell in cells[:_MOST]]
        found = {place: it for place, text in enumerate(texts) if (it := _period(text, columns))}
        if len(found) >= 2 and len({bool(each["period"]) for each in found.values()}) == 1:
            return _table(path, sheet, number, texts, found)
    return None


def _period(heading: str, columns: Columns) -> re.Match[str] | None:
    found = _PERIOD.fullmatch(heading)
    return (
        found
        if found and (not found["name"] or columns.named(found["name"]) == ("level", None))
        else None
    )


def _table(
    path: PathLike, sheet: Sheet, header_row: int, texts: list[str], found: dict[int, re.Match[str]]
) -> Table | None:
    measure = "return_period" if next(iter(found.values()))["period"] else "probability"
    named = [place for place, text in enumerate(texts) if text and place not in found]
    own, unused = (named[0], named[1:]) if named else (-1 if 0 in found else 0, [])
    with at(path):
        refuse_totals(sheet)
        if len(sheet.rows) * len(found) > limits.TABLE_ROWS:
            raise InputError(
                f"the table is over the limit of {limits.TABLE_ROWS} levels. Split it."
            )
    rows = []
    for number, cells in sheet.rows.items():
        if number <= header_row:
            continue
        if len(cells) > len(texts):
            raise InputError(
                f"{path}: row {number} has more cells than the header. Name each column, and "
                "write 0.5, not 0,5, between commas."
            )
        by_place: dict[int, Cell] = dict(enumerate(cells))
        place = f"{path}: row {number}"
        location = cell_text(by_place.get(own, "")) or f"row {number}"
        for position, heading in found.items():
            years = int(re.sub(r"\D", "", heading["years"]))
            with at(f"{path}: column '{heading[0]}'"):
                factor = factor_to("m+NAP", heading["unit"] or "m")
            point: dict[str, Cell] = {
                "location": location,
                "level": by_place.get(position, ""),
                measure: float(years) if heading["period"] else 1 / years,
            }
            rows.append(Row(place, point, {"level": sheet.decimal_marks}, {"level": factor}))
    warnings = [
        *sheet.warnings,
        *([unused_columns([texts[it] for it in unused])] if unused else []),
    ]
    said = tuple(placed(str(path), each) for each in warnings)
    return Table(("level", measure), ("location",), tuple(rows), said) if rows else None
