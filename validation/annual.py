"""The annual β against the independent method of `--verify`, and against another implementation."""

import json
from collections.abc import Sequence
from statistics import mean, median
from typing import Any

from benchmarks.pages import ROOT, reference, table
from talud import Project, assess, read_project
from talud.mechanisms.inner_slope.verification import sampled
from talud.notices import code_of
from talud.stability.warm_up import load_kernels
from talud.studies.probabilistic import combined, fragilities_of, slope_case
from talud.studies.runner import run_all
from validation.dikes import KINDS, as_project, kind_of, varied_dike

EXAMPLES = ("river-dike", "peat-dike", "sand-dike")
DIKES = 200
CLOSE = 0.05
# The warnings which say that the index itself may be off.
DOUBTS = {"sampling-error", "curve-unsettled", "no-equilibrium"}

Record = dict[str, Any]


def annual() -> str:
    projects = [as_project(varied_dike(number)) for number in range(DIKES)]
    return compared(computed(by_method, projects), computed(by_check, projects))


def examples() -> str:
    projects = [read_project(ROOT / "examples" / f"{name}.toml") for name in EXAMPLES]
    rows = [
        [name + suffix, f"{ours:.2f}", f"{check:.2f}", f"{ours - check:+.2f}"]
        for name, found in zip(EXAMPLES, computed(both_ways, projects), strict=True)
        for suffix, (ours, check) in zip(("", ", after survival"), found["pairs"], strict=False)
    ]
    return table(("example", "β", "`--verify`", "difference"), rows)


def independent() -> str:
    folder, rows = reference("reference", "annual"), []
    for name, case in json.loads((folder / "values.json").read_bytes())["cases"].items():
        result = assess(read_project(folder / name))
        parts = {"annual": result.probabilistic, "after_survival": result.updated}
        for key in (each for each in parts if each in case):
            ours, theirs = parts[key].reliability_index, case[key]
            bounds = f"-{case['below']:.2f} to +{case['above']:.2f}"
            cells = (f"{ours:.3f}", f"{theirs:.3f}", f"{ours - theirs:+.3f}", bounds)
            rows.append([f"`{name}`", key.replace("_", " "), *cells])
    return table(("dike", "index", "talud", "theirs", "difference", "bounds"), rows)


def by_method(project: Project) -> Record:
    found = combined(project, fragilities_of(project))
    warns = any(code_of(each) in DOUBTS for each in found.warnings)
    return {"reliability_index": found.reliability_index, "warns": warns}


def by_check(project: Project) -> Record:
    case = slope_case(project, project.scenarios[0])
    found = sampled(case, project.water_level, [], lambda _: None)
    return {"reliability_index": found.reliability_index}


def both_ways(project: Project) -> Record:
    result = assess(project, verify=True)
    pairs = [[result.probabilistic.reliability_index, result.verification.reliability_index]]
    if result.updated:
        after = result.verification.updated_reliability_index
        pairs.append([result.updated.reliability_index, after])
    return {"pairs": pairs}


def compared(ours: Sequence[Record], checks: Sequence[Record]) -> str:
    pairs = [
        (one["reliability_index"], other["reliability_index"])
        for one, other in zip(ours, checks, strict=True)
    ]
    summary = [
        _summary(kind, [pair for number, pair in enumerate(pairs) if kind_of(number) == kind])
        for kind in dict.fromkeys(KINDS)
    ]
    header = ("dikes", f"within {CLOSE}", "β", "median β", "mean difference", "lowest", "highest")
    misses = [
        [f"{n}, {kind_of(n)}", f"{a:.2f}", f"{b:.2f}", f"{a - b:+.3f}", _yes(ours[n]["warns"])]
        for n, (a, b) in enumerate(pairs)
        if abs(a - b) > CLOSE
    ]
    listed = table(("dike", "β", "`--verify`", "difference", "warns by itself"), misses)
    return f"{table(header, [*summary, _summary('all', pairs)])}\n\nEvery miss:\n\n{listed}"


def computed(function: Any, inputs: Sequence[Any]) -> list[Record]:
    outcomes = run_all(function, inputs, prepare=load_kernels).outcomes
    if errors := [f"{number}: {each.error}" for number, each in enumerate(outcomes) if each.error]:
        raise RuntimeError(f"No result for {'; '.join(errors)}")
    return [each.value for each in outcomes]


def _summary(name: str, pairs: Sequence[tuple[float, float]]) -> list[str]:
    indices, differences = [ours for ours, _ in pairs], [ours - check for ours, check in pairs]
    within = f"{sum(abs(each) <= CLOSE for each in differences)} of {len(pairs)}"
    span = f"{min(indices):.1f} to {max(indices):.1f}"
    sizes = (f"{measure(differences):+.3f}" for measure in (mean, min, max))
    return [name, within, span, f"{median(indices):.1f}", *sizes]


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"
