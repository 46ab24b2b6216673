"""The annual β from the fragility curve, against importance sampling with the plane free."""

from statistics import mean
from typing import Any

from benchmarks.pages import ROOT, table
from talud import Project, assess, read_project
from talud.stability.warm_up import load_kernels
from talud.studies.runner import Outcome, run_all
from talud.studies.synthetic import synthetic_dikes
from talud.studies.verdicts import AGREEMENT

EXAMPLES = ("river-dike", "peat-dike", "sand-dike")
DIKES = 50


def annual() -> str:
    dikes = synthetic_dikes(DIKES)
    projects = [read_project(ROOT / "examples" / f"{name}.toml") for name in EXAMPLES]
    projects += [each.project for each in dikes]
    outcomes = run_all(both_ways, projects, prepare=load_kernels).outcomes
    rows = [row for pair in zip(EXAMPLES, outcomes, strict=False) for row in _rows(*pair)]
    drawn = list(zip(dikes, outcomes[len(EXAMPLES) :], strict=True))
    for dike, outcome in drawn:
        if not _agrees(outcome):
            rows += _rows(f"{dike.project.name}, {dike.labels['dike_type']}", outcome)
    summary = [
        _summary(kind, [outcome for dike, outcome in drawn if dike.labels["dike_type"] == kind])
        for kind in sorted({each.labels["dike_type"] for each in dikes})
    ]
    summary.append(_summary("all", [outcome for _, outcome in drawn]))
    header = ("synthetic dikes", f"within {AGREEMENT}", "β", "mean difference", "largest")
    listed = table(("dike", "β", "sampled", "difference", "warns with `--verify`"), rows)
    return f"{table(header, summary)}\n\nThe examples, and every miss:\n\n{listed}"


def both_ways(project: Project) -> dict[str, Any]:
    result = assess(project, verify=True)
    if (check := result.verification) is None:
        return {"pairs": [], "warns": _warns(result.warnings)}
    pairs = [[result.probabilistic.reliability_index, check.reliability_index]]
    if result.updated:
        pairs.append([result.updated.reliability_index, check.updated_reliability_index])
    return {"pairs": pairs, "warns": _warns(result.warnings)}


def _warns(warnings: tuple[str, ...]) -> str:
    return "yes" if any("not to be trusted" in each for each in warnings) else "no"


def _pairs(outcome: Outcome) -> list[list[float]]:
    return outcome.value["pairs"] if outcome.value else []


def _agrees(outcome: Outcome) -> bool:
    return any(abs(ours - sampled) <= AGREEMENT for ours, sampled in _pairs(outcome)[:1])


def _rows(name: str, outcome: Outcome) -> list[list[str]]:
    if outcome.value is None:
        return [[name, f"no result: {outcome.error}", "", "", ""]]
    warns = outcome.value["warns"]
    return [
        [name + suffix, f"{ours:.2f}", f"{sampled:.2f}", f"{ours - sampled:+.2f}", warns]
        for suffix, (ours, sampled) in zip(("", ", after survival"), _pairs(outcome), strict=False)
    ] or [[name, "", "no result", "", warns]]


def _summary(name: str, outcomes: list[Outcome]) -> list[str]:
    within = f"{sum(map(_agrees, outcomes))} of {len(outcomes)}"
    pairs = [pair for each in outcomes for pair in _pairs(each)]
    indices, differences = [ours for ours, _ in pairs], [ours - other for ours, other in pairs]
    span = f"{min(indices):.1f} to {max(indices):.1f}"
    return [name, within, span, f"{mean(differences):+.3f}", f"{max(differences, key=abs):+.2f}"]
