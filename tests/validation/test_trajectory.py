"""Whole trajectories from files: Deltares' benchmarks, a surveyed profile, and a real dike."""

import csv
import json
from collections import defaultdict
from pathlib import Path
from statistics import NormalDist, fmean

import pytest

from talud.io.stix import read_stix
from talud.io.trajectory import read_trajectory
from talud.studies.trajectory import assess_trajectory
from tests.trajectories import assessed, example_profiles, named, row, write


@pytest.mark.parametrize("number", range(3))
def test_benchmark_of_the_assembly_kernel(shared, tmp_path, number):
    case = json.loads((shared / "reference/assembly.json").read_bytes())[number]
    rows, tail, classes = [], "", {}
    for each in case["mechanisms"]:
        code = each["mechanism"]
        tail += f"[mechanisms.{code}]\ncorrelated = {str(each['correlated']).lower()}\n"
        tail += f"length_effect = {each['N']}\n" if each["method"] == "P2" else ""
        for i, one in enumerate(each["sections"]):
            cells = {"probability": one["p_cross_section"], "section_probability": one["p_section"]}
            cells = {"probability": "NR"} if one["expected_class"] == "NR" else cells
            place = (round(1000 * one[key], 6) for key in ("start_km", "end_km"))
            rows.append(row(f"{code} {i}", *place, code, **cells))
            classes[f"{code} {i}"] = one["expected_class"].replace("+0", "0")
    norms = {"signal_value": case["signal"], "lower_limit": case["lower_limit"]}
    result = assessed(tmp_path, rows, tail, length=1000 * case["length_km"], **norms)
    assert {each.name: each.section_class for each in result.sections} == classes
    assert result.failure_probability == pytest.approx(case["expected_p"], rel=1e-9)
    assert result.category == case["expected_grade"]


def test_a_surveyed_profile(shared, tmp_path):
    tail, folder = example_profiles(tmp_path), (shared / "samples/profiles").as_posix()
    tail = tail.replace("trajectory/surfacelines", f"{folder}/surfaceline_41-1")
    tail = tail.replace("trajectory/characteristicpoints", f"{folder}/surfaceline_41-1.krp")
    (tmp_path / "trajectory/layers.csv").write_text("subsoil,soil,top\na,clay,9.3\na,sand,4\n")
    cells = {"profile": "Vak_41-1_109", "subsoil": "a", "mean_level": 8.5, "polder_level": 8.0}
    rows = []
    for name, start, rise in (("today", 0, 0), ("later", 500, 0.8)):
        levels = "".join(f"{11 + rise + 0.5 * i:.2f},{10**i}\n" for i in range(6))
        (tmp_path / f"{name}.csv").write_text(f"level,return_period\n{levels}")
        rows.append(row(name, start, start + 500, "", water_levels=f"{name}.csv", **cells))
    result = assessed(tmp_path, rows, tail)
    today, later = named(result, "today"), named(result, "later")
    assert (result.complete, today.verdict) == (True, "probabilistic")
    assert 0 < later.reliability_index < today.reliability_index < 10


def test_the_files_of_a_real_dike_as_one_trajectory(shared, tmp_path):
    locations = defaultdict(list)
    for file in sorted((shared / "dstability/dike-38-1").glob("*.stix")):
        if "_dberm_" not in file.name:
            locations[file.name.split("_")[0]].append(file)
    # A name holds the hectometre post. A section runs up to the next location.
    starts = [100 * int(name[2:5]) + int(name[7:]) for name in locations]
    ends = [*starts[1:], 29_500]
    rows = [
        row(name, start, end, "", file=file, weight=f"1/{len(files)}")
        for (name, files), start, end in zip(locations.items(), starts, ends, strict=True)
        for file in files
    ]
    file = write(tmp_path, rows, start=starts[0], length=ends[-1] - starts[0])
    result = assess_trajectory(read_trajectory(file))
    assert (len(rows), result.complete) == (115, True)
    assert {each.verdict for each in result.sections} == {"semi-probabilistic"}

    def by_hand(factors):
        """With the rule and the length effect of CAL."""
        survival = 1.0
        for files, start, end in zip(locations.values(), starts, ends, strict=True):
            indices = [(factors[file.name] / 1.06 - 0.41) / 0.15 for file in files]
            probability = fmean(NormalDist().cdf(-index) for index in indices)
            survival *= 1 - min(1, probability * (1 + 0.033 * (end - start) / 50))
        return 1 - survival

    scenarios = [each for section in result.sections for each in section.scenarios]
    ours = {Path(each.source).name: each.factor_of_safety for each in scenarios}
    assert result.failure_probability == pytest.approx(by_hand(ours), rel=1e-9)
    # Our search finds planes at least as weak as those that D-Stability stored.
    with (shared / "dstability/results.csv").open(encoding="utf-8") as stream:
        stored = {Path(each["file"]).name: float(each["stored"]) for each in csv.DictReader(stream)}
    assert 1e-2 < by_hand(stored) <= result.failure_probability


@pytest.mark.parametrize("name", ["RW001.+096", "RW002.+035"])
def test_the_weighted_subsoils_of_a_real_section(shared, tmp_path, name):
    """The water board's factors and indices, against those from its .stix files."""
    with (shared / "samples/dike-38-1/stability.csv").open(encoding="utf-8") as stream:
        stored = [each for each in csv.DictReader(stream) if each["doorsnede"] == name]
    assert len(stored) == 6
    files = [shared / "dstability/dike-38-1" / f"{each['scenarionaam']}.stix" for each in stored]
    weights, normal = [float(each["scenariokans"]) for each in stored], NormalDist()

    def over_subsoils(indices):
        parts = (w * normal.cdf(-each) for w, each in zip(weights, indices, strict=True))
        return -normal.inv_cdf(sum(parts))

    def by_the_rule(factors):
        return over_subsoils((each / 1.06 - 0.41) / 0.15 for each in factors)

    theirs = over_subsoils(float(each["beta"]) for each in stored)
    assert by_the_rule(float(each["SF"]) for each in stored) == pytest.approx(theirs, abs=0.002)
    runs = [read_stix(each).default().load().run() for each in files]
    for run, each in zip(runs, stored, strict=True):  # the bounds of the conformance suite
        assert -0.05 < run.factor_of_safety / float(each["SF"]) - 1 < 0.005

    rows = [row(name, mechanism="", file=f, weight=w) for f, w in zip(files, weights, strict=True)]
    (section,) = assessed(tmp_path, rows).sections
    lower = (each.consistent_factor_of_safety or each.factor_of_safety for each in runs)
    assert -0.08 < section.reliability_index - by_the_rule(lower) < 0.01  # told from 1% in F
    assert section.reliability_index < theirs + 0.04
