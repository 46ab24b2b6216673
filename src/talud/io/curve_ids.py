"""One of several curves in a table, chosen by an id after the file's name: curves.csv#12."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from pathlib import Path

from talud.errors import InputError
from talud.io.header import FIRST_COLUMN
from talud.io.names import fold, squash
from talud.io.tables import Row, Table
from talud.io.text import PathLike, as_path

_WITH_ID = re.compile(r"(.+?\.[a-z]\w{1,3})#(.*)", re.IGNORECASE | re.DOTALL)
_ID_HEADING = re.compile(
    r"(.*_)?id|.*(section|mechanism|measure|location|locatie|station|curve|scenario|vak)_?id"
    r"|(hr_?|hrd_?)?(location|locatie)(_?name|_?naam)?|section|(dijk)?vak(naam)?|doorsnede|curve"
    r"|scenario|(failure_?|faal)?mechanisme?|year|(zicht)?jaar"
)
_LISTED = 30

_Ids = dict[str, list[str]]  # by column, the id of each row


def split_id(path: PathLike) -> tuple[PathLike, str | None]:
    """The file and the id. A file that has # in its own name stays whole."""
    found = _WITH_ID.fullmatch(str(as_path(path)))
    try:
        return (found[1], found[2]) if found and not Path(path).exists() else (path, None)
    except OSError:  # reading it says why
        return path, None


def refuse_id(path: PathLike, chosen: str | None) -> None:
    if chosen is not None:
        raise InputError(f"{path}: this file has one curve, without an id. Remove '#{chosen}'.")


def one_curve(path: PathLike, table: Table, chosen: str | None, level: str) -> Table:
    """The table with only the rows of that curve, and without its columns of ids."""
    ids = _id_columns(table, level)
    varying = {column: each for column, each in ids.items() if len(set(each)) > 1}
    curves: dict[str, list[int]] = defaultdict(list)
    for place in range(len(table.rows)):
        curves[",".join(each[place] for each in (varying or ids).values())].append(place)
    if not ids:
        refuse_id(path, chosen)
    found = [name for name, (place, *_) in curves.items() if _matches(chosen, name, ids, place)]
    if chosen in curves:
        found = [chosen]
    if len(found) != 1:
        names = found or list(curves)
        fault = f"it holds {len(names)} curves" + (f" with '{chosen}'" if chosen else "")
        listed = "; ".join(names[:_LISTED]) + ("; ..." if len(names) > _LISTED else ".")
        raise InputError(
            f"{path}: {fault if found else f'it has no curve {chosen!r}'}. Choose one by its "
            f"{','.join(varying or ids)} after the name of the file, as in "
            f"{Path(path).name}#{names[0]}. There are: {listed}"
        )
    return replace(
        table,
        rows=tuple(table.rows[place] for place in curves[found[0]]),
        other_columns=tuple(name for name in table.other_columns if name not in ids),
    )


def _matches(chosen: str | None, name: str, ids: _Ids, place: int) -> bool:
    """An id is as the message lists it, or has all columns, or has parts such as year=2050."""
    if chosen is None:
        return True
    own = {squash(column): _plain(each[place]) for column, each in ids.items()}
    parts = [part.partition("=") for part in chosen.split(",")]
    return _plain(chosen) in (_plain(name), ",".join(own.values())) or all(
        own.get(squash(column)) == _plain(value) for column, _, value in parts
    )


def _plain(name: str) -> str:
    """Windows turns the slashes of a path around, and pandas writes the id 12 as 12.0."""
    parts = name.replace("\\", "/").split(",")
    return ",".join(fold(part).removesuffix(".0") for part in parts)


def _id_columns(table: Table, level: str) -> _Ids:
    """Those with the heading of an id, and then any other that parts levels which are mixed."""
    candidates = {name: _filled_down(table.rows, name) for name in table.other_columns}
    if table.index:  # it starts anew where pandas has joined tables
        starts = accumulate((b < a for a, b in pairwise(table.index)), initial=1)
        candidates["number"] = [str(count) for count in starts]
    # A column with another value on most rows numbers the points, or holds a result.
    candidates = {
        name: each
        for name, each in candidates.items()
        if each[0] and len(set(each)) <= max(1, len(each) * 2 / 3)
    }
    ids = {name: each for name, each in candidates.items() if _ID_HEADING.fullmatch(fold(name))}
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
        texts.append(row.text(column) or texts[-1])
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


def _mixed(levels: Sequence[float | None], ids: _Ids) -> bool:
    return not all(map(_runs_one_way, _grouped(levels, *ids.values())))


def _parts(levels: Sequence[float | None], ids: _Ids, column: list[str]) -> bool:
    """Whether the column parts the rows further, into curves of two or more points."""
    before, after = _grouped(levels, *ids.values()), _grouped(levels, *ids.values(), column)
    return len(after) > len(before) and min(map(len, after)) >= 2
