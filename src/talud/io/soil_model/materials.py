"""The soils of a .soil file, with the distributions that it gives them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from talud.errors import InputError
from talud.io.soil_model.database import Database, number, text
from talud.io.soil_model.model import Material

KEYS = {
    "BelowPhreaticLevel": "unit_weight",
    "AbovePhreaticLevel": "unit_weight_above",
    "Cohesion": "cohesion",
    "FrictionAngle": "friction_angle",
    "RatioCuPc": "strength_ratio",
    "StrengthIncreaseExponent": "strength_exponent",
    "POP": "pop",
    "PermeabKx": "permeability",
    "DiameterD70": "d70",
}
# In any other, a mean of 0 is a field that was never filled in.
_MAY_BE_ZERO = ("cohesion", "pop")
_DISTRIBUTIONS = {2: "normal", 3: "lognormal"}
# As Riskeer reads them. The file leaves out a setting that has its default, which is drained.
_STRENGTHS = {None: "drained", 6: "undrained", 9: "undrained-below"}
_MODEL = "ShearStrengthModel"
_AGREE = 0.02


def read_materials(database: Database, names: Mapping[object, str]) -> dict[object, Material]:
    """By their id. `names` are those of the parameters."""
    settings: dict[object, dict[str, float | None]] = defaultdict(dict)
    columns = ("MA_ID", "PN_ID", "PV_Value")
    for material, parameter, value in database.rows("ParameterValues", *columns, needed=False):
        settings[material][names.get(parameter, "")] = number(value)
    stochasts: dict[object, dict[str, list[float | None]]] = defaultdict(dict)
    columns = ("MA_ID", "PN_ID", "ST_Mean")
    optional = ("ST_Dist_Type", "ST_Deviation", "ST_Variation", "ST_Shift")
    for material, parameter, *cells in database.rows(
        "Stochast", *columns, optional=optional, needed=False
    ):
        name = names.get(parameter, "")
        if name.endswith("Stochast") and (key := KEYS.get(name.removesuffix("Stochast"))):
            stochasts[material][key] = list(map(number, cells))
    has_models = any(_MODEL in each for each in settings.values())
    return {
        key: _material(text(name), stochasts[key], settings[key], has_models)
        for key, name in database.rows("Materials", "MA_ID", "MA_Name")
    }


def _material(
    name: str,
    stochasts: Mapping[str, list[float | None]],
    settings: Mapping[str, float | None],
    has_models: bool,
) -> Material:
    values: dict[str, float | dict[str, Any]] = {}
    doubts = {}
    for key, (mean, *spread) in stochasts.items():
        if mean is None or mean < 0 or (mean == 0 and key not in _MAY_BE_ZERO):
            continue
        try:
            values[key], doubt = _quantity(mean, *spread)
        except InputError as error:
            doubt = str(error)
        if doubt:
            doubts[key] = doubt
    # Its plain strengths are design values, which are no use to a probability. Weights are means.
    for parameter in ("BelowPhreaticLevel", "AbovePhreaticLevel"):
        if (weight := settings.get(parameter)) and KEYS[parameter] not in doubts:
            values.setdefault(KEYS[parameter], weight)
    if settings.get("UsePop") == 0 and "pop" in values:
        del values["pop"]
        doubts["pop"] = "is switched off in the file, so it is not taken"
    model = settings.get(_MODEL)
    strength = _STRENGTHS.get(None if model is None else round(model), "") if has_models else ""
    return Material(name, values, strength, doubts)


def _quantity(
    mean: float,
    kind: float | None,
    deviation: float | None,
    variation: float | None,
    shift: float | None,
) -> tuple[float | dict[str, Any], str]:
    """The file holds a spread in two ways, of which one may be stale."""
    smaller, std = sorted((max(deviation or 0.0, 0.0), max(variation or 0.0, 0.0) * mean))
    if std == 0 or mean == 0:
        return mean, ""
    if kind is None or round(kind) not in _DISTRIBUTIONS:
        raise InputError("has a distribution that is not normal or lognormal, so it is not taken")
    table: dict[str, Any] = {"mean": mean, "std": float(f"{std:.6g}")}
    if _DISTRIBUTIONS[round(kind)] == "normal":
        table = {"distribution": "normal"} | table
    elif shift:
        table["shift"] = shift
    if smaller and not math.isclose(smaller, std, rel_tol=_AGREE):
        return table, (
            f"has a deviation and a variation that disagree ({smaller:.3g} and {std:.3g} as a "
            "standard deviation), so the larger is taken"
        )
    return table, ""
