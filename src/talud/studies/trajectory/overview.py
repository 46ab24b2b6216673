"""The warnings and assumptions of all sections, as a list that stays short."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from talud.assumptions import Assumption, merged
from talud.notices import code_of, placed
from talud.standards import SectionProbability, scenario_weights
from talud.standards.normal import index_of, probability_of
from talud.studies.everywhere import DRAWN_SEARCH
from talud.studies.trajectory.model import Trajectory
from talud.studies.trajectory.result import (
    ScenarioResult,
    SectionResult,
    TrajectoryAssessment,
    WarningGroup,
)
from talud.studies.trajectory.totals import assembled
from talud.studies.trajectory.within_section import FRACTION, fully_sensitive

_MOST_TEXTS = 3


def section_assumptions(scenarios: Sequence[ScenarioResult]) -> tuple[Assumption, ...]:
    """Of a cross-section with a result. A cautious index is over all its scenarios."""
    names = [each.source for each in scenarios]
    if len(set(names)) < len(names):
        names = [f"{name}, scenario {number}" for number, name in enumerate(names, start=1)]
    found = merged([(name, each.assumptions) for name, each in zip(names, scenarios, strict=True)])
    weights = scenario_weights([each.weight for each in scenarios])

    def mixed(assumption: Assumption) -> Assumption:
        own = [_weighed(each.assumptions, assumption.key) for each in scenarios]
        if not any(own):
            return assumption
        probability = math.fsum(
            weight * (_probability(it) if it else each.failure_probability or 0)
            for weight, each, it in zip(weights, scenarios, own, strict=True)
        )
        choice = next(it.cautious_choice for it in own if it)
        index = index_of(min(probability, 1.0))
        return replace(assumption, reliability_index=index, cautious_choice=choice)

    return tuple(map(mixed, found))


def with_overview(trajectory: Trajectory, result: TrajectoryAssessment) -> TrajectoryAssessment:
    cautious = None
    if any(each.fully_sensitive_failure_probability is not None for each in result.sections):
        cautious = assembled(trajectory, list(map(fully_sensitive, result.sections)))
        result = _beside(result, cautious)
    assumptions = tuple(_assumptions(trajectory, result, cautious))
    if any(each.estimated_reliability_index is not None for each in result.sections):
        sections = [_with_index(it, it.estimated_reliability_index) for it in result.sections]
        estimate = assembled(trajectory, sections)
        result = replace(
            result,
            estimated_failure_probability=estimate.failure_probability,
            estimated_category=estimate.category,
        )
    return replace(
        result,
        warning_groups=tuple(_groups(result)),
        assumptions=assumptions,
        cautious_turns_verdict=any(each.turns_verdict for each in assumptions),
    )


def group_lines(group: WarningGroup) -> list[str]:
    """Its texts if they are few, and else the first for all."""
    if group.texts <= _MOST_TEXTS:
        return list(group.examples)
    where = f" in {_sections(len(group.sections))}" if group.sections else ""
    return [f"{group.examples[0]} [{group.code}: {group.count:,} such warnings{where}]"]


def section_warnings(result: TrajectoryAssessment) -> Iterator[str]:
    """Each text once, behind the sections that have it."""
    owners: dict[str, list[str]] = {}
    for section in result.sections:
        for text in section.warnings:
            owners.setdefault(text, []).append(_name(section))
    for text, (first, *rest) in owners.items():
        yield placed(f"{first} and {len(rest):,} more" if rest else first, text)


def _groups(result: TrajectoryAssessment) -> Iterator[WarningGroup]:
    """Those about the trajectory come first, and then those of the sections that matter most."""
    texts: dict[str, list[str]] = {}
    for text in (*dict.fromkeys(result.warnings), *section_warnings(result)):
        texts.setdefault(code_of(text), []).append(text)
    for code, own in texts.items():
        names = [_name(it) for it in result.sections for w in it.warnings if code_of(w) == code]
        count = len(names) + sum(code_of(each) == code for each in set(result.warnings))
        examples = tuple(own[:_MOST_TEXTS])
        yield WarningGroup(code, count, len(own), examples, tuple(dict.fromkeys(names)))


def _beside(result: TrajectoryAssessment, sensitive: TrajectoryAssessment) -> TrajectoryAssessment:
    """`sensitive` is the result with a = 1."""
    mechanisms = tuple(
        replace(each, fully_sensitive_failure_probability=other.failure_probability)
        for each, other in zip(result.mechanisms, sensitive.mechanisms, strict=True)
    )
    return replace(
        result,
        mechanisms=mechanisms,
        fully_sensitive_failure_probability=sensitive.failure_probability,
        fully_sensitive_category=sensitive.category,
    )


def _assumptions(
    trajectory: Trajectory, result: TrajectoryAssessment, sensitive: TrajectoryAssessment | None
) -> Iterator[Assumption]:
    owners: dict[str, list[tuple[SectionResult, Assumption]]] = {}
    for section in result.sections:
        for each in section.assumptions:
            owners.setdefault(each.key, []).append((section, each))
    for key, pairs in owners.items():
        (section, first), count = pairs[0], _sections(len(pairs))
        place = (
            f"In {_name(section)}" if len(pairs) == 1 else f"In {count}, such as {_name(section)}"
        )
        found = Assumption(key, f"{place}: {first.message}", brief=_words(key))
        choices = [it.cautious_choice for _, it in pairs if it.reliability_index is not None]
        cautious = None
        if key == FRACTION:
            cautious, choices = sensitive, ["a = 1 in the sections"]
        elif choices:
            cautious = assembled(trajectory, [_cautious(each, key) for each in result.sections])
        if cautious:
            found = replace(
                found,
                reliability_index=index_of(cautious.failure_probability),
                cautious_choice=choices[0],
                turns_verdict=cautious.meets_standard is False
                and result.meets_standard is not False,
                brief=f"{_words(key)} in {count}",
            )
        yield found


def _cautious(section: SectionResult, key: str) -> SectionResult:
    found = _weighed(section.assumptions, key)
    return _with_index(section, found.reliability_index if found else None)


def _with_index(section: SectionResult, index: float | None) -> SectionResult:
    """A section whose probability is given has no length effect, and keeps that probability."""
    if index is None or section.length_effect is None:
        return section
    probability = probability_of(index)
    whole = SectionProbability.from_cross_section(section.name, probability, section.length_effect)
    return replace(
        section,
        cross_section_probability=probability,
        failure_probability=whole.failure_probability,
    )


def _weighed(assumptions: Sequence[Assumption], key: str) -> Assumption | None:
    computed = (each for each in assumptions if each.reliability_index is not None)
    return next((each for each in computed if each.key == key), None)


def _probability(assumption: Assumption) -> float:
    assert assumption.reliability_index is not None
    return probability_of(assumption.reliability_index)


def _words(key: str) -> str:
    """The tables of the inner slope go without saying. The many constants of piping are one."""
    if key == FRACTION:
        return "default a"
    table, _, name = key.rpartition(".")
    if table in ("piping", "cover"):
        return f"defaults of {table}"
    words = {"soils": "default soils", "water.dupuit": "Dupuit's base", "estimate": "estimates"}
    return words.get(table, "drawn search" if key == DRAWN_SEARCH else name.replace("_", " "))


def _name(section: SectionResult) -> str:
    return f"{section.name} ({section.mechanism})"


def _sections(count: int) -> str:
    return f"{count:,} section{'s' * (count > 1)}"
