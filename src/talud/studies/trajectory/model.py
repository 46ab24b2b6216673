"""What a trajectory consists of. It holds no cross-sections, only the means to fetch them."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from talud.standards import LengthEffect, Norms
from talud.studies.runner.reading import ReadAway
from talud.studies.trajectory.calculations import Loaded
from talud.studies.trajectory.correlation_lengths import CorrelationLengths

# Ends of sections that are this close, in m, are the same place.
SAME_PLACE = 0.1


@dataclass(frozen=True)
class Mechanism:
    """How the sections of one mechanism combine.

    Without `within_section`, a section is as likely to fail as its cross-section. Without
    `length_effect`, sections are independent; with it, that factor times the largest
    cross-section counts. Of the `correlated` mechanisms only the largest counts.

    `fraction_assumed` says that the a of `within_section` is a default. `correlation_lengths` take
    the place of a and b where a cross-section has alphas.
    """

    name: str
    _: KW_ONLY
    within_section: LengthEffect | None = None
    length_effect: float | None = None
    correlated: bool = False
    fraction_assumed: bool = False
    correlation_lengths: CorrelationLengths | None = None


@dataclass(frozen=True)
class Source:
    """One scenario of a cross-section: an annual `probability`, or else a calculation.

    `load` is called when the calculation is due, and gives it with the warnings on its input.
    `elsewhere` gives a function that does the same on any machine.
    """

    name: str
    weight: float = 1.0
    _: KW_ONLY
    probability: float | None = None
    load: Callable[[], Loaded] | None = None
    elsewhere: Callable[[], Callable[[], ReadAway]] | None = None


@dataclass(frozen=True)
class Stretch:
    """One section of one mechanism, from `start` to `end` in m along the trajectory.

    A `section_probability` replaces the one that follows from the `sources`. With neither, the
    section is missing, unless it is not `relevant`. An `error` says why it cannot be assessed.

    Its own `sensitive_fraction` replaces the length effect of the mechanism. If its cross-section
    is the `weakest`, it has none.
    """

    name: str
    mechanism: str
    start: float
    end: float
    _: KW_ONLY
    sources: tuple[Source, ...] = ()
    section_probability: float | None = None
    relevant: bool = True
    sensitive_fraction: float | None = None
    weakest: bool = False
    error: str = ""
    warnings: tuple[str, ...] = ()

    def failed(self, error: str) -> "Stretch":
        return Stretch(self.name, self.mechanism, self.start, self.end, error=self.error or error)


@dataclass(frozen=True, repr=False)
class Trajectory:
    """`errors` are about input that belongs to no section; they leave the result incomplete.

    `form` is that of the length effect in a section. `inputs` names what it was read from, and
    `spread_soils` the soils that have spreads of their own in estimates. `piping_norm` is None
    unless it is stated.
    """

    norms: Norms
    length: float
    mechanisms: tuple[Mechanism, ...]
    sections: tuple[Stretch, ...]
    _: KW_ONLY
    name: str = ""
    start: float = 0.0
    form: Literal["sum", "maximum"] = "sum"
    piping_norm: Literal["lower-limit", "signal-value"] | None = None
    spread_soils: tuple[str, ...] = ()
    inputs: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Trajectory {self.name!r}, {self.length:g} m, {len(self.sections)} sections>"

    def mechanism(self, name: str) -> Mechanism:
        return next(each for each in self.mechanisms if each.name == name)

    def calculation_count(self, mechanism: str | None = None) -> int:
        """How many calculations it takes, for one mechanism or for all."""
        return sum(
            source.load is not None
            for section in self.covering()
            if mechanism in (None, section.mechanism)
            for source in section.sources
        )

    def covering(self) -> list[Stretch]:
        """By mechanism and position. A gap is a missing section, and a misplaced one has failed."""
        return [section for each in self.mechanisms for section in self._covering(each.name)]

    def _covering(self, mechanism: str) -> Iterator[Stretch]:
        own = (each for each in self.sections if each.mechanism == mechanism)
        end, reached, previous = self.start + self.length, self.start, ""
        for section in sorted(own, key=lambda each: (each.start, each.end)):
            if min(section.start, end) > reached + SAME_PLACE:
                yield _gap(mechanism, reached, min(section.start, end))
            if section.start < self.start - SAME_PLACE or section.end > end + SAME_PLACE:
                yield section.failed(
                    f"It runs from {section.start:g} to {section.end:g} m, but the trajectory from "
                    f"{self.start:g} to {end:g} m. Correct one of both."
                )
            elif section.start < reached - SAME_PLACE:
                yield section.failed(
                    f"It starts at {section.start:g} m, inside section '{previous}'. Move it, or "
                    "give scenarios of one section the same name."
                )
            else:
                yield section
            if section.end > reached:
                reached, previous = section.end, section.name
        if end > reached + SAME_PLACE:
            yield _gap(mechanism, reached, end)


def _gap(mechanism: str, start: float, end: float) -> Stretch:
    return Stretch(f"gap {start:g} to {end:g} m", mechanism, start, end)
