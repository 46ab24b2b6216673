"""A row of stages as a section."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import TypeVar

from talud.errors import InputError, at
from talud.io.stix.archive import Archive
from talud.io.stix.node import Node
from talud.io.stix.settings import IncompleteError
from talud.io.stix.soils import SoilReader
from talud.io.stix.states import StateReader
from talud.io.stix.unsupported import UnsupportedError
from talud.io.stix.water import read_line, read_mesh, read_waternet
from talud.notices import Notice
from talud.section import Layer, LineLoad, Section, UniformLoad, WaterLines
from talud.section.loads import Load
from talud.section.values import distribution_of
from talud.section.water import Water

# A file of an early release may have neither these documents nor links to them.
_ADDED_LATER = ("decorations", "statecorrelations", "waternetcreatorsettings")

_Read = TypeVar("_Read")


class StageReader:
    """Reads the stages of one calculation. Without `stochastic` it leaves distributions out."""

    def __init__(self, archive: Archive, stochastic: bool, deterministic: bool) -> None:
        self._archive = archive
        self._soils = SoilReader(archive.single("soils.json"), stochastic)
        self._states = StateReader(stochastic, deterministic)
        self.warnings: list[str] = []

    def section(self, stages: list[Node], minimum_effective_stress: float) -> Section:
        if not stages or not list(self._part(stages[-1], "geometries", "GeometryId")["Layers"]):
            raise IncompleteError("The stage has no layers. Draw them in D-Stability.")
        section = None
        for number, stage in enumerate(stages):
            with at(f"stage '{stage['Label'].text() or number}'"):
                section = self._stage(stage, section)
            if section and isinstance(section.water, WaterLines) and not section.water.phreatic:
                self.warnings.append(_dry(stage["Label"].text() or number, stage is stages[-1]))
        assert section is not None
        documents = [
            self._part(each, "statecorrelations", "StateCorrelationsId") for each in stages
        ]
        groups = [
            *self._soils.correlated(self._archive.single("soilcorrelations.json")),
            *self._states.correlated(documents),
        ]
        uncertain = {
            name for name, each in section.parameters.items() if distribution_of(each.value)
        }
        return section.changed(
            minimum_effective_stress=minimum_effective_stress,
            correlations=full_pairs(uncertain.intersection(group) for group in groups),
        )

    def extras(self, stage: Node) -> list[Node]:
        """The loads, reinforcements and decorations."""
        folders = ("loads", "reinforcements", "decorations")
        return [self._part(stage, folder, f"{folder.title()}Id") for folder in folders]

    def _part(self, stage: Node, folder: str, key: str) -> Node:
        return _linked(self._archive, stage[key], folder)

    def _stage(self, stage: Node, previous: Section | None) -> Section | None:
        nodes = {
            each["Id"].text(): each
            for each in self._part(stage, "geometries", "GeometryId")["Layers"]
        }
        if not nodes:
            return None
        names = layer_names(nodes.values())
        assigned = self._part(stage, "soillayers", "SoilLayersId")["SoilLayers"]
        references = {each["LayerId"].text(): each["SoilId"] for each in assigned}
        soils = {}
        for key, name in names.items():
            with at(f"layer '{name}'"):
                soils[key] = self._soils.soil(references.get(key, Node(None, "")))
        state = self._part(stage, "states", "StateId")
        states = self._states.points(state, {key: soil.name for key, soil in soils.items()})
        loads, reinforcements, decorations = self.extras(stage)
        fills = {each["LayerId"].text(): _degrees(each, names) for each in loads["LayerLoads"]}
        # An elevation needs no reading: its soil is among the layers already.
        return Section(
            [
                Layer(
                    soils[key],
                    node["Points"].points(),
                    state=states.get(key),
                    consolidation=fills.get(key, {}),
                    name=names[key],
                )
                for key, node in nodes.items()
            ],
            self._water(stage),
            loads=list(self._loads(loads, names)),
            state_lines=self._noted(self._states.lines(state)),
            excavations=[
                self._noted(read_line(each, "An excavation")) for each in decorations["Excavations"]
            ],
            forbidden_lines=[
                (each["Start"].point(), each["End"].point())
                for each in reinforcements["ForbiddenLines"]
            ],
            previous=previous,
            name=stage["Label"].text(),
        )

    def _water(self, stage: Node) -> Water:
        kind = stage["WaterDefinitionType"].text() or "WaterLines"
        if kind == "WaterMesh":
            return read_mesh(self._part(stage, "watermeshes", "WaterMeshId"))
        if kind != "WaterLines":
            raise UnsupportedError(f"talud does not know water given as '{kind}'.")
        # Only an assessment uses them, but the link must hold.
        creator_settings(self._archive, stage)
        return self._noted(read_waternet(self._part(stage, "waternets", "WaternetId")))

    def _noted(self, read: tuple[_Read, list[str]]) -> _Read:
        self.warnings += read[1]
        return read[0]

    def _loads(self, loads: Node, names: dict[str, str]) -> Iterator[Load]:
        for number, each in enumerate(loads["UniformLoads"], start=1):
            start, end = sorted((each["Start"].number(), each["End"].number()))
            yield UniformLoad(
                start,
                end,
                each["Magnitude"].number(),
                spread=each["Spread"].number(0),
                consolidation=_degrees(each, names),
                name=f"uniform load {number}",
            )
        for number, each in enumerate(loads["LineLoads"], start=1):
            if angle := _angle(each):
                self.warnings.append(
                    Notice(
                        "line-load-angle",
                        f"A line load at an angle of {angle:g}° is taken to push towards "
                        f"{'+' if angle > 0 else '-'}x. That has not been checked against "
                        "D-Stability.",
                    )
                )
            yield LineLoad(
                each["Location"].point(),
                each["Magnitude"].number(),
                angle=angle,
                spread=each["Spread"].number(0),
                consolidation=_degrees(each, names),
                name=f"line load {number}",
            )


def creator_settings(archive: Archive, stage: Node) -> Node:
    return _linked(archive, stage["WaternetCreatorSettingsId"], "waternetcreatorsettings")


def _linked(archive: Archive, link: Node, folder: str) -> Node:
    predates = folder in _ADDED_LATER and not archive.has(folder)
    return archive.by_id(folder, link, required=not predates)


def _dry(stage: str | int, is_last: bool) -> Notice:
    effect = "" if is_last else " That raises the yield stress in the stages after it."
    return Notice(
        "dry-soil",
        f"Stage '{stage}' has no phreatic line, so its soil is dry.{effect}",
    )


def _angle(load: Node) -> float:
    """From the vertical, either way: 350° is −10°."""
    angle = load["Angle"].number(0)
    return angle - math.copysign(360, angle) if 270 <= abs(angle) <= 360 else angle


def layer_names(layers: Iterable[Node]) -> dict[str, str]:
    """A name for each layer's Id. Labels alone need not be unique."""
    names = {}
    for layer in layers:
        key = layer["Id"].text()
        names[key] = f"{layer['Label'].text() or 'layer'} ({key})"
    return names


def _degrees(load: Node, names: dict[str, str]) -> dict[str, float]:
    """D-Stability lists every layer, also those that have since been removed."""
    degrees = {
        each["LayerId"].text(): each["Degree"].number(100) for each in load["Consolidations"]
    }
    for degree in degrees.values():
        if not 0 <= degree <= 100:
            raise InputError(f"{load.path} has a consolidation of {degree:g}%. Give 0 to 100.")
    return {names[key]: each / 100 for key, each in degrees.items() if key in names and each < 100}


def full_pairs(groups: Iterable[set[str]]) -> dict[tuple[str, str], float]:
    """Full correlation is transitive, so groups that share a member are one."""
    merged: list[set[str]] = []
    for group in groups:
        touching = [each for each in merged if each & group]
        merged = [each for each in merged if not each & group] + [group.union(*touching)]
    return {pair: 1.0 for group in merged for pair in combinations(sorted(group), 2)}
