"""The result of a trajectory."""

from dataclasses import dataclass, field
from typing import Literal

from talud.assumptions import Assumption
from talud.results import INTERNAL, Result
from talud.studies.trajectory.influences import Influences

Status = Literal["ok", "not-relevant", "missing", "failed"]


@dataclass(frozen=True)
class ScenarioResult(Result):
    """One source of a cross-section. Without a probability, `message` says why.

    `length_effect` is the N that correlation lengths give it, and `correlation_length` and
    `residual_correlation` are those of its limit state.
    """

    source: str
    weight: float
    verdict: str | None = None
    failure_probability: float | None = None
    factor_of_safety: float | None = None
    message: str = ""
    warnings: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    estimated_failure_probability: float | None = None
    estimated_reliability_index: float | None = None
    length_effect: float | None = None
    correlation_length: float | None = None
    residual_correlation: float | None = None
    influences: tuple[Influences, ...] = field(default=(), metadata=INTERNAL, repr=False)


@dataclass(frozen=True, kw_only=True)
class SectionResult(Result):
    """One mechanism in one section. `start`, `end` and `length` are in m along the trajectory.

    `failure_probability` is that of the whole section, and `share` its part in the trajectory's.
    `reliability_index` is that of the cross-section. `verdict` is the kind of analysis.
    `estimated_reliability_index` is that of the cross-section with the estimates of its scenarios.

    `length_effect_basis` says where N comes from. What is `fully_sensitive` has a = 1 in place of
    a default `sensitive_fraction`, and is None without one.
    """

    name: str
    mechanism: str
    start: float
    end: float
    length: float
    status: Status
    section_class: str = ""
    share: float | None = None
    failure_probability: float | None = None
    length_effect: float | None = None
    cross_section_probability: float | None = None
    reliability_index: float | None = None
    verdict: str | None = None
    message: str = ""
    warnings: tuple[str, ...] = ()
    scenarios: tuple[ScenarioResult, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    estimated_reliability_index: float | None = None
    length_effect_basis: str | None = None
    sensitive_fraction: float | None = None
    fully_sensitive_length_effect: float | None = None
    fully_sensitive_failure_probability: float | None = None


@dataclass(frozen=True, kw_only=True)
class MechanismResult(Result):
    """`unassessed_length` is in m. Unless `complete`, the probability is a lower bound."""

    name: str
    failure_probability: float
    share: float
    complete: bool
    unassessed_length: float
    length_effect: float | None
    correlated: bool
    fully_sensitive_failure_probability: float | None = None


@dataclass(frozen=True)
class Improvement(Result):
    """What the trajectory becomes if its first `sections` by share could no longer fail."""

    sections: int
    failure_probability: float
    category: str


@dataclass(frozen=True)
class WarningGroup(Result):
    """All warnings with one code: their `count`, and how many different `texts` they have.

    `examples` are the first few, each behind its place. `sections` names all that have one.
    """

    code: str
    count: int
    texts: int
    examples: tuple[str, ...]
    sections: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class TrajectoryAssessment(Result):
    """Unless `complete`, the probability is a lower bound, and there is no `category`.

    `margin` is the lower limit over the probability. `meets_standard` is None while what is
    missing could still decide it. `sections` has those without a result first, and then the rest
    by their share. `improvement` says what meets the lower limit, if that is exceeded.

    `warning_groups` and `assumptions` sum up those of all sections. A cautious index there is that
    of the whole trajectory, with that choice in every section. The estimated probability and
    category are those with each estimate in place of its semi-probabilistic result. The fully
    sensitive ones have a = 1 in each section with a default a, and are None without such sections.
    """

    name: str
    failure_probability: float
    category: str | None
    best_possible_category: str
    complete: bool
    meets_standard: bool | None
    margin: float
    signal_value: float
    lower_limit: float
    start: float
    length: float
    improvement: Improvement | None
    mechanisms: tuple[MechanismResult, ...]
    sections: tuple[SectionResult, ...]
    errors: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    warning_groups: tuple[WarningGroup, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    cautious_turns_verdict: bool = False
    estimated_failure_probability: float | None = None
    estimated_category: str | None = None
    fully_sensitive_failure_probability: float | None = None
    fully_sensitive_category: str | None = None
    piping_norm: str = "lower-limit"

    def __repr__(self) -> str:
        verdict = f"category {self.category}" if self.complete else "INCOMPLETE"
        relation = "=" if self.complete else ">="
        return (
            f"<TrajectoryAssessment {self.name!r}, {verdict}, "
            f"P{relation}{self.failure_probability:.3g}, {len(self.sections)} sections>"
        )
