"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from talud.cli.output import console, literal


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[], None]]:
    """Yield the function to call after each of `total` steps. Only a terminal shows the bar."""
    stderr = console(stderr=True)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=stderr,
        transient=True,
        redirect_stdout=False,
        disable=not stderr.is_terminal,
    )
    with bar:
        task = bar.add_task(literal(description).plain, total=total)
        yield lambda: bar.advance(task)
