"""The table of one curve. Of a file with several, an id after its name chooses: curves.csv#12.

The id names a worksheet, a column or the rows, or more of these with commas between.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from talud.errors import InputError, at
from talud.io.access.sources import source_exists
from talud.io.access.text import PathLike, as_path
from talud.io.curves.columns import SideBySide, side_by_side
from talud.io.curves.ids import curves_in_rows, matches, plain, telling
from talud.io.curves.periods import by_period
from talud.io.tables.header import Wanted
from talud.io.tables.headings import Columns
from talud.io.tables.reader import Table, readings_of, table_in
from talud.io.tables.sheets import Sheet

_WITH_ID = re.compile(r"(.+?\.[a-z]\w{1,3})#(.*)", re.IGNORECASE | re.DOTALL)
_OF_THE_LEVEL = ("water_level", "level", "value", "waarde", "peil", "niveau", "h")
_LISTED = 30


def split_id(path: PathLike) -> tuple[PathLike, str | None]:
    """The file and the id. A file that has # in its own name stays whole."""
    found = _WITH_ID.fullmatch(str(as_path(path)))
    try:
        return (found[1], found[2]) if found and not source_exists(Path(path)) else (path, None)
    except OSError:  # reading it says why
        return path, None


def refuse_id(path: PathLike, chosen: str | None) -> None:
    if chosen is not None:
        raise InputError(f"{path}: this file has one curve, without an id. Remove '#{chosen}'.")


def read_curve_table(
    path: PathLike,
    chosen: str | None,
    level: str,
    measures: Sequence[str],
    aliases: Mapping[str, str],
    *,
    keeps: re.Pattern[str] | None = None,
) -> Table:
    """The rows of the chosen curve: a level, and one or more of the `measures`.

    Of the other columns, those of ids are gone. One that `keeps` matches is never an id.
    """
    columns = Columns([level, *measures], {**dict.fromkeys(_OF_THE_LEVEL, level), **aliases})
    wanted = Wanted(columns, [level], measures, keeps_others=True)
    choice, readings = _Choice(path, chosen), readings_of(path, wanted)
    with at(path):
        start = list(islice(readings, 1))
        start += readings if start and start[0].title else ()
    by_title = {sheet.title: sheet for sheet in start} if len(start) > 1 else {}
    if title := choice.take(by_title):
        start = [replace(by_title[title], warnings=())]
    shown = [sheet for sheet in start if not sheet.hidden or title]
    wide = next(filter(None, (side_by_side(sheet, wanted) for sheet in shown)), None)
    if wide and (name := choice.take(wide.by_id)):
        table = table_in(path, [wide.with_only(name)], wanted)
    else:
        table = _whole(path, shown, chain(start, readings), wanted, wide, choice)
    kept = tuple(name for name in table.other_columns if keeps and keeps.match(name))
    others = tuple(name for name in table.other_columns if name not in kept)
    elsewhere = [*(wide.by_id if wide else ()), *by_title] if not choice.taken else []
    table = _rows_of(replace(table, other_columns=others), level, choice, elsewhere)
    return replace(table, other_columns=(*table.other_columns, *kept))


@dataclass
class _Choice:
    """An id, of which the first parts may have been `taken` for a worksheet and a column."""

    path: PathLike
    rest: str | None
    taken: str = ""

    def take(self, names: Collection[str]) -> str | None:
        if self.rest is None:
            return None
        by_spelling = {plain(name): name for name in names}
        parts = self.rest.split(",")
        for count in range(len(parts), 0, -1):
            typed = ",".join(parts[:count])
            if name := typed if typed in names else by_spelling.get(plain(typed)):
                self.rest, self.taken = ",".join(parts[count:]) or None, f"{self.taken}{name},"
                return name
        return None

    def offer(self, names: Sequence[str]) -> str:
        listed = "; ".join(names[:_LISTED]) + ("; ..." if len(names) > _LISTED else ".")
        return (
            f"after the name of the file, as in {Path(self.path).name}#{self.taken}{names[0]}. "
            f"There are: {listed}"
        )


def _whole(
    path: PathLike,
    shown: Sequence[Sheet],
    readings: Iterable[Sheet],
    wanted: Wanted,
    wide: SideBySide | None,
    choice: _Choice,
) -> Table:
    """The table when no column is chosen. A single `Waterstand 2050` needs no choice."""
    try:
        return table_in(path, readings, wanted)
    except InputError as error:
        for sheet in shown if "return_period" in wanted.one_of else ():
            if table := by_period(path, sheet, wanted.columns):
                return table
        if wide is None:
            raise
        names = list(wide.by_id)
        if len(names) == 1:
            return table_in(path, [wide.with_only(names[0])], wanted)
        raise InputError(
            f"{error} For a curve in a column of its own, put its id {choice.offer(names)}"
        ) from None


def _rows_of(table: Table, level: str, choice: _Choice, elsewhere: Sequence[str]) -> Table:
    ids, curves = curves_in_rows(table, level)
    path, chosen = choice.path, choice.rest
    if chosen is not None and not ids:
        if elsewhere:
            offer = choice.offer(elsewhere)
            raise InputError(f"{path}: it has no curve {chosen!r}. Choose one {offer}")
        if choice.taken:
            own = choice.taken.removesuffix(",")
            raise InputError(f"{path}: '{own}' is one curve. Remove ',{chosen}'.")
        refuse_id(path, chosen)
    found = [
        name
        for name, (place, *_) in curves.items()
        if chosen is None or matches(chosen, name, ids, place)
    ]
    if chosen in curves:
        found = [chosen]
    if len(found) != 1:
        fault = f"it holds {len(found)} curves" + (f" with '{chosen}'" if chosen else "")
        raise InputError(
            f"{path}: {fault if found else f'it has no curve {chosen!r}'}. Choose one by its "
            f"{','.join(telling(ids))} {choice.offer(found or list(curves))}"
        )
    return replace(
        table,
        rows=tuple(table.rows[place] for place in curves[found[0]]),
        other_columns=tuple(name for name in table.other_columns if name not in ids),
    )
