"""The one file that the workbench has open, and may write."""

import hashlib
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import talud
from talud.errors import InputError, TaludError, at
from talud.io.access import limits
from talud.io.access.output import write_bytes
from talud.io.access.sources import guarded_sources, recorded_sources
from talud.io.access.text import decode, read_bytes, read_text
from talud.io.editing.keys import Changes

_DATA = (".csv", ".tsv", ".txt", ".xlsx", ".soil", ".toml")


class ChangedOnDiskError(TaludError):
    """The file is no longer as it was when the page read it."""


class ProjectFile:
    """`start` is a text that the page begins with, until that is saved."""

    is_read_only = False

    def __init__(self, path: Path, start: str | None = None) -> None:
        self.path, self._start = path, start
        self._named: set[Path] = set()
        if (text := read_text(path, limit=limits.TOML_BYTES) if start is None else start).strip():
            with recorded_sources() as sources, suppress(TaludError):
                talud.read_project(path, text=text)
            self._named = {each.resolve() for each in sources}

    def state(self) -> dict[str, Any]:
        content = self._content()
        with at(self.path):
            saved = None if content is None else decode(content)
        text = self._start or saved or ""
        return {"name": self.path.name, "text": text, "saved": saved, "stamp": _stamp(content)}

    def read(self, text: str, changes: Changes | None = None) -> talud.Project:
        with self._own_files_only():
            return talud.read_project(self.path, text=text, changes=changes)

    def save(self, text: str, stamp: str | None, overwrite: bool) -> str | None:
        """Whole or not at all, with the line ends that it had. Returns the new stamp."""
        before = self._content()
        if not overwrite and _stamp(before) != stamp:
            raise ChangedOnDiskError(f"{self.path.name} has changed on disk since it was opened.")
        text = text.replace("\n", "\r\n") if before and b"\r\n" in before else text
        write_bytes(self.path, content := text.encode("utf-8", errors="replace"), inputs=())
        self._start = None
        return _stamp(content)

    def _content(self) -> bytes | None:
        return read_bytes(self.path, limit=limits.TOML_BYTES) if self.path.exists() else None

    @contextmanager
    def _own_files_only(self) -> Iterator[None]:
        """An error quotes the file that it is about, so a text may not name just any file."""

        def guard(path: Path) -> None:
            with suppress(OSError, ValueError):
                found, folder = path.resolve(), self.path.resolve().parent
                is_data = found.is_relative_to(folder) and found.suffix.lower() in _DATA
                if is_data or found in self._named:
                    return
            raise InputError(
                "the workbench reads only the files that the project named when it was opened, "
                "and tables in its folder. Move this one there, or save and start it again."
            )

        with guarded_sources(guard):
            yield


@dataclass(frozen=True)
class StixFile:
    path: Path
    scenario: int | None = None
    calculation: int | None = None
    requirement: talud.Requirement | None = None

    is_read_only = True

    def state(self) -> dict[str, Any]:
        return {"name": self.path.name, "text": "", "saved": "", "stamp": None}

    def read(self, text: str = "", changes: Changes | None = None) -> talud.Project:
        file = talud.read_stix(self.path)
        chosen = file.default(self.scenario, self.calculation)
        with at(f"{self.path}, scenario {chosen.scenario}, calculation {chosen.calculation}"):
            project = talud.stix_project(file, chosen)
        others = file.others(chosen) if self.scenario is self.calculation is None else ()
        return replace(project, requirement=self.requirement, warnings=(*others, *project.warnings))

    def converted(self) -> tuple[ProjectFile, tuple[str, ...]]:
        """A project file beside it that is not saved yet, and what that does not hold."""
        chosen = talud.read_stix(self.path).default(self.scenario, self.calculation)
        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder, "project.toml")
            losses = talud.convert(
                self.path, target, scenario=chosen.scenario, calculation=chosen.calculation
            ).losses
            text = read_text(target)
        if required := self.requirement:
            keys = {"norm": required.norm, "trajectory_length": required.trajectory_length}
            text = talud.edit_project(text, {"requirement": keys})
        names = (f"{self.path.stem}{f'-{n}' if n > 1 else ''}.toml" for n in count(1))
        free = next(it for it in map(self.path.with_name, names) if not it.exists())
        return ProjectFile(free, text), losses


def _stamp(content: bytes | None) -> str | None:
    return None if content is None else hashlib.sha256(content).hexdigest()
