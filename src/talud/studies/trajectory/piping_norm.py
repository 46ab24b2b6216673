"""The norm in piping's calibrated relations: the lower limit, or the signal value."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from talud.assumptions import Assumption
from talud.notices import Notice
from talud.standards import format_norm
from talud.standards.normal import index_of
from talud.standards.piping_rule import RELATIONS
from talud.studies.trajectory.calculations import PIPING, SEMI_PROBABILISTIC
from talud.studies.trajectory.model import Trajectory
from talud.studies.trajectory.result import SectionResult


def with_assumed_norm(trajectory: Trajectory, section: SectionResult) -> SectionResult:
    norms = trajectory.norms
    if trajectory.piping_norm or norms.signal_value == norms.lower_limit or not _by_rule(section):
        return section
    relation = RELATIONS["sellmeijer"]
    gap = index_of(norms.signal_value) - index_of(norms.lower_limit)
    message = (
        f"The factors of safety of piping become an index with the lower limit, "
        f"{format_norm(norms.lower_limit)}, as the norm. With the signal value and the same water "
        f"level, Sellmeijer's index is {gap * relation.norm_slope / relation.slope:.2f} higher."
    )
    return replace(section, assumptions=(*section.assumptions, Assumption("piping_norm", message)))


def idle_norm(trajectory: Trajectory, sections: Sequence[SectionResult]) -> Iterator[Notice]:
    if trajectory.piping_norm and not any(map(_by_rule, sections)):
        text = (
            "piping_norm has no effect, as no section has a semi-probabilistic result for piping."
        )
        yield Notice("no-effect", text)


def _by_rule(section: SectionResult) -> bool:
    verdicts = [each.verdict for each in section.scenarios]
    return section.mechanism == PIPING and SEMI_PROBABILISTIC in verdicts
