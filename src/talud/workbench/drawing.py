"""One scenario at one river level, as the page draws it."""

from typing import Any

import numpy as np
import shapely

import talud
from talud.report.figures.soils import soil_looks
from talud.report.figures.view import view_of, whole
from talud.report.figures.water import water_of
from talud.section.lines import level_at
from talud.studies.semi_probabilistic import design_sections


def shown_section(project: talud.Project, scenario: int, level: float | None) -> talud.Section:
    """As the factor of safety takes it. Without a level it has the design level."""
    level = project.design_water_level() if level is None else level
    return design_sections(project.scenarios[scenario], level)[0]


def drawing(project: talud.Project, scenario: int, level: float | None) -> dict[str, Any]:
    section = shown_section(project, scenario, level)
    water, numbers = water_of(section, project.values), section.numbers(project.values)
    heads = (head for line in water.reference_lines for head in (line.head, line.head_below))
    return {
        "scenario": scenario,
        "scenarios": [
            f"{each.name or number} ({each.probability:.0%})"
            for number, each in enumerate(project.scenarios, start=1)
        ],
        "bounds": whole(section)._asdict(),
        "dike": view_of(section, [], [water])._asdict(),
        "surface": section.surface,
        "soils": _soils(project, section),
        "phreatic": water.phreatic,
        "heads": [each for each in dict.fromkeys(heads) if each and each != water.phreatic],
        "rupture": water.rupture
        and {"factor": water.rupture.factor, "bottom": water.rupture.bottom},
        "loads": [_load(each, section, numbers[each.parameter().name]) for each in section.loads],
        "river": _river(project, section, level),
    }


def probe(project: talud.Project, section: talud.Section, x: float, z: float) -> dict[str, Any]:
    """The soil and the stresses at a point, or nothing outside the ground."""
    inside = np.flatnonzero(shapely.intersects_xy(section.shapes, x, z))
    if not len(inside):
        return {}
    (total,), (pore,) = talud.stresses_at(section, [(x, z)], values=project.values)
    stresses = {"Total stress": total, "Pore pressure": pore, "Effective stress": total - pore}
    return {
        "soil": section.layers[inside[0]].soil.name,
        "stresses": {name: f"{value:z.1f} kPa" for name, value in stresses.items()},
    }


def _soils(project: talud.Project, section: talud.Section) -> list[dict[str, Any]]:
    looks = soil_looks([section, *(each.section for each in project.scenarios)])
    first: dict[str, str] = {}
    for layer in sorted(section.layers, key=lambda each: looks[each.soil.name].number):
        first.setdefault(layer.soil.family, layer.soil.name)
    shapes: dict[str, list[Any]] = {family: [] for family in first}
    for layer, shape in zip(section.layers, section.shapes, strict=True):
        shapes[layer.soil.family].append(shape)
    return [
        {"name": family, "colour": looks[first[family]].colour, "rings": _rings(own)}
        for family, own in shapes.items()
    ]


def _rings(shapes: list[Any]) -> list[Any]:
    rings = shapely.get_rings(shapely.get_parts(shapely.union_all(shapely.get_parts(shapes))))
    return [shapely.get_coordinates(each).round(4) for each in rings]


def _load(
    load: talud.UniformLoad | talud.LineLoad, section: talud.Section, size: float
) -> dict[str, Any]:
    if isinstance(load, talud.LineLoad):
        return {"tips": [load.at], "angle": load.angle, "text": f"{size:.4g} kN/m"}
    x = np.linspace(load.start, load.end, 3 + int(min(load.end - load.start, 90) / 3))
    tips = np.column_stack([x, level_at(section.surface, x)])
    return {"tips": tips, "angle": 0, "text": f"{size:.4g} kPa"}


def _river(project: talud.Project, section: talud.Section, level: float | None) -> Any:
    """The range of the slider, if the water follows a level."""
    water, design = section.water, project.design_water_level()
    if not isinstance(water, talud.Seepage) or design is None:
        return None
    return {
        "level": design if level is None else level,
        "design": design,
        "lowest": min(water.mean_level, design),
        "highest": max(float(section.surface[:, 1].max()), design),
    }
