"""What lies in an unlikely place: the dike itself, its traffic, or works on a survived dike."""

from collections.abc import Iterator

import numpy as np

from talud.errors import InputError
from talud.groundwater import Seepage
from talud.notices import Notice
from talud.ranges import unusual
from talud.section import CharacteristicPoints, Section, UniformLoad
from talud.section.landward import between, landward
from talud.section.survey.corners import off_corners

CODES = frozenset(
    {
        "river-kept-away",
        "other-ridge",
        "point-off-corner",
        "traffic-off-dike",
        "survived-before-works",
    }
)


def foreland_doubts(section: Section, water: Seepage, design_level: float) -> Iterator[Notice]:
    """The highest bank is detected as the dike, and water under its outer toe is daily water."""
    points = water.points
    s, z = landward(section.surface, points.direction)
    toe, crest = (points.direction * x for x in (points.outer_toe, points.outer_crest))
    toe_level, crest_level = np.interp([toe, crest], s, z)
    s, z = between(s, z, s[0], toe)
    ridge, x = float(z.max()), float(points.direction * s[z.argmax()])
    if points.detected and ridge > (toe_level + crest_level) / 2:
        text = (
            f"The dike is detected at x = {points.outer_crest:.1f}, but nearer to the water, at "
            f"x = {x:.1f}, the ground rises to {ridge:.2f} too. Give 'points' for the bank that is "
            "the dike."
        )
        if ridge >= design_level:
            raise InputError(text)
        yield Notice("other-ridge", text)
    if toe_level >= design_level:
        yield Notice(
            "river-kept-away",
            f"The outer toe, at {toe_level:.2f}, lies above the design level of "
            f"{design_level:.2f}. Up to there the water lines are the daily ones, so the river "
            "does not raise the head in the aquifer. If it does, put the outer toe in 'points' "
            "lower, at the river bank.",
        )


def corner_doubts(section: Section, points: CharacteristicPoints) -> Iterator[Notice]:
    """A crest line that is a metre off can move β by 0.3."""
    if points.detected:
        return
    for name, x in off_corners(points, [stage.surface for stage in section.stages]):
        yield Notice(
            "point-off-corner",
            f"points.{name} is at x = {getattr(points, name):zg}, where the surface has no such "
            f"corner. It has one at x = {x:z.1f}. Move the point, or check the surface.",
        )


def traffic_doubts(section: Section, points: CharacteristicPoints | None) -> Iterator[Notice]:
    for load in section.loads:
        if isinstance(load, UniformLoad) and load.name == "traffic" and points:
            yield from unusual("traffic.width", load.end - load.start, "traffic_width")
            low, high = sorted((points.outer_crest, points.inner_toe))
            if load.end <= low or load.start >= high:
                yield Notice(
                    "traffic-off-dike",
                    f"The traffic stands from x = {load.start:g} to {load.end:g}, but the crest "
                    f"and the inner slope lie from {low:g} to {high:g}. Check its start.",
                )


def works_doubts(section: Section) -> Iterator[Notice]:
    """For a section with survived levels."""
    first, last = section.stages[0].surface, section.surface
    if first.shape != last.shape or not np.allclose(first, last):
        yield Notice(
            "survived-before-works",
            "The stages change the ground, and the survived levels count for the last. If the dike "
            "survived them before that work, they prove strength that is not there: remove them.",
        )
