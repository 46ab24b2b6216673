"""The sheet on which each figure is drawn, and the style that they share."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Style: TypeAlias = dict[str, Any]

# Okabe and Ito's colours, which colour-blind readers tell apart. None carries a meaning alone:
# lines also differ in their dashes or markers, and areas in their hatching.
BLUE, SKY, VERMILION, ORANGE = "#0072b2", "#56b4e9", "#c44601", "#e69f00"
GREEN, PURPLE, INK, GREY = "#008a65", "#b5609a", "#1c2530", "#6b7480"
SERIES: tuple[Style, ...] = (
    {"color": BLUE, "marker": "o", "linestyle": (0, (5, 2))},
    {"color": ORANGE, "marker": "s", "linestyle": (0, (5, 1.5, 1, 1.5))},
    {"color": GREEN, "marker": "^", "linestyle": (0, (2, 1.5))},
    {"color": PURPLE, "marker": "v", "linestyle": (0, (8, 2))},
)

WIDTH = 7.6  # inches; on A4 the type then stays near its size
LEGEND_ROW = 0.19  # inches
STOP_PREFIX = "stop-"

_LETTER = 0.068  # inches, a little over the mean
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_STYLE = {
    "text.parse_math": False,
    "font.size": 8.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e6ea",
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 2.6,
    "legend.handleheight": 1.1,
    "legend.labelspacing": 0.35,
    "legend.columnspacing": 1.4,
    "hatch.linewidth": 0.45,
    "figure.constrained_layout.w_pad": 0.1,
    "figure.constrained_layout.h_pad": 0.07,
    "savefig.dpi": 170,
    "svg.fonttype": "none",
    "svg.hashsalt": "talud",
    "pdf.fonttype": 42,
}


@contextmanager
def styled() -> Iterator[None]:
    """Our style in place of the user's, who gets theirs back afterwards."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class Sheet(Figure):
    """A figure that needs neither pyplot nor a display, and shows itself in a notebook."""

    def content(self, kind: str) -> bytes:
        """The figure as a png or svg file."""
        stream = io.BytesIO()
        with styled():
            self.savefig(stream, format=kind, metadata={"Date": None} if kind == "svg" else None)
        return stream.getvalue()

    def _repr_png_(self) -> bytes:
        return self.content("png")


def chart(title: str, height: float, heights: Sequence[float] = (1,)) -> tuple[Sheet, list[Axes]]:
    """A sheet with panels over one x axis."""
    sheet = Sheet(figsize=(WIDTH, height), layout="constrained")
    panels = sheet.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    panels[0].set_title(label(title, 90))
    for panel in panels:
        panel.grid(True)
    return sheet, list(panels)


def label(text: str, longest: int = 48) -> str:
    """A name on one line. A long one loses its middle, since names tend to differ at the end."""
    text = _CONTROL.sub(" ", text)
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[1 - (longest + 1) // 2 :]}"
    # A legend skips what starts with an underscore.
    return f" {text}" if text.startswith("_") else text


def legend_shape(labels: Sequence[str]) -> tuple[int, int]:
    """The columns and rows with which a legend fits the sheet."""
    for columns in range(min(len(labels), 5), 0, -1):
        rows = -(-len(labels) // columns)
        # The first columns are the longer ones.
        starts = [
            i * (len(labels) // columns) + min(i, len(labels) % columns) for i in range(columns)
        ]
        ends = [*starts[1:], len(labels)]
        letters = sum(max(map(len, labels[a:b])) for a, b in zip(starts, ends, strict=True))
        if letters * _LETTER + 0.55 * columns <= WIDTH - 0.2 or columns == 1:
            return columns, rows
    return 1, 0


def legend_below(sheet: Sheet, more: Sequence[Artist] = ()) -> None:
    """One legend for all panels of a chart, for which the sheet grows."""
    found = [each for panel in sheet.axes for each in panel.get_legend_handles_labels()[0]]
    entries = {str(each.get_label()): each for each in [*found, *more]}
    columns, rows = legend_shape(list(entries))
    sheet.set_figheight(sheet.get_figheight() + rows * LEGEND_ROW)
    sheet.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def at_stop(stop: int, artists: Sequence[Artist]) -> None:
    """Have a report show these at one stop of its slider only."""
    for artist in artists:
        artist.set_gid(f"{STOP_PREFIX}{stop}")


def boxed() -> Style:
    """The backing of text that stands over a drawing."""
    return {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
