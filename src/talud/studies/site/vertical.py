"""The layers and the daily stresses of a section at one x."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.section import Layer, Section, Values
from talud.section.geometry import VOID
from talud.section.lines import level_at
from talud.stability.packing import Packer

_THINNEST = 1e-3  # m; a layer that wedges out at x is not there


@dataclass(frozen=True)
class Band:
    layer: Layer
    top: float
    bottom: float


class Vertical:
    """In the stage where states hold, so a POP from here gives the same yield stress back."""

    def __init__(self, section: Section, x: float) -> None:
        stages = section.stages
        stage = next((each for each in stages if each.gives_state), stages[0])
        self._is_high_water = stage is stages[-1]
        left, right = stage.surface[[0, -1], 0]
        if not left <= x <= right:
            raise InputError(
                f"x is {x:g}, but the surface runs from {left:g} to {right:g}. Give the place of "
                "the cone along it."
            )
        # The loads of the high water, such as traffic, were not there when the cone was pushed.
        loads = () if self._is_high_water else stage.loads
        self.stage = stage.changed(loads=loads, correlations={})
        self.x = x
        levels, layers = self.stage.geometry.column(x)
        self.surface = float(levels[0])
        self.bands = [
            Band(stage.layers[index], float(top), float(bottom))
            for index, top, bottom in zip(layers, levels, levels[1:], strict=False)
            if index != VOID and top - bottom > _THINNEST
        ]
        self._packer = Packer(self.stage)
        numbers = self.stage.numbers(Values.MEAN)
        self._packer.update(np.array([numbers[name] for name in self._packer.tables.names]))
        line = self._packer.water.phreatic
        self.phreatic = None if line is None else float(level_at(line, x))

    @property
    def is_under_water(self) -> bool:
        return self.phreatic is not None and self.phreatic > self.surface + _THINNEST

    def stresses(self, levels: Floats) -> tuple[Floats, Floats]:
        """Total and effective, with the weight of any free water. NaN outside the layers."""
        total, effective = self._packer.stresses(
            np.column_stack([np.full_like(levels, self.x), levels])
        )
        inside = (self.bands[-1].bottom < levels) & (levels < self.surface)
        return np.where(inside, total, np.nan), np.where(inside, effective, np.nan)

    def places_at(self, level: float) -> list[float]:
        """Where the surface crosses a level, the nearest first."""
        x, z = self.stage.surface.T
        crossed = np.flatnonzero(((z[:-1] - level) * (z[1:] - level) <= 0) & (np.diff(z) != 0))
        found = x[crossed] + (level - z[crossed]) / np.diff(z)[crossed] * np.diff(x)[crossed]
        return sorted(set(found.tolist()), key=lambda each: abs(each - self.x))

    def doubts(self) -> Iterator[Notice]:
        if self._is_high_water:
            yield Notice(
                "no-daily-water",
                "the section has no daily stage, so its drawn water is taken for that on the day "
                "of the cone test. If that is a high water, add a daily stage before it.",
            )
