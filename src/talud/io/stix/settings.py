"""The slip plane or the search that a calculation asks for."""

from collections.abc import Callable

from talud.errors import CalculationError
from talud.io.stix.node import Node
from talud.io.stix.unsupported import UnsupportedError
from talud.section.lines import Point
from talud.stability import (
    AreaSearch,
    BandSearch,
    Circle,
    Constraints,
    GridSearch,
    Method,
    Polyline,
    UpliftVanPlane,
)
from talud.stability.analysis import PlaneOrSearch


class IncompleteError(CalculationError):
    """The author of the file has not defined this calculation."""


def read_where(settings: Node) -> PlaneOrSearch:
    kind = settings["AnalysisType"].text()
    if kind not in _READERS:
        raise UnsupportedError(f"talud does not know the analysis '{kind}'.")
    return _READERS[kind](settings[kind])


def method_of(settings: Node) -> Method | None:
    """Also of a calculation that has no plane or search yet."""
    kind = settings["AnalysisType"].text()
    return next((each for each in Method if kind.startswith(each.label.replace("-", ""))), None)


def read_constraints(node: Node) -> Constraints:
    """Those of one kind of analysis. Zone A is where the plane enters."""
    given = node["SlipPlaneConstraints"]

    def zone(letter: str) -> tuple[float, float] | None:
        if not given[f"IsZone{letter}ConstraintsEnabled"].flag():
            return None
        left = given[f"XLeftZone{letter}"].number()
        return left, left + given[f"WidthZone{letter}"].number()

    def number(key: str, switch: str) -> float:
        return given[key].number(0) if given[switch].flag() else 0.0

    return Constraints(
        entry_zone=zone("A"),
        exit_zone=zone("B"),
        min_depth=number("MinimumSlipPlaneDepth", "IsSizeConstraintsEnabled"),
        min_length=number("MinimumSlipPlaneLength", "IsSizeConstraintsEnabled"),
        min_angle=number("MinimumAngleBetweenSlices", "IsEnabled"),
        min_thrust_share=number("MinimumThrustLinePercentageInsideSlices", "IsEnabled") / 100,
    )


def _need(given: bool, what: str) -> None:
    if not given:
        raise IncompleteError(
            f"The calculation has no {what}. Draw that in D-Stability, or let talud search: "
            "`talud assess` with --search uplift-van."
        )


def _circle(node: Node) -> Circle:
    circle = node["Circle"]
    _need(circle["Center"].is_point() and not circle["Radius"].missing, "slip circle")
    return Circle(circle["Center"].point(), circle["Radius"].number())


def _uplift_van(node: Node) -> UpliftVanPlane:
    plane = node["SlipPlane"]
    active, passive = plane["FirstCircleCenter"], plane["SecondCircleCenter"]
    radius = plane["FirstCircleRadius"]
    _need(active.is_point() and passive.is_point() and not radius.missing, "slip plane")
    return UpliftVanPlane(active.point(), passive.point(), active["Z"].number() - radius.number())


def _polyline(node: Node) -> Polyline:
    _need(bool(list(node["SlipPlane"])), "slip plane")
    return Polyline(node["SlipPlane"].points())


def _grid(node: Node) -> GridSearch:
    grid, lines = node["SearchGrid"], node["TangentLines"]
    _need(grid["BottomLeft"].is_point(), "search grid")
    _need(not lines["BottomTangentLineZ"].missing, "tangent lines")
    return GridSearch(
        grid["BottomLeft"].point(),
        int(grid["NumberOfPointsInX"].number()),
        int(grid["NumberOfPointsInZ"].number()),
        grid["Space"].number(),
        lines["BottomTangentLineZ"].number(),
        int(lines["NumberOfTangentLines"].number()),
        lines["Space"].number(),
        moves=node["GridEnhancements"]["ExtrapolateSearchSpace"].flag(),
        constraints=read_constraints(node),
    )


def _areas(node: Node) -> AreaSearch:
    def area(box: Node) -> tuple[Point, Point]:
        _need(box["TopLeft"].is_point(), "search areas")
        left, top = box["TopLeft"].point()
        return (left, top - box["Height"].number()), (left + box["Width"].number(), top)

    active, passive, band = (
        area(node["SearchAreaA"]),
        area(node["SearchAreaB"]),
        node["TangentArea"],
    )
    _need(not band["TopZ"].missing, "tangent area")
    top = band["TopZ"].number()
    levels = (top - band["Height"].number(), top)
    return AreaSearch(active, passive, levels, constraints=read_constraints(node))


def _band(node: Node) -> BandSearch:
    one, other = node["SlipPlaneA"].points(), node["SlipPlaneB"].points()
    _need(bool(one and other), "search band")
    return BandSearch(one, other, constraints=read_constraints(node))


_READERS: dict[str, Callable[[Node], PlaneOrSearch]] = {
    "Bishop": _circle,
    "BishopBruteForce": _grid,
    "UpliftVan": _uplift_van,
    "UpliftVanParticleSwarm": _areas,
    "Spencer": _polyline,
    "SpencerGenetic": _band,
}
