"""The published slopes of `reference/classic-slopes.json`, as sections and planes."""

import json
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from talud.section import Layer, MohrCoulomb, Section, Soil, UniformLoad, WaterLines
from talud.stability import AutomaticSearch, Circle, Polyline, Search, slope_stability

LOAD_PARTS = 10
CIRCLE_POINTS = 200


@dataclass(frozen=True)
class ClassicSlope:
    """One published factor of safety. `name` is problem/case/method."""

    name: str
    source: str
    section: Section
    where: Circle | Polyline | Search
    target: float

    @property
    def searched(self):
        return isinstance(self.where, Search)

    @property
    def limits(self):
        """Of ours over the target. A search may well find a worse plane than was published."""
        return (0.96, 1.01) if self.searched else (0.99, 1.01)

    def run(self):
        return slope_stability(self.section, self.where)


def classic_slopes(shared):
    """All cases by name, from the folder of reference material."""
    text = (shared / "reference" / "classic-slopes.json").read_text(encoding="utf-8")
    slopes = [
        ClassicSlope(
            f"{problem['id']}/{case['id']}/{method}",
            problem["source"],
            _section(problem, case),
            _where(case["surface"], method),
            target,
        )
        for problem in json.loads(text)["problems"]
        for case in problem["cases"]
        for method, target in case["target"].items()
    ]
    return {each.name: each for each in slopes}


def _section(problem, case):
    soils = {
        name: Soil(name, soil["unit_weight"], MohrCoulomb(soil["cohesion"], soil["friction_angle"]))
        for name, soil in problem["soils"].items()
    }
    water = WaterLines(
        case["piezometric_line"],
        pore_pressure_ratio=case["ru"],
        unit_weight=problem["water_unit_weight"],
    )
    layers = [Layer(soils[each["soil"]], each["polygon"][:-1]) for each in problem["layers"]]
    loads = [part for load in case["loads"] for part in _uniform_parts(load)]
    return Section(layers, water, loads=loads, name=problem["id"])


def _uniform_parts(load):
    count = 1 if load["pressure"][0] == load["pressure"][1] else LOAD_PARTS
    for start, end in pairwise(np.linspace(*load["x"], count + 1).tolist()):
        pressure = np.interp((start + end) / 2, load["x"], load["pressure"])
        yield UniformLoad(start, end, float(pressure))


def _where(surface, method):
    if surface["type"].startswith("search"):
        return AutomaticSearch(method)
    if surface["type"] == "polyline":
        return Polyline(surface["points"])
    (x, z), radius = surface["centre"], surface["radius"]
    if method == "bishop":
        return Circle((x, z), radius)
    angles = np.linspace(-1.5, 1.5, CIRCLE_POINTS)
    levels = np.maximum(z - radius * np.cos(angles), surface.get("cut_off_at_y", -np.inf))
    return Polyline(list(zip(x + radius * np.sin(angles), levels, strict=True)))
