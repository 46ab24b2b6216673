"""What all fits to a series of tests share: their input, their outliers and their outcome."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri, stdtrit

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.probability import Lognormal
from talud.section.values import CHARACTERISTIC_PROBABILITY

LEAST_TESTS = 3
_FEW_TESTS = 10  # the number that CAL D takes by default
_FALSE_ALARM = 0.05  # the chance that a sound series gets an outlier named
_MOST_NAMED = 8
_ROUNDING = 1e-4  # as a share; a smaller scatter is that of made-up or rounded numbers


@dataclass(frozen=True)
class Fitted:
    """A lognormal parameter. `characteristic` is its 5% quantile."""

    mean: float
    std: float
    characteristic: float

    @classmethod
    def of(cls, mean: float, std: float) -> Self:
        if mean <= 0:
            return cls(0.0, 0.0, 0.0)
        return cls(mean, std, float(Lognormal(mean, std).quantile(CHARACTERISTIC_PROBABILITY)))

    @property
    def value(self) -> Lognormal | float:
        """For a `Shansep` or a `State`."""
        return Lognormal(self.mean, self.std) if self.std else self.mean


def student(freedom: int) -> float:
    """Student's t at 95%."""
    return float(stdtrit(freedom, 1 - CHARACTERISTIC_PROBABILITY))


def widening(freedom: int) -> float:
    """t/1.645, by which a normal 5% quantile becomes Student's."""
    return student(freedom) / float(ndtri(1 - CHARACTERISTIC_PROBABILITY))


def series(names: Sequence[str] | None, **given: ArrayLike) -> tuple[list[str], list[Floats]]:
    """A name for each test, and lists of equal length with positive numbers."""
    try:
        columns = [np.array(each, dtype=float) for each in given.values()]
    except (TypeError, ValueError):
        raise InputError(f"Give each of {', '.join(given)} as a list of numbers.") from None
    count = columns[0].size
    if any(each.shape != (count,) for each in columns) or (names and len(names) != count):
        raise InputError(f"Give each of {', '.join(given)} as a list with one number to a test.")
    labels = list(names or (f"test {number}" for number in range(1, count + 1)))
    for key, column in zip(given, columns, strict=True):
        for index in np.flatnonzero(~(np.isfinite(column) & (column > 0))):
            raise InputError(
                f"{labels[index]}: {key} is {column[index]:g}. Give a value above 0, or leave "
                "the test out."
            )
    if count < LEAST_TESTS:
        raise InputError(f"a fit needs {LEAST_TESTS} tests or more, and has {count}. Add tests.")
    return labels, columns


def outliers(design: Floats, values: Floats) -> NDArray[np.bool_]:
    """Of a linear regression, by each residual against the scatter of the others (Bonferroni).

    The worst is set aside and the rest tried again, as one outlier hides the next.
    """
    found = np.zeros(len(values), dtype=bool)
    while found.sum() < _MOST_NAMED and (freedom := (~found).sum() - design.shape[1] - 1) >= 2:
        kept = np.flatnonzero(~found)
        basis = np.linalg.qr(design[kept])[0]
        residuals = values[kept] - basis @ (basis.T @ values[kept])
        own = residuals**2 / np.maximum(1 - (basis**2).sum(axis=1), 1e-9)
        others = np.maximum((residuals @ residuals - own) / freedom, _ROUNDING**2)
        worst = int(np.argmax(own / others))
        if (own / others)[worst] <= stdtrit(freedom, _FALSE_ALARM / 2 / len(kept)) ** 2:
            break
        found[kept[worst]] = True
    return found


def series_doubts(names: Sequence[str], outlying: NDArray[np.bool_]) -> Iterator[Notice]:
    if len(names) < _FEW_TESTS:
        yield Notice(
            "few-tests",
            f"there are only {len(names)} tests. The spread is widened for that, but the fit "
            f"is weak with fewer than {_FEW_TESTS}.",
        )
    if outlying.any():
        yield Notice(
            "outlying-test",
            f"far from the other tests: {listed(list(compress(names, outlying)))}. "
            "All count in the fit. Check their numbers and soil, and remove what does not belong.",
        )


def listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
