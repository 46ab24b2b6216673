"""A table of pairs of the net cone resistance and su, with or without a header."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import dropwhile

import numpy as np

from talud.errors import InputError
from talud.io.access.text import PathLike, read_bytes
from talud.io.site.columns import GROSS_RESISTANCE, NET_RESISTANCE, STRAINS, headings_in
from talud.io.site.series import MAX_BYTES, Series, label, read_series
from talud.io.tables.reader import Row
from talud.io.tables.sheets import sheets
from talud.io.values.numbers import Cell, is_number
from talud.notices import Notice, placed
from talud.results import INTERNAL, Result
from talud.studies.site.cone_factor import ConeFactorFit, fit_cone_factor
from talud.studies.site.series import LEAST_TESTS

_LEAST_QNET, _LEAST_SU = 10.0, 0.5  # kPa; a column that stays under this is in MPa
_LIKE_A_FACTOR = (5, 40)
_TOGETHER = 0.8  # a correlation


@dataclass(frozen=True)
class ConePairs(Result):
    """A fit for each soil, on the column `strength`."""

    strength: str
    soils: tuple[ConeFactorFit, ...]
    warnings: tuple[str, ...]
    is_one_soil: bool = field(metadata=INTERNAL)


def is_pairs(content: bytes) -> bool:
    """Without a header, by a ratio that is like Nkt, where a survey would rise and fall."""
    if found := headings_in(content).keys():
        return NET_RESISTANCE in found or (
            GROSS_RESISTANCE in found and bool(found & STRAINS.keys())
        )
    rows = [it for it in _bare_rows("", content)[0] if sum(map(is_number, it.cells.values())) == 2]
    try:
        pairs = np.array([[row.number(NET_RESISTANCE), row.number("su")] for row in rows])
    except InputError:
        return False
    if len(pairs) < LEAST_TESTS or pairs.min() <= 0 or not np.ptp(pairs, axis=0).all():
        return False
    ratios, steps = pairs[:, 0] / pairs[:, 1], np.diff(pairs[:, 0])
    in_order = (steps >= 0).all() or (steps <= 0).all()
    return bool(
        _LIKE_A_FACTOR[0] < np.median(ratios) < _LIKE_A_FACTOR[1]
        and np.corrcoef(pairs.T)[0, 1] > (_TOGETHER if in_order else 0)
    )


def read_cone_pairs(
    path: PathLike, *, soil: str | None = None, strength: str | None = None
) -> ConePairs:
    """The cone factor of each soil in a CSV or xlsx file, or of one `soil`.

    `strength` names a column. By default it is the one at the largest strain.
    """
    content = read_bytes(path, limit=MAX_BYTES)
    rows: list[Row] = []
    if strength is None and not headings_in(content):
        rows, warnings = _bare_rows(str(path), content)
    if rows:
        text = "there is no header. The first column is taken as qnet, and the second as su."
        warnings = [placed(str(path), it) for it in (*warnings, Notice("assumed-columns", text))]
        series = Series(path, {soil or "": rows}, (), "su", warnings)
    else:
        series = read_series(path, NET_RESISTANCE, soil=soil, strength=strength)

    def read(rows: list[Row]) -> Callable[[str], ConeFactorFit]:
        rows = _in_kilopascal(series, series.complete(rows, [NET_RESISTANCE]))
        qnet = [series.number(row, NET_RESISTANCE, "site.net_resistance") for row in rows]
        su = [series.number(row, series.strength, "site.strength") for row in rows]
        names = [label(row) for row in rows]
        return lambda name: fit_cone_factor(qnet, su, soil=name, names=names)

    fits, found = series.fitted(read)
    return ConePairs(series.strength, fits, found, len(series.soils) == 1)


def _in_kilopascal(series: Series, rows: list[Row]) -> list[Row]:
    """Cone resistances usually come in MPa, with or without saying so."""
    factors = dict(rows[0].factors) if rows else {}
    for column, limit in ((NET_RESISTANCE, _LEAST_QNET), (series.strength, _LEAST_SU)):
        if rows and factors.get(column, 1) == 1 and max(it.number(column) for it in rows) < limit:
            factors[column] = 1000
            text = f"{column} is under {limit:g} in each row, so it is taken to be in MPa."
            series.warnings.append(placed(str(series.path), Notice("assumed-unit", text)))
    return [replace(row, factors=factors) for row in rows]


def _bare_rows(place: str, content: bytes) -> tuple[list[Row], list[str]]:
    """Those of two columns of numbers, under a title at most. Any other file has none."""
    try:
        readings = list(sheets(content))
    except InputError:
        return [], []
    for sheet in readings:
        # A title has one cell, and a header that is not known has more.
        body = dict(dropwhile(lambda it: _is_title(it[1]), sheet.rows.items()))
        rows = list(body.values())
        if not rows or max(map(len, rows)) != 2 or not any(map(is_number, rows[0])):
            continue
        marks = dict.fromkeys((NET_RESISTANCE, "su"), sheet.decimal_marks)
        named = {number: dict(zip(marks, it, strict=False)) for number, it in body.items()}
        found = [Row(f"{place}: row {number}", it, marks) for number, it in named.items()]
        return found, list(sheet.warnings)
    return [], []


def _is_title(cells: list[Cell]) -> bool:
    return len(cells) == 1 and not is_number(cells[0])
