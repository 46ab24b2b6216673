"""The rows of an SQLite file, which is read from memory and never changed."""

import math
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

from talud.errors import InputError

_SIGNATURE = b"SQLite format 3\0"
MOST_ROWS = 1_000_000  # of one table


def is_database(content: bytes) -> bool:
    return content.startswith(_SIGNATURE)


class Database:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        plain = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self._tables = {name.casefold() for (name,) in connection.execute(plain)}

    def rows(
        self, table: str, *columns: str, optional: Sequence[str] = (), needed: bool = True
    ) -> list[tuple[Any, ...]]:
        """An `optional` column that the table lacks is None. It comes after the others."""
        if table.casefold() not in self._tables:
            if needed:
                raise _other_database(f"the table {table}")
            return []
        listed = self._connection.execute(f"PRAGMA table_info({table})")
        present = {row[1].casefold() for row in listed}
        if missing := [name for name in columns if name.casefold() not in present]:
            raise _other_database(f"the column {missing[0]} of {table}")
        names = [
            f"[{name}]" if name.casefold() in present else "NULL" for name in (*columns, *optional)
        ]
        query = f"SELECT {', '.join(names)} FROM {table} LIMIT {MOST_ROWS + 1}"
        if len(rows := self._connection.execute(query).fetchall()) > MOST_ROWS:
            raise InputError(f"{table} is over the limit of {MOST_ROWS} rows. Split the file.")
        return rows


@contextmanager
def opened(content: bytes) -> Iterator[Database]:
    if not is_database(content):
        raise InputError("this is no .soil file. Give one that D-Soil Model has saved.")
    # Bytes 18 and 19 may ask for a log beside the file, which a database in memory cannot have.
    content = content[:18] + b"\1\1" + content[20:]
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.text_factory = lambda text: text.decode("utf-8", "replace")
            connection.deserialize(content)
            yield Database(connection)
    except sqlite3.Error as error:
        raise InputError(f"the file is damaged ({error}). Save it again.") from None


def number(cell: object) -> float | None:
    """None for what is empty or not finite."""
    try:
        value = float(cell.replace(",", ".") if isinstance(cell, str) else cell)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None
    return value if math.isfinite(value) else None


def text(cell: object) -> str:
    return "" if cell is None else str(cell).strip()


def _other_database(what: str) -> InputError:
    return InputError(
        f"it lacks {what}, so it is another kind of database or another version. "
        "Save it with D-Soil Model 17.2."
    )
