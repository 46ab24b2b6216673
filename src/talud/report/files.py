"""Figures and reports as files."""

import io
from pathlib import Path

from talud.report.document import Document
from talud.report.figures.sheet import styled


def figure_files(document: Document, path: Path) -> dict[Path, bytes]:
    """A PDF has a page for each figure. Otherwise, all but the first get their name as a suffix."""
    kind, pictures = path.suffix.lower().removeprefix("."), document.pictures
    with styled():
        if kind == "pdf":
            return {path: _pdf(document)}
        return {
            path.with_stem(f"{path.stem}-{name}") if i else path: picture.draw().content(kind)
            for i, (name, picture) in enumerate(pictures.items())
        }


def _pdf(document: Document) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    stream = io.BytesIO()
    with PdfPages(stream, metadata={"CreationDate": None}) as pages:
        for picture in document.pictures.values():
            pages.savefig(picture.draw())
    return stream.getvalue()
