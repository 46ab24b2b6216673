"""The layers of a .soil file under one dike: they are drawn for a whole segment, not for it."""

from collections.abc import Sequence

from talud.io.project.layers import DEEPEST_LAYER, LayerTable
from talud.section import CharacteristicPoints
from talud.section.lines import Points, level_at

_TOO_THIN = 0.01  # m
_ABOVE_THE_TOES = 0.5  # m; a top that is higher still is not where the dike stands


def fitted_to_ground(
    layers: Sequence[LayerTable], surface: Points, points: CharacteristicPoints
) -> list[LayerTable]:
    """Layers above all the ground are left out. The first top may be a dummy, such as 20 m."""
    left, right = sorted((points.outer_toe, points.inner_toe))
    toes = [(x, float(level_at(surface, x))) for x in (left, right)]
    ground = max(z for x, z in [*surface, *toes] if not left < x < right)
    tops = [each.top for each in layers if isinstance(each.top, float)]
    first = sum(top > ground - _TOO_THIN for top in tops[1:])
    highest = max(z for _, z in toes) + _ABOVE_THE_TOES
    kept = list(layers[first:])
    if first or tops[0] > highest:
        kept[0] = kept[0].under({"top": toes})
    return kept


def usable_bottom(bottom: float | None, layers: Sequence[LayerTable], surface: Points) -> bool:
    """Whether the bottom of a profile leaves room under its last layer and under a deep channel."""
    tops = [each.top for each in layers if isinstance(each.top, float)]
    lowest = min(z for _, z in surface)
    return bottom is not None and lowest - DEEPEST_LAYER < bottom < min([lowest - 1.0, *tops])
