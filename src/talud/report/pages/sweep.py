"""A sweep."""

from functools import partial

from talud.report.document import Chapter, Document, Picture, Table
from talud.report.figures.sweep import sweep_figure
from talud.studies.sweep.study import Sweep, described
from talud.studies.sweep.text import HEADER, conclusions, rows

_METHOD = (
    "Each result is a whole assessment of the project file with those values, with its own search "
    "for the slip planes. The place where the verdict turns is interpolated between two results. "
    "The report of one assessment lists the input and the assumptions."
)


def sweep_page(sweep: Sweep) -> Document:
    caption = "β of the verdict, and the factor of safety at design values."
    errors = [f"With {described(it.values)}: {it.error}" for it in sweep.results if it.error]
    table = Table(
        "The inner slope", [*sweep.keys, *HEADER], list(rows(sweep)), note=" ".join(sweep.notes)
    )
    return Document(
        subject=f"Sweep of {' and '.join(sweep.keys)}",
        name=sweep.name,
        verdict=" ".join(conclusions(sweep)),
        summary=[table],
        warnings=[*errors, *sweep.warnings],
        chapters=[Chapter("Results", [Picture("sweep", caption, partial(sweep_figure, sweep))])],
        method=[_METHOD],
    )
