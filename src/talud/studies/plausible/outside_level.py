"""The outside level of drawn water, and doubts when another level is said to hold."""

from collections.abc import Iterable, Iterator

from talud.notices import Notice, code_of
from talud.section import PressureMesh, Section
from talud.section.mesh import phreatic_line
from talud.section.water import WaterModel
from talud.studies.project import Project

SHIFT = "water.level.shift"
_OF_OWN_LEVEL = ("design-level-kept", "drawn-level-differs")
_SAME_LEVEL = 0.1  # m; drawn water is that of the design level when the two are this close


def phreatic_ends(section: Section) -> tuple[float, float] | None:
    """The levels on the left and on the right, as they are drawn or as a mesh has them."""
    if isinstance(section.water, PressureMesh):
        left, right = phreatic_line(section.water, section.geometry)[[0, -1], 1].tolist()
        return left, right
    line = getattr(section.water, "phreatic", None)
    return (line[0][1], line[-1][1]) if line else None


def outside_level(section: Section) -> float | None:
    """The higher end of the phreatic line, as it is drawn or as a mesh has it."""
    ends = phreatic_ends(section)
    return None if ends is None else max(ends)


def drawn_level_doubts(
    levels: Iterable[float | None], design: float, source: str
) -> Iterator[Notice]:
    for drawn in (each for each in levels if each is None or not _is_same(each, design)):
        where = "" if drawn is None else f", at {drawn:.2f} m"
        yield Notice(
            "drawn-level-differs",
            f"The factor of safety of the slope is for the water as it is drawn{where}, but by "
            f"{source} the design level is {design:.2f} m.",
        )


def drawn_levels(project: Project) -> list[float | None]:
    """Of each drawn water. The design level stands for it, unless the lines differ."""
    design = project.design_water_level()
    drawn = [it.section for it in project.scenarios if not isinstance(it.section.water, WaterModel)]
    levels = (
        design if level is None or (design is not None and _is_same(level, design)) else level
        for level in map(outside_level, drawn)
    )
    return list(dict.fromkeys(levels))


def warnings_with_other_level(project: Project, source: str) -> Iterator[str]:
    """Those of a project whose level is replaced. The new one may hold its shift, or not."""
    yield from (each for each in project.warnings if code_of(each) not in _OF_OWN_LEVEL)
    if SHIFT in project.origins.stated:
        yield Notice(
            "shift-not-followed",
            f"The file's {SHIFT} does not count, as the level comes from {source}. Raise that "
            "level, if it lacks the shift.",
        )
    if project.water_level is not None and project.overtopping and project.overtopping.load_levels:
        text = f"The level comes from {source}, but the load levels of [overtopping] stay."
        yield Notice("shift-not-followed", text)


def _is_same(one: float, other: float) -> bool:
    return abs(one - other) <= _SAME_LEVEL
