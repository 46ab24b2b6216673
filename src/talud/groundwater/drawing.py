"""Draws the lines of a water model in one section, for any numbers (PWP 2.4 to 2.6)."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.groundwater import ground, names
from talud.groundwater.aquifer import locate
from talud.groundwater.heads import Heads
from talud.groundwater.phreatic import PhreaticLine
from talud.groundwater.uplift import (
    NO_UPLIFT,
    THIN_BLANKET,
    Blanket,
    Uplift,
    strength_factor,
)
from talud.notices import Notice
from talud.section.landward import Line, as_drawn, zeros
from talud.section.lines import Points, as_line
from talud.section.section import Section
from talud.section.values import mean_of
from talud.section.water import WATER_LEVEL, Numbers, ReferenceLine, Rupture, WaterLines

if TYPE_CHECKING:
    from talud.groundwater.seepage import Seepage

_APART = 0.001  # m between reference lines that would otherwise meet or pass each other
_LONGEST_INTRUSION = 100.0  # m, past any blanket; a trial step of FORM can ask for kilometres
_PLAUSIBLE = 30.0  # m between a water level and the crest


class Drawing:
    """A model bound to a section. Positions are s, which rises from the water to the land."""

    def __init__(self, model: "Seepage", section: Section) -> None:
        model.points.check_on(section.surface)
        self.model, self.direction = model, model.points.direction
        self.phreatic = PhreaticLine(model, section.surface)
        _check_levels(model, self.phreatic.crest_level)
        self.aquifers = Aquifers(model, section, self.phreatic) if model.aquifers else None
        self.doubts = list(_daily_doubts(model, self.phreatic))

    def lines(self, numbers: Numbers) -> WaterLines:
        level = self.phreatic.acting_level(numbers[WATER_LEVEL])
        line = self.phreatic.draw(level, numbers)
        phreatic = as_line(as_drawn(*line, self.direction), "The phreatic line")
        references: list[ReferenceLine] = []
        rupture = None
        warnings: list[str] = [*self.doubts]
        if numbers[WATER_LEVEL] > self.phreatic.crest_level:
            warnings.append(
                Notice(
                    "water-over-crest",
                    f"The outside water is above the crest, at {self.phreatic.crest_level:.2f} m. "
                    "The water lines are held at that level: overflow is outside the model.",
                )
            )
        if self.aquifers:
            heads, factors = self.aquifers.heads(level, line, numbers)
            references = self.aquifers.reference_lines(phreatic, heads, numbers)
            rupture = self.aquifers.rupture(factors, numbers)
            warnings += self.aquifers.warnings(numbers)
        return WaterLines(
            phreatic,
            references,
            rupture=rupture,
            unit_weight=self.model.unit_weight,
            warnings=tuple(warnings),
        )

    def uplift(self, numbers: Numbers) -> Uplift | None:
        if not self.aquifers:
            return None
        level = self.phreatic.acting_level(numbers[WATER_LEVEL])
        _, factors = self.aquifers.heads(level, self.phreatic.draw(level, numbers), numbers)
        which, where = np.unravel_index(np.argmin(factors), np.shape(factors))
        if factors[which][where] >= NO_UPLIFT:
            return None
        return Uplift(
            float(factors[which][where]),
            float(self.direction * self.aquifers.s[where]),
            float(self.aquifers.blankets[which].thickness[where]),
            self.model.aquifers[which].name,
        )


class Aquifers:
    """The heads in the aquifers, from the deepest up, and the lines on which they hold."""

    def __init__(self, model: "Seepage", section: Section, dike: PhreaticLine) -> None:
        self.model, self.dike, self.direction = model, dike, model.points.direction
        self.on_clay, self.has_intrusion = model.on_clay, model.has_intrusion
        self._find_boundaries(section)
        self.free = Heads(model, dike)
        self.corners = self.free.corners
        more = np.r_[self.corners, dike.inner_crest, dike.toe]
        if not model.points.ditch and dike.polder < dike.end:
            more = np.append(more, dike.polder)
        s, beside = ground.verticals(
            section.geometry, self.direction, self.tops, model.polder_level, more
        )
        inland = s >= dike.inner_crest - 2 * ground.SIDE
        beside = self.beside = beside[inland]
        self.s = s[inland]
        self.blankets = [
            Blanket(section, self.direction * beside, np.interp(beside, *top), model.unit_weight)
            for top in self.tops
        ]
        self._find_thin_blanket()

    def heads(
        self, level: float, phreatic: Line, numbers: Numbers
    ) -> tuple[list[Points], list[Floats]]:
        """The head line of each aquifer, and its uplift factor on the verticals."""
        water_table = np.interp(self.s, *phreatic)
        heads, factors = [], []
        daily = self.free.daily(numbers)
        for blanket, lengths in zip(self.blankets, names.LEAKAGE, strict=False):
            line = self.corners, self.free.at(level, daily, numbers, *lengths)
            head = np.interp(self.s, *line)
            limit = blanket.lifting_head(numbers, water_table)
            factors.append(blanket.uplift_factor(limit, head))
            if self.model.limit_head_to_uplift:
                line = self._limited(line, head, limit)
            heads.append(as_drawn(*line, self.direction))
        return heads, factors

    def reference_lines(
        self, phreatic: Points, heads: list[Points], numbers: Numbers
    ) -> list[ReferenceLine]:
        """From the top down."""
        intrusion = max(numbers[names.INTRUSION], _APART) if self.has_intrusion else 0.0
        intrusion = min(intrusion, _LONGEST_INTRUSION)
        lines = []

        def daily_line(s: Floats, z: Floats) -> ReferenceLine:
            return ReferenceLine(as_drawn(s, z, self.direction), self.free.daily_line(numbers))

        if self.on_clay:
            s, (base, top) = self.hydrostatic
            base = np.maximum(base, top + intrusion + _APART)
            lines.append(ReferenceLine(as_drawn(s, base, self.direction), phreatic))
        if intrusion:
            s, top = self.tops[-1]
            lines.append(daily_line(s, top + intrusion))
        if self.aquitard:
            lines += [ReferenceLine(line, heads[1]) for line in self.drawn[1:]]
            if intrusion:
                s, (upper, lower) = self.aquitard
                reach = np.minimum(intrusion, np.maximum(upper - lower - _APART, 0.0) / 2)
                lines += [daily_line(s, upper - reach), daily_line(s, lower + reach)]
        return [*lines, ReferenceLine(self.drawn[0], heads[0])]

    def rupture(self, factors: list[Floats], numbers: Numbers) -> Rupture | None:
        if self.model.rupture == "none" or not self.thin_bottom:
            return None
        factor = np.where(self.thin[0], factors[0], NO_UPLIFT)
        if self.aquitard:
            factor = np.minimum(factor, np.where(self.thin[1], factors[1], NO_UPLIFT))
        start = self.model.rupture_start
        if factor.min() >= start:
            return None
        lowest = min(max(numbers[names.RUPTURE], 0.0), 1.0) if self.model.rupture == "random" else 0
        end = start if self.model.rupture == "step" else self.model.rupture_end
        line = strength_factor(self.s, factor, lowest, start, end)
        drawn = line if self.direction > 0 else [(-s, value) for s, value in reversed(line)]
        return Rupture(drawn, self.thin_bottom)

    def warnings(self, numbers: Numbers) -> list[str]:
        if not self.has_intrusion or numbers[names.INTRUSION] <= self.thickness_at_toe / 2:
            return self.gaps
        return [
            *self.gaps,
            Notice(
                "long-intrusion",
                "The intrusion length is over half the blanket, which is "
                f"{self.thickness_at_toe:.1f} m thick at the inner toe. Pore pressures may be too "
                "low; an intrusion length of 0 is the safe choice here.",
            ),
        ]

    def _limited(self, line: Line, head: Floats, limit: Floats) -> Line:
        excess = head - limit
        lifts = excess > 1e-9
        if not lifts.any():
            return line
        corners = line[0]
        free = corners[(corners < self.s[0]) | (np.interp(corners, self.s, excess) <= 1e-9)]
        free = np.concatenate((free, zeros(self.s, excess)))
        s = np.concatenate((free, self.s[lifts]))
        z = np.concatenate((np.interp(free, *line), limit[lifts]))
        # At a step, each point belongs on its own side.
        order = np.concatenate((free, self.beside[lifts])).argsort(kind="stable")
        return np.maximum.accumulate(s[order]), z[order]

    def _find_boundaries(self, section: Section) -> None:
        geometry, aquifers = section.geometry, self.model.aquifers
        main, *others = locate(section, aquifers, self.model.points, self.on_clay)
        bands = [main.top, *(each for other in others for each in (other.top, other.base))]
        lines = [ground.boundary(geometry, each, self.direction) for each in bands]
        self.tops = lines[:2]
        self.drawn = [as_line(as_drawn(*line, self.direction), "An aquifer") for line in lines]
        self.aquitard = ground.on_common_corners(lines[2], lines[0]) if len(lines) > 1 else None
        upper = bands[len(aquifers) - 1]
        if self.model.like_d_stability:
            base = ground.hydrostatic_bands(geometry, upper, self.model.polder_level)
            base_line = ground.boundary(geometry, base, self.direction)
        else:
            base_line = ground.hydrostatic_base(section, upper, self.dike)
        self.hydrostatic = ground.on_common_corners(base_line, self.tops[-1])
        self.gaps: list[str] = [
            Notice(
                "aquifer-absent",
                f"The aquifer '{aquifer.name}' is absent between x = {geometry.x[absent[0]]:.1f} "
                f"and {geometry.x[absent[-1] + 1]:.1f}. Its head is applied there too.",
            )
            for aquifer, each in zip(aquifers, bands, strict=False)
            if (absent := np.flatnonzero(each < 0)).size
        ]

    def _find_thin_blanket(self) -> None:
        dike = self.dike
        self.thickness_at_toe = dike.toe_level - float(np.interp(dike.toe, *self.tops[-1]))
        self.thin = [blanket.thickness < THIN_BLANKET - 1e-6 for blanket in self.blankets]
        # The deepest aquifer that can break through bounds the soil that loses its strength.
        tops = [top for top, thin in zip(self.tops, self.thin, strict=True) if thin.any()]
        self.thin_bottom = as_drawn(*tops[0], self.direction) if tops else None


def _daily_doubts(model: "Seepage", dike: PhreaticLine) -> Iterator[str]:
    daily = dike.daily
    by_dupuit = [
        level
        for level, source in ((daily.outer, daily.outer_source), (daily.inner, daily.inner_source))
        if source == "dupuit"
    ]
    if model.dupuit and not by_dupuit:
        yield Notice("no-effect", "dupuit has no effect, as both daily levels are given.")
    if dike.crest_level in by_dupuit:
        yield Notice(
            "dike-saturated",
            "By Dupuit the daily water reaches the crest, and is held there. Check that recharge "
            "and conductivity have the same unit.",
        )


def _check_levels(model: "Seepage", crest: float) -> None:
    for key in ("mean_level", "polder_level"):
        if not crest - _PLAUSIBLE <= (level := getattr(model, key)) < crest:
            raise InputError(
                f"{key} is {level:g}, but the crest lies at {crest:.2f}. Give a level under the "
                "crest, in metres above the same datum as the surface."
            )
    base = model.dupuit.base if model.dupuit else None
    if base is not None and not crest - _PLAUSIBLE <= base < crest:
        raise InputError(
            f"The base of dupuit is {base:g}, but the crest lies at {crest:.2f}. Give the level "
            "of the impervious base, in metres above the same datum as the surface."
        )
    keys = ("level", "daily_outer_level", "daily_inner_level")
    for key in (*keys, "daily_outer_head", "daily_inner_head"):
        if (value := getattr(model, key)) is not None and mean_of(value) > crest + _PLAUSIBLE:
            raise InputError(
                f"{key} is {mean_of(value):g}, but the crest lies at {crest:.2f}. "
                "Give it in metres above the same datum as the surface."
            )
