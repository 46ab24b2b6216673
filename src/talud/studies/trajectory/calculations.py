"""The annual probability of one mechanism in one cross-section: the work that a worker does.

A job is also the key of its stored result, so it holds only what its outcome depends on.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from talud.assumptions import TOGETHER, Assumption
from talud.errors import InputError
from talud.notices import as_record, code_of, from_record
from talud.probability import Distribution, FragilityCurve
from talud.section.water import WATER_LEVEL
from talud.stability.warm_up import load_kernels
from talud.standards import Requirement
from talud.studies.assessment import assess
from talud.studies.assumed.others import curve_assumptions
from talud.studies.cover import assess_cover, cover_failure_probability, cover_of
from talud.studies.estimate import soil_names
from talud.studies.flooding.criterion import flooding_decides, why_not_floodable, with_criterion
from talud.studies.flooding.study import flooding_of
from talud.studies.origins import Origins
from talud.studies.piping import assess_piping
from talud.studies.plausible.project import checked
from talud.studies.project import Project
from talud.studies.semi_probabilistic import semi_probabilistic
from talud.studies.trajectory.influences import (
    Influences,
    of_cover,
    of_curve,
    of_flooding,
    of_piping,
    of_slope,
)

INNER_SLOPE, PIPING, COVER = "inner-slope", "piping", "cover-sliding"
SEMI_PROBABILISTIC = "semi-probabilistic"
ON_FLOODING = ("flooding", "flooding-updated")
# A cross-section's target plays no part in a trajectory, so neither does the length that sets it.
_ANY_LENGTH = 20_000.0
_ABOUT_THE_TARGET = "target-outside-rule"
_TABLES = {INNER_SLOPE: ("water", "rule", "flooding"), PIPING: ("piping",), COVER: ("cover",)}

Record = dict[str, Any]


@dataclass(frozen=True)
class ProjectJob:
    """`found` says of each set of points whether it was detected, and its side assumed. The
    outcome tells that, and the key would not see it: those are no fields of the points."""

    mechanism: str
    project: Project
    found: tuple[tuple[bool, bool], ...] = ()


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
    origins = _origins(mechanism, project)
    if mechanism == INNER_SLOPE:
        needed = replace(
            project,
            name="",
            requirement=requirement,
            cover=None,
            piping=(),
            warnings=(),
            origins=origins,
        )
    elif mechanism == PIPING:
        needed = Project(
            (),
            requirement=requirement,
            water_level=project.water_level,
            design_level=project.design_level,
            piping=project.piping,
            origins=origins,
        )
    elif mechanism == COVER:
        needed = Project((), cover=replace(cover_of(project), name=""), origins=origins)
    else:
        raise InputError(f"talud does not compute {mechanism}. Give a probability or a fragility.")
    points = filter(None, [*map(needed.points_of, needed.scenarios), origins.cover_points])
    return ProjectJob(mechanism, needed, tuple((it.detected, it.side_assumed) for it in points))


def by_criterion(load: Callable[[], Loaded], criterion: str) -> Loaded:
    """The job that `load` gives, with another criterion for its inner slope."""
    job, warnings = load()
    if isinstance(job, PackedJob):
        return PackedJob(partial(by_criterion, job.unpack, criterion)), warnings
    assert isinstance(job, ProjectJob)
    return replace(job, project=with_criterion(job.project, criterion)), warnings


def _origins(mechanism: str, project: Project) -> Origins:
    """Only those of one mechanism, so that an edit to another leaves its stored result valid."""
    soils = {
        f"soils.{name}"
        for each in (project.scenarios if mechanism == INNER_SLOPE else ())
        for stage in each.section.stages
        for name in stage.layer_names
    }
    own = {key for key in project.origins.stated if key.split(".")[0] in _TABLES.get(mechanism, ())}
    kept = project.origins if mechanism == COVER else Origins()
    assumed = () if mechanism == COVER else project.origins.assumed_for(piping=mechanism == PIPING)
    return replace(kept, stated=frozenset(own | soils & project.origins.stated), assumed=assumed)


def annual_record(job: Job) -> Record:
    """The annual probability and the kind of verdict that it is, as JSON values."""
    if isinstance(job, PackedJob):
        unpacked, warnings = job.unpack()
        record = annual_record(unpacked)
        return record | as_record([*warnings, *from_record(record)])
    if isinstance(job, ProjectJob) and job.mechanism == INNER_SLOPE:
        load_kernels()
    start = time.thread_time()  # the process may be reading the next rows meanwhile
    record = _curve(job) if isinstance(job, CurveJob) else _COMPUTED[job.mechanism](job.project)
    return record | {"seconds": time.thread_time() - start}


def _inner_slope(project: Project) -> Record:
    if not flooding_decides(project) or why_not_floodable(project):
        return _first_slide(project)
    project = checked(project)
    semi = semi_probabilistic(project)
    found = flooding_of(project, semi)
    return _record(
        ON_FLOODING[found.updated is not None],
        found.deciding.flooding.failure_probability,
        found.warnings,
        found.assumptions,
        of_flooding(found),
        semi.factor_of_safety,
    )


def _first_slide(project: Project) -> Record:
    found = assess(project)
    assert found.semi_probabilistic is not None
    # Without statistics it is meant to be semi-probabilistic, and the verdict says that it is.
    known = "semi-probabilistic-only" if project.water_level is None else None
    kind = "updated" if found.updated else "probabilistic"
    record = _record(
        SEMI_PROBABILISTIC if found.deciding is found.semi_probabilistic else kind,
        found.deciding.failure_probability,
        [each for each in found.warnings if code_of(each) != known],
        found.assumptions,
        of_slope(found, project),
        found.semi_probabilistic.factor_of_safety,
    )
    if found.estimate and (annual := found.updated or found.probabilistic):
        record |= {"estimate": annual.failure_probability, "soils": soil_names(project)}
    return record


def _piping(project: Project) -> Record:
    found = assess_piping(project, verify=False)
    return _record(
        "probabilistic" if found.probabilistic else SEMI_PROBABILISTIC,
        (found.probabilistic or found.semi_probabilistic).failure_probability,
        found.warnings,
        found.assumptions,
        of_piping(found),
        found.semi_probabilistic.factor_of_safety,
    )


def _cover(project: Project) -> Record:
    found = assess_cover(project, verify=False)
    probability = cover_failure_probability(project)
    return _record(
        "probabilistic",
        probability,
        found.warnings,
        found.assumptions,
        of_cover(found),
        found.proposed.factor_of_safety,
    )


def _curve(job: CurveJob) -> Record:
    annual = job.curve.integrate(job.water_level, load_name=WATER_LEVEL)
    return _record(
        "fragility-curve",
        annual.failure_probability,
        annual.warnings,
        curve_assumptions(job.curve),
        of_curve(job.curve, annual),
    )


def _record(
    verdict: str,
    probability: float,
    warnings: Iterable[str],
    assumptions: Iterable[Assumption],
    influences: Iterable[Influences],
    factor: float | None = None,
) -> Record:
    return {
        "verdict": verdict,
        "failure_probability": probability,
        "factor_of_safety": factor,
        "influences": [asdict(each) for each in influences],
        **as_record(each for each in warnings if code_of(each) != _ABOUT_THE_TARGET),
        # Not as `to_dict`, in which an infinite index would be lost.
        "assumptions": [
            asdict(replace(each, turns_verdict=False))
            for each in assumptions
            if each.key != TOGETHER
        ],
    }


_COMPUTED = {INNER_SLOPE: _inner_slope, PIPING: _piping, COVER: _cover}
