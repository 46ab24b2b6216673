"""A plane or a search as the settings of a D-Stability calculation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from talud.errors import InputError
from talud.io.stix.writer_soils import Document
from talud.io.stix.writer_stages import point, points
from talud.section.lines import Point, level_at
from talud.stability import (
    AreaSearch,
    AutomaticSearch,
    BandSearch,
    Circle,
    Constraints,
    GridSearch,
    Polyline,
    Search,
    SlopeStability,
    UpliftVanPlane,
)
from talud.stability.analysis import PlaneOrSearch
from talud.stability.search.automatic import MIN_DEPTH, MIN_SPENCER_ANGLE

_UNNAMED = {"Label": None, "Notes": None}
_NOWHERE = {"X": "NaN", "Z": "NaN"}
_TYPES = {
    Circle: "Bishop",
    GridSearch: "BishopBruteForce",
    UpliftVanPlane: "UpliftVan",
    AreaSearch: "UpliftVanParticleSwarm",
    Polyline: "Spencer",
    BandSearch: "SpencerGenetic",
}
_AROUND_CENTRE = 2.5  # m to either side
_AROUND_DEPTH = 0.5  # m

Limits = tuple[float, float]


def drawn_around(found: SlopeStability, search: AutomaticSearch) -> Search:
    """A search that D-Stability has, with the plane that we found in its middle."""
    plane, given = found.plane, search.constraints
    sized = replace(given, direction=None, min_depth=max(given.min_depth, MIN_DEPTH))
    if isinstance(plane, Circle):
        (x, z), reach = plane.centre, _AROUND_CENTRE
        lowest = z - plane.radius - _AROUND_DEPTH
        corner, count = (x - reach, z - reach), 11
        return GridSearch(
            corner, count, count, reach / 5, lowest, count, _AROUND_DEPTH / 5, constraints=sized
        )
    if isinstance(plane, UpliftVanPlane):
        bar = round(plane.bar_level, 1)
        levels = bar - _AROUND_DEPTH, bar + _AROUND_DEPTH
        active, passive = _area(plane.active_centre), _area(plane.passive_centre)
        return AreaSearch(active, passive, levels, constraints=sized)
    angle = given.min_angle or MIN_SPENCER_ANGLE
    kinks = Constraints(min_angle=angle, min_thrust_share=given.min_thrust_share)
    return BandSearch(_beside(found, plane, 1), _beside(found, plane, -1), constraints=kinks)


def settings_document(where: PlaneOrSearch, limits: Limits) -> Document:
    """Every kind of analysis, of which one is filled in. `limits` are the x of the model's ends."""
    if type(where) not in _TYPES:
        raise InputError(f"A .stix file cannot hold a search of the kind {type(where).__name__}.")
    return {
        "AnalysisType": _TYPES[type(where)],
        "Bishop": _circle(where if isinstance(where, Circle) else None),
        "BishopBruteForce": _grid(where if isinstance(where, GridSearch) else None, limits),
        "UpliftVan": _uplift_van(where if isinstance(where, UpliftVanPlane) else None),
        "UpliftVanParticleSwarm": _areas(where if isinstance(where, AreaSearch) else None, limits),
        "Spencer": {
            **_UNNAMED,
            "SlipPlane": points(where.points) if isinstance(where, Polyline) else None,
            "SlipPlaneConstraints": _kinks(Constraints()),
        },
        "SpencerGenetic": _band(where if isinstance(where, BandSearch) else None),
    }


def search_losses(where: PlaneOrSearch) -> Iterator[str]:
    if not isinstance(where, Search):
        return
    keys = ["direction"]
    if isinstance(where, BandSearch):
        keys += ["entry_zone", "exit_zone", "min_depth", "min_length"]
    lost = [key for key in keys if getattr(where.constraints, key)]
    if lost := lost + (["seed"] if getattr(where, "seed", 0) else []):
        yield f"The search loses its {', '.join(lost)}."


def _area(centre: Point) -> tuple[Point, Point]:
    x, z, reach = round(centre[0], 1), round(centre[1], 1), _AROUND_CENTRE
    return (x - reach, z - reach), (x + reach, z + reach)


