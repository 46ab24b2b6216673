"""A dike that overtopping has filled: its phreatic line follows the surface from toe to toe."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.groundwater.head_field import HeadField, verticals_for
from talud.groundwater.phreatic import COVER
from talud.groundwater.two_stages import TwoStages
from talud.section import CharacteristicPoints, ReferenceLine, Section, WaterLines
from talud.section.landward import Line, as_drawn, between, landward, lower, upper
from talud.section.lines import Points, as_line, level_at
from talud.section.values import Parameter, Value
from talud.section.water import WATER_LEVEL, Numbers, PressureMesh, WaterModel, redrawn

_FALL, _REACH = 1 / 3, 150.0  # beyond each toe, until it meets the line of the dry dike; m
_SAME = 0.02  # m between a drawn head and the phreatic line that it stands for
_VERTICALS = 41


@dataclass(frozen=True)
class Saturated(WaterModel):
    """The water of another model, with the dike full. It has the parameters of that model."""

    dry: WaterModel
    points: CharacteristicPoints

    def parameters(self) -> list[Parameter]:
        return self.dry.parameters()

    def at_level(self, level: Value) -> Self:
        return replace(self, dry=self.dry.at_level(level))

    def bind(self, section: Section) -> Callable[[Numbers], WaterLines]:
        draw, filling, model = self.dry.bind(section), _Filling(section, self.points), self.dry
        if not isinstance(model, TwoStages):
            return lambda numbers: filling.modelled(draw(numbers))
        return lambda numbers: filling.blended(draw(numbers), model, numbers[WATER_LEVEL])


def saturated(section: Section, points: CharacteristicPoints) -> Section:
    """The last stage with the dike full, in soil that keeps its yield stress."""
    last = section.with_fixed_history()
    if isinstance(last.water, PressureMesh):
        raise InputError(
            "A mesh of pressures cannot be saturated by overtopping. Draw water lines, or describe "
            "the water by a dike type."
        )
    water: WaterModel | WaterLines
    if isinstance(last.water, WaterModel):
        water = Saturated(last.water, points)
    else:
        filling = _Filling(last, points)
        water = filling.raised(last.water, filling.following(last.water))
    # A state holds in the water of the stage that gives it.
    return last.next_stage(water=water) if last.gives_state else last.changed(water=water)


class _Filling:
    """Raises the phreatic line, and with it each head that stands for that line."""

    def __init__(self, section: Section, points: CharacteristicPoints) -> None:
        points.check_on(section.surface)
        self._direction, self._surface = points.direction, section.surface
        s, z = self._landward(section.surface)
        start, end = self._direction * points.outer_toe, self._direction * points.inner_toe
        own_s, own_z = between(s, z, start, end)
        fall = _FALL * _REACH
        full = np.r_[start - _REACH, own_s, end + _REACH], np.r_[own_z[0], own_z, own_z[-1]]
        full[1][[0, -1]] -= fall
        s, z = lower(full, (s, z))
        self._full = s, z - COVER
        self._under = np.linspace(points.outer_crest, points.inner_toe, _VERTICALS)

    def modelled(self, water: WaterLines) -> WaterLines:
        """A model gives the phreatic line itself as a head."""
        follows = [
            (each.head == water.phreatic, (each.head_below or each.head) == water.phreatic)
            for each in water.reference_lines
        ]
        return self.raised(water, follows)

    def following(self, water: WaterLines) -> list[tuple[bool, bool]]:
        """For each drawn reference line, whether the heads above and below it rise. They do if,
        under most of the dike, they are the phreatic line or their line is above the water."""
        if water.phreatic is None:
            return []
        field = HeadField.of(water, self._under, level_at(self._surface, self._under))
        alike = (np.abs(field.heads - field.phreatic) <= _SAME) | (field.levels > field.phreatic)
        return list(zip(*(alike.mean(axis=2) > 0.5).tolist(), strict=True))

    def raised(self, water: WaterLines, follows: list[tuple[bool, bool]]) -> WaterLines:
        if water.phreatic is None:
            raise InputError("Overtopping raises the phreatic line, but there is none. Draw one.")
        phreatic = self._up(water.phreatic)

        def head(line: Points, rises: bool) -> Points:
            return line if not rises else phreatic if line == water.phreatic else self._up(line)

        references = [
            ReferenceLine(
                each.points, head(each.head, above), head(each.head_below or each.head, below)
            )
            for each, (above, below) in zip(water.reference_lines, follows, strict=False)
        ]
        return redrawn(water, phreatic, references, water.rupture)

    def blended(self, water: WaterLines, model: TwoStages, level: float) -> WaterLines:
        """The stages tell which heads rise. On a line that only the daily stage has, the head
        rises as it would without that line."""
        stage = model.high_lines if level > model.daily_level else model.daily_lines
        follows = self.following(stage)
        own, others = water.reference_lines[: len(follows)], water.reference_lines[len(follows) :]
        full = self.raised(water, follows)
        if not others:
            return full
        x = verticals_for(landward(self._surface, 1), [full], 1)
        before, after = (
            HeadField.of(each, x, level_at(self._surface, x))
            for each in (replace(water, reference_lines=own), full)
        )
        added = HeadField.of(replace(water, reference_lines=others), x, before.surface)
        heads = added.heads + after.beside(added.levels) - before.beside(added.levels)
        more = [
            ReferenceLine(each.points, as_drawn(x, above, 1), as_drawn(x, below, 1))
            for each, above, below in zip(others, *heads, strict=True)
        ]
        return replace(full, reference_lines=[*full.reference_lines, *more])

    def _up(self, line: Points) -> Points:
        raised = upper(self._landward(line), self._full)
        return as_line(as_drawn(*raised, self._direction), "The saturated line")

    def _landward(self, line: Points | Floats) -> Line:
        s, z = landward(line, self._direction)
        return s + 1e-9 * np.arange(len(s)), z  # a vertical step needs two positions
