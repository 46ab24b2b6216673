"""From the results of the sections to that of the trajectory, and what drives it."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from talud.standards import (
    AssembledTrajectory,
    SectionProbability,
    assemble_mechanism,
    assemble_trajectory,
)
from talud.studies.trajectory.model import Trajectory
from talud.studies.trajectory.result import (
    Improvement,
    MechanismResult,
    SectionResult,
    TrajectoryAssessment,
)

_WITHIN_THE_LIMIT = ("A+", "A", "B")


def assembled(trajectory: Trajectory, sections: Sequence[SectionResult]) -> TrajectoryAssessment:
    total, norms = _total(trajectory, sections), trajectory.norms
    mechanisms: list[MechanismResult] = []
    ranked: list[SectionResult] = []
    for rules, found, share in zip(
        trajectory.mechanisms, total.mechanisms, _shares(total), strict=True
    ):
        own = [each for each in sections if each.mechanism == rules.name]
        ranked += [
            replace(
                section,
                section_class=classed.section_class,
                share=None if classed.share is None else share * classed.share,
            )
            for section, classed in zip(own, found.sections, strict=True)
        ]
        mechanisms.append(
            MechanismResult(
                name=rules.name,
                failure_probability=found.failure_probability,
                share=share,
                complete=found.complete,
                unassessed_length=math.fsum(s.length for s in own if s.failure_probability is None),
                length_effect=rules.length_effect,
                correlated=rules.correlated,
            )
        )
    ranked.sort(key=lambda s: (s.share is not None, -(s.share or 0), -(s.failure_probability or 0)))
    complete, probability = total.complete and not trajectory.errors, total.failure_probability
    meets = total.best_possible_category in _WITHIN_THE_LIMIT
    return TrajectoryAssessment(
        name=trajectory.name,
        failure_probability=probability,
        category=total.category if complete else None,
        best_possible_category=total.best_possible_category,
        complete=complete,
        meets_standard=None if meets and not complete else meets,
        margin=norms.lower_limit / probability if probability else math.inf,
        signal_value=norms.signal_value,
        lower_limit=norms.lower_limit,
        start=trajectory.start,
        length=trajectory.length,
        improvement=None if meets else _improvement(trajectory, ranked),
        mechanisms=tuple(mechanisms),
        sections=tuple(ranked),
        errors=trajectory.errors,
        piping_norm=trajectory.piping_norm or "lower-limit",
        warnings=(*trajectory.warnings, *total.warnings),
    )


def _total(trajectory: Trajectory, sections: Sequence[SectionResult]) -> AssembledTrajectory:
    mechanisms = [
        assemble_mechanism(
            rules.name,
            [_probability(each) for each in sections if each.mechanism == rules.name],
            trajectory.norms,
            length_effect=rules.length_effect,
            correlated=rules.correlated,
        )
        for rules in trajectory.mechanisms
    ]
    return assemble_trajectory(mechanisms, trajectory.norms)


def _probability(section: SectionResult) -> SectionProbability:
    return SectionProbability(
        section.name,
        section.failure_probability,
        cross_section_probability=section.cross_section_probability,
        relevant=section.status != "not-relevant",
    )


def _shares(total: AssembledTrajectory) -> list[float]:
    """Each mechanism's part in the sum of those that count: of the correlated, only the largest."""
    group = (each for each in total.mechanisms if each.correlated)
    largest = max(group, key=lambda each: each.failure_probability, default=None)
    parts = [
        0.0 if each.correlated and each is not largest else each.failure_probability
        for each in total.mechanisms
    ]
    whole = math.fsum(parts)
    return [part / whole if whole else 0.0 for part in parts]


def _improvement(trajectory: Trajectory, ranked: Sequence[SectionResult]) -> Improvement:
    known = [each for each in ranked if each.share is not None]
    unknown = [each for each in ranked if each.share is None]
    safe = [replace(each, failure_probability=0.0, cross_section_probability=0.0) for each in known]

    def without(count: int) -> AssembledTrajectory:
        return _total(trajectory, [*unknown, *safe[:count], *known[count:]])

    def suffices(count: int) -> bool:
        return without(count).best_possible_category in _WITHIN_THE_LIMIT

    count = bisect_left(range(len(known)), True, key=suffices)
    after = without(count)
    return Improvement(count, after.failure_probability, after.best_possible_category)
