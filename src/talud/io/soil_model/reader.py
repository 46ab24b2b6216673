"""From the tables of a .soil file to its segments."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from talud.errors import InputError, at
from talud.io.access.text import PathLike, read_bytes
from talud.io.soil_model.database import Database, number, opened, text
from talud.io.soil_model.database import is_database as is_database
from talud.io.soil_model.materials import read_materials
from talud.io.soil_model.model import (
    PIPING,
    STABILITY,
    Material,
    Profile,
    Segment,
    SoilLayer,
    SoilModel,
)

_MECHANISMS = {1: STABILITY, 4: PIPING}


def read_soil_model(path: PathLike) -> SoilModel:
    """The segments for stability and piping. A faulty subsoil counts only where it is used."""
    content = read_bytes(path)
    with at(path):
        return _soil_model(content)


@lru_cache(maxsize=1)  # every section of a trajectory names the same file
def _soil_model(content: bytes) -> SoilModel:
    with opened(content) as database:
        listed = database.rows("ParameterNames", "PN_ID", "PN_Name", needed=False)
        names = {key: text(name) for key, name in listed}
        materials = read_materials(database, names)
        segments = _segments(database, _subsoils(database, _profiles(database, materials, names)))
    if not segments:
        raise InputError("it has no segment for stability or piping. Add one in D-Soil Model.")
    return SoilModel(tuple(segments), {each.name: each for each in materials.values()})


def _segments(database: Database, subsoils: Mapping[object, list[Profile]]) -> list[Segment]:
    models = dict(database.rows("StochasticSoilModel", "SSM_ID", "SSM_Name"))
    points = defaultdict(list)
    for key, *cells in database.rows("SegmentPoints", "SE_ID", "Xworld", "Yworld", needed=False):
        east, north = map(number, cells)
        if east is not None and north is not None:
            points[key].append((east, north))
    return [
        Segment(
            text(name),
            text(models.get(model)),
            _MECHANISMS[mechanism],
            tuple(points[key]),
            tuple(subsoils.get(model, ())),
        )
        for key, mechanism, model, name in database.rows(
            "Segment", "SE_ID", "ME_ID", "SSM_ID", optional=["SE_Name"]
        )
        if mechanism in _MECHANISMS
    ]


def _subsoils(
    database: Database, profiles: Mapping[object, Profile]
) -> dict[object, list[Profile]]:
    """By the id of their model."""
    drawn = dict(database.rows("SoilProfile2D", "SP2D_ID", optional=["SP2D_Name"], needed=False))
    found = defaultdict(list)
    for model, chance, key, other in database.rows(
        "StochasticSoilProfile", "SSM_ID", "Probability", "SP1D_ID", optional=["SP2D_ID"]
    ):
        if key in profiles:
            profile = profiles[key]
        elif other is not None:
            fault = "is two-dimensional, which talud cannot read. Give it as layers or boreholes"
            profile = Profile(text(drawn.get(other)) or f"2D profile {other}", 0.0, fault=fault)
        else:
            profile = Profile(f"profile {key}", 0.0, fault="is not in the file. Add it")
        if (probability := number(chance)) is None:
            profile = replace(profile, fault=profile.fault or "has no probability. Give it one")
        found[model].append(replace(profile, probability=probability or 0.0))
    return found


def _profiles(
    database: Database, materials: Mapping[object, Material], names: Mapping[object, str]
) -> dict[object, Profile]:
    aquifers = {
        layer
        for layer, parameter, value, word in database.rows(
            "LayerParameterValues",
            "SL1D_ID",
            "PN_ID",
            "PV_Value",
            optional=["PV_Text"],
            needed=False,
        )
        if names.get(parameter) == "IsAquifer" and (number(value) or text(word).lower() == "true")
    }
    layers: dict[object, list[Any]] = defaultdict(list)
    columns = ("SL1D_ID", "SP1D_ID", "MA_ID", "TopLevel")
    for key, profile, material, top in database.rows("SoilLayer1D", *columns):
        layers[profile].append((materials.get(material), number(top), key in aquifers))
    return {
        key: _profile(text(name) or f"profile {key}", number(bottom), layers[key])
        for key, name, bottom in database.rows(
            "SoilProfile1D", "SP1D_ID", "SP1D_Name", "BottomLevel"
        )
    }


def _profile(name: str, bottom: float | None, rows: list[Any]) -> Profile:
    if not rows:
        return Profile(name, 0.0, fault="has no layers. Add them")
    if any(material is None or not material.name or top is None for material, top, _ in rows):
        return Profile(name, 0.0, fault="has a layer without a soil or a top. Complete it")
    layers = [SoilLayer(material.name, top, aquifer) for material, top, aquifer in rows]
    layers.sort(key=lambda each: -each.top)
    bases = [*(each.top for each in layers[1:]), None]
    thick = (each for each, base in zip(layers, bases, strict=True) if base != each.top)
    return Profile(name, 0.0, tuple(thick), bottom)
