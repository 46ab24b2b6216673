"""The annual probability of one mechanism in one cross-section: the work that a worker does.

A job is also the key of its stored result, so it holds only what its outcome depends on.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from talud.errors import InputError
from talud.probability import Distribution, FragilityCurve
from talud.section.water import WATER_LEVEL
from talud.stability.warm_up import load_kernels
from talud.standards import Requirement
from talud.studies.assessment import assess
from talud.studies.cover import assess_cover, cover_failure_probability, cover_of
from talud.studies.piping import assess_piping
from talud.studies.project import Project
from talud.studies.semi_probabilistic import semi_probabilistic

INNER_SLOPE, PIPING, COVER = "inner-slope", "piping", "cover-sliding"
SEMI_PROBABILISTIC = "semi-probabilistic"
# A cross-section's target plays no part in a trajectory, so neither does the length that sets it.
_ANY_LENGTH = 20_000.0
_ABOUT_THE_TARGET = "The target index"

Record = dict[str, Any]


@dataclass(frozen=True)
class ProjectJob:
    mechanism: str
    project: Project


@dataclass(frozen=True)
class CurveJob:
    curve: FragilityCurve
    water_level: Distribution


@dataclass(frozen=True)
class PackedJob:
    """Content that is slow to read: `unpack` runs on the worker, and gives the job."""

    unpack: Callable[[], "Loaded"]


Job = ProjectJob | CurveJob | PackedJob
# A job with the warnings on its input.
Loaded = tuple[Job, Sequence[str]]


def project_job(mechanism: str, project: Project, norm: float) -> ProjectJob:
    """The job for one mechanism of a project. Its warnings stay behind: they name files."""
    requirement = Requirement(norm, _ANY_LENGTH)
    if mechanism == INNER_SLOPE:
        needed = replace(
            project, name="", requirement=requirement, cover=None, piping=(), warnings=()
        )
    elif mechanism == PIPING:
        needed = Project(
            (),
            requirement=requirement,
            water_level=project.water_level,
            design_level=project.design_level,
            piping=project.piping,
        )
    elif mechanism == COVER:
        needed = Project((), cover=replace(cover_of(project), name=""))
    else:
        raise InputError(f"talud does not compute {mechanism}. Give a probability or a fragility.")
    return ProjectJob(mechanism, needed)


def annual_record(job: Job) -> Record:
    """The annual probability and the kind of verdict that it is, as JSON values."""
    if isinstance(job, PackedJob):
        unpacked, warnings = job.unpack()
        record = annual_record(unpacked)
        return record | {"warnings": [*warnings, *record["warnings"]]}
    if isinstance(job, ProjectJob) and job.mechanism == INNER_SLOPE:
        load_kernels()
    start = time.thread_time()  # the process may be reading the next rows meanwhile
    record = _curve(job) if isinstance(job, CurveJob) else _COMPUTED[job.mechanism](job.project)
    return record | {"seconds": time.thread_time() - start}


def _inner_slope(project: Project) -> Record:
    if project.water_level is None and not project.survived:
        semi = semi_probabilistic(project)
        factor = semi.factor_of_safety
        return _record(SEMI_PROBABILISTIC, semi.failure_probability, semi.warnings, factor)
    found = assess(project)
    assert found.semi_probabilistic is not None
    kind = "probabilistic" if found.probabilistic else SEMI_PROBABILISTIC
    return _record(
        "updated" if found.updated else kind,
        found.deciding.failure_probability,
        found.warnings,
        found.semi_probabilistic.factor_of_safety,
    )


def _piping(project: Project) -> Record:
    found = assess_piping(project, verify=False)
    return _record(
        "probabilistic" if found.probabilistic else SEMI_PROBABILISTIC,
        (found.probabilistic or found.semi_probabilistic).failure_probability,
        found.warnings,
        found.semi_probabilistic.factor_of_safety,
    )


def _cover(project: Project) -> Record:
    found = assess_cover(project, verify=False)
    probability = cover_failure_probability(project)
    return _record("probabilistic", probability, found.warnings, found.proposed.factor_of_safety)


def _curve(job: CurveJob) -> Record:
    annual = job.curve.integrate(job.water_level, load_name=WATER_LEVEL)
    return _record("fragility-curve", annual.failure_probability, annual.warnings)


def _record(
    verdict: str, probability: float, warnings: Iterable[str], factor: float | None = None
) -> Record:
    return {
        "verdict": verdict,
        "failure_probability": probability,
        "factor_of_safety": factor,
        "warnings": [each for each in warnings if not each.startswith(_ABOUT_THE_TARGET)],
    }


_COMPUTED = {INNER_SLOPE: _inner_slope, PIPING: _piping, COVER: _cover}
