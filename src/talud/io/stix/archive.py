"""The zip of JSON documents, which refer to each other by Id."""

import io
import json
import lzma
import re
import zipfile
import zlib
from collections import defaultdict
from contextlib import suppress
from functools import cached_property

from talud.errors import InputError, at
from talud.io.access import limits
from talud.io.access.text import decode
from talud.io.stix.node import Node

MAX_MEMBERS = 10_000
# Parsed JSON takes many times the memory of its text, most of all for objects and lists.
MAX_DOCUMENT_BYTES = 50 * limits.MEGABYTE
MAX_CONTAINERS = 2_000_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)
_VERSION = re.compile(r'"ContentVersion"\s*:\s*(?!null)"?([^"\s,}]{1,20})')
_REMEDY = "Copy it again, or save it again from D-Stability."


class Archive:
    """Documents are parsed when they are first asked for, as stored results can be large."""

    def __init__(self, content: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (*_DAMAGE, NotImplementedError):
            cause = (
                "is a zip file that is cut off or damaged"
                if content[:2] == b"PK"
                else "is no zip file"
            )
            raise InputError(f"this {cause}, so it cannot be read as .stix. {_REMEDY}") from None
        members = self._zip.infolist()
        if len(members) > MAX_MEMBERS or sum(m.file_size for m in members) > limits.UNPACKED_BYTES:
            raise InputError(
                f"it unpacks to more than {limits.UNPACKED_BYTES // limits.MEGABYTE} MB or "
                f"{MAX_MEMBERS:,} documents. Remove its results or some of its scenarios."
            )
        paths = {member.filename.replace("\\", "/").lower(): member for member in members}
        roots = [p.removesuffix("soils.json") for p in paths if f"/{p}".endswith("/soils.json")]
        if not roots:
            raise InputError(f"this zip file has no soils.json, so it is no .stix file. {_REMEDY}")
        root = min(roots, key=len)
        self._folders: dict[str, list[zipfile.ZipInfo]] = defaultdict(list)
        for path in sorted(paths, key=_number):
            if path.startswith(root) and path.endswith(".json"):
                self._folders[path.removeprefix(root).split("/")[0]].append(paths[path])
        self._parsed: dict[str, list[Node]] = {}
        self._faults: dict[str, str] = {}
        self._containers = 0

    def all(self, folder: str) -> list[Node]:
        """The documents of a folder, in D-Stability's order."""
        if folder not in self._parsed and folder not in self._faults:
            before = self._containers
            try:
                self._parsed[folder] = [self._parse(member) for member in self._folders[folder]]
            except InputError as error:
                self._faults[folder], self._containers = str(error), before
        if folder in self._faults:
            raise InputError(self._faults[folder])
        return self._parsed[folder]

    def single(self, name: str) -> Node:
        """A document at the top, such as soils.json; missing if there is none."""
        return next(iter(self.all(name)), Node(None, name))

    def has(self, folder: str) -> bool:
        return bool(self._folders.get(folder))

    @cached_property
    def versions(self) -> dict[str, str]:
        """The content version of each document that states one. None is parsed for this."""
        found = {}
        for member in (each for folder in self._folders.values() for each in folder):
            with suppress(InputError):  # damage is reported when the document is needed
                if match := _VERSION.search(decode(self._content(member))):
                    found[member.filename.replace("\\", "/")] = match[1]
        return found

    def by_id(self, folder: str, reference: Node, *, required: bool = True) -> Node:
        if reference.missing:
            if not required:
                return Node(None, reference.path)
            raise InputError(
                f"{reference.path} is empty, so the link to a document in {folder}/ is missing. "
                + _REMEDY
            )
        for document in self.all(folder):
            if document["Id"].text() == reference.text():
                return document
        raise InputError(
            f"{reference.path} is '{reference.text()}', but no document in {folder}/ has that Id. "
            + _REMEDY
        )

    def _content(self, member: zipfile.ZipInfo) -> bytes:
        if member.file_size > MAX_DOCUMENT_BYTES:
            raise InputError(
                f"it unpacks to more than {MAX_DOCUMENT_BYTES // limits.MEGABYTE} MB. "
                "Simplify the section or its mesh."
            )
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size)
        except (*_DAMAGE, RuntimeError):
            raise InputError(f"this part of the zip file is damaged. {_REMEDY}") from None

    def _parse(self, member: zipfile.ZipInfo) -> Node:
        name = member.filename.replace("\\", "/")
        with at(name):
            content = self._content(member)
            self._containers += content.count(b"{") + content.count(b"[")
            if self._containers > MAX_CONTAINERS:
                raise InputError(
                    f"the file holds more than {MAX_CONTAINERS:,} objects and lists. "
                    "Remove its results or some of its scenarios."
                )
            text = decode(content)
            try:
                return Node(json.loads(text), name)
            except RecursionError:
                raise InputError(f"its lists or objects are nested too deeply. {_REMEDY}") from None
            except ValueError as error:
                raise InputError(f"this is not valid JSON ({error}). {_REMEDY}") from None


def _number(path: str) -> int:
    match = re.search(r"_(\d{1,9})\.json$", path)
    return int(match[1]) if match else 0
