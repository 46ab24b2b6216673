"""The check of a project's probability of flooding, by sampling whole sequences of slides."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial

from talud.errors import CalculationError
from talud.mechanisms.flooding.rules import Rules
from talud.mechanisms.flooding.verification import SampledFlooding, sampled_flooding
from talud.mechanisms.inner_slope.survival import Observation
from talud.mechanisms.inner_slope.verification import Overtopped, Progress
from talud.notices import Notice
from talud.studies.project import Project
from talud.studies.survival import observations
from talud.studies.verification import Verification, compared, overtopped

# In β: about five standard errors of the difference.
AGREEMENT = 0.15


@dataclass(frozen=True)
class SequenceVerification(Verification):
    """Of the `samples` before any survived levels, so many flooded by their first slide and so
    many by a later one."""

    direct_floods: int
    successive_floods: int


def verified(
    project: Project,
    rules: Sequence[Rules],
    prior: float,
    updated: float | None,
    progress: Progress,
) -> tuple[SequenceVerification | None, list[str]]:
    """With its warnings. The indices that are checked serve for the comparison alone."""
    try:
        before, after = _sampled(project, rules, progress)
    except CalculationError as error:
        text = f"The probability of flooding is not to be trusted: in sampling, {error}"
        return None, [Notice("not-verified", text)]
    indices = {"probability of flooding": prior, "probability of flooding after survival": updated}
    common, doubts = compared(project, before, after, indices, AGREEMENT)
    found = SequenceVerification(
        **asdict(common),
        direct_floods=sum(each.direct_floods for each in before),
        successive_floods=sum(each.successive_floods for each in before),
    )
    notes = [project.by_scenario([e.warnings for e in part]) for part in (before, after) if part]
    return found, [*(warning for each in notes for warning in each), *doubts]


def _sampled(
    project: Project, rules: Sequence[Rules], progress: Progress
) -> tuple[list[SampledFlooding], list[SampledFlooding]]:
    """Each scenario without its survived levels, and then with them."""
    assert project.water_level is not None
    pairs = list(zip(rules, (overtopped(project, it) for it in project.scenarios), strict=True))
    jobs: list[tuple[Rules, Overtopped | None, Sequence[Observation]]]
    jobs = [(*pair, ()) for pair in pairs]
    jobs += [(*pair, observations(project, pair[0].case)) for pair in pairs if project.survived]

    def advance(done: int, share: float) -> None:
        progress((done + share) / len(jobs))

    found = [
        sampled_flooding(own, project.water_level, days, partial(advance, number), waves)
        for number, (own, waves, days) in enumerate(jobs)
    ]
    return found[: len(rules)], found[len(rules) :]
