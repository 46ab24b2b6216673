"""Clocks, the floor, and a ratio beside its target."""

import io
import json
import runpy
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from types import ModuleType

from benchmarks.pages import SkippedError, reference

REPEATS = 5

# Does its work, and returns the seconds that count.
Job = Callable[[], float]


@dataclass(frozen=True)
class Figure:
    """`value` should be at most `target`, or at least. `measured` says what it comes from."""

    work: str
    measured: str
    value: float
    target: float
    unit: str
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.target if self.at_least else self.value <= self.target

    def cells(self) -> list[str]:
        return [
            self.work,
            self.measured,
            f"{number(self.value)} {self.unit}".strip(),
            f"{'at least' if self.at_least else 'at most'} {number(self.target)}",
            "met" if self.met else "**missed**",
        ]


def faster(work: str, rival: str, ours: float, theirs: float, target: float, note: str) -> Figure:
    measured = f"{duration(ours)}, {rival} {duration(theirs)}; {note}"
    return Figure(work, measured, theirs / ours, target, f"× {rival}'s speed", at_least=True)


def in_floor_circles(work: str, job: Job, target: float) -> Figure:
    circle, seconds = best_of(floor_circle, job)
    measured = f"{duration(seconds)}, floor {duration(circle)} a circle"
    return Figure(work, measured, seconds / circle, target, "floor circles")


def best_of(*jobs: Job, repeats: int = REPEATS) -> list[float]:
    """The jobs take turns, so that a busy moment of the machine touches all of them."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [min(each) for each in zip(*rounds, strict=True)]


def timed(function: Callable[[], object], calls: int = 1) -> Job:
    """Processor seconds a call. Short work needs many calls, as that clock can be coarse."""

    def job() -> float:
        start = time.process_time()
        for _ in range(calls):
            function()
        return (time.process_time() - start) / calls

    return job


def floor_circle() -> float:
    return 1 / _floor()["circles_per_second"]


def floor_slice() -> float:
    return _floor()["ns_per_slice"] / 1e9


def _floor() -> dict[str, float]:
    with redirect_stdout(io.StringIO()) as printed:
        _floor_main()()
    return json.loads(printed.getvalue())


@cache
def _floor_main() -> Callable[[], None]:
    return runpy.run_path(str(reference("tools", "floor.py")))["main"]


def rival(module: str) -> ModuleType:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise SkippedError(f'needs {error.name}: pip install ".[benchmark]"') from None


def number(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def duration(seconds: float) -> str:
    units = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
    size, unit = next((each for each in units if seconds >= each[0]), units[-1])
    return f"{number(seconds / size)} {unit}"
