"""The length effect within the sections of a trajectory."""

import math
from collections.abc import Iterator, Sequence

from talud.report.document import Block, Headline, Table
from talud.report.pages.values import number
from talud.studies.trajectory import SectionResult, Trajectory, TrajectoryAssessment

_UNFOLDED = 15  # rows
_BASES = {
    "default": "default a",
    "mechanism": "a of the mechanism",
    "row": "a of the row",
    "weakest": "weakest cross-section",
    "correlation-lengths": "correlation lengths",
    "mixed": "correlation lengths, and a",
}
_DERIVED = (
    "With correlation lengths, each variable has ρ(Δx) = ρi + (1 − ρi) exp(−(Δx/di)²). Weighted by "
    "α² these give ρZ and dZ of the limit state, and N follows from the rate at which that crosses "
    "into failure along the section, less a first length ΔL = (dZ/β) √(π/(1 − ρZ))."
)


def fully_sensitive_headline(result: TrajectoryAssessment) -> Iterator[Headline]:
    if (probability := result.fully_sensitive_failure_probability) is not None:
        bound = "" if result.complete else "at least "
        category = f", category {result.fully_sensitive_category}" if result.complete else ""
        yield Headline("With a = 1", f"{bound}{probability:.2e}", f"per year{category}")


def length_effects(sections: Sequence[SectionResult]) -> Iterator[Block]:
    rows = [
        [
            each.name,
            each.mechanism,
            _BASES[each.length_effect_basis],
            _cell(each.sensitive_fraction, "g"),
            _cell(each.length_effect, ".2f"),
            _cell(each.fully_sensitive_length_effect, ".2f"),
            _cell(each.fully_sensitive_failure_probability, ".2e"),
        ]
        for each in sections
        if each.length_effect_basis in _BASES
    ]
    header = ["Section", "Mechanism", "N follows from", "a", "N", "N, a = 1", "Per year, a = 1"]
    note = "a is the sensitive part of the length. Only a default a is replaced by 1."
    title = "Length effect within the sections"
    yield Table(title, header, rows, note=note, folded=len(rows) > _UNFOLDED)
    rows = [
        [
            section.name,
            section.mechanism,
            each.source,
            _cell(each.residual_correlation, ".2f"),
            _cell(each.correlation_length, ".0f"),
            _cell(each.length_effect, ".2f"),
        ]
        for section in sections
        for each in section.scenarios
        if each.length_effect is not None
    ]
    header = ["Section", "Mechanism", "Source", "ρZ", "dZ [m]", "N"]
    title = "Length effect from correlation lengths"
    yield Table(title, header, rows, note=_DERIVED, folded=len(rows) > _UNFOLDED)


def correlation_lengths(given: Trajectory) -> Table:
    rows = [
        [each.name, name, _cell(it.length, "g"), number(it.residual)]
        for each in given.mechanisms
        if each.correlation_lengths
        for name, it in each.correlation_lengths.given.items()
    ]
    header = ["Mechanism", "Variables", "Length [m]", "Residual correlation [–]"]
    return Table("Correlation lengths", header, rows)


def _cell(value: float | None, form: str) -> str:
    return "" if value is None or math.isinf(value) else format(value, form)
