"""The tables at the top of a project file."""

from typing import Annotated, Literal

from pydantic import Field

from talud.io.project.analysis import AnalysisTable, SearchTable
from talud.io.project.berm import BermTable
from talud.io.project.boreholes import BoreholeTable
from talud.io.project.cover import CoverTable
from talud.io.project.flooding import FloodingTable
from talud.io.project.layers import LayerTable, PointsTable, StateLineTable
from talud.io.project.loads import LoadTable, TrafficTable
from talud.io.project.overtopping import OvertoppingTable
from talud.io.project.piping import PipingTable
from talud.io.project.soils import SoilTable
from talud.io.project.standard import RequirementTable, RuleTable
from talud.io.project.table import Flag, Line, Name, Point, Probability, Table
from talud.io.project.water import DayTable, LinesTable, SubsoilWater, WaterTable
from talud.io.values.validation import ANY_CASE, Number
from talud.section.section import MAX_LAYERS, MAX_STAGES

MAX_SCENARIOS = 200
LAYER_FORMS = ("layers", "boreholes")

_Layers = Annotated[tuple[LayerTable, ...], Field(min_length=1, max_length=MAX_LAYERS)]


class FillTable(Table):
    soil: Name
    line: Line
    consolidation: dict[str, Number] = Field(default_factory=dict)


class StageTable(Table):
    name: str = ""
    layers: _Layers = ()
    excavations: tuple[Line, ...] = ()
    fill: FillTable | None = None
    state_lines: tuple[StateLineTable, ...] = ()
    water: LinesTable | None = None
    loads: tuple[LoadTable, ...] = ()


class CorrelationTable(Table):
    between: Annotated[tuple[Name, ...], Field(min_length=2, max_length=500)]
    value: Annotated[Number, Field(ge=-1, le=1)]


class SectionTable(Table):
    """What the top of the file gives for all subsoils, and a subsoil may replace."""

    surface: Line | None = None
    water_side: Annotated[Literal["left", "right"], ANY_CASE] = "left"
    points: Flag | PointsTable = True
    dike_soil: Name | None = None
    layers: _Layers = ()
    boreholes: Annotated[tuple[BoreholeTable, ...], Field(min_length=1, max_length=20)] = ()
    bottom: Number | None = None
    state_lines: tuple[StateLineTable, ...] = ()
    excavations: tuple[Line, ...] = ()
    forbidden_lines: tuple[tuple[Point, Point], ...] = ()
    traffic: Flag | TrafficTable = False
    loads: tuple[LoadTable, ...] = ()
    stages: Annotated[tuple[StageTable, ...], Field(min_length=1, max_length=MAX_STAGES)] = ()
    correlations: tuple[CorrelationTable, ...] = ()
    minimum_effective_stress: Number = 0.0

    @property
    def direction(self) -> int | None:
        """+1 when the land lies on the right. None if the file does not say."""
        if not self.given(["water_side"]):
            return None
        return 1 if self.water_side == "left" else -1


class SubsoilTable(SectionTable):
    name: str = ""
    probability: Probability = 1.0
    water: SubsoilWater | None = None
    analysis: SearchTable | None = None
    piping: PipingTable | None = None


class ModelledSubsoil(SubsoilTable):
    """One from a .soil file, whose layers are still to be fitted to the ground of this dike."""


class SurvivedTable(Table):
    level: Number
    name: str = ""
    traffic: Flag | TrafficTable = False
    loads: tuple[LoadTable, ...] = ()
    water: DayTable | None = None
    correlations: dict[str, Number] = Field(default_factory=dict)


class ProjectFile(SectionTable):
    format: int
    name: str = ""
    requirement: RequirementTable | None = None
    rule: Name | RuleTable | None = None
    estimate: Flag = False
    soils: dict[str, SoilTable] = Field(default_factory=dict)
    subsoils: Annotated[
        tuple[SubsoilTable, ...], Field(min_length=1, max_length=MAX_SCENARIOS)
    ] = ()
    water: WaterTable | None = None
    analysis: AnalysisTable | None = None
    berm: BermTable | None = None
    flooding: FloodingTable | None = None
    overtopping: OvertoppingTable | None = None
    cover: CoverTable | None = None
    piping: PipingTable | None = None
    survived: Annotated[tuple[SurvivedTable, ...], Field(max_length=100)] = ()
