"""The automatic Uplift-Van search on a real trajectory, given only each file's constraints."""

import csv
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from benchmarks.pages import reference, table
from talud import AutomaticSearch, read_stix
from talud.stability.warm_up import load_kernels
from talud.studies.runner import run_all

SEEDS = range(5)
TOLERANCE = 0.005


def search() -> str:
    with reference("dstability", "results.csv").open(newline="", encoding="utf-8") as stream:
        cases = [row for row in csv.DictReader(stream) if row["file"].startswith("dike-38-1/")]
    places = [(each["file"], int(each["scenario"]), int(each["calculation"])) for each in cases]
    outcomes = run_all(factors_by_seed, places, prepare=load_kernels).outcomes
    above, spreads, rows = [], [], []
    for case, outcome in zip(cases, outcomes, strict=True):
        name = f"`{case['file'].split('/')[1]}` {case['scenario']}/{case['calculation']}"
        stored = float(case["stored"])
        if outcome.value is None:
            rows.append([name, f"{stored:.3f}", outcome.error, "", ""])
            continue
        low, high = min(outcome.value["factors"]), max(outcome.value["factors"])
        above.append(high / stored - 1)
        spreads.append(high / low - 1)
        if max(above[-1], spreads[-1]) > TOLERANCE:
            found = f"{low:.3f} to {high:.3f}"
            rows.append([name, f"{stored:.3f}", found, f"{above[-1]:+.2%}", f"{spreads[-1]:.2%}"])
    summary = table(
        ("measure", f"at most {TOLERANCE:.1%}", "lowest", "median", "highest"),
        [
            _summary("The highest seed above D-Stability", above, len(cases)),
            _summary("The highest seed above the lowest", spreads, len(cases)),
        ],
    )
    header = ("case", "D-Stability", "talud", "highest seed above it", "spread")
    return f"{summary}\n\nEvery miss:\n\n{table(header, rows)}" if rows else summary


def factors_by_seed(place: tuple[str, int, int]) -> dict[str, list[float]]:
    chosen = read_stix(reference("dstability", place[0])).calculation(*place[1:])
    automatic = AutomaticSearch(constraints=chosen.constraints())
    calculation = chosen.load(automatic)
    seeded = (replace(calculation, where=replace(automatic, seed=seed)) for seed in SEEDS)
    return {"factors": [each.stability().factor_of_safety for each in seeded]}


def _summary(name: str, values: Sequence[float], cases: int) -> list[str]:
    within = sum(each <= TOLERANCE for each in values)
    return [name, f"{within} of {cases}", *(f"{of(values):+.2%}" for of in (min, median, max))]
