"""The estimate from design values: on real files, and its water against the dike types."""

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.pages import table
from talud import InputError, Project, Scenario, Section, Seepage, assess, estimated, read_stix
from talud.section.water import redrawn
from talud.stability import slope_stability
from validation.annual import Record, by_method, computed
from validation.dikes import as_project, varied_dike
from validation.trajectory_38_1 import estimate_of, files, write_trajectory

VERIFIED = 20
DIKES = 100


def estimate() -> str:
    every = files()
    with tempfile.TemporaryDirectory() as folder:
        path = write_trajectory(Path(folder), every)
        command = [sys.executable, "-m", "talud", "trajectory", str(path), "--json"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    indices = [each["estimated_reliability_index"] for each in json.loads(done.stdout)["sections"]]
    found = [each for each in indices if each is not None]
    factors = [each["difference"] for each in computed(own_factor, list(map(str, every)))]
    # Of the forty variants of one section with a berm, a few will do.
    others = [each for n, each in enumerate(every) if "dberm" not in each.name or n % 10 == 0]
    spread = [others[n * len(others) // VERIFIED] for n in range(VERIFIED)]
    checks = [each["difference"] for each in computed(against_check, list(map(str, spread)))]
    rows = [
        ["Files with an estimate, in one `talud trajectory`", f"{len(found)} of {len(every)}"]
        + [f"{each(found):.2f}" for each in (min, median, max)],
        ["F within 0.1% of the file's own", _within(factors, 0.001)]
        + [f"{each(factors):+z.3%}" for each in (min, median, max)],
        ["β within 0.1 of `--verify`", _within(checks, 0.1)]
        + [f"{each(checks):+z.3f}" for each in (min, median, max)],
    ]
    return table(("measure", "count", "lowest", "median", "highest"), rows)


def own_factor(name: str) -> Record:
    """With characteristic values, and with the water that follows the level at the drawn one."""
    own = read_stix(name).default().load()
    result = own.run()
    section = estimate_of(Path(name)).scenarios[0].following
    section = section.at_water_level(section.water.high_level)
    again = slope_stability(section, result.plane, values="characteristic", slicing=own.slicing)
    return {"difference": again.factor_of_safety / result.factor_of_safety - 1}


def against_check(name: str) -> Record:
    found = assess(estimate_of(Path(name)), verify=True)
    check = found.verification.reliability_index
    return {"difference": found.probabilistic.reliability_index - check}


def blended_water() -> str:
    found = [each for each in computed(against_dike_type, range(DIKES)) if each]
    rows = []
    for name, lifts in (("does not lift the ground", False), ("lifts the ground", True)):
        own = [each["difference"] for each in found if each["lifts"] is lifts]
        sizes = np.quantile(own, [0, 0.1, 0.5, 0.9, 1])
        rows.append([name, _within(own, 0.2), *(f"{each:+z.2f}" for each in sizes)])
    return table(
        ("the high water", "within 0.2", "lowest", "10%", "median", "90%", "highest"), rows
    )


def against_dike_type(number: int) -> Record:
    """Empty for a canal whose design level is too near its daily one."""
    project = with_certain_water(number)
    section = project.scenarios[0].section
    drawn = Scenario(as_drawn(section.at_water_level(project.design_water_level())))
    try:
        blended = estimated(replace(project, scenarios=[drawn], points=section.water.points))
    except InputError:
        return {}
    following = blended.scenarios[0].following
    one, other = (by_method(each)["reliability_index"] for each in (blended, project))
    return {"difference": one - other, "lifts": following.water.lifts(following)}


def with_certain_water(number: int) -> Project:
    dike = varied_dike(number)
    dike["water"]["spreads"] = "none"
    if dike["water"]["dike_type"].endswith("on-clay"):
        dike["water"]["rupture"] = "none"
    return as_project(dike)


def as_drawn(section: Section) -> Section:
    """With plain lines in every stage, as a D-Stability file would have them."""
    previous = None
    for stage in section.stages:
        lines = stage.water.lines(stage) if isinstance(stage.water, Seepage) else stage.water
        plain = redrawn(lines, lines.phreatic, lines.reference_lines, None)
        previous = stage.changed(water=plain, previous=previous)
    return previous


def _within(values: list[float], bound: float) -> str:
    return f"{sum(abs(each) <= bound for each in values)} of {len(values)}"
