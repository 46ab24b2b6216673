"""The assessment of piping over subsoil scenarios."""

import time
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from talud.assumptions import Assumption
from talud.errors import CalculationError, InputError, at
from talud.mechanisms.piping import (
    Piping,
    PipingCheck,
    PipingReliability,
    check_piping,
    piping_reliability,
    sampled_reliability,
)
from talud.mechanisms.piping.reliability import REMOTE
from talud.notices import Notice, placed
from talud.probability import (
    Distribution,
    FragilityCurve,
    MixedReliability,
    Reliability,
    scenario_mixture,
)
from talud.results import INTERNAL, Result
from talud.standards import CombinedScenarios, Target, combine_scenarios, scenario_weights
from talud.studies.assumed.others import piping_assumptions
from talud.studies.verdicts import LevelReliability, Probabilistic, SemiProbabilistic, disagreement

if TYPE_CHECKING:
    from talud.studies.project import Project

_LONGEST_EXTENSION = 1024  # m
_NO_STATISTICS = Notice(
    "no-statistics",
    "A failure probability needs statistics of the water level. "
    "Give a decimation height or a table of levels.",
)


@dataclass(frozen=True)
class PipingScenario(Result):
    """One subsoil scenario, and its share in the failure probability of the whole."""

    name: str
    probability: float
    check: PipingCheck
    reliability: PipingReliability | None = None
    sampling: Reliability | None = None
    share: float = 1.0


@dataclass(frozen=True)
class OlderFormat(Result):
    """Sellmeijer alone, in the weakest scenario, against γb · max(0.8 β − 2.4, 1.2)."""

    factor_of_safety: float
    required_factor_of_safety: float
    meets_standard: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class PipingAssessment(Result):
    """Piping in one cross-section. `probabilistic` is None without statistics of the level.

    The factor of safety of `semi_probabilistic` is that of the `governing` part, in the scenario
    that adds most to its probability. `extra_seepage_length` is the least whole number of metres
    with which that check is met, or None if a kilometre is not enough. `verification` is the
    annual probability by sampling.
    """

    name: str
    target: Target
    design_level: float
    governing: str
    semi_probabilistic: SemiProbabilistic
    older_format: OlderFormat
    extra_seepage_length: int | None
    scenarios: tuple[PipingScenario, ...]
    probabilistic: Probabilistic | None = None
    verification: CombinedScenarios | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    assumptions: tuple[Assumption, ...] = ()
    water_level: Distribution | None = field(default=None, metadata=INTERNAL)
    mixture: MixedReliability | None = field(default=None, metadata=INTERNAL)

    def __repr__(self) -> str:
        full = f", beta={self.probabilistic.reliability_index:.3f}" if self.probabilistic else ""
        notes = f", warnings={self.warnings}" if self.warnings else ""
        return (
            f"<PipingAssessment F={self.semi_probabilistic.factor_of_safety:.3f}{full}, "
            f"target {self.target.reliability_index:.3f}{notes}>"
        )


def assess_piping(project: "Project", *, verify: bool = True) -> PipingAssessment:
    """Both checks at design values, and the parallel system. `verify` also samples that system."""
    # Late: these load the kernels' compiler.
    from talud.studies.plausible.project import checked
    from talud.studies.project import as_project

    project = checked(as_project(project))
    start, paths = time.process_time(), _paths(project)
    target, level = project.required().target("piping"), project.design_water_level()
    if level is None:
        raise InputError("Piping needs an outside water level. Give the design level or a table.")
    result = _semi_probabilistic(project.name, paths, level, target)
    if project.water_level is None:
        result = replace(result, warnings=(_NO_STATISTICS,))
    else:
        result = _probabilistic(result, paths, project.water_level)
        result = _verified(result, paths, project.water_level) if verify else result
    doubts = (_named(path, doubt) for path in paths for doubt in path.doubts())
    warnings = (*project.warnings, *doubts, *result.warnings)
    assumed, seconds = piping_assumptions(paths, project.origins), time.process_time() - start
    return replace(result, warnings=warnings, assumptions=assumed, seconds=seconds)


def piping_failure_probability(project: "Project") -> float:
    """The annual probability that uplift, heave and piping all occur. It needs no requirement."""
    paths = _paths(project)
    if project.water_level is None:
        raise InputError(_NO_STATISTICS)
    annual = [piping_reliability(path, project.water_level).annual for path in paths]
    return scenario_mixture(annual, _weights(paths)).failure_probability


def _paths(project: "Project") -> Sequence[Piping]:
    if not project.piping:
        raise InputError("The project has no seepage path. Add a [piping] table.")
    return project.piping


