"""What the commands with many calculations share: where they run, the store and progress."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from talud.cli.common.output import console, literal, note

if TYPE_CHECKING:
    from talud.io.store import ResultStore

WorkersOption = Annotated[
    int | None,
    typer.Option(
        "--workers", metavar="N", min=1, help="The number of processes. By default, all cores."
    ),
]

_LOG_SECONDS = 30.0


@dataclass(frozen=True)
class BatchOptions:
    workers: WorkersOption = None
    scheduler: Annotated[
        str | None,
        typer.Option(
            "--scheduler", metavar="URL", help="Compute on a Dask cluster, such as tcp://HOST:8786."
        ),
    ] = None
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            metavar="FOLDER",
            help="Keep the results here. A second run computes only what changed.",
        ),
    ] = None

    def store(self) -> "AbstractContextManager[ResultStore | None]":
        """The folder is locked meanwhile."""
        from talud.io.store import ResultStore

        return nullcontext() if self.out is None else ResultStore(self.out)


@contextmanager
def running(description: str, total: int, store: object = None) -> Iterator[Callable[[bool], None]]:
    """Yield the `progress` of `run_all` for `total` inputs."""
    tally = Tally(total)
    with _bar(description, total, tally) as show:

        def advance(computed: bool) -> None:
            tally.add(computed)
            show(tally.done, tally)

        yield advance
    if store is not None and tally.reused:
        note(f"Reused {tally.reused} of {tally.done} calculations; computed {tally.computed}.")


class Tally:
    """How far a run is. Reused calculations take no time, so they do not count for its pace."""

    def __init__(self, total: int, clock: Callable[[], float] = time.monotonic) -> None:
        self.total = total
        self.computed = self.reused = 0
        self._clock = clock
        self._start = self._last = clock()

    @property
    def done(self) -> int:
        return self.computed + self.reused

    def add(self, computed: bool) -> None:
        if computed:
            self.computed += 1
            self._last = self._clock()
        else:
            self.reused += 1

    def __str__(self) -> str:
        count = f"{self.done} of {self.total}"
        if not self.computed:
            return count
        pace = (self._last - self._start) / self.computed
        return f"{count}, {timedelta(seconds=round(pace * max(self.total - self.done, 0)))} left"


@contextmanager
def share_shown(description: str) -> Iterator[Callable[[float], None]]:
    """Yield the function to call with the share, from 0 to 1, of one calculation that is done."""
    with _bar(description, 1) as show:
        yield lambda share: show(share, f"{share:.0%}")


@contextmanager
def _bar(
    description: str, total: int, state: object = ""
) -> Iterator[Callable[[float, object], None]]:
    """A bar in a terminal; in a log, a line now and then. It is told what is done, and a text."""
    from rich.progress import BarColumn, Progress, TextColumn

    stderr = console(stderr=True)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[state]}"),
        console=stderr,
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )
    task = bar.add_task(literal(description).plain, total=total, state=state)
    logged = time.monotonic()

    def show(done: float, state: object) -> None:
        nonlocal logged
        bar.update(task, completed=done, state=state)
        if not stderr.is_terminal and time.monotonic() >= logged + _LOG_SECONDS:
            logged = time.monotonic()
            note(f"{description}: {state}")

    with bar if stderr.is_terminal else nullcontext():
        yield show
