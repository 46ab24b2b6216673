"""Tables, and the generated blocks of the pages under docs/."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"


class SkippedError(Exception):
    """Something that the measurement needs is absent."""


def reference(*parts: str) -> Path:
    """A path in the reference material beside the checkout."""
    if not (path := SHARED.joinpath(*parts)).exists():
        raise SkippedError(f"needs {Path('..', 'shared', *parts)}")
    return path


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([" ".join(str(cell).split()).replace("|", "/") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def table_rows(text: str) -> list[list[str]]:
    """The inverse of `table`, without the header."""
    return [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("|")][2:]


def read_block(page: Path, name: str) -> str:
    return _block(page, name)[1].strip()


def write_block(page: Path, name: str, text: str) -> None:
    """Replace one block, and leave the rest of the page as it is."""
    found = _block(page, name)
    before, after = found.string[: found.start(1)], found.string[found.end(1) :]
    page.write_text(f"{before}\n{text}\n\n{after}", encoding="utf-8", newline="\n")


def _block(page: Path, name: str) -> re.Match[str]:
    pattern = f"<!-- generated: {name} -->\n(.*?)<!-- end: {name} -->"
    if found := re.search(pattern, page.read_text(encoding="utf-8"), flags=re.DOTALL):
        return found
    raise ValueError(f"{page} has lost the comments around its block '{name}'.")