def _weights(paths: Sequence[Piping]) -> tuple[float, ...]:
    return scenario_weights([path.probability for path in paths])


def _named(path: Piping, warning: str) -> str:
    return placed(path.name, warning) if path.name else warning


def _checked(
    paths: Sequence[Piping], level: float, target: Target, extra_length: float = 0.0
) -> tuple[list[PipingCheck], CombinedScenarios]:
    checks = []
    for path in paths:
        with at(path.name or "piping"):
            checks.append(check_piping(path, level, target, extra_length=extra_length))
    return checks, combine_scenarios(_weights(paths), [each.reliability_index for each in checks])


def _semi_probabilistic(
    name: str, paths: Sequence[Piping], level: float, target: Target
) -> PipingAssessment:
    checks, combined = _checked(paths, level, target)
    scenarios = tuple(
        PipingScenario(path.name, weight, check, share=share)
        for path, weight, check, share in zip(
            paths, _weights(paths), checks, combined.shares, strict=True
        )
    )
    worst = max(scenarios, key=lambda each: each.share).check
    return PipingAssessment(
        name=name,
        target=target,
        design_level=level,
        governing=worst.governing,
        semi_probabilistic=SemiProbabilistic(
            factor_of_safety=worst.factor_of_safety,
            required_factor_of_safety=worst.parts[worst.governing].required_factor_of_safety,
            reliability_index=combined.reliability_index,
            failure_probability=combined.failure_probability,
            meets_standard=target.is_met_by(combined.reliability_index),
        ),
        older_format=_older_format([each.check for each in scenarios if each.probability]),
        extra_seepage_length=_extra_length(paths, level, target),
        scenarios=scenarios,
    )


def _older_format(checks: Sequence[PipingCheck]) -> OlderFormat:
    pairs = [
        (each.parts["sellmeijer"].factor_of_safety, each.older_required_factor_of_safety)
        for each in checks
    ]
    factor, required = min(pairs, key=lambda pair: pair[0] / pair[1])
    return OlderFormat(factor, required, factor >= required)


def _extra_length(paths: Sequence[Piping], level: float, target: Target) -> int | None:
    def meets(length: int) -> bool:
        return target.is_met_by(_checked(paths, level, target, length)[1].reliability_index)

    length = bisect_left(range(_LONGEST_EXTENSION), True, key=meets)
    return length if length < _LONGEST_EXTENSION else None


def _probabilistic(
    result: PipingAssessment, paths: Sequence[Piping], water_level: Distribution
) -> PipingAssessment:
    found, weights = [piping_reliability(path, water_level) for path in paths], _weights(paths)
    mixture = scenario_mixture([each.annual for each in found], weights)
    curve = FragilityCurve.mixture([each.curve for each in found], weights)
    return replace(
        result,
        probabilistic=Probabilistic(
            reliability_index=mixture.reliability_index,
            failure_probability=mixture.failure_probability,
            meets_standard=result.target.is_met_by(mixture.reliability_index),
            influence=mixture.influence,
            fragility=tuple(
                LevelReliability(point.level, point.reliability_index) for point in curve.points
            ),
        ),
        scenarios=tuple(
            replace(scenario, reliability=each, share=share)
            for scenario, each, share in zip(result.scenarios, found, mixture.shares, strict=True)
        ),
        warnings=tuple(
            _named(path, warning)
            for path, each in zip(paths, found, strict=True)
            for warning in each.warnings
        ),
        water_level=water_level,
        mixture=mixture,
    )


def _verified(
    result: PipingAssessment, paths: Sequence[Piping], water_level: Distribution
) -> PipingAssessment:
    """A scenario whose outcome is all but certain keeps its first-order index."""
    scenarios, indices, warnings = [], [], list(result.warnings)
    for path, scenario in zip(paths, result.scenarios, strict=True):
        assert scenario.reliability is not None
        annual, sampled = scenario.reliability.annual, None
        if abs(annual.reliability_index) < REMOTE:
            try:
                sampled = sampled_reliability(path, water_level, annual)
            except CalculationError as error:
                warning = _named(
                    path, Notice("not-verified", f"Sampling could not check FORM: {error}")
                )
                return replace(result, warnings=(*result.warnings, warning))
            warnings += [_named(path, each) for each in disagreement(annual, sampled)]
        scenarios.append(replace(scenario, sampling=sampled))
        indices.append((sampled or annual).reliability_index)
    if not any(each.sampling for each in scenarios):
        return result
    verification = combine_scenarios(_weights(paths), indices)
    return replace(
        result, scenarios=tuple(scenarios), verification=verification, warnings=tuple(warnings)
    )
