"""One stage as the documents of a .stix file."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import shapely

from talud.groundwater import Seepage
from talud.groundwater.aquifer import locate
from talud.io.stix.creator import write_creator, write_empty_creator
from talud.io.stix.states import MEASURES
from talud.io.stix.writer_soils import Document, Numbers, Tied
from talud.section import LineLoad, PressureMesh, Section, Soil, State, UniformLoad, WaterLines
from talud.section.lines import Point, Points
from talud.section.values import Kind, Parameter, distribution_of
from talud.section.water import DailyLines, WaterModel, drawing

_STATE_TYPES = {measure: kind for kind, measure in MEASURES.items()}
_NO_NOTES = {"Notes": None}
_SAME_POINT = 1e-7  # m


def point(at: Point) -> Document:
    return {"X": float(at[0]), "Z": float(at[1])}


def points(line: Iterable[Point]) -> list[Document]:
    return [point(each) for each in line]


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
        self._ids = [new_id() for _ in stage.layers]
        self.losses: list[str] = []
        self.states: dict[str, list[str]] = {}
        pairs = zip(self._ids, stage.layers, strict=True)
        assigned = [{"LayerId": key, "SoilId": soils[layer.soil]} for key, layer in pairs]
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
        """In D-Stability, layers that touch share their corners."""
        layers = self._stage.layers
        corners = shapely.MultiPoint(sorted({each for layer in layers for each in layer.polygon}))
        documents = []
        for key, layer in zip(self._ids, layers, strict=True):
            ring = shapely.LineString([*layer.polygon, layer.polygon[0]])
            outline = shapely.get_coordinates(shapely.snap(ring, corners, _SAME_POINT))[:-1]
            label = re.sub(r" \(\d+\)$", "", layer.name or layer.soil.name)
            documents.append({"Id": key, "Label": label, **_NO_NOTES, "Points": points(outline)})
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
        return {"Id": self._new_id(), "Label": label, **_NO_NOTES, "Points": points(line)}

    def _creator(self) -> Document:
        stage, water = self._stage, self._stage.water
        if not isinstance(water, Seepage):
            return write_empty_creator()
        named = [each for each in (water.aquifer, water.intermediate_aquifer) if each]
        found = locate(stage, named, water.points, water.on_clay) if named else []
        layers = [Counter(stage.geometry.layer[each.top[each.top >= 0]].tolist()) for each in found]
        ids = [self._ids[each.most_common(1)[0][0]] for each in layers]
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
        for key, layer, shape in zip(
            self._ids, self._stage.layers, self._stage.shapes, strict=True
        ):
            if (state := layer.state) is None or (state.at is None and shape.is_empty):
                continue
            parameter = state.parameter(layer.soil.name)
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
        def degrees(given: Mapping[str, float], own: str = "") -> list[Document]:
            return [
                {"LayerId": key, "Degree": 100 * layer.consolidated(given)}
                for key, layer in zip(self._ids, self._stage.layers, strict=True)
                if key != own
            ]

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
            {"LayerId": key, "Consolidations": degrees(layer.consolidation, key)}
            for key, layer in zip(self._ids, self._stage.layers, strict=True)
            if layer.consolidation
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
