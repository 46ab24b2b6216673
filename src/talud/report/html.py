"""A document as one HTML file that needs nothing else, or as a cell of a notebook."""

import base64
import hashlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from importlib.resources import files
from itertools import count
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from talud.report.document import Document, Table
from talud.report.figures.sheet import STOP_PREFIX, Sheet, styled
from talud.version import __version__

_NUMBER = re.compile(r">?[-+−]?([\d.,/]+(e[-+]?\d+)?%?|inf|∞)?")
_GROUP = re.compile(r'<g id="([^"]*)"')
_HATCHING = re.compile(r'<pattern id="(\w+)".*?</pattern>', re.DOTALL)
_LONG_DECIMALS = re.compile(r"(\.\d\d)\d+")
_OUTLINE = re.compile(r'<path d="[^"]*"')
_SOURCES = {
    "CAL": "Kanning, Huber, Van der Krogt, Schweckendiek and Martins Teixeira (2015). "
    "Derivation of the semi-probabilistic safety assessment rule for inner slope stability. "
    "Deltares, 1220080-003.",
    "REQ": "TU Delft, lecture notes on flood defences, section 10.2: "
    "Reliability-based requirements for flood defences.",
    "RET": "Van der Krogt, Schweckendiek and Kok (2019). Do all dike instabilities cause flooding? "
    "ICASP13.",
    "PWP": "Kanning and Van der Krogt (2016). Pore water pressure uncertainties "
    "for slope stability. Deltares, 1230090-034.",
    "COV": "Stenveld (2021). Stability assessment of the landside slope cover on clay flood "
    "embankments in the Netherlands. MSc thesis, TU Delft.",
}


class Origin(NamedTuple):
    """How a result came about: the command with its options, and the SHA-256 of each file read."""

    command: str = ""
    digests: Mapping[str, str] = {}


class Column(NamedTuple):
    place: int
    numeric: bool


def report_html(document: Document, origin: Origin) -> str:
    script = _asset("report.js")
    numbers, hatchings, cited = count(1), set[str](), repr([document.method, document.summary])
    return _template("report.html").render(
        document=document,
        origin=origin,
        version=__version__,
        today=date.today().isoformat(),
        sources={tag: text for tag, text in _SOURCES.items() if re.search(rf"\b{tag}\b", cited)},
        style=Markup(_asset("report.css")),
        script=Markup(script),
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        svg=lambda draw, start=0: _svg(draw, next(numbers), start, hatchings),
    )


def cell_html(document: Document) -> str:
    """The verdict and the main figure. Notebooks drop scripts, and share styles between cells."""
    image = ""
    if first := next(iter(document.pictures.values()), None):
        with styled():
            image = base64.b64encode(first.draw().content("png")).decode()
    return _template("cell.html").render(document=document, image=image, picture=first)


def _svg(draw: Callable[[], Sheet], number: int, start: int, hatchings: set[str]) -> Markup:
    """A drawing to stand in a page, where its ids must differ from those of the others.

    Hatchings are large, and their ids are digests. So each stands once in the page, for all.
    """
    with styled():
        text = draw().content("svg").decode()

    def group(match: re.Match[str]) -> str:
        if not match[1].startswith(STOP_PREFIX):
            return "<g"
        stop = int(match[1].removeprefix(STOP_PREFIX))
        return f'<g data-stop="{stop}"' + ("" if stop == start else ' class="away"')

    def hatching(match: re.Match[str]) -> str:
        known = match[1] in hatchings
        hatchings.add(match[1])
        return "" if known else match[0]

    text = _HATCHING.sub(hatching, text)
    text = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", text, flags=re.DOTALL)
    text = _GROUP.sub(group, text[text.index("<svg") :])
    text = _OUTLINE.sub(lambda match: _LONG_DECIMALS.sub(r"\1", match[0]), text)
    # Within tags only: matplotlib has escaped the text between them.
    text = re.sub(
        r"<[^>]+>",
        lambda tag: re.sub(r'( id="|href="#|url\(#)(?!h[0-9a-f]{10})', rf"\1f{number}", tag[0]),
        text,
    )
    return Markup(re.sub(r" *\n *", " ", text))


def _columns(table: Table) -> Iterator[Column]:
    """Those that hold something. Columns of numbers align right."""
    for place, cells in enumerate(zip(*table.rows, strict=True)):
        if any(cells):
            yield Column(place, bool(table.header) and _are_numbers(cells))


def _are_numbers(cells: Sequence[str]) -> bool:
    return all(_NUMBER.fullmatch(cell) for cell in cells)


def _asset(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["columns_of"] = lambda table: list(_columns(table))
    environment.globals["kind_of"] = lambda block: type(block).__name__
    return environment.get_template(name)
