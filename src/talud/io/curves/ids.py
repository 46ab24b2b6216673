"""One of several curves in the rows of a table, chosen by its id."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

from talud.errors import InputError
from talud.io.tables.header import FIRST_COLUMN
from talud.io.tables.reader import Row, Table
from talud.io.values.names import composed, fold, squash

# One of these never labels single rows, as `id` may, or the `year` of an annual maximum.
_NAMES_A_CURVE = re.compile(
    r"(.*(section|mechanism|measure|location|locatie|station|curve|scenario|vak)_?id)"
    r"|(hr_?|hrd_?)?(location|locatie)(_?name|_?naam)?|section|(dijk)?vak(naam)?|doorsnede|curve"
    r"|(klimaat|climate_?)?scenario|klimaat|climate|(failure_?|faal)?mechanisme?"
)
_MAY_BE_AN_ID = re.compile(r"(.*_)?id|year|(zicht)?jaar")

Ids = dict[str, list[str]]  # by column, the id of each row


def curves_in_rows(table: Table, level: str) -> tuple[Ids, dict[str, list[int]]]:
    """The columns of ids, and by the ids that differ the places of each curve's rows."""
    ids = _id_columns(table, level)
    curves: dict[str, list[int]] = defaultdict(list)
    naming = list(telling(ids).values())
    for place in range(len(table.rows)):
        curves[",".join(each[place] for each in naming)].append(place)
    return ids, curves


def is_id_heading(heading: str) -> bool:
    return any(each.fullmatch(fold(heading)) for each in (_NAMES_A_CURVE, _MAY_BE_AN_ID))


def telling(ids: Ids) -> Ids:
    """Those that tell the curves apart, or all if there is one curve."""
    return {column: each for column, each in ids.items() if len(set(each)) > 1} or ids


def matches(chosen: str, name: str, ids: Ids, place: int) -> bool:
    """An id is as the message lists it, or has the first columns, or parts such as year=2050."""
    own = {squash(column): plain(each[place]) for column, each in ids.items()}
    parts = [part.partition("=") for part in chosen.split(",")]
    return plain(chosen) in (plain(name), ",".join(list(own.values())[: len(parts)])) or all(
        own.get(squash(column)) == plain(value) for column, _, value in parts
    )


def plain(name: str) -> str:
    """Windows turns the slashes of a path around, and pandas writes the id 12 as 12.0."""
    parts = name.replace("\\", "/").split(",")
    return ",".join(fold(part).removesuffix(".0") for part in parts)


def _id_columns(table: Table, level: str) -> Ids:
    """Those with the heading of an id, and then any other that parts levels which are mixed."""
    candidates = {name: _filled_down(table.rows, name) for name in table.other_columns}
    if table.index:  # it starts anew where pandas has joined tables
        starts = accumulate((b < a for a, b in pairwise(table.index)), initial=1)
        candidates["number"] = [str(count) for count in starts]
    ids = {
        name: each
        for name, each in candidates.items()
        if _NAMES_A_CURVE.fullmatch(fold(name))
        or (_MAY_BE_AN_ID.fullmatch(fold(name)) and len(set(each)) < len(each))
    }
    ids = {name: each for name, each in ids.items() if any(each)}
    # A column with another value on most rows numbers the points, or holds a result.
    candidates = {
        name: each
        for name, each in candidates.items()
        if each[0] and len(set(each)) <= max(1, len(each) * 2 / 3)
    }
    others = [name for name in candidates if name not in ids]
    levels = [_level(row, level) for row in table.rows] if others else []
    for name in sorted(others, key=lambda name: (name != FIRST_COLUMN, len(set(candidates[name])))):
        if _mixed(levels, ids) and _parts(levels, ids, candidates[name]):
            ids[name] = candidates[name]
    return ids


def _filled_down(rows: Sequence[Row], column: str) -> list[str]:
    """An id may stand on the first row of its curve alone, as in merged cells."""
    texts = [""]
    for row in rows:
        texts.append(composed(row.text(column)) or texts[-1])
    return texts[1:]


def _level(row: Row, column: str) -> float | None:
    try:
        return row.number(column)
    except InputError:  # raised later, if the row is of the chosen curve
        return None


def _grouped(levels: Sequence[float | None], *ids: list[str]) -> list[list[float]]:
    groups = defaultdict(list)
    for level, *key in zip(levels, *ids, strict=False):
        if level is not None:
            groups[tuple(key)].append(level)
    return list(groups.values())


def _runs_one_way(levels: list[float]) -> bool:
    return all(a < b for a, b in pairwise(levels)) or all(a > b for a, b in pairwise(levels))


def _mixed(levels: Sequence[float | None], ids: Ids) -> bool:
    return not all(map(_runs_one_way, _grouped(levels, *ids.values())))


def _parts(levels: Sequence[float | None], ids: Ids, column: list[str]) -> bool:
    """Whether the column parts the rows further, into curves of two or more points."""
    before, after = _grouped(levels, *ids.values()), _grouped(levels, *ids.values(), column)
    return len(after) > len(before) and min(map(len, after)) >= 2
