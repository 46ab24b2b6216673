"""A table of laboratory tests, with a test to a row."""

from collections.abc import Callable
from dataclasses import dataclass, field

from talud.io.access.text import PathLike
from talud.io.site.columns import (
    GROSS_RESISTANCE,
    NET_RESISTANCE,
    OCR,
    STRAINS,
    STRESS,
    YIELD_STRESS,
    headings_in,
)
from talud.io.site.series import Series, has, label, read_series
from talud.io.tables.reader import Row
from talud.notices import Notice, placed
from talud.results import INTERNAL, Result
from talud.studies.site.shansep import ShansepFit, fit_shansep

_SAME_OCR = 0.1  # as a share


@dataclass(frozen=True)
class LaboratoryTests(Result):
    """A fit for each soil, on the column `strength`."""

    strength: str
    soils: tuple[ShansepFit, ...]
    warnings: tuple[str, ...]
    is_one_soil: bool = field(metadata=INTERNAL)


def is_tests(content: bytes) -> bool:
    found = headings_in(content).keys()
    if found & {NET_RESISTANCE, GROSS_RESISTANCE}:
        return STRESS in found and bool(found & {OCR, YIELD_STRESS})
    return STRESS in found or bool(found & STRAINS.keys())


def read_laboratory_tests(
    path: PathLike,
    *,
    soil: str | None = None,
    strength: str | None = None,
    local: bool = False,
    exponent: float | None = None,
) -> LaboratoryTests:
    """S and m of each soil in a CSV or xlsx file, or of one `soil`. See `fit_shansep`.

    `strength` names a column. By default it is the one at the largest strain.
    """
    series = read_series(path, STRESS, (OCR, YIELD_STRESS), soil=soil, strength=strength)

    def read(rows: list[Row]) -> Callable[[str], ShansepFit]:
        states = [each for each in (OCR, YIELD_STRESS) if each in series.columns]
        rows = series.complete(rows, [STRESS], states)
        su = [series.number(row, series.strength, "site.strength") for row in rows]
        stress = [series.number(row, STRESS, "site.stress") for row in rows]
        ocr = [_ocr(series, row, each) for row, each in zip(rows, stress, strict=True)]
        names = [label(row) for row in rows]
        return lambda name: fit_shansep(
            su, stress, ocr, local=local, exponent=exponent, soil=name, names=names
        )

    fits, warnings = series.fitted(read)
    return LaboratoryTests(series.strength, fits, warnings, len(series.soils) == 1)


def _ocr(series: Series, row: Row, stress: float) -> float:
    """From the stresses if it can be: a column of OCRs may hold those in the field."""
    stated = series.number(row, OCR, "site.ocr") if has(row, OCR) else None
    if stated is not None and not has(row, YIELD_STRESS):
        return stated
    ocr = max(series.number(row, YIELD_STRESS, "site.stress") / stress, 1)
    if stated is not None and abs(max(stated, 1) / ocr - 1) > _SAME_OCR:
        text = (
            f"ocr is {stated:g}, but {YIELD_STRESS} over {STRESS} gives {ocr:.2f}, which is used."
        )
        series.warnings.append(placed(row.place, Notice("ocr-differs", text)))
    return ocr
