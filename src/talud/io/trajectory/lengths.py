"""The length effect within a section: a mechanism's correlation lengths, and a row's own choice."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from talud.errors import InputError, at
from talud.io.tables.reader import Row
from talud.io.trajectory import cells
from talud.io.trajectory.file import CorrelationTable
from talud.notices import Notice
from talud.probability.random_field import Autocorrelation
from talud.ranges import refuse_impossible, unusual
from talud.standards import LengthEffect
from talud.studies.trajectory import Mechanism, Stretch
from talud.studies.trajectory.correlation_lengths import CorrelationLengths, folded


def read_lengths(
    tables: Mapping[str, CorrelationTable], within: LengthEffect | None
) -> CorrelationLengths:
    """A variable that they leave out gets the shortest of them, or b if that is shorter."""
    given: dict[str, Autocorrelation] = {}
    for name, table in tables.items():
        with at(name):
            if folded(name) in given:
                raise InputError("it is given twice. Remove one.")
            if table.residual == 1:
                table.refuse(["length"], "with a residual of 1")
            else:
                table.need("length", why="a residual under 1")
            given[folded(name)] = Autocorrelation(table.length or math.inf, table.residual)
    shortest = min((each.length for each in given.values()), default=math.inf)
    if math.isinf(shortest):
        raise InputError("no variable has a length. Give one, such as other = 50.")
    return CorrelationLengths(
        given, min(shortest, within.independent_length if within else shortest)
    )


def unusual_lengths(mechanism: Mechanism) -> list[Notice]:
    place, lengths = (
        f"mechanisms.{mechanism.name}.correlation_lengths",
        mechanism.correlation_lengths,
    )
    return [
        warning
        for name, each in (lengths.given.items() if lengths else ())
        if each.varies
        for warning in unusual(f"{place}.{name}", each.length, "correlation_length")
    ]


def with_own_length_effect(section: Stretch, rows: Sequence[Row], mechanism: Mechanism) -> Stretch:
    """It holds for the whole section, so one row of its scenarios is enough."""
    marks = [(row, row.flag(cells.WEAKEST)) for row in rows if row.text(cells.WEAKEST)]
    fractions = [(row, _fraction(row)) for row in rows if row.text(cells.FRACTION)]
    _refuse_two(marks, cells.WEAKEST)
    _refuse_two(fractions, cells.FRACTION)
    weakest = any(mark for _, mark in marks)
    if not section.sources or section.section_probability is not None:
        columns = [cells.FRACTION, *[cells.WEAKEST] * weakest]
        cells.refuse(rows[0], columns, "unless the section follows from its cross-section")
    if not fractions:
        return replace(section, weakest=weakest)
    row, fraction = fractions[0]
    if weakest:
        cells.refuse(row, [cells.FRACTION], "on the weakest cross-section, whose N is 1")
    if mechanism.within_section is None:
        with row.at(cells.FRACTION):
            raise InputError(
                f"{mechanism.name} has no b. Give sensitive_fraction and independent_length in "
                f"[mechanisms.{mechanism.name}], or empty the cell."
            )
    doubts = unusual(cells.FRACTION, fraction, "sensitive_fraction")
    return replace(section, sensitive_fraction=fraction, warnings=(*section.warnings, *doubts))


def _fraction(row: Row) -> float:
    fraction = row.number(cells.FRACTION, "probability")
    with row.at(cells.FRACTION):
        refuse_impossible("it", fraction, "sensitive_fraction")
    return fraction


def _refuse_two(values: Sequence[tuple[Row, object]], column: str) -> None:
    for row, value in values:
        if value != values[0][1]:
            with row.at(column):
                raise InputError(
                    f"an earlier row of this section has '{values[0][0].text(column)}'. It holds "
                    "for all its scenarios, so make them equal."
                )
