"""Figures and the HTML report.

`pages` turns a result into a `Document`, whose pictures `figures` draws and which `html` lays out.
Sections and results come here through `talud.results.Shown`.
"""

from matplotlib.figure import Figure

from talud.errors import InputError, suggest
from talud.io.access.output import write_text
from talud.io.access.text import PathLike
from talud.report.document import Document
from talud.report.figures.sheet import styled
from talud.report.html import Origin, cell_html, report_html
from talud.report.pages import document_of

__all__ = ["figure_names", "plot", "write_report"]


def plot(subject: object, name: str | None = None) -> Figure:
    """The main figure of a section or a result, or the one with this name."""
    pictures = _document(subject).pictures
    if not pictures:
        raise InputError(f"A {type(subject).__name__} has no figure.")
    if name is not None and name not in pictures:
        raise InputError(f"There is no figure '{name}'. {suggest(name, pictures)}")
    with styled():
        return pictures[name or next(iter(pictures))].draw()


def figure_names(subject: object) -> list[str]:
    """The names that `plot` takes for a section or a result, with the main figure first."""
    document = document_of(subject)
    return list(document.pictures) if document else []


def write_report(subject: object, path: PathLike) -> None:
    """Write the HTML report of a section or a result."""
    write_text(path, report_html(_document(subject), Origin()), inputs=())


def notebook_html(subject: object) -> str | None:
    """None lets a notebook fall back on the repr."""
    document = document_of(subject)
    return cell_html(document) if document else None


def _document(subject: object) -> Document:
    if (document := document_of(subject)) is None:
        raise InputError(
            f"A {type(subject).__name__} has no figure or report. Use the result that holds it."
        )
    return document
