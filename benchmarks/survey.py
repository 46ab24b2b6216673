"""A dense survey against a sparse one of the same dike, from its file to the verdict."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.pages import ROOT
from benchmarks.timing import Figure, Job, best_of, duration, timed
from talud import assess, read_project

EXAMPLE = ROOT / "examples" / "river-dike.toml"
SPARSE, DENSE = 200, 20_000
NOISE = 0.005  # m


def survey() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        sparse, dense = best_of(*(_job(Path(folder), it) for it in (SPARSE, DENSE)), repeats=2)
    work = f"A survey of {DENSE:,} points against {SPARSE}"
    yield Figure(work, f"{duration(dense)} and {duration(sparse)}", dense / sparse, 1.5, "×")


def _job(folder: Path, count: int) -> Job:
    corners = read_project(EXAMPLE).scenarios[0].section.surface
    x = np.linspace(corners[0, 0], corners[-1, 0], count)
    z = np.interp(x, *corners.T) + np.random.default_rng(0).normal(0, NOISE, count)
    np.savetxt(file := folder / f"{count}.csv", np.c_[x, z], "%.4f", ";", header="x;z", comments="")
    return timed(lambda: assess(read_project(EXAMPLE, changes={"surface": file.as_posix()})))
