"""The result store: one SQLite file that holds each finished calculation under its key."""

import errno
import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from talud.errors import InputError, TaludError
from talud.io.access.text import PathLike
from talud.studies.runner import Outcome

FILE_NAME = "calculations.sqlite"
FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"tald")
_TABLE = "CREATE TABLE calculations (key TEXT PRIMARY KEY, outcome TEXT NOT NULL)"
# Long enough for one of two runs that start together to get the lock.
_LOCK_SECONDS = 0.5
_START_AFRESH = "Move the file away, or choose another folder."


class ResultStore:
    """The store in a folder, which is made if need be. Use it in a `with` statement.

    It is locked while open. The lock is SQLite's own, so it ends with the process.
    """

    def __init__(self, folder: PathLike) -> None:
        self.path = Path(folder) / FILE_NAME
        with self._explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(self.path, timeout=_LOCK_SECONDS, isolation_level=None)
            try:
                self._claim()
            except BaseException:
                self._database.close()
                raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    def get(self, key: str) -> Outcome | None:
        """The stored outcome, or None if this calculation is still to do."""
        with self._explained():
            row = self._database.execute(
                "SELECT outcome FROM calculations WHERE key = ?", (key,)
            ).fetchone()
        return _outcome(row[0]) if row else None

    def put(self, key: str, outcome: Outcome) -> None:
        """Commit one outcome to disk."""
        document = {"value": outcome.value} if outcome.error is None else {"error": outcome.error}
        with self._explained():
            self._database.execute(
                "INSERT OR REPLACE INTO calculations VALUES (?, ?)", (key, json.dumps(document))
            )

    def _claim(self) -> None:
        """Lock the file, and change nothing in it before it is known to be ours."""
        run = self._database.execute
        run("BEGIN EXCLUSIVE")
        run("PRAGMA locking_mode = EXCLUSIVE")
        (application,) = run("PRAGMA application_id").fetchone()
        (version,) = run("PRAGMA user_version").fetchone()
        if (application, version) == (0, 0) and not run("SELECT 1 FROM sqlite_master").fetchall():
            run(_TABLE)
            run(f"PRAGMA application_id = {_APPLICATION_ID}")
        elif application != _APPLICATION_ID:
            raise self._no_store()
        elif version > FORMAT:
            raise InputError(
                f"{self.path}: this store has format {version}, and this talud reads up to "
                f"{FORMAT}. Upgrade talud, or choose another folder."
            )
        # Also when it is set already: a store that takes no writes must fail before any work.
        run(f"PRAGMA user_version = {FORMAT}")
        run("COMMIT")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise self._disk_full("the disk is full") from None
            raise InputError(
                f"{self.path.parent}: cannot make this folder ({error.strerror}). Choose another."
            ) from None
        except sqlite3.DatabaseError as error:
            raise self._explain(error) from None

    def _explain(self, error: sqlite3.DatabaseError) -> TaludError:
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                return InputError(
                    f"{self.path.parent}: another run or program is using the results in this "
                    "folder. Wait until it ends, or choose another folder."
                )
            case sqlite3.SQLITE_FULL:
                return self._disk_full("the disk is full")
            case sqlite3.SQLITE_IOERR:  # which is also how a quota shows
                return self._disk_full("the disk is full, over its quota or out of reach")
            case sqlite3.SQLITE_NOTADB:
                return self._no_store()
            case sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
                return InputError(
                    f"{self.path}: cannot write this file. "
                    "Check the permissions and the free space, or choose another folder."
                )
        return InputError(f"{self.path}: this store is damaged ({error}). {_START_AFRESH}")

    def _no_store(self) -> InputError:
        return InputError(f"{self.path}: this is not a result store of talud. {_START_AFRESH}")

    def _disk_full(self, cause: str) -> TaludError:
        return TaludError(
            f"{self.path}: {cause}. What is stored so far is safe. "
            "Free some space and run again, to continue from there."
        )


def _outcome(text: str) -> Outcome | None:
    """A row that cannot be read counts as missing, and is computed again."""
    try:
        document = json.loads(text)
    except (TypeError, ValueError):
        return None
    match document:
        case {"value": dict(value)}:
            return Outcome(value)
        case {"error": str(message)}:
            return Outcome(error=message)
    return None
