"""Seeded synthetic dikes of all four types, for validation, fuzzing and calibration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from talud.errors import InputError, at, suggest
from talud.groundwater import Aquifer, DikeType, Seepage
from talud.probability import Gumbel, Lognormal
from talud.section import (
    CharacteristicPoints,
    MohrCoulomb,
    Section,
    Shansep,
    Soil,
    State,
    Stratum,
    layers_from_strata,
)
from talud.section.lines import Point
from talud.section.loads import traffic_load
from talud.section.values import check_range
from talud.stability import AutomaticSearch, Constraints
from talud.standards import Requirement, format_norm, parse_norm
from talud.studies.project import Project, Scenario

Range = tuple[float, float]

MAX_DIKES = 100_000
_LONGEST_BERM = 40.0  # m
_THINNEST_PEAT = 0.3  # m
_DITCH_SLOPE = 2.0
_DITCH_BOTTOM = 1.5  # m


@dataclass(frozen=True, kw_only=True)
class DikeRanges:
    """The lowest and highest value of each number, in m, kPa, kN/m³ and degrees.

    Slopes are the run per metre of fall; a dike on sand is built steeper. `peat_share` is the part
    of the blanket that is peat. `with_peat`, `with_ditch` and `with_traffic` are shares of dikes.
    Leakage lengths are drawn evenly in their logarithm. Strengths and POP are means.
    """

    dike_types: tuple[str, ...] = tuple(DikeType)
    norms: tuple[str | float, ...] = ("1/300", "1/1000", "1/3000", "1/10000", "1/30000")
    trajectory_length: Range = (8000, 35000)
    height: Range = (3.0, 7.0)
    outer_slope: Range = (2.5, 4.0)
    inner_slope: Range = (2.8, 4.5)
    inner_slope_on_sand: Range = (2.1, 3.2)
    crest_width: Range = (3.0, 8.0)
    freeboard: Range = (0.7, 1.5)
    decimation_height: Range = (0.25, 0.75)
    blanket_thickness: Range = (3.5, 11.0)
    with_peat: float = 0.6
    peat_share: Range = (0.15, 0.65)
    with_ditch: float = 0.6
    ditch_distance: Range = (5.0, 20.0)
    ditch_depth: Range = (0.8, 1.4)
    with_traffic: float = 0.5
    outer_leakage_length: Range = (100, 800)
    inner_leakage_length: Range = (100, 1000)
    intrusion_length: Range = (0.5, 1.5)
    dike_weight: Range = (16.5, 19.0)
    clay_weight: Range = (15.0, 18.0)
    peat_weight: Range = (10.3, 11.5)
    clay_strength_ratio: Range = (0.26, 0.36)
    peat_strength_ratio: Range = (0.33, 0.45)
    strength_ratio_variation: Range = (0.07, 0.15)
    pop: Range = (22.0, 42.0)
    pop_variation: Range = (0.2, 0.35)
    friction_angle: Range = (32.0, 36.0)

    def __post_init__(self) -> None:
        if not (self.dike_types and self.norms):
            raise InputError("Give at least one dike type and one norm.")
        for kind in self.dike_types:
            if kind not in tuple(DikeType):
                raise InputError(f"Unknown dike type '{kind}'. {suggest(str(kind), DikeType)}")
        object.__setattr__(self, "dike_types", tuple(map(DikeType, self.dike_types)))
        object.__setattr__(self, "norms", tuple(map(parse_norm, self.norms)))
        for name in _SHARES:
            check_range(name, getattr(self, name), 0, 1)
        for name in _RANGES:
            bounds = tuple(getattr(self, name))
            if len(bounds) != 2 or not 0 < bounds[0] <= bounds[1] < math.inf:
                raise InputError(f"{name} must be two numbers above 0, the lowest first.")
            object.__setattr__(self, name, bounds)
        check_range("peat_share", self.peat_share[1], 0, 0.95)
        if self.freeboard[1] >= self.height[0]:
            raise InputError("The highest freeboard must be less than the lowest height.")


_CHOICES = ("dike_types", "norms")
_SHARES = ("with_peat", "with_ditch", "with_traffic")
_RANGES = tuple(each.name for each in fields(DikeRanges) if each.name not in _CHOICES + _SHARES)


@dataclass(frozen=True)
class SyntheticDike:
    """`labels` sort the dikes into groups, and `numbers` are what was drawn from each range."""

    project: Project
    labels: Mapping[str, str]
    numbers: Mapping[str, float]


def synthetic_dikes(
    count: int, *, seed: int = 0, ranges: DikeRanges | None = None
) -> list[SyntheticDike]:
    """A Latin hypercube of dikes, in which each type and norm occurs equally often.

    The polder lies at level 0, on the right. A dike on sand has no blanket and no ditch.
    """
    check_range("The number of dikes", count, 1, MAX_DIKES)
    check_range("seed", seed, 0, 2**63)
    ranges, rng = ranges or DikeRanges(), np.random.default_rng(seed)
    names = (*_CHOICES, *_SHARES, *_RANGES)
    columns = [(rng.permutation(count) + rng.random(count)) / count for _ in names]
    dikes = []
    for number, row in enumerate(np.transpose(columns).tolist(), start=1):
        with at(name := f"synthetic dike {number}"):
            dikes.append(_dike(name, dict(zip(names, row, strict=True)), ranges))
    return dikes


def _dike(name: str, shares: dict[str, float], ranges: DikeRanges) -> SyntheticDike:
    kind, norm = (_pick(getattr(ranges, key), shares[key]) for key in _CHOICES)
    drawn = {key: _between(key, getattr(ranges, key), shares[key]) for key in _RANGES}
    peat, ditch, traffic = (shares[key] < getattr(ranges, key) for key in _SHARES)
    on_clay = kind.endswith("clay")
    peat = peat and on_clay and drawn["peat_share"] * drawn["blanket_thickness"] >= _THINNEST_PEAT
    ditch = ditch and on_clay
    surface, points = _profile(drawn, on_clay, ditch)
    section = _section(surface, points, drawn, kind, peat)
    if traffic:
        soils = [layer.soil for layer in section.layers]
        section = section.changed(loads=[traffic_load(points.inner_crest, 1, soils)])
    design = drawn["height"] - drawn["freeboard"]
    statistics = Gumbel.from_design_level(design, drawn["decimation_height"], norm)
    level = statistics.quantile(1 - norm)
    project = Project(
        [Scenario(_seepage(kind, points, drawn, level).staged(section))],
        name=name,
        requirement=Requirement(norm, drawn["trajectory_length"]),
        water_level=statistics,
        points=points,
        where=AutomaticSearch(constraints=Constraints(min_depth=1.0)),
    )
    labels = {
        "dike_type": kind.value,
        "norm": format_norm(norm),
        "subsoil": "peat" if peat else "clay" if on_clay else "sand",
        "ditch": "yes" if ditch else "no",
        "traffic": "yes" if traffic else "no",
    }
    return SyntheticDike(project, labels, drawn)


def _pick(choices: tuple[Any, ...], share: float) -> Any:
    return choices[min(int(share * len(choices)), len(choices) - 1)]


def _between(name: str, bounds: Range, share: float) -> float:
    low, high = bounds
    value = low * (high / low) ** share if "leakage" in name else low + share * (high - low)
    return min(max(float(f"{value:.3g}"), low), high)


def _profile(
    drawn: dict[str, float], on_clay: bool, ditch: bool
) -> tuple[list[Point], CharacteristicPoints]:
    height, crest = drawn["height"], drawn["crest_width"] / 2
    outer_toe = round(-crest - height * drawn["outer_slope"], 2)
    toe = round(crest + height * drawn["inner_slope" if on_clay else "inner_slope_on_sand"], 2)
    # A deep plane comes up several times its depth beyond the toe, or beyond the ditch.
    reach = 30 + 4 * drawn["blanket_thickness"]
    surface = [(outer_toe - reach, 0.0), (outer_toe, 0.0), (-crest, height), (crest, height)]
    surface.append((toe, 0.0))
    corners = None
    if ditch:
        edge, depth = toe + drawn["ditch_distance"], drawn["ditch_depth"]
        bottom = edge + _DITCH_SLOPE * depth
        far = bottom + _DITCH_BOTTOM
        corners = (edge, bottom, far, far + _DITCH_SLOPE * depth)
        surface += zip(corners, (0.0, -depth, -depth, 0.0), strict=True)
    surface.append((surface[-1][0] + _LONGEST_BERM + reach, 0.0))
    return surface, CharacteristicPoints(outer_toe, -crest, crest, toe, ditch=corners)


def _section(
    surface: list[Point],
    points: CharacteristicPoints,
    drawn: dict[str, float],
    kind: str,
    peat: bool,
) -> Section:
    def undrained(soil: str, exponent: float) -> Shansep:
        mean = drawn[f"{soil}_strength_ratio"]
        ratio = Lognormal(mean, mean * drawn["strength_ratio_variation"])
        return Shansep(ratio, Lognormal(exponent, 0.03))

    def drained(cohesion: float) -> MohrCoulomb:
        return MohrCoulomb(cohesion, Lognormal(drawn["friction_angle"], 1.7))

    pop = State("pop", Lognormal(drawn["pop"], drawn["pop"] * drawn["pop_variation"]))
    weight, thickness = drawn["dike_weight"], drawn["blanket_thickness"]
    if of_clay := kind.startswith("clay"):
        strength = undrained("clay", 0.92)
        body = Soil("dike clay", weight, strength, strength_above=drained(2.0), category="clay")
    else:
        body = Soil("dike sand", weight + 2, drained(0), unit_weight_above=weight, category="sand")
    strata = []
    if kind.endswith("clay"):
        clay = Soil("clay", drawn["clay_weight"], undrained("clay", 0.92), category="clay")
        strata.append(Stratum(clay, 0.0, state=pop))
        if peat:
            soil = Soil("peat", drawn["peat_weight"], undrained("peat", 0.89), category="peat")
            strata.append(Stratum(soil, -thickness * (1 - drawn["peat_share"]), state=pop))
    sand = Soil("sand", 20.0, drained(0), unit_weight_above=18.0, category="sand")
    strata.append(Stratum(sand, -thickness if strata else 0.0))
    layers = layers_from_strata(
        surface,
        strata,
        points=points,
        dike_soil=body,
        dike_state=pop if of_clay else None,
        bottom=-thickness - 15,
    )
    return Section(layers)


def _seepage(
    kind: DikeType, points: CharacteristicPoints, drawn: dict[str, float], level: float
) -> Seepage:
    options: dict[str, Any] = {}
    if kind.endswith("clay"):
        lengths = drawn["outer_leakage_length"], drawn["inner_leakage_length"]
        intrusion = min(drawn["intrusion_length"], drawn["blanket_thickness"] / 4)
        options = {"aquifer": Aquifer("sand", *lengths), "intrusion_length": intrusion}
    model = Seepage(kind, points, level=level, mean_level=0.0, polder_level=-0.4, **options)
    return model.with_default_spreads()
