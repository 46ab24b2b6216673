"""The kinds of file that `talud site` takes, and which of them a file is.

A new kind is a module that meets `Kind`, with a line in `KINDS`. It loads only when it is tried.
"""

from collections.abc import Collection
from dataclasses import dataclass, fields
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, cast

from talud.errors import InputError, suggest
from talud.notices import Notice

if TYPE_CHECKING:
    from talud.report.document import Document

# The name of each module, and what it takes. The first that recognises a file reads it.
KINDS = {
    "subsoils": "a .soil file of D-Soil Model",
    "cone": "a cone test, as GEF or as the XML of the registry",
    "tests": "a table of laboratory tests, with su, sigma_vc_eff, and ocr or pc",
    "pairs": "a table of pairs, with qnet and su",
    "survey": "a survey, with x and z or with x, y and z",
}


@dataclass(frozen=True)
class Options:
    """Those of the command. A kind names the ones that it uses, and any other is refused."""

    profile: str | None = None
    points: Path | None = None
    water_side: str | None = None
    segment: str | None = None
    soil: str | None = None
    strength: str | None = None
    local: bool = False
    exponent: float | None = None
    project: Path | None = None
    at: float | None = None
    subsoil: str | None = None
    cone_factor: str | None = None
    cone_variation: float | None = None
    ground_level: float | None = None
    area_ratio: float | None = None
    set: list[str] | None = None

    def refuse_others(self, used: Collection[str], why: str) -> None:
        for each in fields(self):
            if each.name not in used and getattr(self, each.name) is not each.default:
                raise InputError(f"--{each.name.replace('_', '-')} has no effect {why}.")


class Kind(Protocol):
    """What `read` returns has `warnings`, and goes to the functions after it."""

    OPTIONS: Collection[str]

    def recognises(self, content: bytes) -> bool:
        """Also if it is meant as this kind but has a mistake, which `read` then names."""

    def read(self, path: Path, options: Options) -> Any: ...

    def record(self, found: Any) -> Any:
        """The keys of `--json`: a result or a dict."""

    def show(self, found: Any) -> None: ...

    def paste(self, found: Any) -> str:
        """TOML for a project file, or nothing."""

    def draw(self, found: Any) -> "Document": ...


def kind_of(path: Path, wanted: str | None, options: Options) -> tuple[str, Kind, list[Notice]]:
    from talud.io.access.text import read_bytes

    if wanted is not None and wanted.casefold() not in KINDS:
        raise InputError(f"--kind: there is no kind '{wanted}'. {suggest(wanted, KINDS)}")
    content = read_bytes(path)
    names = [wanted.casefold()] if wanted else [it for it in KINDS if _kind(it).recognises(content)]
    if not names:
        raise InputError(
            f"{path}: this file is not recognised.{_start(content)} Give one of these: "
            f"{'; '.join(KINDS.values())}. If it is one, name that with --kind to see its fault."
        )
    name, *others = names
    options.refuse_others(_kind(name).OPTIONS, f"on {KINDS[name].partition(',')[0]}. Leave it out")
    doubts = [
        Notice("other-kind", f"{path}: this is also {KINDS[it]}. For that, add --kind {it}.")
        for it in others
    ]
    return name, _kind(name), doubts


def _kind(name: str) -> Kind:
    return cast(Kind, import_module(f"{__package__}.{name}"))


def _start(content: bytes) -> str:
    from talud.io.tables.sheets import cell_text, sheets

    try:
        rows = list(next(sheets(content)).rows.values())[:10]
    except (InputError, StopIteration) as error:
        return f" As a table: {error}" if str(error) else " It is empty."
    if not rows:
        return " It is empty."
    widest = max(rows, key=len)
    return f" It has: {', '.join(map(cell_text, widest))[:200]}."
