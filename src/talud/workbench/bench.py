"""What the page asks for. The page keeps the text and its history, and this the newest project."""

import hashlib
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, JsonValue

import talud
from talud.errors import InputError, TaludError, at
from talud.io.access.sources import recorded_sources
from talud.io.editing.keys import Document, typed_value, value_at
from talud.io.project.changes import changed_project
from talud.io.values.toml import parse_toml
from talud.report.html import Origin, report_html
from talud.report.pages import document_of
from talud.workbench.drawing import drawing, probe, shown_section
from talud.workbench.forms import forms
from talud.workbench.handles import handles
from talud.workbench.job import Job, check_at
from talud.workbench.mistakes import mistake
from talud.workbench.opened import ProjectFile, StixFile

Reply = dict[str, Any]


class Ask(BaseModel):
    """`draft` is the number of a project that was read. `typed` has texts from the forms."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    text: str = ""
    changes: dict[str, JsonValue] = Field(default_factory=dict)
    typed: dict[str, str] = Field(default_factory=dict)
    draft: int = 0
    scenario: int = Field(default=0, ge=0)
    level: float | None = None
    x: float = 0.0
    z: float = 0.0
    stamp: str | None = None
    overwrite: bool = False


class OutdatedError(TaludError):
    """The request is about a project that a newer one has replaced."""


@dataclass(frozen=True)
class Draft:
    number: int
    text: str
    document: Document
    bare: talud.Project
    job: Job
    digests: dict[Path, str] = field(default_factory=dict)


class Bench:
    def __init__(self, opened: ProjectFile | StixFile) -> None:
        self.opened = opened
        self._draft: Draft | None = None
        self._lock, self._drawing_lock = threading.Lock(), threading.Lock()

    def file(self, _: Ask) -> Reply:
        return self.opened.state() | {"is_read_only": self.opened.is_read_only}

    def edit(self, ask: Ask) -> Reply:
        """The text after the changes, and all that follows from it at once."""
        with self._lock:
            self.stop()
            text, notes, document = ask.text, [], None
            try:
                with at(self.opened.path):
                    document = parse_toml(text)
                    if changes := _changes(ask):
                        self._require_writable()
                        notes = changed_project(document, changes)[1]
                        document = parse_toml(text := talud.edit_project(text, changes))
                reply = self._shown(self._read(text, document), ask)
            except TaludError as error:
                reply = {"mistake": mistake(str(error), self.opened.path, text, document)}
                with suppress(InputError):
                    reply["handles"] = document and handles(document, ask.scenario, None)
        own = document is not None and not self.opened.is_read_only
        return reply | {"text": text, "notes": notes, "forms": own and forms(document or {})}

    def view(self, ask: Ask) -> Reply:
        """Another scenario or river level."""
        return self._shown(self.draft(ask.draft), ask)

    def level(self, ask: Ask) -> Reply:
        return check_at(self.draft(ask.draft).job.project, ask.level)

    def probe(self, ask: Ask) -> Reply:
        project = self.draft(ask.draft).job.project
        section = shown_section(project, _scenario(project, ask), ask.level)
        return probe(project, section, ask.x, ask.z)

    def save(self, ask: Ask) -> Reply:
        with self._lock:
            return {"stamp": self._require_writable().save(ask.text, ask.stamp, ask.overwrite)}

    def convert(self, ask: Ask) -> Reply:
        with self._lock:
            if not isinstance(self.opened, StixFile):
                raise InputError("This is a project file already. Load the page again.")
            self.opened, losses = self.opened.converted()
        return self.file(ask) | {"losses": losses}

    def report(self, ask: Ask) -> Reply:
        draft, path = self.draft(ask.draft), self.opened.path
        if draft.job.result is None or (document := document_of(draft.job.result)) is None:
            raise InputError("There is no verdict to report yet.")
        digests = {str(each): digest for each, digest in draft.digests.items()}
        if isinstance(self.opened, ProjectFile):
            state = self.opened.state()
            if state["saved"] == draft.text:
                digests[str(path)] = state["stamp"]
            else:
                content = draft.text.encode("utf-8", errors="replace")
                digests[f"{path}, with edits not saved"] = hashlib.sha256(content).hexdigest()
        with self._drawing_lock:  # matplotlib's style is global
            html = report_html(document, Origin(f"talud serve {path}", digests))
        return {"name": f"{path.stem}.html", "html": html}

    def draft(self, number: int) -> Draft:
        if (draft := self._draft) is None or draft.number != number:
            raise OutdatedError("Another page has made an edit since. Compute again.")
        return draft

    def stop(self) -> None:
        if self._draft:
            self._draft.job.stop()

    def _require_writable(self) -> ProjectFile:
        if not isinstance(self.opened, ProjectFile):
            raise InputError("A .stix file is read-only here. Convert it first.")
        return self.opened

    def _read(self, text: str, document: Document) -> Draft:
        with recorded_sources() as digests:
            project = self.opened.read(text)
        with at(self.opened.path):
            _ = project.weights  # refuses a project without an inner slope
        has_berm = value_at(document, ("berm",)) is not None
        bare = self.opened.read(text, {"berm": None}) if has_berm else project
        number = self._draft.number + 1 if self._draft else 1
        self._draft = Draft(number, text, document, bare, Job(project, self.opened.path), digests)
        return self._draft

    def _shown(self, draft: Draft, ask: Ask) -> Reply:
        project = draft.job.project
        scenario = _scenario(project, ask)
        with at(self.opened.path):
            shown = drawing(project, scenario, ask.level)
        return {
            "draft": draft.number,
            "name": project.name,
            "drawing": shown,
            "handles": handles(draft.document, scenario, draft.bare),
        }


def _changes(ask: Ask) -> dict[str, object]:
    changes: dict[str, object] = dict(ask.changes)
    for key, text in ask.typed.items():
        with at(key):
            changes[key] = typed_value(text)
    return changes


def _scenario(project: talud.Project, ask: Ask) -> int:
    return min(ask.scenario, len(project.scenarios) - 1)
