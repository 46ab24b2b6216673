"""Water that is given, and yet leaves all soil dry."""

import numpy as np

from talud.section.lines import level_at
from talud.section.section import Section
from talud.section.water import PressureMesh, WaterLines


def water_misses_soil(stage: Section) -> bool:
    """Whether the phreatic line lies under all soil, or a mesh has no pressure."""
    water = stage.water
    if isinstance(water, PressureMesh):
        return bool(np.all(water.triangles[:, :, 2] <= 0))
    if not isinstance(water, WaterLines) or not water.phreatic or water.pore_pressure_ratio != 0:
        return False
    bottom = stage.geometry.bottom
    corners = [*bottom[:, 0], *(x for x, _ in water.phreatic)]
    x = np.clip(corners, bottom[0, 0], bottom[-1, 0])
    return bool(np.all(level_at(water.phreatic, x) <= level_at(bottom, x)))
