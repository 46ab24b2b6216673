"""Which part of a section a figure shows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from talud.arrays import Floats
from talud.section import Section, WaterLines
from talud.section.lines import level_at

_FLATTEST, _TALLEST = 0.2, 0.6  # the height of a view over its width
_LEAST_SHARE = 0.2  # of the width, that the planes must fill
_SLOPE = 3.5  # the run of a side of the dike, per metre of its height


class View(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    def box(self, margin: float = 0.0) -> shapely.Polygon:
        return shapely.box(
            self.left - margin, self.bottom - margin, self.right + margin, self.top + margin
        )


def whole(section: Section) -> View:
    (left, right), bottom = section.geometry.x[[0, -1]], section.geometry.bottom[:, 1].min()
    return View(float(left), float(right), float(bottom), float(section.surface[:, 1].max()))


def view_of(section: Section, planes: Sequence[Floats], waters: Sequence[WaterLines]) -> View:
    """The planes with the dike around them; a close-up if they would be lost in that."""
    model = whole(section)
    left, right = _dike(section)
    if planes:
        points = np.concatenate(planes)
        (start, lowest), (end, highest) = points.min(axis=0), points.max(axis=0)
        size = max(end - start, highest - lowest, 0.05)
        left, right = min(left, start - 0.2 * size), max(right, end + 0.2 * size)
        if size < _LEAST_SHARE * (min(right, model.right) - max(left, model.left)):
            left, right = start - size, end + size
    elif model.height >= 0.12 * model.width:
        left, right = model.left, model.right
    else:
        left, right = left - 0.6 * (right - left), right + 0.6 * (right - left)
    left, right = max(left, model.left), min(right, model.right)
    if right - left > 0.85 * model.width:
        left, right = model.left, model.right
    width = right - left
    ground = _levels(section.surface, left, right)
    lines = [_levels(np.array(line), left, right) for each in waters for line in _heads(each)]
    top = min(max(np.max(each) for each in [ground, *lines]), ground.max() + 0.3 * width)
    top += (0.075 if section.loads else 0.035) * width
    bottom = model.bottom
    if planes:
        bottom = np.clip(ground.min(), lowest - 0.1 * width, lowest) - 0.06 * width
    bottom = max(min(bottom, top - _FLATTEST * width), model.bottom)
    top = max(top, bottom + _FLATTEST * width)
    wider = max((top - bottom) / _TALLEST - width, 0) / 2
    return View(float(left - wider), float(right + wider), float(bottom), float(top))


def _dike(section: Section) -> tuple[float, float]:
    """From about one toe to the other: the crest, with its slopes."""
    x, z = section.surface.T
    height = float(np.ptp(z))
    crest = x[z >= z.max() - 0.1 * height]
    summit, reach = x[np.argmax(z)], (_SLOPE + 1) * max(height, 1.0)
    return max(crest.min(), summit - reach) - reach, min(crest.max(), summit + reach) + reach


def _heads(water: WaterLines) -> list[Sequence[tuple[float, float]]]:
    lines = [water.phreatic, *(line.head for line in water.reference_lines)]
    return [each for each in lines if each]


def _levels(line: Floats, left: float, right: float) -> Floats:
    inside = line[(line[:, 0] >= left) & (line[:, 0] <= right), 1]
    return np.append(inside, level_at(line, np.array([left, right])))
