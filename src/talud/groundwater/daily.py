"""The daily water in and under a dike: its level by Dupuit, and its spread (PWP 2.3, 3.1)."""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Literal

from talud.errors import InputError, at
from talud.expected import expect
from talud.groundwater.defaults import HIGH, at_quantile, single
from talud.probability import Normal
from talud.results import Result
from talud.section.lines import MAX_Z
from talud.section.values import Kind, Parameter, Uncertain, Value, check_range, distribution_of
from talud.section.water import Numbers

Source = Literal["given", "dupuit", "straight line"]
Knot = tuple[float, float]

_FARTHEST = 8.0  # standard deviations


@dataclass(frozen=True)
class Dupuit:
    """The bulge that rain makes in a clay dike.

    `recharge` is the rain that enters the dike, and `conductivity` that of its clay. Only their
    ratio counts, so give both in one unit. `base` is the level of the impervious base. It defaults
    to the lowest of the toes, the mean level and the polder level, which is on the safe side.
    """

    recharge: float
    conductivity: float
    _: KW_ONLY
    base: float | None = None

    def __post_init__(self) -> None:
        with at("dupuit"):
            for key in ("recharge", "conductivity"):
                expect(key, getattr(self, key), Real, "Give a plain number.")
            expect("base", self.base, Real | None, "Give a level.")
            if not (0 <= self.recharge < self.conductivity < math.inf):
                raise InputError(
                    f"recharge is {self.recharge:g} and conductivity {self.conductivity:g}, but "
                    "the recharge must lie between 0 and the conductivity. Give both in one unit, "
                    "such as m/day."
                )
            if self.base is not None:
                check_range("base", self.base, -MAX_Z, MAX_Z, "m")

    def level(self, position: float, outer: Knot, inner: Knot, base: float) -> float:
        """Between two water levels, each as (position, level)."""
        width = inner[0] - outer[0]
        x = min(max(position - outer[0], 0.0), width)
        h1, h2 = max(outer[1] - base, 0.0), max(inner[1] - base, 0.0)
        rain = self.recharge / self.conductivity * x * (width - x)
        return base + math.sqrt(max(h1**2 + (h2**2 - h1**2) * x / width + rain, 0.0))


@dataclass(frozen=True)
class DailyLevels(Result):
    """The daily level of the phreatic line under the outer and inner crest, and where from."""

    outer: float
    inner: float
    outer_source: Source
    inner_source: Source


@dataclass(frozen=True)
class DailyPair:
    """The outer and the inner daily level, or head. The two rise and fall together (PWP 4.3)."""

    noun: Literal["level", "head"]
    outer: Value | None
    inner: Value | None
    std: float

    def check(self) -> None:
        if self.std and not self.is_plain:
            raise InputError(
                f"daily_{self.noun}_std adds a spread to a daily {self.noun} that is a "
                "distribution. Keep one of both."
            )
        if self._is_tied and isinstance(self.outer, Uncertain):
            raise InputError(
                f"daily_outer_{self.noun} takes the quantile of daily_inner_{self.noun}, so it "
                "cannot have a characteristic or deterministic value of its own. Remove that."
            )

    @property
    def is_plain(self) -> bool:
        return all(isinstance(each, Real | None) for each in (self.outer, self.inner))

    def parameters(self) -> list[Parameter]:
        """Plain numbers are none, so that they cost no drawing."""
        found = {self._name("outer"): None if self._is_tied else self.outer}
        found[self._name("inner")] = self.inner
        found[self._shift] = Normal(0.0, self.std) if self.std else None
        return [
            Parameter(name, Kind.WATER, at_quantile(value, HIGH))
            for name, value in found.items()
            if value is not None and not isinstance(value, Real)
        ]

    def shifts(self, numbers: Numbers) -> tuple[float, float]:
        """How far the outer and the inner one lie above their deterministic values."""
        if self.std:
            return numbers[self._shift], numbers[self._shift]
        outer = inner = 0.0
        if self.inner is not None and not isinstance(self.inner, Real):
            inner = numbers[self._name("inner")] - single(self.inner)
        if self.outer is not None and not isinstance(self.outer, Real):
            outer = self._outer(numbers) - single(self.outer)
        return outer, inner

    @property
    def _is_tied(self) -> bool:
        return all(each is not None and distribution_of(each) for each in (self.outer, self.inner))

    @property
    def _shift(self) -> str:
        return f"water.daily_{self.noun}_shift"

    def _name(self, side: str) -> str:
        return f"water.daily_{side}_{self.noun}"

    def _outer(self, numbers: Numbers) -> float:
        outer, inner = (distribution_of(each or 0.0) for each in (self.outer, self.inner))
        if outer is None or inner is None:
            return numbers[self._name("outer")]
        u = float(inner.to_standard_normal(numbers[self._name("inner")]))
        return float(outer.from_standard_normal(min(max(u, -_FARTHEST), _FARTHEST)))
