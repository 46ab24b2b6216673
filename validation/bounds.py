"""Generated dikes on kernels that check every index, so that a stray one raises an error."""

from dataclasses import replace

import numba

from benchmarks.pages import SkippedError, table
from talud import Project, assess, slope_stability
from talud.stability import Method
from talud.stability.warm_up import load_kernels
from talud.studies.runner import run_all
from talud.studies.synthetic import synthetic_dikes

DIKES = 2000
# One dike in so many gets the slower work. An odd number reaches all four types.
SLOW_SHARE = 9


def bounds() -> str:
    if not numba.config.BOUNDSCHECK:
        raise SkippedError("needs NUMBA_BOUNDSCHECK=1 and an empty NUMBA_CACHE_DIR")
    projects = [each.project for each in synthetic_dikes(DIKES, seed=1)]
    rows = []
    for name, work, chosen in (
        ("Bishop and Uplift-Van search", circles, projects),
        ("Spencer search", spencer, projects[::SLOW_SHARE]),
        ("annual probability", annual_index, projects[::SLOW_SHARE]),
    ):
        outcomes = run_all(work, chosen, prepare=load_kernels).outcomes
        errors = [str(each.error) for each in outcomes if each.value is None]
        rows.append([name, f"{len(chosen):,}", str(len(errors)), "; ".join(sorted(set(errors)))])
    return table(("work", "dikes", "errors", "which"), rows)


def circles(project: Project) -> dict[str, float]:
    return {each.label: _factor(project, each) for each in (Method.BISHOP, Method.UPLIFT_VAN)}


def spencer(project: Project) -> dict[str, float]:
    return {"factor": _factor(project, Method.SPENCER)}


def annual_index(project: Project) -> dict[str, float]:
    return {"index": assess(project).reliability_index}


def _factor(project: Project, method: Method) -> float:
    (scenario,) = project.scenarios
    where = replace(project.where_in(scenario), method=method)
    return slope_stability(scenario.section, where, values=project.values).factor_of_safety
