"""The main job: does the inner slope of this cross-section meet its standard?"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from talud.errors import CalculationError, InputError
from talud.mechanisms.inner_slope.fragility import SlopeFragility
from talud.mechanisms.inner_slope.levels import SlopeCase
from talud.mechanisms.inner_slope.proven import proven_strength
from talud.mechanisms.inner_slope.survival import Observation
from talud.mechanisms.inner_slope.verification import sampled, sampled_with_survival
from talud.probability import Distribution, FragilityCurve, scenario_mixture
from talud.results import INTERNAL, Result
from talud.stability.warm_up import load_kernels
from talud.standards import Target, combine_scenarios
from talud.studies.probabilistic import (
    Probabilistic,
    combined,
    curve_points,
    fragility_of,
    missing_for_probability,
    slope_case,
)
from talud.studies.project import Project
from talud.studies.semi_probabilistic import SemiProbabilistic, semi_probabilistic
from talud.studies.verdicts import AGREEMENT, LevelReliability

_LARGE_UPDATE = 0.5


@dataclass(frozen=True, eq=False)
class Updated(Result):
    """The annual probability, given the survived levels. These reweigh the scenarios too."""

    reliability_index: float
    failure_probability: float
    meets_standard: bool
    prior_reliability_index: float
    survival_probability: float
    scenario_probabilities: tuple[float, ...]
    fragility: tuple[LevelReliability, ...] = field(repr=False)
    curve: FragilityCurve = field(metadata=INTERNAL, repr=False)


@dataclass(frozen=True)
class Verification(Result):
    """The annual probability by importance sampling, before and after survived levels."""

    reliability_index: float
    failure_probability: float
    coefficient_of_variation: float
    agrees: bool
    samples: int
    updated_reliability_index: float | None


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


def assess(project: Project, *, verify: bool = False) -> Assessment:
    """Both verdicts, or the semi-probabilistic one with a warning that says what is missing.

    `verify` computes the annual probability again, by sampling with the slip plane left free.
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
        warnings.append(f"This verdict is semi-probabilistic only. {needs}")
    else:
        study = _Study(project, semi, warnings)
        probabilistic = combined(project, study.fragilities)
        warnings += probabilistic.warnings
        updated = study.updated(probabilistic, target) if project.survived else None
        verification = study.verified(probabilistic, updated) if verify else None
        if updated and not verify:
            warnings += _large_update(updated)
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
    return [
        f"Survival adds {gain:.2f} to the reliability index. So large an update hangs on small "
        "differences between that day and the future. Verify it by sampling."
    ]


def _drawn_levels(fragility: SlopeFragility) -> list[str]:
    if fragility.solver:
        return []
    levels = ", ".join(f"{each.water_level:.2f}" for each in fragility.levels)
    return [f"The fragility curve rests on the water as it is drawn at {levels} m."]


def _trusted_index(index: float, check: Verification | None) -> float:
    if check is None or check.agrees:
        return index
    after = check.updated_reliability_index
    return min(index, check.reliability_index if after is None else after)


class _Study:
    """The fragility of each scenario, and what builds on it. Adds to the list of warnings."""

    def __init__(self, project: Project, semi: SemiProbabilistic, warnings: list[str]) -> None:
        assert project.water_level is not None
        self._project, self._warnings = project, warnings
        self._load: Distribution = project.water_level
        self._cases = [
            slope_case(project, scenario, verdict.critical)
            for scenario, verdict in zip(project.scenarios, semi.scenarios, strict=True)
        ]
        self.fragilities = [
            fragility_of(case, scenario, self._load)
            for case, scenario in zip(self._cases, project.scenarios, strict=True)
        ]
        self._updated_levels: list[float] = []
        warnings += project.by_scenario([_drawn_levels(each) for each in self.fragilities])

    def updated(self, prior: Probabilistic, target: Target) -> Updated:
        proven = [
            proven_strength(case, fragility, self._observations(case), self._load)
            for case, fragility in self._each()
        ]
        self._warnings += self._project.by_scenario([each.warnings for each in proven])
        self._updated_levels = [each.annual.design_level for each in proven]
        weights, survival = self._reweighed([each.survival_probability for each in proven])
        mixed = scenario_mixture([each.annual for each in proven], weights)
        curve = FragilityCurve.mixture([each.curve for each in proven], weights)
        return Updated(
            reliability_index=mixed.reliability_index,
            failure_probability=mixed.failure_probability,
            meets_standard=mixed.reliability_index >= target.reliability_index,
            prior_reliability_index=prior.reliability_index,
            survival_probability=survival,
            scenario_probabilities=weights,
            fragility=curve_points(curve),
            curve=curve,
        )

    def verified(self, prior: Probabilistic, updated: Updated | None) -> Verification | None:
        if any(each.solver is None for each in self.fragilities):
            raise InputError(
                "Drawn water cannot be sampled between its levels. Describe the water by a dike "
                "type, or leave out the verification."
            )
        try:
            results = [sampled(case, fragility, self._load) for case, fragility in self._each()]
            after = self._sampled_update() if updated else None
        except CalculationError as error:
            self._warnings.append(
                f"The annual probability is not to be trusted: in sampling, {error}"
            )
            return None
        self._warnings += self._project.by_scenario([each.warnings for each in results])
        total = combine_scenarios(
            self._project.weights, [each.reliability_index for each in results]
        )
        pairs = [("annual", prior.reliability_index, total.reliability_index)]
        if updated and after is not None:
            pairs.append(("updated", updated.reliability_index, after))
        doubts = [
            f"The {name} probability is not to be trusted: sampling gives a reliability index of "
            f"{check:.2f}, against {index:.2f}. Go by the lower."
            for name, index, check in pairs
            if not abs(index - check) <= AGREEMENT
        ]
        self._warnings += doubts
        scatter = [
            s * (r.coefficient_of_variation or 0)
            for s, r in zip(total.shares, results, strict=True)
        ]
        return Verification(
            reliability_index=total.reliability_index,
            failure_probability=total.failure_probability,
            coefficient_of_variation=math.hypot(*scatter),
            agrees=not doubts,
            samples=sum(each.evaluations for each in results),
            updated_reliability_index=after,
        )

    def _sampled_update(self) -> float:
        results = [
            sampled_with_survival(case, fragility, self._observations(case), self._load, level)
            for (case, fragility), level in zip(self._each(), self._updated_levels, strict=True)
        ]
        indices, survivals, warnings = zip(*results, strict=True)
        self._warnings += self._project.by_scenario(warnings)
        return combine_scenarios(self._reweighed(survivals)[0], indices).reliability_index

    def _reweighed(self, survivals: Sequence[float]) -> tuple[tuple[float, ...], float]:
        """Bayes: a scenario that would hardly have survived has become less likely."""
        joint = [
            weight * each for weight, each in zip(self._project.weights, survivals, strict=True)
        ]
        if not (total := sum(joint)):
            raise CalculationError("By the model, the dike cannot have survived. Check that day.")
        return tuple(each / total for each in joint), total

    def _observations(self, case: SlopeCase) -> list[Observation]:
        return [
            Observation(each.level, each.section(case.section), each.correlations)
            for each in self._project.survived
        ]

    def _each(self) -> list[tuple[SlopeCase, SlopeFragility]]:
        return list(zip(self._cases, self.fragilities, strict=True))