def _beside(found: SlopeStability, plane: Polyline, side: int) -> list[Point]:
    """The plane moved up and inward, or down and outward, with its ends on the surface."""
    surface, shift = found.section.surface, side * _AROUND_DEPTH
    left, right = sorted((found.entry[0], found.exit[0]))
    inner = [(x, z) for x, z in plane.points if left + 1e-3 < x < right - 1e-3]
    gaps = np.diff([left, *(x for x, _ in inner), right]) / 2
    ends = np.array([left + min(shift, gaps[0]), right - min(shift, gaps[-1])])
    ends = np.clip(ends, surface[0, 0], surface[-1, 0])
    start, end = zip(ends.tolist(), level_at(surface, ends).tolist(), strict=True)
    moved = [(x, min(z + shift, (z + float(level_at(surface, x))) / 2)) for x, z in inner]
    return [start, *moved, end]


def _circle(circle: Circle | None) -> Document:
    centre, radius = (point(circle.centre), circle.radius) if circle else (_NOWHERE, "NaN")
    return {**_UNNAMED, "Circle": {"Center": centre, "Radius": radius}}


def _uplift_van(plane: UpliftVanPlane | None) -> Document:
    return {
        **_UNNAMED,
        "SlipPlane": {
            "FirstCircleCenter": point(plane.active_centre) if plane else _NOWHERE,
            "FirstCircleRadius": plane.active_centre[1] - plane.bar_level if plane else "NaN",
            "SecondCircleCenter": point(plane.passive_centre) if plane else _NOWHERE,
        },
    }


def _grid(search: GridSearch | None, limits: Limits) -> Document:
    grid = search or GridSearch((0, 0), 1, 1, 1.0, 0.0, 1, 0.5)
    return {
        "SearchGrid": {
            **_UNNAMED,
            "BottomLeft": point(grid.corner) if search else None,
            "Space": grid.spacing,
            "NumberOfPointsInX": grid.columns,
            "NumberOfPointsInZ": grid.rows,
        },
        "TangentLines": {
            **_UNNAMED,
            "BottomTangentLineZ": grid.lowest_tangent if search else "NaN",
            "Space": grid.tangent_spacing,
            "NumberOfTangentLines": grid.tangents,
        },
        "GridEnhancements": {"ExtrapolateSearchSpace": grid.moves},
        "SlipPlaneConstraints": _sizes(grid.constraints, limits),
    }


def _areas(search: AreaSearch | None, limits: Limits) -> Document:
    def box(area: tuple[Point, Point]) -> Document:
        (left, right), (bottom, top) = (sorted(each) for each in zip(*area, strict=True))
        corner = point((left, top)) if search else None
        return {**_UNNAMED, "TopLeft": corner, "Width": right - left, "Height": top - bottom}

    areas = search or AreaSearch(((0, 0), (0, 0)), ((0, 0), (0, 0)), (0, 0))
    low, high = sorted(areas.bar_levels)
    return {
        "SearchAreaA": box(areas.active_area),
        "SearchAreaB": box(areas.passive_area),
        "TangentArea": {**_UNNAMED, "TopZ": high if search else None, "Height": high - low},
        "SlipPlaneConstraints": _sizes(areas.constraints, limits),
        "OptionsType": "Default",
    }


def _band(search: BandSearch | None) -> Document:
    return {
        **_UNNAMED,
        "SlipPlaneA": points(search.one) if search else None,
        "SlipPlaneB": points(search.other) if search else None,
        "SlipPlaneConstraints": _kinks(search.constraints if search else Constraints()),
        "OptionsType": "Default",
    }


def _sizes(constraints: Constraints, limits: Limits) -> Document:
    document: Document = {
        "IsSizeConstraintsEnabled": bool(constraints.min_depth or constraints.min_length),
        "MinimumSlipPlaneDepth": constraints.min_depth,
        "MinimumSlipPlaneLength": constraints.min_length,
    }
    for letter, zone in (("A", constraints.entry_zone), ("B", constraints.exit_zone)):
        ends = {-np.inf: limits[0], np.inf: limits[1]}
        left, right = (ends.get(x, x) for x in zone or (0.0, 0.0))
        document[f"IsZone{letter}ConstraintsEnabled"] = zone is not None
        document |= {f"XLeftZone{letter}": left, f"WidthZone{letter}": right - left}
    return document


def _kinks(constraints: Constraints) -> Document:
    return {
        "IsEnabled": bool(constraints.min_angle or constraints.min_thrust_share),
        "MinimumAngleBetweenSlices": constraints.min_angle,
        "MinimumThrustLinePercentageInsideSlices": 100 * constraints.min_thrust_share,
    }
