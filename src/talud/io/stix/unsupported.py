"""What a file may hold that talud does not model."""

import numpy as np

from talud.errors import CalculationError
from talud.io.stix.node import Node
from talud.notices import Notice
from talud.section import Section
from talud.section.lines import level_at
from talud.stability import Search
from talud.stability.analysis import PlaneOrSearch

_MODELLED = {
    "Id",
    "ContentVersion",
    "Label",
    "Notes",
    "UniformLoads",
    "LineLoads",
    "LayerLoads",
    "Earthquake",
    "ForbiddenLines",
    "Excavations",
    "Elevations",
    "Berms",
}
_NAMES = {"Nails": "nails", "Geotextiles": "geotextiles", "Trees": "trees"}


class UnsupportedError(CalculationError):
    """The calculation needs something that talud does not model."""


def check_supported(documents: list[Node], section: Section, where: PlaneOrSearch) -> list[str]:
    """Refuse what could affect the result, and return a warning for what cannot.

    `documents` are the loads, reinforcements and decorations of the stage to calculate. Those of
    earlier stages leave no trace in the yield stress.
    """
    left, right = _reach(section, where)
    refused: list[str] = []
    passed: list[str] = []
    for document in documents:
        if document["Earthquake"]["IsEnabled"].flag():
            refused.append("an earthquake")
        for key in document.keys():  # noqa: SIM118
            if key not in _MODELLED and document[key].value:
                items = list(document[key]) if key in _NAMES else []
                extents = [_extent(key, each) for each in items] or [(-np.inf, np.inf)]
                near = any(start <= right and end >= left for start, end in extents)
                (refused if near else passed).append(_NAMES.get(key, f"'{key}'"))
    if refused:
        named = " or ".join(filter(None, (", ".join(refused[:-1]), refused[-1])))
        raise UnsupportedError(
            f"talud does not model {named}, which could affect this result. "
            "Remove that from the stage, or calculate it in D-Stability."
        )
    return [
        Notice("left-out", f"The {name} lie beside the sliding mass, and were left out.")
        for name in passed
    ]


def _reach(section: Section, where: PlaneOrSearch) -> tuple[float, float]:
    if isinstance(where, Search):
        return -np.inf, np.inf
    x, step = np.linspace(section.surface[0, 0], section.surface[-1, 0], 2000, retstep=True)
    under = x[where.level_at(x) < level_at(section.surface, x) - 1e-6]
    return (under[0] - step, under[-1] + step) if under.size else (-np.inf, np.inf)


def _extent(kind: str, item: Node) -> tuple[float, float]:
    if kind == "Geotextiles":
        one, other = item["Start"]["X"].number(-np.inf), item["End"]["X"].number(np.inf)
        return min(one, other), max(one, other)
    reach = item["Length" if kind == "Nails" else "RootZoneWidth"].number(np.inf)
    if item["Spread"].number(0) or item["Location"]["X"].missing:
        return -np.inf, np.inf
    return item["Location"]["X"].number() - reach, item["Location"]["X"].number() + reach
