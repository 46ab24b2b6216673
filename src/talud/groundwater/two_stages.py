"""The water at any outside level, from a daily and a high-water stage that are drawn.

The stages need not have the same reference lines. Each gives a head everywhere, and it is those
heads that are blended, on the lines of both.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
import shapely

from talud.arrays import Floats
from talud.errors import InputError
from talud.groundwater.ground import SIDE, on_common_corners
from talud.groundwater.uplift import Blanket
from talud.section import ReferenceLine, Section, WaterLines
from talud.section.landward import Line, first_at_level, landward, zeros
from talud.section.lines import Points, as_line, level_at
from talud.section.values import Kind, Parameter, Value
from talud.section.water import WATER_LEVEL, Numbers, WaterModel, redrawn

LEAST_RISE = 0.25  # m between the stages. From less, nothing follows for other levels.
_APART = 1.0  # m between verticals at the most, as a head curves between two sloping lines
_EXACT = 1e-3  # m; lines are thinned to within this
_HYDROSTATIC = 0.01  # m between a head and the phreatic line
# Under this uplift factor, a head is taken to be drawn where it is because the ground lifts.
_LIFTS = 1.05


@dataclass(frozen=True)
class TwoStages(WaterModel):
    """Heads move in proportion to the outside level, until they lift the ground above them."""

    daily_lines: WaterLines
    high_lines: WaterLines
    level: Value

    @classmethod
    def of(cls, section: Section) -> Self:
        """From the last stage, and the latest before it of those with the lowest outside level."""
        *earlier, high = (each.water for each in section.stages)
        if not isinstance(high, WaterLines) or high.phreatic is None:
            raise InputError(
                "An estimate needs the high water as drawn lines, with a phreatic line. Draw it."
            )
        days = [it for it in earlier if isinstance(it, WaterLines) and it.phreatic is not None]
        daily = max(reversed(days), key=lambda each: _rises(each, high).max(), default=high)
        if _rises(daily, high).max() < LEAST_RISE:
            raise InputError(
                "An estimate takes the water at other levels from a daily stage and a high-water "
                f"stage, but no earlier stage has water lines that lie {LEAST_RISE:g} m lower on "
                "the outside. Add the daily stage before this one."
            )
        model = cls(redrawn(daily, daily.phreatic or (), daily.reference_lines, None), high, 0.0)
        return model.at_level(model.high_level)

    @property
    def direction(self) -> int:
        """+1 when the land lies on the right: the outside is the end that rises most."""
        left, right = _rises(self.daily_lines, self.high_lines)
        return 1 if left >= right else -1

    @property
    def daily_level(self) -> float:
        return float(_ends(self.daily_lines)[:: self.direction][0])

    @property
    def high_level(self) -> float:
        return float(_ends(self.high_lines)[:: self.direction][0])

    def parameters(self) -> list[Parameter]:
        return [Parameter(WATER_LEVEL, Kind.WATER_LEVEL, self.level), *self.high_lines.parameters()]

    def at_level(self, level: Value) -> Self:
        return replace(self, level=level)

    def bind(self, section: Section) -> Callable[[Numbers], WaterLines]:
        return _Blend(self, section).lines

    def lifts(self, section: Section) -> bool:
        """Whether the high water, as it is drawn, lifts the ground on the land side."""
        return _Blend(self, section).relief is not None


class _Stage(NamedTuple):
    """On each vertical: the phreatic line, and the heads above and below each reference line."""

    phreatic: Floats
    heads: Floats  # (2, lines, verticals)


class _Relief(NamedTuple):
    """The `response` of a head to the outside level, on each vertical and where it lifts."""

    response: Floats
    where_lifted: float


class _Blend:
    def __init__(self, model: TwoStages, section: Section) -> None:
        self._model, direction = model, model.direction
        self._low, self._high = model.daily_level, model.high_level
        waters = model.high_lines, model.daily_lines
        self._references = list({it.points: None for w in waters for it in w.reference_lines})
        self._ground = landward(section.surface, direction)
        self._crest = max(float(section.surface[:, 1].max()), self._high)
        self._s = _verticals(self._ground, waters, direction)
        x = direction * self._s
        self._surface = level_at(section.surface, x)
        levels = np.array([level_at(each, x) for each in self._references]).reshape(-1, len(x))
        self._wet, self._dry = (_stage(each, x, self._surface, levels) for each in waters)
        self._rise = self._wet.heads - self._dry.heads
        self._follows = np.abs(self._wet.heads - self._wet.phreatic) <= _HYDROSTATIC
        self._blankets = [Blanket(section, x, each, waters[0].unit_weight) for each in levels]
        self._drawn_shore = self._shore(self._high)
        self.relief = self._relief(section.numbers())

    def lines(self, numbers: Numbers) -> WaterLines:
        high, daily = self._model.high_lines, self._model.daily_lines
        level = min(numbers[WATER_LEVEL], self._crest)
        share = (level - self._low) / (self._high - self._low)
        if share == 1:
            return high
        if share <= 0:
            return redrawn(high, daily.phreatic or (), daily.reference_lines, high.rupture)
        free = _blended(self._dry.phreatic, self._wet.phreatic, share)
        s, phreatic = self._phreatic(free, level)
        held = np.interp(self._s, s, phreatic)
        confined = self._confined_share(share, held, numbers)
        heads = np.where(
            self._follows,
            _blended(self._dry.heads, self._wet.heads, share) + held - free,
            _blended(self._dry.heads, self._wet.heads, confined),
        )
        references = [
            ReferenceLine(points, self._thinned(self._s, above), self._thinned(self._s, below))
            for points, above, below in zip(self._references, *heads, strict=True)
        ]
        return redrawn(high, self._thinned(s, phreatic), references, high.rupture)

    def _phreatic(self, blended: Floats, level: float) -> Line:
        """The outside water up to its shore. Behind that it stands nowhere on the ground, unless
        one of the stages has it there."""
        drawn = np.maximum(self._dry.phreatic, np.minimum(self._wet.phreatic, level))
        inside = np.minimum(blended, np.maximum(self._surface, drawn))
        dip = np.where(self._s < self._drawn_shore, self._high - self._wet.phreatic, 0.0)
        outside, shore = level - dip, self._shore(level)
        wet = int(np.searchsorted(self._s, shore))
        step = [np.interp(shore, self._s, each) for each in (outside, inside)]
        return (
            np.r_[self._s[:wet], shore, shore, self._s[wet:]],
            np.r_[outside[:wet], step[not wet], step[1], inside[wet:]],
        )

    def _confined_share(self, share: float, phreatic: Floats, numbers: Numbers) -> Floats | float:
        """How far the heads that are not the phreatic line's have come, on each vertical."""
        if share > 1:
            room = self._lifting_heads(phreatic, numbers) - self._dry.heads
            rising = (self._rise > _HYDROSTATIC) & ~self._follows
            lifted = np.where(rising, room / np.maximum(self._rise, _HYDROSTATIC), np.inf)
            return np.asarray(np.clip(lifted.min(axis=(0, 1), initial=np.inf), 1, share))
        if self.relief is None:
            return share
        # The drawn head says only that the ground lifts, and not from which level on. So it
        # rises as fast as the outside water, up to a line from there to the place that lifts.
        response, least = np.maximum(self.relief.response, 1e-9), self.relief.where_lifted
        fed = np.clip((response - least) / max(1 - least, 1e-9), 0, 1)
        reached = np.minimum(share / np.maximum(response, least), 1 - fed * (1 - share) / response)
        return np.asarray(np.clip(reached, share, 1))

    def _relief(self, numbers: Numbers) -> _Relief | None:
        """That of the head which lifts the ground at the lowest level."""
        levels = np.array([each.base for each in self._blankets]).reshape(-1, len(self._s))
        weight = self._lifting_heads(self._wet.phreatic, numbers) - levels
        pressure = self._wet.heads - levels
        response = self._rise / (self._high - self._low)
        lifts = (weight <= _LIFTS * pressure) & (levels < self._surface - _HYDROSTATIC)
        lifts &= ~self._follows & (self._s > self._drawn_shore) & (self._rise > _HYDROSTATIC)
        if not lifts.any():
            return None
        side, line, _ = place = np.unravel_index(
            np.where(lifts, response, np.inf).argmin(), lifts.shape
        )
        return _Relief(response[side, line], float(response[place]))

    def _lifting_heads(self, phreatic: Floats, numbers: Numbers) -> Floats:
        heads = [each.lifting_head(numbers, phreatic) for each in self._blankets]
        return np.array(heads).reshape(-1, len(self._s))

    def _shore(self, level: float) -> float:
        s, z = self._ground
        return first_at_level(s, -z, -min(level, float(z.max())))

    def _thinned(self, s: Floats, z: Floats) -> Points:
        line = shapely.linestrings(self._model.direction * s, z)
        kept = shapely.get_coordinates(shapely.simplify(line, _EXACT, preserve_topology=False))
        return as_line(kept.tolist(), "A water line")


