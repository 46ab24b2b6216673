"""The main job: does the inner slope of this cross-section meet its standard?"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from talud.errors import InputError
from talud.notices import Notice
from talud.results import INTERNAL, Result
from talud.stability.warm_up import load_kernels
from talud.standards import Target
from talud.studies.probabilistic import (
    Probabilistic,
    combined,
    fragilities_of,
    missing_for_probability,
)
from talud.studies.project import Project
from talud.studies.semi_probabilistic import SemiProbabilistic, semi_probabilistic
from talud.studies.survival import Updated, after_survival
from talud.studies.verification import Verification, require_verifiable, verified

_LARGE_UPDATE = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Result):
    """`meets_standard` is the verdict of the most detailed analysis that was made, unless
    sampling disagrees with that and comes out below the target.

    A part that was not computed is None. `warnings` holds those of all parts.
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

    @property
    def deciding(self) -> Updated | Probabilistic | SemiProbabilistic:
        found = self.updated or self.probabilistic or self.semi_probabilistic
        assert found is not None
        return found

    @property
    def reliability_index(self) -> float:
        """The index that the verdict rests on."""
        return _trusted_index(self.deciding.reliability_index, self.verification)

    def __repr__(self) -> str:
        verdict = "meets" if self.meets_standard else "does not meet"
        return (
            f"<Assessment {self.name!r} {verdict} the standard: "
            f"beta={self.reliability_index:.2f}, "
            f"target {self.target.reliability_index:.2f}, {len(self.warnings)} warnings>"
        )


def assess(
    project: Project, *, verify: bool = False, progress: Callable[[float], None] | None = None
) -> Assessment:
    """Both verdicts, or the semi-probabilistic one with a warning that says what is missing.

    `verify` computes the annual probability again by an independent method, which is slow.
    `progress` is told what share of that is done.
    """
    load_kernels()
    start, target = time.process_time(), project.required().target("inner-slope")
    semi = semi_probabilistic(project)
    warnings = [*project.warnings, *target.warnings, *semi.warnings]
    probabilistic = updated = verification = None
    if missing := missing_for_probability(project):
        needs = f"An annual probability needs {'; and '.join(missing)}."
        if verify or project.survived:
            raise InputError(f"{needs} Without it there is nothing to verify or update.")
        warnings.append(
            Notice("semi-probabilistic-only", f"This verdict is semi-probabilistic only. {needs}")
        )
    else:
        if verify:
            require_verifiable(project)
        fragilities = fragilities_of(project)
        probabilistic = combined(project, fragilities)
        warnings += probabilistic.warnings
        if project.survived:
            updated = after_survival(project, fragilities, probabilistic)
            warnings += [*updated.warnings, *_large_update(updated)]
        if verify:
            advance = progress or (lambda _: None)
            verification, doubts = verified(project, probabilistic, updated, advance)
            warnings += doubts
    index = _trusted_index((updated or probabilistic or semi).reliability_index, verification)
    return Assessment(
        name=project.name,
        meets_standard=index >= target.reliability_index,
        target=target,
        semi_probabilistic=semi,
        probabilistic=probabilistic,
        updated=updated,
        verification=verification,
        seed=getattr(project.where, "seed", 0),
        warnings=tuple(dict.fromkeys(warnings)),
        seconds=time.process_time() - start,
        project=project,
    )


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
