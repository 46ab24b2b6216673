"""A distribution given as a table of exceedance probabilities."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.probability.distributions import (
    WithoutClosedForm,
    from_gumbel_variate,
    gumbel_density,
    to_gumbel_variate,
)
from talud.probability.normal import check_finite
from talud.ranges import refuse_no_data


@dataclass(frozen=True, init=False)
class ExceedanceTable(WithoutClosedForm):
    """Rising levels with their falling probabilities of being exceeded.

    The logarithm of the frequency −ln(1 − P) is linear between rows. Past either end it runs on
    with the slope of the two outer rows, which is a Gumbel tail.
    """

    kind = "exceedance_table"
    levels: tuple[float, ...]
    probabilities: tuple[float, ...]

    def __init__(self, levels: Iterable[float], probabilities: Iterable[float]) -> None:
        for name, column in (("levels", levels), ("probabilities", probabilities)):
            try:
                object.__setattr__(self, name, tuple(map(float, column)))
            except (TypeError, ValueError):
                raise InputError(f"the {name} of the table must be a list of numbers.") from None
        _check_rows(self.levels, self.probabilities)

    def is_extended(self, level: float) -> bool:
        """Whether a level lies outside the table, in a tail that we extended."""
        return not self.levels[0] <= level <= self.levels[-1]

    @cached_property
    def _rows(self) -> tuple[Floats, Floats]:
        """The levels and their Gumbel variates."""
        return np.array(self.levels), -np.log(-np.log1p(-np.array(self.probabilities)))

    def _value(self, u: Floats) -> Floats:
        levels, variates = self._rows
        return extended_line(to_gumbel_variate(u), variates, levels)[0]

    def _standard(self, x: Floats) -> Floats:
        return from_gumbel_variate(extended_line(x, *self._rows)[0])

    def _density(self, x: Floats) -> Floats:
        variate, slope = extended_line(x, *self._rows)
        return gumbel_density(variate) * slope


def extended_line(x: Floats, xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
    """Value and slope of the polyline through (xs, ys), with its end segments extended."""
    left = np.searchsorted(xs[1:-1], x, side="right")
    slope = (ys[left + 1] - ys[left]) / (xs[left + 1] - xs[left])
    return ys[left] + slope * (x - xs[left]), slope


def _check_rows(levels: tuple[float, ...], probabilities: tuple[float, ...]) -> None:
    if len(levels) != len(probabilities) or len(levels) < 2:
        raise InputError(
            f"the exceedance table has {len(levels)} levels and {len(probabilities)} "
            "probabilities. Give two or more rows, each with both."
        )
    rows = list(zip(levels, probabilities, strict=True))
    for level, probability in rows:
        check_finite("a row of the exceedance table", level=level)
        refuse_no_data("a level of the exceedance table", level)
        if not 0 < probability < 1:
            raise InputError(
                f"the exceedance probability of level {level:g} is {probability:g}. Give a value "
                "between 0 and 1; a frequency f converts as 1 − exp(−f)."
            )
    for (level, probability), (next_level, next_probability) in pairwise(rows):
        if next_level <= level or next_probability >= probability:
            raise InputError(
                f"in the exceedance table, level {level:g} ({probability:g}) is followed by "
                f"{next_level:g} ({next_probability:g}). Levels must rise and probabilities "
                "must fall: sort the rows or remove one."
            )
