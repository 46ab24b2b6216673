"""What cannot be meant in a project file: levels far from the surface, and the wrong side."""

from collections.abc import Iterator

from talud.errors import InputError
from talud.groundwater import Seepage
from talud.notices import Notice
from talud.section import CharacteristicPoints, PressureMesh, Section, WaterLines
from talud.section.lines import level_at
from talud.section.plausible import DRY_MARGIN, check_level
from talud.section.values import mean_of
from talud.studies.plausible.section import DAILY_LEVELS

__all__ = ["check_drawn", "check_level", "check_seepage", "side_error", "side_warnings"]


def check_seepage(model: Seepage, section: Section) -> None:
    check_level("level", mean_of(model.level), section)
    for key in DAILY_LEVELS:
        if (level := getattr(model, key)) is not None:
            check_level(key, mean_of(level), section)
    if mean_of(model.level) < (mean_level := mean_of(model.mean_level)):
        raise InputError(
            f"level is {mean_of(model.level):g}, which is under the mean_level of "
            f"{mean_level:g}. Check both, and their unit."
        )


def check_drawn(water: WaterLines | PressureMesh, section: Section) -> None:
    if isinstance(water, WaterLines):
        heads = [("a level of phreatic", water.phreatic)]
        for line in water.reference_lines:
            heads += [("a head", line.head), ("a head_below", line.head_below)]
        for key, points in heads:
            levels = [z for _, z in points or ()]
            for level in (min(levels), max(levels)) if levels else ():
                check_level(key, level, section, DRY_MARGIN)


def side_warnings(water: object, points: CharacteristicPoints | None) -> Iterator[str]:
    if points and isinstance(water, WaterLines) and water.phreatic:
        outside, inside = (
            level_at(water.phreatic, x) for x in (points.outer_toe, points.inner_toe)
        )
        if inside > outside + 0.5:
            text = "the phreatic line is higher on the land side. Check water_side."
            yield Notice("water-higher-inside", text)


def side_error(sign: str) -> InputError:
    """`sign` is what speaks against the default."""
    return InputError(
        f"water_side is not given, so the water would be on the left, but {sign}. Say where the "
        'water is: water_side = "right", or water_side = "left" if that is so.'
    )
