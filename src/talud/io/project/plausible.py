"""Water levels that cannot be meant, judged by the surface. Mostly they are in centimetres."""

from collections.abc import Iterator

from talud.errors import InputError
from talud.groundwater import Seepage
from talud.section import CharacteristicPoints, PressureMesh, Section, WaterLines
from talud.section.lines import level_at
from talud.section.values import mean_of

_MARGIN = 10.0  # m above and under the surface
_DRAWN_MARGIN = 50.0  # a drawn line may lie under the model, to keep it dry
_LEVELS = (
    "mean_level",
    "polder_level",
    "daily_outer_level",
    "daily_inner_level",
    "daily_outer_head",
    "daily_inner_head",
)


def check_level(key: str, level: float, section: Section, margin: float = _MARGIN) -> None:
    low, high = section.surface[:, 1].min(), section.surface[:, 1].max()
    if not low - margin <= level <= high + margin:
        raise InputError(
            f"{key} is {level:g}, but the surface lies between {low:g} and {high:g}. "
            "Give it in metres, not centimetres, above the same datum."
        )


def check_seepage(model: Seepage, section: Section) -> None:
    check_level("level", mean_of(model.level), section)
    for key in _LEVELS:
        if (level := getattr(model, key)) is not None:
            check_level(key, level, section)
    if mean_of(model.level) < model.mean_level:
        raise InputError(
            f"level is {mean_of(model.level):g}, which is under the mean_level of "
            f"{model.mean_level:g}. Check both, and their unit."
        )


def check_drawn(water: WaterLines | PressureMesh, section: Section) -> None:
    if isinstance(water, WaterLines):
        heads = [("a level of phreatic", water.phreatic)]
        for line in water.reference_lines:
            heads += [("a head", line.head), ("a head_below", line.head_below)]
        for key, points in heads:
            levels = [z for _, z in points or ()]
            for level in (min(levels), max(levels)) if levels else ():
                check_level(key, level, section, _DRAWN_MARGIN)


def side_warnings(water: object, points: CharacteristicPoints | None) -> Iterator[str]:
    if points and isinstance(water, WaterLines) and water.phreatic:
        outside, inside = (
            level_at(water.phreatic, x) for x in (points.outer_toe, points.inner_toe)
        )
        if inside > outside + 0.5:
            yield "the phreatic line is higher on the land side. Check water_side."
