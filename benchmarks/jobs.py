"""Whole jobs: what an engineer waits for."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import cover, flooding
from benchmarks.pages import ROOT, reference
from benchmarks.timing import Figure, best_of, duration, floor_circle, number, rival
from talud import assess, read_project

EXAMPLE = ROOT / "examples" / "river-dike.toml"
ASSESS = ("-m", "talud", "assess", str(EXAMPLE))
SMALL, LARGE = 100, 1000
COUNTRY_KM = 3500


def annual() -> Iterator[Figure]:
    """A whole assessment. The project is read anew, so nothing is cached."""

    def seconds(file: Path) -> float:
        return assess(read_project(file)).seconds

    files = sorted(reference("dikes").glob("*.toml"))
    rounds = [best_of(floor_circle, partial(seconds, each), repeats=2) for each in files]
    circles = sorted(ours / circle for circle, ours in rounds)
    circle, ours = (median(each) for each in zip(*rounds, strict=True))
    measured = (
        f"{duration(ours)}, floor {duration(circle)} a circle; "
        f"from {number(circles[0])} to {number(circles[-1])}"
    )
    work = f"Annual probability, the median of {len(files)} dikes"
    yield Figure(work, measured, median(circles), 120_000, "floor circles")


def warm_run() -> Iterator[Figure]:
    imports, ours = best_of(
        partial(_process, "-c", "import numba, scipy.special"), partial(_process, *ASSESS)
    )
    measured = f"{duration(ours)}, importing numba and scipy.special {duration(imports)}"
    yield Figure("`talud assess`, whole process", measured, ours / imports, 2.5, "× the import")


def first_run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as empty:
        first, second = (_process(*ASSESS, NUMBA_CACHE_DIR=empty) for _ in range(2))
    measured = f"first run {duration(first)}, second {duration(second)}"
    yield Figure("Compiling, after installing", measured, first - second, 45, "s")


def successive_slides() -> Iterator[Figure]:
    times = flooding.measure()
    ours, plain = times["flooding"], times["flooding_assessment"]
    measured = f"{duration(ours)}, its assessment {duration(plain)}"
    yield Figure("Flooding by successive slides", measured, ours / plain, 10, "× the assessment")


def covers() -> Iterator[Figure]:
    rounds = [(floor_circle(), cover.measure()) for _ in range(3)]
    circle = min(each for each, _ in rounds)
    for key, work in (("form", "with FORM"), ("verdicts", "with FORM and all verdicts")):
        seconds = min(times[f"cover_10000_{key}"] for _, times in rounds)
        measured = f"{duration(seconds)}, floor {duration(circle)} a circle"
        yield Figure(f"10,000 covers {work}", measured, seconds / circle, 1e6, "floor circles")


def trajectory() -> Iterator[Figure | str]:
    """Ends with the text of the estimate for the whole country."""
    module = rival("benchmarks.trajectory")
    found = module.measure((SMALL, LARGE))
    small, one, two = (
        found[f"trajectory_{size}_workers_{workers}_seconds"]
        for size, workers in ((SMALL, 1), (LARGE, 1), (LARGE, 2))
    )
    yield Figure(
        f"Time per section, {LARGE:,} sections against {SMALL}",
        f"{duration(one)} and {duration(small)} on one core; one in {module.SLOPE_EVERY} "
        "with its inner slope and piping",
        (one / LARGE) / (small / SMALL),
        1.1,
        "×",
    )
    ceiling = 2 * small / found["trajectory_twice_at_once_seconds"]
    measured = (
        f"{duration(two)}, one core {duration(one)}; "
        f"two separate runs at once get {ceiling:.2f} from this machine"
    )
    yield Figure(f"{LARGE:,} sections on two cores", measured, one / two, 1.85, "× one core", True)
    peaks = [
        max(found[f"trajectory_{size}_workers_{workers}_peak_mb"] for workers in (1, 2))
        for size in (SMALL, LARGE)
    ]
    measured = f"{peaks[0]:.0f} MB at {SMALL} sections, {peaks[1]:.0f} MB at {LARGE:,}"
    yield Figure("Memory of the largest process", measured, max(peaks), 600, "MB")
    each = one / found[f"trajectory_{LARGE}_inner_slopes"]
    sections = COUNTRY_KM * 1000 // module.SECTION_LENGTH
    hours = sections * each / 3600
    yield (
        f"A section with its inner slope, piping and cover takes {duration(each)} on one core. "
        f"At one section per {module.SECTION_LENGTH} m, {COUNTRY_KM:,} km is {sections:,} "
        f"sections, or **{hours:.1f} core hours** for each subsoil scenario: "
        f"{hours * two / one:.1f} hours on two cores."
    )


def _process(*arguments: str, **environment: str) -> float:
    """Wall seconds of a new Python process. It keeps its bytecode, as an installed talud does."""
    start, command = time.perf_counter(), [sys.executable, *arguments]
    environment = os.environ | environment | {"PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run(command, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start
