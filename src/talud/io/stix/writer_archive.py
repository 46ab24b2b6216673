"""Calculations as a .stix file in the layout of 2024 and later."""

import io
import json
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, count

from talud.io.stix.stages import full_pairs
from talud.io.stix.writer_settings import search_losses, settings_document
from talud.io.stix.writer_soils import (
    Document,
    Numbers,
    names_by_kind,
    soil_document,
    soil_ties,
    visualisation,
)
from talud.io.stix.writer_stages import StageWriter
from talud.section import PressureMesh, Values
from talud.section.values import distribution_of, mean_of
from talud.studies.calculation import Calculation

_KINDS = {
    Values.DETERMINISTIC: "Deterministic",
    Values.CHARACTERISTIC: "Design",
    Values.MEAN: "Mean",
}
_REFERENCES = {
    "geometries": "GeometryId",
    "decorations": "DecorationsId",
    "soillayers": "SoilLayersId",
    "waternets": "WaternetId",
    "waternetcreatorsettings": "WaternetCreatorSettingsId",
    "watermeshes": "WaterMeshId",
    "states": "StateId",
    "statecorrelations": "StateCorrelationsId",
    "loads": "LoadsId",
    "reinforcements": "ReinforcementsId",
}
_FILES = {"geometries": "geometry", "scenarios": "scenario"}
_SHOWN = 3  # pairs of names in a message


