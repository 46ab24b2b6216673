"""The points of a calibration for the inner slope: each dike with a few berms (CAL 7.2.1)."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from talud.errors import InputError
from talud.notices import Notice, as_record, from_record, placed
from talud.probability import Lognormal
from talud.section.values import Kind, check_range, distribution_of
from talud.stability import AutomaticSearch, Method
from talud.stability.warm_up import load_kernels
from talud.standards import Analysis, format_norm
from talud.studies.berm.site import HEIGHT_SHARE, SLOPE, Built, berm_site
from talud.studies.calibration.cloud import MODEL, Cloud, Failure, Ladder, Point, Rung
from talud.studies.calibration.settings import Settings
from talud.studies.probabilistic import missing_for_probability, slope_case
from talud.studies.project import Project
from talud.studies.runner import run_all

# In the index that the safety format's own rule implies: how far beside the aims a point may lie,
# how far above the range of interest berms are tried, and how close two points may be.
_NEAR, _BEYOND, _APART = 1.0, 1.0, 0.3
# The aims start this far below that range: without weak points the fit is unstable (CAL 8.2.3).
_BELOW = 1.0


@dataclass(frozen=True, kw_only=True)
class Berms:
    """The `lengths` are tried in turn with the cheap semi-probabilistic check. At most
    `points_per_case` of them, spread over the range of interest, get an annual probability."""

    lengths: tuple[float, ...] = (3.0, 6.0, 10.0, 15.0, 22.0, 30.0, 40.0)
    height_share: float = HEIGHT_SHARE
    slope: float = SLOPE
    points_per_case: int = 3

    def __post_init__(self) -> None:
        object.__setattr__(self, "lengths", tuple(sorted(set(self.lengths))))
        for length in self.lengths:
            check_range("a length", length, 0.5, 200, "m")
        check_range("height_share", self.height_share, 0.05, 0.95)
        check_range("slope", self.slope, 0.5, 100, "m per m of height")
        check_range("points_per_case", self.points_per_case, 1, 20)


@dataclass(frozen=True)
class Dike:
    """`labels` sort its points into groups."""

    name: str
    project: Project
    labels: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Case:
    """One subsoil scenario of a dike, with one method."""

    name: str
    dike: Dike


@dataclass(frozen=True)
class _Task:
    project: Project
    berms: Berms
    range_of_interest: tuple[float, float]


def cases_of(dikes: Sequence[Dike], methods: Sequence[Method] = ()) -> list[Case]:
    """A rule is applied to each scenario apart, so it is calibrated so too.

    `methods` replace that of each project.
    """
    return [case for dike in dikes for case in _cases(dike, methods)]


def _cases(dike: Dike, methods: Sequence[Method]) -> Iterator[Case]:
    project = dike.project
    for number, scenario in enumerate(project.scenarios, start=1):
        where = scenario.where or project.where
        for method in methods or [where.method]:
            search = where
            if method != where.method:
                kept = getattr(where, "constraints", AutomaticSearch().constraints)
                search = AutomaticSearch(method, kept)
            alone = replace(project, scenarios=[replace(scenario, probability=1.0, where=search)])
            name = dike.name
            name += f", {scenario.name or number}" if len(project.scenarios) > 1 else ""
            name += f", {method.label}" if len(methods) > 1 else ""
            yield Case(name, replace(dike, project=alone))


def slope_cloud(cases: Sequence[Case], settings: Settings, berms: Berms, **running: Any) -> Cloud:
    """Compute all cases. `running` holds the keyword options of `run_all`."""
    tasks = (_task(each.dike.project, berms, settings) for each in cases)
    outcomes = run_all(compute_case, tasks, **running).outcomes
    pairs = list(zip(cases, outcomes, strict=True))
    done = [(case, outcome.value) for case, outcome in pairs if outcome.value is not None]
    points = [[*_points(case, value["rungs"])] for case, value in done]
    notes = [(case.dike.name, note) for case, value in done for note in from_record(value)]
    return Cloud(
        points=tuple(point for own in points for point in own),
        cases=len(cases),
        failed=tuple(Failure(case.name, each.error) for case, each in pairs if each.error),
        outside=tuple(case.name for (case, _), own in zip(done, points, strict=True) if not own),
        ladders=tuple(_ladder(case, value["rungs"]) for case, value in done),
        warnings=tuple(dict.fromkeys(placed(name, note) for name, note in notes)),
        seconds=sum(value["seconds"] for _, value in done),
    )


def _task(project: Project, berms: Berms, settings: Settings) -> _Task:
    if project.overtopping:
        text = "[overtopping] has no effect here: a rule is calibrated on the dry dike."
        warnings = (*project.warnings, Notice("no-effect", text))
        project = replace(project, overtopping=None, warnings=warnings)
    return _Task(replace(project, rule=settings.safety_format), berms, settings.range_of_interest)


def compute_case(task: _Task) -> dict[str, Any]:
    """Berms are chosen by F alone: choosing by β would bias the regression of β on F."""
    load_kernels()
    start, (low, high) = time.process_time(), task.range_of_interest
    if missing := missing_for_probability(task.project):
        raise InputError(f"An annual probability needs {'; and '.join(missing)}.")
    site = berm_site(task.project, slope=task.berms.slope)
    site = replace(site, height=round(task.berms.height_share * site.dike_height, 2))
    ladder = [site.built(0)]
    for length in task.berms.lengths:
        last = ladder[-1].semi
        if last.reliability_index > high + _BEYOND or ladder[-1].comes_up_in_berm(last.critical):
            break
        if site.fits(length):
            ladder.append(site.built(length))
    indices = [each.semi.reliability_index for each in ladder]
    chosen = spread_over(indices, low - _BELOW, high, task.berms.points_per_case)
    return {
        "rungs": [_rung(each, number in chosen) for number, each in enumerate(ladder)],
        **as_record([*task.project.warnings, *site.notes]),
        "seconds": time.process_time() - start,
    }


def spread_over(indices: Sequence[float], low: float, high: float, count: int) -> list[int]:
    """The positions of at most `count` indices that differ, each the nearest to its aim."""
    chosen: list[int] = []
    for aim in np.linspace(low, high, count) if count > 1 else [(low + high) / 2]:
        # Rounded, so that the shortest of the berms on a plateau is taken.
        nearest = int(np.argmin(np.round(np.abs(np.array(indices) - aim), 1)))
        differs = all(abs(indices[nearest] - indices[each]) >= _APART for each in chosen)
        if differs and low - _NEAR <= indices[nearest] <= high + _NEAR:
            chosen.append(nearest)
    return chosen


def _rung(built: Built, with_index: bool) -> dict[str, Any]:
    [verdict] = built.semi.scenarios
    rung = {
        "length": built.length,
        "volume": built.volume,
        "factor_of_safety": verdict.factor_of_safety,
        "method": verdict.critical.method.value,
        "undrained_share": verdict.critical.undrained_share,
        "uplift": verdict.uplift,
    }
    if not with_index:
        return rung
    return rung | {
        "reliability_index": built.annual.reliability_index,
        "influence": built.annual.influence_by_kind,
        "moments": _moments(built),
        **as_record([*verdict.critical.warnings, *built.annual.warnings]),
    }


def _moments(built: Built) -> dict[str, tuple[float, float]]:
    """The mean and deviation of the model factor, and of the weightiest variable of each kind."""
    case = slope_case(built.project, built.project.scenarios[0])
    moments = {}
    if model := distribution_of(built.annual.scenarios[0].model_factor or 1.0):
        moments[MODEL] = model.mean, model.std
    for name, share in built.annual.influence.items():
        parameter = case.section.parameters.get(name)
        if not (parameter and parameter.kind.is_strength and share > 1e-4):
            continue
        if (variable := distribution_of(parameter.value)) and variable.mean > 0:
            mean, std = variable.mean, variable.std
            if parameter.kind is Kind.FRICTION_ANGLE:  # its factor divides tan φ
                angle = math.radians(mean)
                mean, std = math.tan(angle), math.radians(std) / math.cos(angle) ** 2
            moments.setdefault(parameter.kind.value, (mean, std))
    return moments


def _analysis(rung: Mapping[str, Any]) -> Analysis:
    return Analysis(rung["method"], undrained_share=rung["undrained_share"], uplift=rung["uplift"])


def _points(case: Case, rungs: Sequence[Mapping[str, Any]]) -> Iterator[Point]:
    for rung in rungs:
        if "reliability_index" not in rung:
            continue
        analysis = _analysis(rung)
        labels = {
            "uplift": "yes" if analysis.uplift else "no",
            "norm": format_norm(case.dike.project.required().norm),
            "strength": "drained" if analysis.drained else "undrained",
        }
        yield Point(
            case=case.dike.name,
            berm_length=rung["length"],
            factor_of_safety=rung["factor_of_safety"],
            reliability_index=rung["reliability_index"],
            method=analysis.method,
            drained=analysis.drained,
            labels={**labels, **case.dike.labels},
            influence=rung["influence"],
            variables={kind: Lognormal(*each) for kind, each in rung["moments"].items()},
            warnings=from_record(rung),
        )


def _ladder(case: Case, rungs: Sequence[Mapping[str, Any]]) -> Ladder:
    return Ladder(
        case.dike.project.required().target("inner-slope").reliability_index,
        tuple(
            Rung(
                each["length"],
                each["volume"],
                each["factor_of_safety"],
                _analysis(each),
                each.get("reliability_index"),
            )
            for each in rungs
        ),
    )
