"""The formula beside slip planes that stay within the saturated cover (COV 3.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from talud.errors import InputError
from talud.mechanisms.cover.layer import Cover
from talud.notices import code_of, placed
from talud.results import INTERNAL, Result
from talud.section import Layer, MohrCoulomb, ReferenceLine, Section, Soil, WaterLines
from talud.section.values import mean_of
from talud.stability import (
    AutomaticSearch,
    Constraints,
    Method,
    Slicing,
    SlopeStability,
    slope_stability,
)

_LEVEL_GROUND = 8.0  # thicknesses of the cover, on the crest and beyond the toe
_GROUPS = (math.inf, 2.0, 1.5)  # COV table 4


@dataclass(frozen=True)
class CrossCheck(Result):
    """Factors of safety at the mean values, without partial factors or toe correction."""

    formula: float
    spencer: float
    bishop: float
    warnings: tuple[str, ...] = ()
    planes: tuple[SlopeStability, ...] = field(default=(), metadata=INTERNAL, repr=False)


@dataclass(frozen=True)
class ModelUncertainty(Result):
    """The formula against Spencer, over the cases whose F by the formula is under `below`.

    `mean` is the least-squares slope of the formula's F on Spencer's through the origin, and
    `std` the scatter of F about that line. The ratio is the formula's F over Spencer's.
    """

    below: float
    cases: int
    mean: float
    std: float
    ratio_mean: float
    ratio_std: float


def cover_section(cover: Cover, *, parallel_flow: bool = True) -> Section:
    """The cover alone, over the crest, the slope and the toe. Its underside is the model's bottom.

    Without `parallel_flow` the pressure is hydrostatic from the surface, as in COV 3.2.1.
    """
    if cover.slope_length is None:
        raise InputError("a check with slip planes needs the length of the slope. Give it.")
    angle, thickness = math.radians(cover.slope_angle), mean_of(cover.thickness)
    width, height = cover.slope_length * math.cos(angle), cover.slope_length * math.sin(angle)
    margin = _LEVEL_GROUND * thickness

    def profile(back: float, down: float) -> list[tuple[float, float]]:
        top = height - down
        return [(-margin, top), (-back, top), (width - back, -down), (width + margin, -down)]

    surface, underside = profile(0, 0), profile(thickness * math.tan(angle / 2), thickness)
    # Lines of equal head are normal to the slope, so u = γw z cos² α.
    flow = ReferenceLine(underside, head=profile(thickness * math.sin(angle), 0))
    strength = MohrCoulomb(mean_of(cover.cohesion), mean_of(cover.friction_angle))
    return Section(
        [Layer(Soil("cover", mean_of(cover.unit_weight), strength), surface + underside[::-1])],
        WaterLines(surface, [flow] if parallel_flow else [], unit_weight=cover.water_unit_weight),
        name=cover.name,
    )


def cross_check(cover: Cover, *, parallel_flow: bool = True) -> CrossCheck:
    """The lowest factors of safety that Spencer and Bishop find within the cover."""
    if cover.slope_angle == 0:
        return CrossCheck(math.inf, math.inf, math.inf)
    section = cover_section(cover, parallel_flow=parallel_flow)
    # A slice takes the phreatic line as level, so wide ones feel free water that is not there.
    width = max(mean_of(cover.thickness) / 20, float(np.ptp(section.surface[:, 0])) / 1000, 0.01)
    slicing = Slicing(max_width=width)
    spencer, bishop = (
        slope_stability(section, AutomaticSearch(method, Constraints(direction=1)), slicing=slicing)
        for method in (Method.SPENCER, Method.BISHOP)
    )
    return CrossCheck(
        formula=cover.slab().factor_of_safety(),
        spencer=spencer.factor_of_safety,
        bishop=bishop.factor_of_safety,
        warnings=tuple(
            placed(plane.method.label, warning)
            for plane in (spencer, bishop)
            for warning in plane.warnings
            if code_of(warning) != "plane-at-bottom"  # that is where the plane should lie
        ),
        planes=(spencer, bishop),
    )


def model_uncertainty(checks: Sequence[CrossCheck]) -> tuple[ModelUncertainty, ...]:
    """For all cases, and for those under F = 2 and 1.5 (COV 3.2.3). A group needs three cases."""
    groups = []
    for below in _GROUPS:
        pairs = [(each.formula, each.spencer) for each in checks if each.formula < below]
        if len(pairs) >= 3:
            formula, spencer = np.array(pairs).T
            slope, ratios = float(formula @ spencer / (spencer @ spencer)), formula / spencer
            scatter = math.sqrt(np.sum((formula - slope * spencer) ** 2) / (len(pairs) - 1))
            moments = float(ratios.mean()), float(ratios.std(ddof=1))
            groups.append(ModelUncertainty(below, len(pairs), slope, scatter, *moments))
    return tuple(groups)
