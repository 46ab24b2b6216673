"""The [analysis] of a project file: the method, and the plane or the search."""

from typing import Annotated, Any, Literal

from pydantic import AllowInfNan, Strict

from talud.errors import InputError, at
from talud.io.project.table import Count, Flag, Line, Point, Table
from talud.io.project.values import Quantity
from talud.io.values.validation import ANY_CASE, IN_QUOTES, Number
from talud.section import Values
from talud.section.values import check_range
from talud.stability import (
    AreaSearch,
    AutomaticSearch,
    BandSearch,
    Circle,
    Constraints,
    GridSearch,
    Method,
    Polyline,
    Search,
    UpliftVanPlane,
)
from talud.stability.analysis import PlaneOrSearch

_Bound = Annotated[float, Strict(), AllowInfNan(), IN_QUOTES]
ANY_DEPTH = 1e-6  # m
DIRECTIONS = {"left": -1, "right": 1}


class CircleTable(Table):
    centre: Point
    radius: Number


class UpliftVanTable(Table):
    active_centre: Point
    passive_centre: Point
    bar_level: Number


class PolylineTable(Table):
    points: Line


class GridTable(Table):
    corner: Point
    columns: Count
    rows: Count
    spacing: Number
    lowest_tangent: Number
    tangents: Count
    tangent_spacing: Number
    moves: Flag = True


class AreasTable(Table):
    active_area: tuple[Point, Point]
    passive_area: tuple[Point, Point]
    bar_levels: tuple[Number, Number]


class BandTable(Table):
    one: Line
    other: Line


class ConstraintsTable(Table):
    entry_zone: tuple[_Bound, _Bound] | None = None
    exit_zone: tuple[_Bound, _Bound] | None = None
    direction: Annotated[Literal["left", "right"], ANY_CASE] | None = None
    min_depth: Number = 0.0
    min_length: Number = 0.0
    min_angle: Number = 0.0
    min_thrust_share: Number = 0.0

    def constraints(self) -> Constraints:
        given = self.given()
        given["direction"] = DIRECTIONS.get(self.direction or "")
        if given.get("min_depth") == 0:  # which in a Constraints means that none is given
            given["min_depth"] = ANY_DEPTH
        return Constraints(**given)


KINDS: dict[str, Any] = {
    "circle": Circle,
    "uplift_van": UpliftVanPlane,
    "polyline": Polyline,
    "grid": GridSearch,
    "areas": AreaSearch,
    "band": BandSearch,
}


class SearchTable(Table):
    method: Annotated[Method, ANY_CASE] = Method.UPLIFT_VAN
    constraints: ConstraintsTable | None = None
    seed: Count = 0
    effort: Number = 1.0
    circle: CircleTable | None = None
    uplift_van: UpliftVanTable | None = None
    polyline: PolylineTable | None = None
    grid: GridTable | None = None
    areas: AreasTable | None = None
    band: BandTable | None = None

    def where(self) -> PlaneOrSearch:
        check_range("seed", self.seed, 0, 2**63)
        options = self.given(("seed", "effort"))
        if self.constraints:
            with at("constraints"):
                options["constraints"] = self.constraints.constraints()
        if (key := self.one_of(KINDS)) is None:
            return AutomaticSearch(self.method, **options)
        idle = ["effort"] if key in ("areas", "band") else ["effort", "seed"]
        if not issubclass(KINDS[key], Search):
            idle.append("constraints")
        self.refuse(idle, f"with '{key}'")
        with at(key):
            where: PlaneOrSearch = KINDS[key](**getattr(self, key).given(), **options)
        if self.given(["method"]) and self.method is not where.method:
            raise InputError(
                f"method is '{self.method}', but '{key}' is for {where.method}. Remove one."
            )
        return where

    def overridden(self, other: "SearchTable") -> "SearchTable":
        """A plane or a drawn search stands alone. Other keys change the search of the file."""
        if other.given(KINDS):
            return other
        return self.under(other.given(), without=KINDS if other.given(["method"]) else ())

    def idle(self, where: PlaneOrSearch) -> list[str]:
        """The constraints that the method does not have."""
        if self.constraints is None or where.method is Method.SPENCER:
            return []
        return list(self.constraints.given(("min_angle", "min_thrust_share")))


class SlicingTable(Table):
    max_width: Number | None = None
    min_count: Count | None = None
    like_d_stability: Flag = False


class AnalysisTable(SearchTable):
    values: Annotated[Values, ANY_CASE] = Values.CHARACTERISTIC
    model_factor: Quantity | None = None
    slicing: SlicingTable | None = None
