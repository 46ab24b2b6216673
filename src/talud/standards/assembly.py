"""From sections to mechanisms to the probability of a trajectory (assembly kernel, 2023)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Self

from talud.errors import InputError, at
from talud.notices import Notice
from talud.results import Result
from talud.standards.checks import within
from talud.standards.classes import Norms

NOT_RELEVANT = "NR"
MISSING = "missing"


@dataclass(frozen=True)
class SectionProbability:
    """The annual probability of one mechanism in one section.

    None means missing, which is never taken as zero; a section that is not `relevant` is.
    """

    name: str
    failure_probability: float | None = None
    _: KW_ONLY
    cross_section_probability: float | None = None
    relevant: bool = True

    def __post_init__(self) -> None:
        with at(f"section {self.name}"):
            for probability in (self.failure_probability, self.cross_section_probability):
                if probability is not None:
                    within("The failure probability", probability, 0, 1)
                if probability and not self.relevant:
                    raise InputError("It is marked not relevant but has a probability. Drop one.")

    @classmethod
    def from_cross_section(cls, name: str, probability: float, length_effect: float) -> Self:
        """min(1, N P), with N from `LengthEffect.factor` for the length of the section."""
        with at(f"section {name}"):
            within("The length effect", length_effect, 1, 1e6)
        return cls(
            name, min(1.0, length_effect * probability), cross_section_probability=probability
        )


@dataclass(frozen=True)
class AssembledSection(Result):
    """A section with its class (or NR, or missing) and its share in its mechanism."""

    name: str
    failure_probability: float | None
    section_class: str
    share: float | None


@dataclass(frozen=True)
class AssembledMechanism(Result):
    """One mechanism over the trajectory. Unless `complete`, the probability is a lower bound."""

    name: str
    failure_probability: float
    complete: bool
    correlated: bool
    sections: tuple[AssembledSection, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class AssembledTrajectory(Result):
    """All mechanisms. Unless `complete`, the probability is a lower bound, with no category."""

    failure_probability: float
    category: str | None
    best_possible_category: str
    complete: bool
    mechanisms: tuple[AssembledMechanism, ...]
    warnings: tuple[str, ...] = ()


def assemble_mechanism(
    name: str,
    sections: Sequence[SectionProbability],
    norms: Norms,
    *,
    length_effect: float | None = None,
    correlated: bool = False,
) -> AssembledMechanism:
    """Combine sections as independent, or as the trajectory's `length_effect` times the largest.

    The largest is that of the cross-sections; a section without one enters with its own value.
    Of all mechanisms marked `correlated`, only the largest counts in the trajectory.
    """
    if not sections:
        raise InputError(f"{name} has no sections. Add them, or leave the mechanism out.")
    known = [each.failure_probability for each in sections if each.failure_probability]
    if length_effect is None:
        probability = _any_of(known)
    else:
        within(f"The length effect of {name}", length_effect, 1, 1e6)
        probability = min(1.0, length_effect * max(map(_cross_section_value, sections)))
    total = math.fsum(known)
    assembled = tuple(_classify(section, norms, total) for section in sections)
    missing = [section.name for section in assembled if section.section_class == MISSING]
    warnings = []
    if missing:
        names = ", ".join(missing[:5]) + (", ..." if len(missing) > 5 else "")
        warnings.append(
            Notice(
                "sections-missing",
                f"{name} has no result for {len(missing)} of {len(sections)} sections ({names}), "
                "so the probability is a lower bound.",
            )
        )
    if probability < max(known, default=0.0):
        warnings.append(
            Notice(
                "length-effect-too-small",
                f"{name} comes out below its own weakest section. "
                "The length effect of the trajectory is too small for those of its sections.",
            )
        )
    return AssembledMechanism(
        name, probability, not missing, correlated, assembled, tuple(warnings)
    )


def assemble_trajectory(
    mechanisms: Sequence[AssembledMechanism], norms: Norms
) -> AssembledTrajectory:
    """Combine mechanisms as independent; the correlated ones count by their largest."""
    if not mechanisms:
        raise InputError("The trajectory has no mechanisms. Add at least one.")
    independent = [each.failure_probability for each in mechanisms if not each.correlated]
    group = max((each.failure_probability for each in mechanisms if each.correlated), default=0.0)
    probability = _any_of([*independent, group])
    complete = all(each.complete for each in mechanisms)
    category = norms.category(probability)
    return AssembledTrajectory(
        failure_probability=probability,
        category=category if complete else None,
        best_possible_category=category,
        complete=complete,
        mechanisms=tuple(mechanisms),
        warnings=tuple(warning for each in mechanisms for warning in each.warnings),
    )


def _any_of(probabilities: Iterable[float]) -> float:
    """1 − Π(1 − P), summed so that very small probabilities are not rounded away."""
    total = 0.0
    for probability in probabilities:
        total += probability * (1 - total)
    return total


def _cross_section_value(section: SectionProbability) -> float:
    if section.cross_section_probability is not None:
        return section.cross_section_probability
    return section.failure_probability or 0.0


def _classify(section: SectionProbability, norms: Norms, total: float) -> AssembledSection:
    probability = section.failure_probability
    if not section.relevant:
        return AssembledSection(section.name, 0.0, NOT_RELEVANT, 0.0)
    if probability is None:
        return AssembledSection(section.name, None, MISSING, None)
    share = probability / total if total else 0.0
    return AssembledSection(section.name, probability, norms.section_class(probability), share)
