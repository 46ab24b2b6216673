"""One stage as the documents of a .stix file."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import shapely

from talud.groundwater import Aquifer, Seepage, names
from talud.groundwater.aquifer import locate
from talud.io.stix.creator import write_creator, write_empty_creator
from talud.io.stix.states import MEASURES
from talud.io.stix.writer_layers import Piece, pieces_of
from talud.io.stix.writer_soils import Document, Numbers, Tied
from talud.section import LineLoad, PressureMesh, Section, Soil, State, UniformLoad, WaterLines
from talud.section.lines import Point, Points
from talud.section.values import Kind, Parameter, distribution_of
from talud.section.water import DailyLines, WaterModel, drawing
from talud.stability.analysis import stresses_at

_STATE_TYPES = {measure: kind for kind, measure in MEASURES.items()}
_NO_NOTES = {"Notes": None}
_STEP_WIDTH = 0.001  # m


def point(at: Point) -> Document:
    return {"X": float(at[0]), "Z": float(at[1])}


def points(line: Iterable[Point]) -> list[Document]:
    return [point(each) for each in line]


def _without_upward_steps(line: Points) -> list[Point]:
    moved = [line[0]]
    for x, z in line[1:]:
        before, level = moved[-1]
        moved.append((before + _STEP_WIDTH if x <= before and z > level else max(x, before), z))
    return moved


def _as_drawn(water: Seepage, numbers: Mapping[str, float]) -> Seepage:
    """With the numbers that the written lines are drawn for, so that it reproduces them."""
    changes: Document = {"intrusion_length": numbers.get(names.INTRUSION, water.intrusion_length)}
    if water.phreatic_offset is not None:
        changes["phreatic_offset"] = numbers.get(names.OFFSET, water.phreatic_offset)
    for key, (outer, inner) in zip(("aquifer", "intermediate_aquifer"), names.LEAKAGE, strict=True):
        if outer in numbers:
            changes[key] = Aquifer(getattr(water, key).name, numbers[outer], numbers[inner])
    return replace(water, **changes)


class StageWriter:
    """`documents` are by folder, without their Ids. `states` names the parameters of each Id."""

    def __init__(
        self,
        stage: Section,
        soils: Mapping[Soil, str],
        numbers: Numbers,
        tied: Tied,
        new_id: Callable[[], str],
    ) -> None:
        self._stage, self._numbers, self._tied, self._new_id = stage, numbers, tied, new_id
        self._pieces = {new_id(): piece for piece in pieces_of(stage)}
        self.losses: list[str] = []
        self.states: dict[str, list[str]] = {}
        assigned = [
            {"LayerId": key, "SoilId": soils[each.layer.soil]} for key, each in self._pieces.items()
        ]
        forbidden = [
            {"Label": "Forbidden line", **_NO_NOTES, "Start": point(start), "End": point(end)}
            for start, end in stage.forbidden_lines
        ]
        cuts = [
            {"Label": "Excavation", **_NO_NOTES, "Points": points(c)} for c in stage.excavations
        ]
        self.documents: dict[str, Document] = {
            "geometries": {"Layers": self._layers()},
            "soillayers": {"SoilLayers": assigned},
            "decorations": {"Excavations": cuts, "Elevations": []},
            "waternets": self._waternet(),
            "waternetcreatorsettings": self._creator(),
            "watermeshes": self._mesh(),
            "states": {"StatePoints": self._state_points(), "StateLines": self._state_lines()},
            "statecorrelations": {"StateCorrelations": []},
            "loads": self._loads(),
            "reinforcements": {"ForbiddenLines": forbidden, "Geotextiles": [], "Nails": []},
        }

    def _layers(self) -> list[Document]:
        documents = []
        for key, piece in self._pieces.items():
            label = re.sub(r" \(\d+\)$", "", piece.layer.name or piece.layer.soil.name)
            outline = points(piece.outline)
            documents.append({"Id": key, "Label": label, **_NO_NOTES, "Points": outline})
        return documents

    def _waternet(self) -> Document:
        water = self._stage.water
        if isinstance(water, WaterModel | DailyLines):
            water = drawing(water, self._stage)(self._stage.numbers(self._numbers.wanted))
            self.losses += water.warnings
        elif isinstance(water, PressureMesh):
            water = WaterLines(unit_weight=water.unit_weight)
        elif water.rupture:
            self.losses.append("The zone with reduced strength is left out.")
        if water.pore_pressure_ratio:
            self.losses.append("The pore pressure ratio is left out.")
        heads: dict[Points, Document] = {}

        def head(line: Points, label: str = "") -> str:
            if line not in heads:
                heads[line] = self._line(label or f"Head line {len(heads)}", line)
            return str(heads[line]["Id"])

        phreatic = head(water.phreatic, "Phreatic line") if water.phreatic else None
        references = [
            self._line(f"Reference line {number}", each.points)
            | {"TopHeadLineId": head(each.head)}
            | {"BottomHeadLineId": head(each.head_below or each.head)}
            for number, each in enumerate(water.reference_lines, start=1)
        ]
        return {
            "UnitWeightWater": water.unit_weight,
            "PhreaticLineId": phreatic,
            "HeadLines": list(heads.values()),
            "ReferenceLines": references,
        }

    def _line(self, label: str, line: Points) -> Document:
        if len(line) == 1:
            line = [(x, line[0][1]) for x in self._stage.surface[[0, -1], 0]]
        leaning = _without_upward_steps(line)
        if leaning != list(line):
            self.losses.append(
                "The two points of an upward step in a water line are put 1 mm apart, as "
                "D-Stability is reported to exchange them otherwise."
            )
        return {"Id": self._new_id(), "Label": label, **_NO_NOTES, "Points": points(leaning)}

    def _creator(self) -> Document:
        stage, water = self._stage, self._stage.water
        if not isinstance(water, Seepage):
            return write_empty_creator()
        water = _as_drawn(water, stage.numbers(self._numbers.wanted))
        named = [each for each in (water.aquifer, water.intermediate_aquifer) if each]
        found = locate(stage, named, water.points, water.on_clay) if named else []
        layers = [Counter(stage.geometry.layer[each.top[each.top >= 0]].tolist()) for each in found]
        largest = {each.index_of_layer: key for key, each in reversed(self._pieces.items())}
        ids = [largest[each.most_common(1)[0][0]] for each in layers]
        # Both aquifers may go by one name, so here each goes by the Id of its layer.
        own: Document = {
            key: replace(aquifer, name=layer)
            for key, aquifer, layer in zip(
                ("aquifer", "intermediate_aquifer"), named, ids, strict=False
            )
        }
        settings, losses = write_creator(
            replace(water, **own), stage, dict(zip(ids, ids, strict=True))
        )
        self.losses += [each for each in losses if "no distributions" not in each]
        return settings

    def _mesh(self) -> Document:
        water = self._stage.water
        if not isinstance(water, PressureMesh):
            return {"UnitWeightWater": 0, "Elements": None, "WaterMeshProperties": None}
        elements = [
            {
                "WaterMeshNodes": [
                    {"Point": point((x, z)), "TotalPorePressure": u} for x, z, u in each
                ]
            }
            for each in water.triangles.tolist()
        ]
        properties = dict.fromkeys(("Date", "Time", "FileName", "ScenarioName", "CalculationName"))
        return {
            "UnitWeightWater": water.unit_weight,
            "Elements": elements,
            "WaterMeshProperties": properties,
        }

    def _state_points(self) -> list[Document]:
        documents = []
        for key, piece in self._pieces.items():
            layer, shape = piece.layer, self._stage.shapes[piece.index_of_layer]
            if (state := layer.state) is None:
                continue
            parameter = state.parameter(layer.soil.name)
            if not piece.is_whole:
                own = shapely.make_valid(shapely.Polygon(piece.outline))
                shape = shapely.union_all(shapely.intersection(shapely.get_parts(shape), own))
                if state.at and not own.intersects(shapely.Point(state.at)):
                    state = self._away_from_its_point(state, parameter)
                    parameter = state.parameter(layer.soil.name)
            if state.at is None and not shape.area:
                continue
            if state.at is None and state.measure != "pop":
                self.losses.append(
                    f"'{parameter.name}' holds at one point, not in its whole layer."
                )
            inside = shape.representative_point()
            documents.append(
                self._state_owner([parameter])
                | {"LayerId": key, "Point": point(state.at or (inside.x, inside.y))}
                | {"Stress": self._stress(state, parameter)}
            )
        return documents

    def _away_from_its_point(self, state: State, parameter: Parameter) -> State:
        """A state at a point gives its whole layer the POP of that point."""
        if state.measure == "pop" or state.at is None:
            return replace(state, at=None)
        total, pore = stresses_at(self._stage, [state.at], values=self._numbers.wanted)
        stress, number = float(total[0] - pore[0]), self._numbers.single(parameter)
        pop = (number * stress if state.measure == "ocr" else number) - stress
        return State("pop", max(pop, 0.0), name=state.name)

    def _state_lines(self) -> list[Document]:
        documents = []
        for line in self._stage.state_lines:
            values = [
                self._state_owner([above, below])
                | {"X": each.x, "IsAboveAndBelowCorrelated": self._tied([above.name, below.name])}
                | {"Above": self._stress(each.above, above)}
                | {"Below": self._stress(each.below, below)}
                for each, (above, below) in zip(line.values, line.parameters(), strict=True)
            ]
            documents.append({"Points": points(line.points), "Values": values})
        return documents

    def _state_owner(self, parameters: list[Parameter]) -> Document:
        key = self._new_id()
        pops = [each for each in parameters if each.name.endswith(".pop")]
        self.states[key] = [each.name for each in pops if distribution_of(each.value)]
        varies = any(not isinstance(each.value, int | float) for each in pops)
        return {
            "Id": key,
            "Label": f"SP {len(self.states)}",
            **_NO_NOTES,
            "IsProbabilistic": varies,
        }

    def _stress(self, state: State, parameter: Parameter) -> Document:
        kind = _STATE_TYPES[state.measure]
        pop = self._numbers.pair("Pop", Kind.YIELD_STRESS, state.value if kind == "Pop" else 0.0)
        stress = {"StateType": kind, **pop, "Ocr": 1.0, "YieldStress": 0.0}
        return stress if kind == "Pop" else stress | {kind: self._numbers.single(parameter)}

    def _loads(self) -> Document:
        def degrees(given: Mapping[str, float], own: Piece | None = None) -> list[Document]:
            """A fill does not load itself, also not where it is written in pieces."""
            fill = own.index_of_layer if own else None
            shares = {
                key: 1.0 if each.index_of_layer == fill else each.layer.consolidated(given)
                for key, each in self._pieces.items()
                if each is not own
            }
            return [{"LayerId": key, "Degree": 100 * share} for key, share in shares.items()]

        uniform, line = [], []
        for load in self._stage.loads:
            shared: Document = {"Label": load.name or "Load", **_NO_NOTES, "Spread": load.spread}
            shared["Magnitude"] = self._numbers.single(load.parameter())
            shared["Consolidations"] = degrees(load.consolidation)
            if isinstance(load, UniformLoad):
                uniform.append(shared | {"Start": load.start, "End": load.end})
            elif isinstance(load, LineLoad):
                line.append(shared | {"Location": point(load.at), "Angle": load.angle})
        fills = [
            {"LayerId": key, "Consolidations": degrees(each.layer.consolidation, each)}
            for key, each in self._pieces.items()
        ]
        earthquake: Document = {"IsEnabled": False, "Label": "Earthquake", **_NO_NOTES}
        earthquake["Consolidations"] = []
        earthquake |= dict.fromkeys(("HorizontalFactor", "VerticalFactor", "FreeWaterFactor"), 0)
        return {
            "LayerLoads": fills,
            "UniformLoads": uniform,
            "LineLoads": line,
            "Trees": [],
            "Earthquake": earthquake,
        }