def _blended(daily: Floats, high: Floats, share: Floats | float) -> Floats:
    """What is drawn lower at high water does not sink further."""
    return np.asarray(daily + (high - daily) * np.where(high < daily, np.minimum(share, 1), share))


def _ends(water: WaterLines) -> Floats:
    assert water.phreatic is not None
    return np.array([water.phreatic[0][1], water.phreatic[-1][1]])


def _rises(daily: WaterLines, high: WaterLines) -> Floats:
    return _ends(high) - _ends(daily)


def _verticals(ground: Line, waters: tuple[WaterLines, ...], direction: int) -> Floats:
    """At every corner and crossing of the lines, and just beside each step."""
    references = [each for water in waters for each in water.reference_lines]
    bounds = {*(each.phreatic or () for each in waters), *(each.points for each in references)}
    heads = {line for each in references for line in (each.head, each.head_below) if line}
    lines = [ground, *(landward(each, direction) for each in (*bounds, *heads - bounds))]
    s, levels = on_common_corners(*lines)
    steps = s[1:][np.diff(s) == 0]
    crossings = [zeros(s, a - b) for a, b in combinations(levels[: len(bounds) + 1], 2)]
    sided, (start, end) = np.concatenate([steps, *crossings]), ground[0][[0, -1]]
    even = np.linspace(start, end, min(int((end - start) / _APART), 2000) + 2)
    found = np.concatenate([np.setdiff1d(s, steps), even, sided - 10 * SIDE, sided + 10 * SIDE])
    return np.unique(np.clip(found, start + SIDE, end - SIDE))


def _stage(water: WaterLines, x: Floats, surface: Floats, levels: Floats) -> _Stage:
    """The heads as the kernels have them. Above the phreatic line that line is the head."""
    phreatic = level_at(water.phreatic or (), x)
    top = np.minimum(phreatic, surface)
    z = np.array([levels + SIDE, levels - SIDE])
    upper, upper_head = np.broadcast_to(top, z.shape), np.broadcast_to(phreatic, z.shape)
    lower, lower_head = np.full(z.shape, -np.inf), upper_head
    for each in water.reference_lines:
        line = level_at(each.points, x)
        is_upper = (z < line) & (line <= upper + SIDE / 10)
        is_lower = (line <= z) & (line > lower + SIDE / 10) & (line <= top + SIDE / 10)
        upper = np.where(is_upper, line, upper)
        upper_head = np.where(is_upper, level_at(each.head_below or each.head, x), upper_head)
        lower = np.where(is_lower, line, lower)
        lower_head = np.where(is_lower, level_at(each.head, x), lower_head)
    depth = np.maximum(upper - z, 0) / np.maximum(upper - lower, 1e-9)
    return _Stage(phreatic, upper_head + (lower_head - upper_head) * depth)
