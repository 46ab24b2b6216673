"""The water at any outside level, from a daily and a high-water stage that are drawn.

Each head line of the high water moves from the head that the daily stage has in that place. The
stages need not have the same reference lines: what only the daily one has fades out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from talud.arrays import Floats, Ints
from talud.errors import InputError
from talud.groundwater.head_field import HeadField, verticals_for
from talud.groundwater.uplift import Blanket
from talud.section import ReferenceLine, Section, WaterLines
from talud.section.landward import Line, first_at_level, landward
from talud.section.lines import Points, as_line, level_at
from talud.section.values import Kind, Parameter, Value
from talud.section.water import WATER_LEVEL, Numbers, WaterModel, redrawn

LEAST_RISE = 0.25  # m between the stages. From less, nothing follows for other levels.
_EXACT = 1e-3  # m; lines are thinned to within this
_SAME = 0.01  # m between two levels or heads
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
        return any(each.haste is not None for each in _Blend(self, section).confined)


class _ConfinedHead(NamedTuple):
    """A head line other than the phreatic one, on the sides of the lines that are its `places`.

    A head that lifts the ground does not show from which level on. So there it rises as fast as
    it does under the dike, which is `haste` times as fast as the two stages suggest.
    """

    places: tuple[Ints, ...]
    daily: Floats
    drawn: Floats
    haste: Floats | None

    def at(self, share: float, limits: Floats) -> Floats:
        """On each vertical it stops as a whole, once it reaches the limit on one of its lines."""
        rise = self.drawn - self.daily
        room = np.where(rise > _SAME, (limits - self.daily) / np.maximum(rise, _SAME), np.inf)
        free = share if share > 1 or self.haste is None else np.minimum(share * self.haste, 1)
        return _blended(self.daily, self.drawn, np.minimum(free, np.maximum(room.min(axis=0), 0)))


class _Blend:
    def __init__(self, model: TwoStages, section: Section) -> None:
        self._model, direction = model, model.direction
        self._low, self._high = model.daily_level, model.high_level
        high, daily = model.high_lines, model.daily_lines
        self._ground = landward(section.surface, direction)
        self._crest = max(float(section.surface[:, 1].max()), self._high)
        self._s = verticals_for(self._ground, (high, daily), direction)
        self._drawn_shore = self._shore(self._high)
        x = direction * self._s
        self._wet, day = (HeadField.of(it, x, level_at(section.surface, x)) for it in (high, daily))
        self._dry = day._replace(levels=self._wet.levels, heads=day.beside(self._wet.levels))
        own = [each.points for each in high.reference_lines]
        others = [n for n, each in enumerate(daily.reference_lines) if each.points not in own]
        self._references = [*own, *(daily.reference_lines[n].points for n in others)]
        self._others = day.levels[others]
        self._fading = day.beside(self._others) - self._dry.beside(self._others)
        self._blankets = [Blanket(section, x, each, high.unit_weight) for each in self._wet.levels]
        lifting = self._lifting_heads(self._wet.phreatic, section.numbers())
        self._beyond_lifting = np.maximum(self._wet.heads - lifting, 0)
        self.confined = list(self._confined(lifting))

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
        # A head that is the phreatic line's is held where that line is.
        heads = _blended(self._dry.heads, self._wet.heads, share) + held - free
        lifting = self._lifting_heads(held, numbers) + self._beyond_lifting
        limits = np.minimum(lifting, self._highest(self._dry.heads, self._wet.heads, level))
        for each in self.confined:
            heads[each.places] = each.at(share, limits[each.places])
        field = self._wet._replace(phreatic=held, heads=heads)
        others = field.beside(self._others) + max(1 - share, 0) * self._fading
        references = [
            ReferenceLine(points, self._thinned(self._s, above), self._thinned(self._s, below))
            for points, above, below in zip(
                self._references, *np.hstack([heads, others]), strict=True
            )
        ]
        return redrawn(high, self._thinned(s, phreatic), references, high.rupture)

    def _phreatic(self, blended: Floats, level: float) -> Line:
        """The outside water up to its shore. Behind that it stands nowhere on the ground, unless
        one of the stages has it there."""
        drawn = np.maximum(self._dry.phreatic, np.minimum(self._wet.phreatic, level))
        highest = self._highest(self._dry.phreatic, self._wet.phreatic, level)
        inside = np.min([blended, highest, np.maximum(self._wet.surface, drawn)], axis=0)
        dip = np.where(self._s < self._drawn_shore, self._high - self._wet.phreatic, 0.0)
        outside, shore = level - dip, self._shore(level)
        wet = int(np.searchsorted(self._s, shore))
        step = [np.interp(shore, self._s, each) for each in (outside, inside)]
        return (
            np.r_[self._s[:wet], shore, shore, self._s[wet:]],
            np.r_[outside[:wet], step[not wet], step[1], inside[wet:]],
        )

    def _highest(self, daily: Floats, drawn: Floats, level: float) -> Floats:
        """The outside water lifts no head above itself, unless it is drawn so."""
        return np.maximum(daily, level + np.maximum(drawn - self._high, 0))

    def _confined(self, lifting: Floats) -> Iterator[_ConfinedHead]:
        wet, places = self._wet, defaultdict(list)
        for side, line in np.ndindex(wet.heads.shape[:2]):
            if np.abs(wet.heads[side, line] - wet.phreatic).max() > _SAME:
                places[wet.heads[side, line].tobytes()].append((side, line))
        rises = wet.heads - self._dry.heads
        lifts = lifting - wet.levels <= _LIFTS * (wet.heads - wet.levels)
        lifts &= (self._s > self._drawn_shore) & (rises > _SAME)
        for pairs in places.values():
            own = tuple(np.array(pairs).T)
            most = pairs[int(lifts[own].sum(axis=1).argmax())]
            haste = self._haste(rises[most], lifts[most]) if lifts[most].any() else None
            yield _ConfinedHead(own, self._dry.heads[own], wet.heads[own], haste)

    def _haste(self, rise: Floats, lifted: NDArray[np.bool_]) -> Floats:
        """Behind a place that lifts, the head keeps pace with that place."""
        held_back = np.maximum(rise, np.interp(self._s, self._s[lifted], rise[lifted]))
        return np.maximum(np.interp(self._drawn_shore, self._s, rise) / held_back, 1)

    def _lifting_heads(self, phreatic: Floats, numbers: Numbers) -> Floats:
        """Infinite where a line has no ground on it, or no water."""
        heads = np.array([each.lifting_head(numbers, phreatic) for each in self._blankets])
        levels = self._wet.levels
        acts = (levels < self._wet.surface - _SAME) & (levels <= self._wet.phreatic)
        return np.where(acts, heads.reshape(levels.shape), np.inf)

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
