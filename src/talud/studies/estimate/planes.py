"""The slip planes and the model factor of an estimate."""

from collections.abc import Iterator

from talud.assumptions import Assumption
from talud.errors import InputError
from talud.groundwater.two_stages import TwoStages
from talud.stability import AutomaticSearch
from talud.studies.everywhere import with_all_planes
from talud.studies.probabilistic import Probabilistic
from talud.studies.project import Project
from talud.studies.semi_probabilistic import SemiProbabilistic


def for_annual_estimate(project: Project, semi: SemiProbabilistic) -> Project:
    """Areas that were drawn for one level and one set of strengths do not serve all others."""
    for scenario, verdict in zip(project.scenarios, semi.scenarios, strict=True):
        water, plane = scenario.following and scenario.following.water, verdict.critical
        if isinstance(water, TwoStages) and water.direction != plane.direction:
            raise InputError(
                "The critical plane slides towards the high water, and an estimate is for the "
                "inner slope. Choose a calculation of that slope, or use --search."
            )
    return with_all_planes(project, semi, annual=True)


def estimate_assumptions(project: Project, annual: Probabilistic) -> Iterator[Assumption]:
    assert project.estimate is not None
    yield from project.estimate.assumptions
    if not all(isinstance(project.where_in(it), AutomaticSearch) for it in project.scenarios):
        yield Assumption(
            "estimate.planes",
            "The estimate counts all planes that meet the constraints, also outside the file's "
            "search.",
            brief="estimate on all planes",
        )
    if factor := max(annual.scenarios, key=lambda each: each.share).model_factor:
        whose = "as published (CAL 3.3)" if project.model_factor is None else "as the file has it"
        yield Assumption(
            "estimate.model_factor",
            f"In the estimate, the model factor has a mean of {factor.mean:g} and a standard "
            f"deviation of {factor.std:g}, {whose}.",
            brief=f"estimate with model factor {factor.mean:g} (std {factor.std:g})",
        )
