"""A trajectory: time grows linearly, two workers give nearly twice one, and memory stays flat."""

import json
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

SECTION_LENGTH = 100
TRAJECTORY = """format = 1
signal_value = "1/10000"
lower_limit = "1/3000"
length = {length}
sections = "sections.csv"
"""
# A sand dike on clay, with an automatic search, a fragility curve and a seepage path.
PROJECT = """format = 1
surface = [[-70, 0.3], [-24, 0.3], [-2, {crest}], [2, {crest}], [{toe}, 0.3], [100, 0.3]]
dike_soil = "fill"
layers = [{{ soil = "clay", top = 0.3 }}, {{ soil = "sand", top = -{blanket} }}]
analysis.constraints.min_depth = 1.0

[water]
dike_type = "sand-on-clay"
level = {{ mode = 2.6, scale = 0.24 }}
mean_level = 0.1
polder_level = -0.4
aquifer = {{ layer = "sand", outer_leakage_length = 400, inner_leakage_length = 250 }}

[soils]
fill = {{ unit_weight = 19.5, cohesion = 0, friction_angle = {{ mean = 33, std = 1.8 }} }}
clay = {{ default = "klei zwaar marien ondiep", unit_weight = {weight} }}
sand = {{ unit_weight = 20.0, cohesion = 0, friction_angle = {{ mean = 35, std = 1.5 }} }}

[piping]
seepage_length = {{ mean = {seepage}, cov = 0.1 }}
exit_level = 0.3
aquifer_thickness = {{ mean = 25, std = 2.5 }}
permeability = {{ mean = 3e-4, cov = 0.5 }}
d70 = {{ mean = 2.6e-4, cov = 0.12 }}
blanket_thickness = {{ mean = {blanket}, std = 0.5 }}
blanket_unit_weight = {weight}
damping = 0.7

[cover]
thickness = 0.8
unit_weight = {weight}
friction_angle = 29.0
cohesion = 6.0
overtopping_probability = 1e-4
"""
RANGES = {
    "crest": (6.0, 7.0),
    "toe": (24, 32),
    "blanket": (6.0, 8.0),
    "weight": (16.0, 17.5),
    "seepage": (70, 120),
}
# All sections have the cover. The inner slope and piping, which take far longer, are computed
# for one in so many, so that a thousand sections take minutes.
SLOPE_EVERY = 5


def measure(sizes: Sequence[int] = (100, 1000)) -> dict[str, float]:
    """Wall seconds of the whole command, and the most memory that one of its processes held."""
    figures: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as scratch:
        _run(write(Path(scratch, "warm"), 2), 1)  # compiles the kernels if need be
        for size in sizes:
            file = write(Path(scratch, str(size)), size)
            figures[f"trajectory_{size}_inner_slopes"] = len(range(0, size, SLOPE_EVERY))
            for workers in (1, 2):
                seconds, megabytes = _run(file, workers)
                figures[f"trajectory_{size}_workers_{workers}_seconds"] = seconds
                figures[f"trajectory_{size}_workers_{workers}_peak_mb"] = megabytes
        files = [write(Path(scratch, name), sizes[0]) for name in ("one", "other")]
        with ThreadPoolExecutor(2) as pool:
            runs = pool.map(_run, files, (1, 1))
            figures["trajectory_twice_at_once_seconds"] = max(seconds for seconds, _ in runs)
    return figures


def write(folder: Path, size: int) -> Path:
    """No two sections are equal, as the runner would compute those once."""
    folder.mkdir()
    low, high = np.array(list(RANGES.values())).T
    rows = ["section,start,end,mechanism,file,probability"]
    for number, drawn in enumerate(np.random.default_rng(0).uniform(low, high, (size, len(low)))):
        text = PROJECT.format(**dict(zip(RANGES, drawn.round(4).tolist(), strict=True)))
        (folder / f"{number}.toml").write_text(text, encoding="utf-8")
        place = f"{number},{number * SECTION_LENGTH},{(number + 1) * SECTION_LENGTH}"
        if number % SLOPE_EVERY == 0:
            rows.append(f"{place},,{number}.toml,")
        else:
            rows += [f"{place},cover,{number}.toml,", f"{place},inner-slope,,1e-8"]
            rows.append(f"{place},piping,,1e-8")
    (folder / "sections.csv").write_text("\n".join(rows), encoding="utf-8")
    file = folder / "trajectory.toml"
    file.write_text(TRAJECTORY.format(length=size * SECTION_LENGTH), encoding="utf-8")
    return file


def _run(file: Path, workers: int) -> tuple[float, float]:
    out = file.with_name(f"out-{workers}")
    command = [sys.executable, "-m", "talud", "trajectory", file, "--out", out]
    log, start, peak = file.with_name("log.txt"), time.perf_counter(), 0
    with log.open("wb") as stream:
        process = psutil.Popen([*command, "--workers", str(workers)], stdout=stream, stderr=stream)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, *(each.memory_info().rss for each in family))
            time.sleep(0.1)
    if process.returncode:
        raise RuntimeError(log.read_text(encoding="utf-8", errors="replace"))
    return time.perf_counter() - start, peak / 1e6


if __name__ == "__main__":
    print(json.dumps(measure([int(each) for each in sys.argv[1:]] or (100, 1000))))
