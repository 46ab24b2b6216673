"""All that commands print: results on standard output, everything else on standard error.

Text passed here is never read as markup, so names from users' files are safe to print.
"""

import io
import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from talud.results import Result, plain
from talud.version import __version__

# A name in a file must not be able to move the cursor or recolour the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r">?[-+]?[\d.,/]*(e[-+]?\d+)?%?")
_UNLIMITED_WIDTH = 10_000


def prepare_streams() -> None:
    """Have a letter that the console lacks printed as an escape, instead of raising."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def console(*, stderr: bool = False) -> Console:
    """A console without markup. In a file or a pipe, lines are not wrapped."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _UNLIMITED_WIDTH
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def literal(text: str, style: str = "") -> Text:
    """Text for rich that shows exactly what it holds."""
    return Text(_CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text), style=style)


def print_json(document: Result | Mapping[str, Any]) -> None:
    """The one document of `--json`, in ASCII. Infinity and NaN become null."""
    print(json.dumps({"version": __version__, **plain(document)}, indent=2, allow_nan=False))


def print_line(text: str = "", *, style: str = "") -> None:
    """One line of a result, in a rich style such as 'bold'."""
    console().print(literal(text, style), soft_wrap=True)


def print_facts(title: str, facts: Iterable[tuple[str, str]]) -> None:
    """A title over pairs of a label and a value."""
    pairs = list(facts)
    width = max((len(label) for label, _ in pairs), default=0)
    print_line(title, style="bold")
    for label, value in pairs:
        print_line(f"  {label:<{width}}  {value}")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> None:
    """A title over a table. Columns of numbers align right; `literal` gives a cell a style."""
    cells = [[literal(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    table = Table(box=None, padding=(0, 0, 0, 2))
    for column, name in enumerate(header):
        numeric = all(_NUMBER.fullmatch(row[column].plain) for row in cells)
        table.add_column(literal(name), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*row)
    print_line(title, style="bold")
    screen = console()
    for segments in screen.render_lines(table, pad=False):
        line = Text.assemble(*((each.text, each.style or "") for each in segments))
        line.rstrip()
        screen.print(line, soft_wrap=True)


def note(message: str) -> None:
    """Say what is going on, on standard error."""
    _to_stderr("", message, "")


def warn(warnings: Iterable[str]) -> None:
    """Print each distinct warning once, on standard error."""
    for warning in dict.fromkeys(warnings):
        _to_stderr("Warning: ", warning, "yellow")


def report_error(message: str) -> None:
    """Print an error on standard error, without ending the command."""
    _to_stderr("Error: ", message, "bold red")


def _to_stderr(label: str, message: str, style: str) -> None:
    console(stderr=True).print(Text.assemble((label, style), literal(message)), soft_wrap=True)
