"""The main job: does the inner slope of this cross-section meet its standard?"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from talud.assumptions import Assumption
from talud.errors import InputError
from talud.expected import described
from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.notices import Notice
from talud.results import INTERNAL, Result
from talud.stability.warm_up import load_kernels
from talud.standards import Target
from talud.studies.assumed.cautious import weighed
from talud.studies.assumed.slope import slope_assumptions, water_side
from talud.studies.estimate.planes import estimate_assumptions, for_annual_estimate
from talud.studies.flooding.criterion import first_slide_counts
from talud.studies.plausible.project import checked
from talud.studies.probabilistic import (
    Probabilistic,
    combined,
    fragilities_of,
    missing_for_probability,
)
from talud.studies.project import Project, as_project
from talud.studies.proof_needed import ProofNeeded, proof_needed
from talud.studies.semi_probabilistic import SemiProbabilistic, semi_probabilistic
from talud.studies.survival import Updated, after_survival
from talud.studies.verification import Verification, require_verifiable, verified

_LARGE_UPDATE = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Result):
    """`meets_standard` is the verdict of the most detailed analysis that was made, unless
    sampling disagrees with that and comes out below the target.

    A part that was not computed is None. `warnings` holds those of all parts. `assumptions` are
    what talud chose; `cautious_turns_verdict` says that a cautious choice for one would not meet
    the standard. `water_side` is left or right. With `estimate`, the probabilistic parts are
    estimates, and the semi-probabilistic check has the verdict. `proof_needed` says where proven
    strength would pay.
    """

    name: str
    meets_standard: bool
    target: Target
    semi_probabilistic: SemiProbabilistic | None
    probabilistic: Probabilistic | None
    updated: Updated | None = None
    verification: Verification | None = None
    seed: int = 0
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    project: Project | None = field(default=None, metadata=INTERNAL)
    water_side: str | None = None
    assumptions: tuple[Assumption, ...] = ()
    cautious_turns_verdict: bool = False
    estimate: bool = False
    proof_needed: ProofNeeded | None = None

    @property
    def deciding(self) -> Updated | Probabilistic | SemiProbabilistic:
        annual = None if self.estimate else self.updated or self.probabilistic
        found = annual or self.semi_probabilistic
        assert found is not None
        return found

    @property
    def reliability_index(self) -> float:
        """The index that the verdict rests on."""
        check = None if self.estimate else self.verification
        return _trusted_index(self.deciding.reliability_index, check)

    def __repr__(self) -> str:
        verdict = "meets" if self.meets_standard else "does not meet"
        but = ", but not with a cautious choice" * self.cautious_turns_verdict
        return (
            f"<Assessment {self.name!r} {verdict} the standard{but}: "
            f"beta={self.reliability_index:.2f}, "
            f"target {self.target.reliability_index:.2f}, {len(self.warnings)} warnings>"
        )


def assess(
    project: Project,
    *,
    verify: bool = False,
    progress: Callable[[float], None] | None = None,
    find_proof: bool = False,
    on_check: Callable[[SemiProbabilistic], object] | None = None,
) -> Assessment:
    """Both verdicts, or the semi-probabilistic one with a warning that says what is missing.

    `verify` computes the annual probability again by an independent method, which is slow.
    `progress` is told what share of that is done. With `find_proof`, a failing verdict with a
    low design point gets the level that the dike would have to have survived. `on_check` is
    given the semi-probabilistic check as soon as that is known.
    """
    project = checked(as_project(project))
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {described(progress)}. Give a function of the share done.")
    load_kernels()
    start, target = time.process_time(), project.required().target("inner-slope")
    semi = semi_probabilistic(project)
    if on_check:
        on_check(semi)
    warnings = [*project.warnings, *first_slide_counts(project), *target.warnings, *semi.warnings]
    annual = _Annual()
    if missing := missing_for_probability(project):
        needs = f"An annual probability needs {'; and '.join(missing)}."
        if verify or project.survived or project.estimate:
            raise InputError(f"{needs} Without it there is nothing to estimate, verify or update.")
        warnings.append(
            Notice("semi-probabilistic-only", f"This verdict is semi-probabilistic only. {needs}")
        )
    else:
        own = for_annual_estimate(project, semi) if project.estimate else project
        annual = _annual(own, (progress or (lambda _: None)) if verify else None)
    deciding = _Annual() if project.estimate else annual
    prior = deciding.probabilistic
    index = _trusted_index((deciding.updated or prior or semi).reliability_index, deciding.check)
    factors = [each.model_factor for each in prior.scenarios] if prior else None
    assumed = slope_assumptions(project, semi, factors)
    assumptions, doubts = weighed(assumed, project, semi, deciding.fragilities, index)
    if project.estimate and annual.probabilistic:
        assumptions += tuple(estimate_assumptions(project, annual.probabilistic))
    proof = None
    if find_proof and prior and deciding.fragilities and index < target.reliability_index:
        proof = proof_needed(project, deciding.fragilities, prior, index)
    return Assessment(
        name=project.name,
        meets_standard=index >= target.reliability_index,
        target=target,
        semi_probabilistic=semi,
        probabilistic=annual.probabilistic,
        updated=annual.updated,
        verification=annual.check,
        seed=getattr(project.where, "seed", 0),
        warnings=tuple(dict.fromkeys([*warnings, *annual.warnings, *doubts])),
        seconds=time.process_time() - start,
        project=project,
        water_side=water_side(project, semi),
        assumptions=assumptions,
        cautious_turns_verdict=any(each.turns_verdict for each in assumptions),
        estimate=project.estimate is not None,
        proof_needed=proof,
    )


class _Annual(NamedTuple):
    fragilities: list[SlopeFragility] | None = None
    probabilistic: Probabilistic | None = None
    updated: Updated | None = None
    check: Verification | None = None
    warnings: tuple[str, ...] = ()


def _annual(project: Project, verifying: Callable[[float], None] | None) -> _Annual:
    """`verifying` is told the progress of the check. Without it there is none."""
    if verifying:
        require_verifiable(project)
    fragilities = fragilities_of(project)
    prior, updated, check = combined(project, fragilities), None, None
    warnings = list(prior.warnings)
    if project.survived:
        updated = after_survival(project, fragilities, prior)
        warnings += [*updated.warnings, *_large_update(updated)]
    if verifying:
        check, doubts = verified(project, prior, updated, verifying)
        warnings += doubts
    return _Annual(fragilities, prior, updated, check, tuple(warnings))


def _large_update(updated: Updated) -> list[str]:
    gain = updated.reliability_index - updated.prior_reliability_index
    if not gain > _LARGE_UPDATE:
        return []
    text = (
        f"Survival adds {gain:.2f} to the reliability index. So large an update hangs on small "
        "differences between that day and the future. Check the conditions of that day."
    )
    return [Notice("large-update", text)]


def _trusted_index(index: float, check: Verification | None) -> float:
    if check is None or check.agrees:
        return index
    after = check.updated_reliability_index
    return min(index, check.reliability_index if after is None else after)
