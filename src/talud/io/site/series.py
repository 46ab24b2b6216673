"""What the tables of tests and of pairs share: their strength column, soils and empty cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

from talud.errors import InputError, at, suggest
from talud.io.access.limits import MEGABYTE
from talud.io.access.text import PathLike, read_bytes
from talud.io.site.columns import (
    ALIASES,
    NAME,
    OCR,
    PEAK,
    SMALL_STRAIN,
    SOIL,
    STRAINS,
    TEST_TYPE,
    chosen_strength,
    headings_in,
)
from talud.io.tables.reader import Row, read_table, unused_columns
from talud.io.values.names import fold
from talud.io.values.numbers import is_number
from talud.notices import Notice, code_of, placed
from talud.ranges import refuse_impossible, unusual
from talud.studies.site.series import listed

MAX_BYTES = 5 * MEGABYTE
MAX_SOILS = 100

_LIKE_A_SOIL = re.compile("soil|grond|materia|layer|laag|lith|strat|format", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(mean|average|avg|gem|gemiddelde?|median|mediaan|min(imum)?|max(imum)?|st(d|\.?\s?dev)"
    r"|standard deviation|standaard(afwijking|deviatie)|karakteristiek|characteristic)"
    r"( value| waarde)?[.:]?",
    re.IGNORECASE,
)
_EMPTY = re.compile(r"|[-–]+|nan|n/?a|n\.?v\.?t\.?|#n/[ab]", re.IGNORECASE)


class _Fit(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


Fit = TypeVar("Fit", bound=_Fit)


@dataclass(frozen=True)
class Series:
    """The rows of a table by soil. `warnings` grows as they are read."""

    path: PathLike
    soils: dict[str, list[Row]]
    columns: Sequence[str]
    strength: str
    warnings: list[str]

    def number(self, row: Row, column: str, quantity: str) -> float:
        number = row.number(column)
        with row.at():
            refuse_impossible(column, number, quantity)
        self.warnings.extend(placed(row.place, it) for it in unusual(column, number, quantity))
        return number

    def complete(self, rows: list[Row], *needs: Sequence[str]) -> list[Row]:
        """Those with the strength, and with one column of each need."""
        for columns in ([self.strength], *needs):
            if lacking := [row for row in rows if not any(has(row, it) for it in columns)]:
                text = (
                    f"left out, as they have no {' or '.join(columns)}: "
                    f"{listed([label(row) for row in lacking])}."
                )
                self.warnings.append(placed(str(self.path), Notice("tests-left-out", text)))
                rows = [row for row in rows if any(has(row, it) for it in columns)]
        return rows

    def fitted(
        self, read: Callable[[list[Row]], Callable[[str], Fit]]
    ) -> tuple[tuple[Fit, ...], tuple[str, ...]]:
        """A fit for each soil, and all warnings. `read` gives the fit of some rows, yet to be made.

        A mistake in a cell stops all, but a soil that cannot be fitted does not stop the others.
        """
        fits, failures = [], []
        for soil, rows in self.soils.items():
            fit, place = read(rows), f"{self.path}, {soil}" if soil else str(self.path)
            try:
                with at(place):
                    fits.append(fit(soil))
            except InputError as error:
                failures.append(str(error))
                continue
            doubts = (*_pooling_doubts(rows, self.columns), *fits[-1].warnings)
            self.warnings.extend(placed(place, each) for each in doubts)
        if not fits:
            causes = [each for each in self.warnings if code_of(each) == "tests-left-out"]
            raise InputError(" ".join([*failures[:3], *causes[:3]]))
        self.warnings.extend(Notice("tests-left-out", each) for each in failures)
        return tuple(fits), tuple(self.warnings)


def read_series(
    path: PathLike,
    required: str,
    one_of: Sequence[str] = (),
    *,
    soil: str | None,
    strength: str | None,
) -> Series:
    headings = headings_in(read_bytes(path, limit=MAX_BYTES))
    with at(path):
        chosen, others = chosen_strength(headings, strength)
    # A label is known only under the heading that it has here: a table may have several.
    labels = {headings[name]: name for name in (NAME, TEST_TYPE) if name in headings}
    stresses = [required, chosen, *others, *(each for each in one_of if each != OCR)]
    table = read_table(
        path,
        required=[required, chosen],
        one_of=one_of,
        optional=[SOIL, *others, *labels.values()],
        aliases={it: name for it, name in ALIASES.items() if name in (*stresses, SOIL)} | labels,
        units=dict.fromkeys(stresses, "kPa"),
        keep_other_columns=True,  # a laboratory has many, such as sigma_v0_eff, that look like ours
    )
    series = Series(path, {}, (*table.columns, *table.other_columns), chosen, list(table.warnings))
    if table.other_columns:
        series.warnings.append(placed(str(path), unused_columns(table.other_columns)))
    if others and strength is None:
        text = (
            f"{chosen} is taken, as the strength at the largest strain, and not "
            f"{' or '.join(others)}. Choose with --strength."
        )
        series.warnings.append(placed(str(path), Notice("strength-chosen", text)))
    elif PEAK <= STRAINS.get(chosen, -1) < SMALL_STRAIN and strength is None:
        text = (
            f"{chosen} is taken, but a dike is assessed on the strength at a large strain, which "
            "is lower. Add that column."
        )
        series.warnings.append(placed(str(path), Notice("strength-chosen", text)))
    _refuse_summaries(table.rows)
    if SOIL not in table.columns:
        return replace(series, soils={soil or "": list(table.rows)})
    by_soil = _by_soil(table.rows)
    with at(path):
        if soil is None and len(by_soil) > MAX_SOILS:
            raise InputError(f"there are over {MAX_SOILS} soils. Choose one with --soil.")
        if soil is not None and not (named := [it for it in by_soil if _key(it) == _key(soil)]):
            raise InputError(f"there is no soil '{soil}'. {suggest(soil, by_soil)}")
    return replace(series, soils=by_soil if soil is None else {named[0]: by_soil[named[0]]})


def has(row: Row, column: str) -> bool:
    return not _EMPTY.fullmatch(row.text(column))


def label(row: Row) -> str:
    number = row.place.rpartition(": ")[2]
    return f"{number} ({name[:30]})" if (name := row.text(NAME)) else number


def _refuse_summaries(rows: Sequence[Row]) -> None:
    """A mean under a table of tests would pass for one more test."""
    for row in rows:
        first = next(filter(None, map(row.text, row.cells)), "")
        if _SUMMARY.fullmatch(first):
            raise InputError(f"{row.place}: '{first}' sums up the tests, and is none. Remove it.")


def _key(soil: str) -> str:
    return fold(soil).rstrip(".")


def _by_soil(rows: Sequence[Row]) -> dict[str, list[Row]]:
    spellings: dict[str, str] = {}
    found: dict[str, list[Row]] = {}
    for row in rows:
        if not (name := row.text(SOIL)) and any(each.text(SOIL) for each in rows):
            raise InputError(f"{row.place}: this row has no soil, and others do. Fill it in.")
        found.setdefault(spellings.setdefault(_key(name), name), []).append(row)
        if not name:
            return {"": list(rows)}
    return found


def _pooling_doubts(rows: list[Row], columns: Sequence[str]) -> Iterator[Notice]:
    for column in columns:
        if column == TEST_TYPE or (SOIL not in columns and _LIKE_A_SOIL.search(column)):
            kinds = {fold(text): text for row in rows if not is_number(text := row.text(column))}
            if len(kinds) > 1:
                remedy = "Keep one type" if column == TEST_TYPE else f"Name the column {SOIL}"
                yield Notice(
                    "tests-pooled",
                    f"tests that differ in {column} are fitted together: "
                    f"{listed(list(kinds.values()))}. {remedy}, if they are not alike.",
                )