class ArchiveWriter:
    """One scenario for each labelled calculation. All take the `values` of the first."""

    def __init__(self, name: str, calculations: Sequence[tuple[str, Calculation]]) -> None:
        self._members: dict[str, Document] = {}
        self._counts: Counter[str] = Counter()
        self._ids = count()
        sections = [each.section for _, each in calculations]
        self._numbers = Numbers(sections, calculations[0][1].values)
        self._correlations = {
            frozenset(pair): value for each in sections for pair, value in each.correlations.items()
        }
        self._ties: list[list[str]] = []
        self.losses = list(self._numbers.losses())
        soils = (layer.soil for each in sections for s in each.stages for layer in s.layers)
        self._soils = {soil: self._new_id() for soil in dict.fromkeys(soils)}
        self._add_information(name)
        self._add_soils()
        for label, calculation in calculations:
            self._add_scenario(label, calculation)
        self.losses += self._correlation_losses()

    def content(self) -> bytes:
        """The same calculations give the same bytes."""
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, document in self._members.items():
                member = zipfile.ZipInfo(name)
                member.create_system = 0
                text = json.dumps(document | {"ContentVersion": "2"}, allow_nan=False)
                archive.writestr(member, text, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    def _new_id(self) -> str:
        return str(next(self._ids))

    def _add(self, folder: str, document: Document) -> str:
        number, key = self._counts[folder], self._new_id()
        self._counts[folder] += 1
        name = _FILES.get(folder, folder) + (f"_{number}" if number else "")
        self._members[f"{folder}/{name}.json"] = {"Id": key} | document
        return key

    def _tied(self, names: list[str]) -> bool:
        pairs = [frozenset(pair) for pair in combinations(names, 2)]
        return bool(pairs) and all(len(p) == 1 or self._correlations.get(p) == 1 for p in pairs)

    def _add_information(self, name: str) -> None:
        self._members["projectinfo.json"] = {
            **dict.fromkeys(("Path", "Project", "Remarks", "Analyst", "LastModifier"), ""),
            **dict.fromkeys(("Date", "LastModified", "Created")),
            **dict.fromkeys(("ApplicationCreated", "ApplicationModified"), "talud"),
            "CrossSection": name,
            "IsDataValidated": False,
        }

    def _add_soils(self) -> None:
        soils, looks, nails = [], [], []
        for soil, key in self._soils.items():
            document, losses = soil_document(soil, self._numbers, self._tied)
            self.losses += losses
            soils.append({"Id": key} | document)
            looks.append({"SoilId": key} | visualisation(soil))
            nails.append(
                {"SoilId": key, "CompressionRatio": 1, "RheologicalCoefficient": 0}
                | {"AreBondStressesActive": True, "BondStresses": []}
            )
        ids, groups = soil_ties(self._soils, self._tied)
        self._ties += groups
        tied = {frozenset(each) for each in ids}
        for (one, key), (other, other_key) in combinations(self._soils.items(), 2):
            names = [{n for each in names_by_kind(s).values() for n in each} for s in (one, other)]
            if (shared := names[0] & names[1]) and frozenset((key, other_key)) not in tied:
                self.losses.append(
                    f"'{one.name}' and '{other.name}' become independent, also in "
                    f"{', '.join(sorted(shared))}."
                )
        self._members |= {
            "soils.json": {"Soils": soils},
            "soilvisualizations.json": {"SoilVisualizations": looks},
            "nailpropertiesforsoils.json": {"NailPropertiesForSoils": nails},
            "soilcorrelations.json": {"SoilCorrelations": [{"CorrelatedSoilIds": i} for i in ids]},
        }

    def _add_scenario(self, label: str, calculation: Calculation) -> None:
        section, stages = calculation.section, []
        for number, stage in enumerate(section.stages, start=1):
            written = StageWriter(stage, self._soils, self._numbers, self._tied, self._new_id)
            self.losses += written.losses
            correlations = self._state_correlations(written.states)
            written.documents["statecorrelations"] = {"StateCorrelations": correlations}
            is_mesh = isinstance(stage.water, PressureMesh)
            stages.append(
                {"Id": self._new_id(), "Label": stage.name or f"Stage {number}", "Notes": None}
                | {"WaterDefinitionType": "WaterMesh" if is_mesh else "WaterLines"}
                | {_REFERENCES[key]: self._add(key, v) for key, v in written.documents.items()}
            )
        self.losses += search_losses(calculation.where)
        entry = {
            "Id": self._new_id(),
            "Label": calculation.where.method.label,
            "Notes": None,
            "CalculationSettingsId": self._add("calculationsettings", self._settings(calculation)),
            "ResultId": None,
        }
        self._add(
            "scenarios", {"Label": label, "Notes": None, "Stages": stages, "Calculations": [entry]}
        )

    def _settings(self, calculation: Calculation) -> Document:
        section = calculation.section
        factor = 1.0 if calculation.model_factor is None else calculation.model_factor
        spread = distribution_of(factor)
        kind = "Probabilistic" if calculation.probabilistic else _KINDS[self._numbers.written]
        limits = float(section.surface[0, 0]), float(section.surface[-1, 0])
        return settings_document(calculation.where, limits) | {
            "CalculationType": kind,
            "ModelFactorMean": mean_of(factor),
            "ModelFactorStandardDeviation": spread.std if spread else 0.0,
            "MinimumEffectiveStress": section.minimum_effective_stress,
        }

    def _state_correlations(self, states: Mapping[str, list[str]]) -> list[Document]:
        """States that are one variable, or fully correlated, form a group."""
        groups: list[tuple[list[str], list[str]]] = []
        for key, names in states.items():
            if not names or not self._tied(names + names):
                continue
            group = next((each for each in groups if self._tied(each[1] + names)), None)
            if group is None:
                groups.append(group := ([], []))
            group[0].append(key)
            group[1].extend(names)
        self._ties += [names for _, names in groups]
        return [
            {"CorrelatedStateIds": keys, "IsFullyCorrelated": True}
            for keys, _ in groups
            if len(keys) > 1
        ]

    def _correlation_losses(self) -> Iterator[str]:
        held = {frozenset(pair) for pair in full_pairs(set(group) for group in self._ties)}
        given = self._correlations
        lost = [pair for pair, value in given.items() if value and pair not in held]
        added = [pair for pair in held if given.get(pair) != 1]
        for pairs, fate in ((lost, "are left out"), (added, "become full in D-Stability")):
            if names := sorted(" with ".join(sorted(pair)) for pair in pairs):
                more = f", and {len(names) - _SHOWN} more" if len(names) > _SHOWN else ""
                yield f"These correlations {fate}: {'; '.join(names[:_SHOWN])}{more}."
