"""The check of a project's annual probability by an independent method."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from talud.errors import CalculationError, InputError
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.mechanisms.inner_slope.survival import Observation
from talud.mechanisms.inner_slope.verification import Overtopped, Progress, Sampled, sampled
from talud.notices import Notice
from talud.results import Result
from talud.section.water import WaterModel
from talud.standards import combine_scenarios
from talud.studies.overtopping import chance_in, saturated_scenario
from talud.studies.probabilistic import Probabilistic, slope_case
from talud.studies.project import Project, Scenario
from talud.studies.survival import Updated, observations, reweighed

# In β: about five standard errors of the difference.
AGREEMENT = 0.1


@dataclass(frozen=True)
class Verification(Result):
    """The annual probability by importance sampling, before and after survived levels."""

    reliability_index: float
    failure_probability: float
    coefficient_of_variation: float
    agrees: bool
    samples: int
    updated_reliability_index: float | None


def require_verifiable(project: Project) -> None:
    if not all(
        isinstance(slope_case(project, e).section.water, WaterModel) for e in project.scenarios
    ):
        raise InputError(
            "Drawn water cannot be sampled between its levels. Describe the water by a dike "
            "type, or leave out the verification."
        )


def verified(
    project: Project, prior: Probabilistic, updated: Updated | None, progress: Progress
) -> tuple[Verification | None, list[str]]:
    """With its warnings. The results that are checked serve for the comparison alone."""
    try:
        before, after = _sampled(project, progress)
    except CalculationError as error:
        text = f"The annual probability is not to be trusted: in sampling, {error}"
        return None, [Notice("not-verified", text)]
    indices = prior.reliability_index, updated.reliability_index if updated else None
    names = "annual probability", "updated probability"
    found, doubts = compared(project, before, after, dict(zip(names, indices, strict=True)))
    notes = [project.by_scenario([e.warnings for e in part]) for part in (before, after) if part]
    return found, [*(warning for each in notes for warning in each), *doubts]


def compared(
    project: Project,
    before: Sequence[Sampled],
    after: Sequence[Sampled],
    indices: Mapping[str, float | None],
    agreement: float = AGREEMENT,
) -> tuple[Verification, list[Notice]]:
    """`indices` are the two that are checked, by name: before survived levels, and after."""
    total = combine_scenarios(project.weights, [each.reliability_index for each in before])
    then = None
    if None not in indices.values():
        weights, _ = reweighed(project, [each.survival_probability for each in after])
        then = combine_scenarios(weights, [e.reliability_index for e in after]).reliability_index
    doubts = [
        Notice(
            "sampling-disagrees",
            f"The {name} is not to be trusted: sampling gives a reliability index of "
            f"{check:.2f}, against {index:.2f}. Go by the lower.",
        )
        for (name, index), check in zip(
            indices.items(), (total.reliability_index, then), strict=True
        )
        if index is not None and check is not None and not abs(index - check) <= agreement
    ]
    scatter = [s * e.coefficient_of_variation for s, e in zip(total.shares, before, strict=True)]
    return Verification(
        reliability_index=total.reliability_index,
        failure_probability=total.failure_probability,
        coefficient_of_variation=math.hypot(*scatter),
        agrees=not doubts,
        samples=sum(each.samples for each in before),
        updated_reliability_index=then,
    ), doubts


def overtopped(project: Project, scenario: Scenario) -> Overtopped | None:
    if project.overtopping is None:
        return None
    full = slope_case(project, saturated_scenario(project, scenario))
    return Overtopped(full, chance_in(project, scenario))


def _sampled(project: Project, progress: Progress) -> tuple[list[Sampled], list[Sampled]]:
    """Each scenario without its survived levels, and then with them."""
    assert project.water_level is not None
    cases = [slope_case(project, each) for each in project.scenarios]
    pairs = list(zip(cases, (overtopped(project, it) for it in project.scenarios), strict=True))
    jobs: list[tuple[SlopeCase, Overtopped | None, Sequence[Observation]]]
    jobs = [(*pair, ()) for pair in pairs]
    jobs += [(*pair, observations(project, pair[0])) for pair in pairs if project.survived]

    def advance(done: int, share: float) -> None:
        progress((done + share) / len(jobs))

    found = [
        sampled(case, project.water_level, days, partial(advance, number), waves)
        for number, (case, waves, days) in enumerate(jobs)
    ]
    return found[: len(cases)], found[len(cases) :]
