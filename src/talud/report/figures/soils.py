"""How soils look: a colour, a hatching and a number, so that any one of the three will do."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from talud.report.figures.sheet import label
from talud.section import Section
from talud.standards.factors import SOIL_KINDS

# Dutch custom: green clay, brown peat and yellow sand. The lists differ in length, so that
# a pair of colour and hatching comes back late.
_FAMILIES: dict[str | None, tuple[Sequence[str], Sequence[str]]] = {
    "clay": (("#c3d9b4", "#93b899", "#e0ebd3", "#a9cfc4"), ("///", "\\\\\\", "//", "xx", "\\\\")),
    "peat": (("#c4a088", "#a98a7c", "#dcc3ae"), ("---", "++", "--", "----")),
    "sand": (("#f7ebb5", "#ecd48c", "#fbf5db"), ("..", ".", "o", ".-")),
    None: (
        ("#d9d5e6", "#cfd3d8", "#ead3d6", "#b9b4cf", "#e6dfd0"),
        ("", "\\", "x", "-", "/", "o"),
    ),
}
_WORDS = {"klei": "clay", "veen": "peat", "zand": "sand"} | {kind: kind for kind in SOIL_KINDS}
# The units of the national subsoil model end in their main soil, as H_Rk_k does in clay.
_CODE, _CODES = re.compile(r"[HP]_\w+_([kvz]).*"), {"k": "clay", "v": "peat", "z": "sand"}


class Look(NamedTuple):
    number: int
    colour: str
    hatch: str

    @property
    def fill(self) -> dict[str, Any]:
        darker = tuple(0.62 * each for each in to_rgb(self.colour))
        return {
            "facecolor": self.colour,
            "edgecolor": darker,
            "hatch": self.hatch,
            "linewidth": 0.5,
        }


Looks: TypeAlias = dict[str, Look]


def soil_looks(sections: Iterable[Section]) -> Looks:
    """By name, from the top down. Sections that are shown together share their looks."""
    layers = (
        layer
        for section in sections
        for layer in sorted(section.layers, key=lambda each: -each.shape.centroid.y)
    )
    return _looks((each.soil.name, each.soil.category) for each in layers)


def looks_by_name(names: Iterable[str]) -> Looks:
    return _looks((name, None) for name in names)


def _looks(soils: Iterable[tuple[str, str | None]]) -> Looks:
    looks: Looks = {}
    used = Counter[str | None]()
    for name, category in soils:
        if name not in looks:
            family = _family(name, category)
            (colours, hatches), turn = _FAMILIES[family], used[family]
            colour, hatch = colours[turn % len(colours)], hatches[turn % len(hatches)]
            looks[name] = Look(len(looks) + 1, colour, hatch)
            used[family] += 1
    return looks


def _family(name: str, category: str | None) -> str | None:
    """For the look alone, a name will do where the category is not given."""
    if category in _FAMILIES and category:
        return category
    if coded := _CODE.fullmatch(name):
        return _CODES[coded[1]]
    found = re.search("|".join(_WORDS), name.casefold())
    return _WORDS[found[0]] if found else None


def soil_shapes(section: Section, window: BaseGeometry, detail: float) -> dict[str, BaseGeometry]:
    """All that there is of each soil in a window, without bends smaller than `detail`."""
    parts: dict[str, list[BaseGeometry]] = {}
    for layer, shape in zip(section.layers, section.shapes, strict=True):
        seen = shapely.get_parts((shape & window).simplify(detail))
        parts.setdefault(layer.soil.name, []).extend(each for each in seen if each.area > 0)
    return {name: shapely.GeometryCollection(each) for name, each in parts.items() if each}


def fill_shape(axes: Axes, shape: BaseGeometry, **style: Any) -> PathPatch:
    rings = [
        Path(np.asarray(ring.coords), closed=True)
        for part in shapely.get_parts(shape)
        if isinstance(part, shapely.Polygon) and not part.is_empty
        for polygon in [shapely.geometry.polygon.orient(part)]
        for ring in (polygon.exterior, *polygon.interiors)
    ]
    patch = PathPatch(Path.make_compound_path(*rings), **style)
    axes.add_artist(patch)
    return patch


def soil_keys(names: Iterable[str], looks: Looks, most: int = 36) -> list[Patch]:
    """Entries for a legend."""
    ordered = sorted(names, key=lambda name: looks[name].number)
    keys = [
        Patch(label=f"{looks[name].number}  {label(name, 38)}", **looks[name].fill)
        for name in ordered[:most]
    ]
    if len(ordered) > most:
        keys.append(Patch(label=f"and {len(ordered) - most} more soils", color="none"))
    return keys
