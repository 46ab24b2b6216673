"""The Waternet Creator settings of a stage as a water model, and back."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from talud.errors import InputError, at, suggest
from talud.groundwater import Aquifer, DikeType, RuptureModel, Seepage
from talud.groundwater.heads import Heads
from talud.groundwater.phreatic import COVER, PhreaticLine
from talud.section import CharacteristicPoints, Section, Values
from talud.section.lines import level_at
from talud.section.values import Kind, Parameter, Value, distribution_of
from talud.section.water import WATER_UNIT_WEIGHT

_TYPES = {
    "ClayEmbankmentOnClay": DikeType.CLAY_ON_CLAY,
    "ClayEmbankmentOnSand": DikeType.CLAY_ON_SAND,
    "SandEmbankmentOnClay": DikeType.SAND_ON_CLAY,
    "SandEmbankmentOnSand": DikeType.SAND_ON_SAND,
}
_DIKE = (
    "EmbankmentToeWaterSide",
    "EmbankmentTopWaterSide",
    "EmbankmentTopLandSide",
    "EmbankmentToeLandSide",
)
_BERM = "ShoulderBaseLandSide"
_DITCH = (
    "DitchEmbankmentSide",
    "DitchBottomEmbankmentSide",
    "DitchBottomLandSide",
    "DitchLandSide",
)
_LEVELS = {
    "level": "NormativeWaterLevel",
    "mean_level": "MeanWaterLevel",
    "polder_level": "WaterLevelHinterland",
}
_DAILY_LEVELS = {
    "daily_outer_level": "InitialLevelEmbankmentTopWaterSide",
    "daily_inner_level": "InitialLevelEmbankmentTopLandSide",
}
_DAILY_HEADS = {
    "daily_outer_head": "AquitardHeadWaterSide",
    "daily_inner_head": "AquitardHeadLandSide",
}
_OFFSETS = (
    "OffsetEmbankmentTopWaterSide",
    "OffsetEmbankmentTopLandSide",
    "OffsetShoulderBaseLandSide",
    "OffsetEmbankmentToeLandSide",
)
# The key of the layer, and what the keys of its leakage lengths start with.
_AQUIFERS = {
    "aquifer": ("AquiferLayerId", "PleistoceneLeakageLength"),
    "intermediate_aquifer": (
        "AquiferInsideAquitardLayerId",
        "AquiferLayerInsideAquitardLeakageLength",
    ),
}
_SIDES = ("Outwards", "Inwards")

Document = Mapping[str, Any]


def read_creator(
    settings: Document, layer_names: Mapping[str, str], unit_weight: float = WATER_UNIT_WEIGHT
) -> Seepage | None:
    """The model in a stage's settings; None if its author left them empty.

    `layer_names` gives the name of the section's layer for each layer id. D-Stability takes no
    strength from a blanket that ruptures, so neither does this model.
    """
    with at("Waternet Creator settings"):
        dike = _part(settings, "EmbankmentCharacteristics")
        if all(_optional(dike, key) is None for key in _DIKE):
            return None
        if settings.get("IsDrainageConstructionPresent"):
            raise InputError("A drain is not supported. Use the drawn water lines instead.")
        scenario = str(settings.get("EmbankmentSoilScenario"))
        if scenario not in _TYPES:
            raise InputError(f"Unknown dike type '{scenario}'. {suggest(scenario, _TYPES)}")
        dike_type = _TYPES[scenario]
        options: dict[str, Any] = {name: _required(settings, key) for name, key in _LEVELS.items()}
        options |= {name: _optional(settings, key) for name, key in _DAILY_LEVELS.items()}
        return Seepage(
            dike_type,
            _points(settings),
            limit_head_to_uplift=bool(settings.get("AdjustForUplift")),
            rupture=RuptureModel.NONE,
            unit_weight=unit_weight,
            like_d_stability=True,
            **options,
            **_subsoil(settings, dike_type, layer_names),
            **_offsets(settings, dike_type),
        )


def write_creator(
    model: Seepage, section: Section, layer_ids: Mapping[str, str]
) -> tuple[dict[str, Any], list[str]]:
    """The settings, without their Id and ContentVersion, and what they cannot hold.

    `layer_ids` gives the id of a layer for the name of each aquifer.
    """
    points = model.points
    dike = (points.outer_toe, points.outer_crest, points.inner_crest, points.inner_toe)
    line = PhreaticLine(model, section.surface)
    offsets = _written_offsets(model)
    settings = {
        "EmbankmentCharacteristics": _numbers((*_DIKE, _BERM), (*dike, points.berm_start)),
        "DitchCharacteristics": _numbers(_DITCH, points.ditch or (None,) * 4),
        "IsDitchPresent": points.ditch is not None,
        "EmbankmentSoilScenario": next(k for k, each in _TYPES.items() if each == model.dike_type),
        **_numbers(_LEVELS.values(), (model.level, model.mean_level, model.polder_level)),
        **_numbers(_DAILY_LEVELS.values(), (line.daily.outer, line.daily.inner)),
        **_numbers(_DAILY_HEADS.values(), _written_heads(model, line)),
        "UseDefaultOffsets": offsets is None,
        **_numbers(_OFFSETS, offsets or (None,) * 4),
        "IsDrainageConstructionPresent": False,
        "DrainageConstruction": {"X": "NaN", "Z": "NaN"},
        "AdjustForUplift": model.limit_head_to_uplift,
        "IsAquiferLayerInsideAquitard": model.intermediate_aquifer is not None,
        "IntrusionLength": _single(model.intrusion_length),
    }
    for name, (layer_key, prefix) in _AQUIFERS.items():
        aquifer = getattr(model, name) or Aquifer("")
        settings[layer_key] = layer_ids[aquifer.name] if aquifer.name else None
        lengths = (aquifer.outer_leakage_length, aquifer.inner_leakage_length)
        settings |= _numbers([prefix + side for side in _SIDES], lengths)
    return settings, _losses(model)


def write_empty_creator() -> dict[str, Any]:
    """The settings of a stage whose water is drawn."""
    lengths = [prefix + side for _, prefix in _AQUIFERS.values() for side in _SIDES]
    numbers = [*_LEVELS.values(), *_DAILY_LEVELS.values(), *_DAILY_HEADS.values(), *_OFFSETS]
    flags = ["IsDitchPresent", "IsDrainageConstructionPresent", "IsAquiferLayerInsideAquitard"]
    return {
        "EmbankmentCharacteristics": dict.fromkeys((*_DIKE, _BERM), "NaN"),
        "DitchCharacteristics": dict.fromkeys(_DITCH, "NaN"),
        "EmbankmentSoilScenario": next(iter(_TYPES)),
        "UseDefaultOffsets": True,
        "DrainageConstruction": {"X": "NaN", "Z": "NaN"},
        **dict.fromkeys([*numbers, *lengths, "IntrusionLength"], "NaN"),
        **dict.fromkeys([*flags, "AdjustForUplift"], False),
        **dict.fromkeys(key for key, _ in _AQUIFERS.values()),
    }


def _points(settings: Document) -> CharacteristicPoints:
    dike = _part(settings, "EmbankmentCharacteristics")
    ditch = None
    if settings.get("IsDitchPresent"):
        a, b, c, d = (_required(_part(settings, "DitchCharacteristics"), key) for key in _DITCH)
        ditch = a, b, c, d
    toes_and_crests = [_required(dike, key) for key in _DIKE]
    return CharacteristicPoints(*toes_and_crests, berm_start=_optional(dike, _BERM), ditch=ditch)


def _subsoil(
    settings: Document, dike_type: DikeType, layer_names: Mapping[str, str]
) -> dict[str, Any]:
    """Only what acts for this type: a file keeps the numbers of types that were tried before."""
    on_sand = dike_type in (DikeType.CLAY_ON_SAND, DikeType.SAND_ON_SAND)
    intrusion = _optional(settings, "IntrusionLength") or 0.0
    if dike_type is DikeType.SAND_ON_SAND or (on_sand and intrusion == 0):
        return {}
    options: dict[str, Any] = {name: _optional(settings, key) for name, key in _DAILY_HEADS.items()}
    for name, (layer_key, prefix) in _AQUIFERS.items():
        layer = settings.get(layer_key)
        has_intermediate = settings.get("IsAquiferLayerInsideAquitard") and not on_sand
        if layer is None or (name != "aquifer" and not has_intermediate):
            continue
        if str(layer) not in layer_names:
            raise InputError(f"{layer_key} is no layer of this stage. Choose the aquifer again.")
        lengths = [] if on_sand else [_required(settings, prefix + side) for side in _SIDES]
        options[name] = Aquifer(layer_names[str(layer)], *lengths)
    return options | {"intrusion_length": intrusion}


def _offsets(settings: Document, dike_type: DikeType) -> dict[str, Any]:
    if settings.get("UseDefaultOffsets", True):
        return {}
    if dike_type in (DikeType.SAND_ON_CLAY, DikeType.SAND_ON_SAND):
        raise InputError(
            "Offsets in metres hold for one water level only in a sand dike. "
            "Use the default offsets, or the drawn water lines."
        )
    outer, inner = (_required(settings, key) for key in _OFFSETS[:2])
    berm, toe = (_optional(settings, key) for key in _OFFSETS[2:])
    return {
        "phreatic_offset": outer,
        "phreatic_fall": inner - outer,
        "berm_offset": COVER if berm is None else berm,
        "toe_offset": COVER if toe is None else toe,
    }


def _written_heads(model: Seepage, dike: PhreaticLine) -> tuple[float, float]:
    """At the ends of the drawing, such that the straight line between has our head at the toe."""
    if model.like_d_stability or not model.aquifers:
        return model.daily_heads
    outer = min(model.daily_heads[0], model.mean_level)
    at_toe = float(level_at(Heads(model, dike).deterministic_daily, model.points.inner_toe))
    return outer, outer + (at_toe - outer) * (dike.end - dike.start) / (dike.toe - dike.start)


def _written_offsets(model: Seepage) -> tuple[float, ...] | None:
    if not model.of_clay:
        return None
    outer = 1.0 if model.phreatic_offset is None else _single(model.phreatic_offset)
    offsets = (outer, outer + model.phreatic_fall, model.berm_offset, model.toe_offset)
    is_default = model.phreatic_offset is None and offsets == (1.0, 1.5, COVER, COVER)
    return None if is_default else offsets


def _losses(model: Seepage) -> list[str]:
    losses = []
    if uncertain := [each.name for each in model.parameters() if distribution_of(each.value)]:
        losses.append(f"The Waternet Creator has no distributions for: {', '.join(uncertain)}.")
    if model.rupture is not RuptureModel.NONE and model.has_aquifer_head:
        losses.append("D-Stability does not lower the strength of a blanket that ruptures.")
    if model.entry_height is not None or model.exit_height is not None:
        losses.append("The Waternet Creator gets its defaults for entry_height and exit_height.")
    if not model.like_d_stability:
        losses.append(
            "The Waternet Creator draws from the ends of the drawing, so lines that it draws anew "
            "differ from those that are written."
        )
    return losses


def _single(value: Value) -> float:
    return Parameter("", Kind.WATER, value).number(Values.DETERMINISTIC)


def _numbers(keys: Iterable[str], values: Iterable[Value | None]) -> dict[str, Any]:
    pairs = zip(keys, values, strict=True)
    return {key: "NaN" if value is None else _single(value) for key, value in pairs}


def _part(settings: Document, key: str) -> Document:
    part = settings.get(key) or {}
    if not isinstance(part, Mapping):
        raise InputError(f"{key} is damaged. Save the file again in D-Stability.")
    return part


def _optional(document: Document, key: str) -> float | None:
    value = document.get(key)
    if value in (None, "NaN", "-"):
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"{key} is no number. Fill it in again in D-Stability.")
    return None if math.isnan(value) else float(value)


def _required(document: Document, key: str) -> float:
    if (value := _optional(document, key)) is None:
        raise InputError(f"{key} is empty. Fill it in in D-Stability.")
    return value
