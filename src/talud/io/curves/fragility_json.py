"""The fragility curve JSON of D-Stability."""

import json
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_pascal

from talud.errors import InputError, at
from talud.io.values.toml import check_nesting
from talud.io.values.validation import Number, validate
from talud.notices import Notice
from talud.probability import Distribution, FragilityPoint
from talud.ranges import refuse_no_data

# The end of our name of a variable, 'peat.pop', and D-Stability's ParameterType.
_PARAMETER_TYPES = {
    "strength_ratio": "ShearStrengthRatio",
    "strength_exponent": "StrengthIncreaseExponent",
    "pop": "Pop",
    "cohesion": "Cohesion",
    "friction_angle": "FrictionAngle",
    "model_factor": "ModelFactor",
}
_PARAMETERS = {theirs: ours for ours, theirs in _PARAMETER_TYPES.items()}
_OTHER = "Other"
_DISTRIBUTION_TYPES = {"lognormal": "LogNormal", "normal": "Normal"}


class _Part(BaseModel):
    """A program writes these files, so keys that say nothing about the curve are passed over."""

    model_config = ConfigDict(
        alias_generator=to_pascal, allow_inf_nan=False, coerce_numbers_to_str=True
    )


class _Contribution(_Part):
    stochast: str
    alpha: Annotated[Number, Field(ge=-1.001, le=1.001)]


class _Calculation(_Part):
    water_level: Number
    beta: Number
    contributions: list[_Contribution] | None = None


class _Stochast(_Part):
    id: str
    label: str | None = None
    parameter_type: str = _OTHER


class _Correlation(_Part):
    correlation: Number


class _Curve(_Part):
    calculations: list[_Calculation]
    stochasts: list[_Stochast] | None = None
    correlations: list[_Correlation] | None = None


def points_from_json(text: str) -> tuple[list[FragilityPoint], list[str]]:
    """The points of a document, and warnings about it."""
    document = _parse(text)
    if not isinstance(document, dict) or "Calculations" not in document:
        raise InputError(
            "this JSON has no 'Calculations', so it is no fragility curve of D-Stability. Give "
            "another curve as CSV or xlsx, and water levels as such a table with --water-levels."
        )
    curve = validate(document, _Curve)
    stochasts = {each.id: each for each in curve.stochasts or ()}
    points = []
    for number, calculation in enumerate(curve.calculations, start=1):
        with at(f"Calculations[{number}]"):
            refuse_no_data("WaterLevel", calculation.water_level)
            refuse_no_data("Beta", calculation.beta)
            alphas = _alphas(calculation.contributions or [], stochasts)
        points.append(FragilityPoint(calculation.water_level, calculation.beta, alphas))
    # The alphas are those of independent variables; a full correlation leaves all with one.
    if any(0 < abs(each.correlation) < 1 for each in curve.correlations or ()):
        doubt = "partly correlated variables keep the alphas that the file gives them."
        return points, [Notice("partial-correlation", doubt)]
    return points, []


def points_to_json(points: list[FragilityPoint], variables: Mapping[str, Distribution]) -> str:
    """A document for points with a finite index."""
    names = dict.fromkeys(name for point in points for name in point.alphas)
    ids = {name: str(number) for number, name in enumerate(names)}
    calculations = [
        {
            "Label": f"Water level {point.level:g}",
            "Beta": point.reliability_index,
            "WaterLevel": point.level,
            "Contributions": [
                {"Stochast": ids[name], "Alpha": alpha} for name, alpha in point.alphas.items()
            ],
        }
        for point in points
    ]
    stochasts = [{"Id": ids[name], **_stochast(name, variables.get(name))} for name in names]
    document = {"Calculations": calculations, "Stochasts": stochasts, "Correlations": []}
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _parse(text: str) -> object:
    try:
        document = json.loads(text, object_pairs_hook=_without_doubles)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno} is not valid JSON ({error.msg}). Export the curve again."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            "it is nested too deep or has an endless number. Export it again."
        ) from None
    check_nesting(document)
    return document


def _without_doubles(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key '{key}' is given twice in one object. Remove one.")
        table[key] = value
    return table


def _alphas(
    contributions: list[_Contribution], stochasts: Mapping[str, _Stochast]
) -> dict[str, float]:
    """By name, because one variable has another id at each level. Namesakes are numbered."""
    alphas: dict[str, float] = {}
    counts: dict[str, int] = {}
    for contribution in contributions:
        if contribution.stochast not in stochasts:
            raise InputError(
                f"the stochast '{contribution.stochast}' is not among the Stochasts. Add it."
            )
        name = _name(stochasts[contribution.stochast])
        counts[name] = count = counts.get(name, 0) + 1
        alphas[name if count == 1 else f"{name} ({count})"] = contribution.alpha
    return alphas


def _name(stochast: _Stochast) -> str:
    parameter = _PARAMETERS.get(stochast.parameter_type, stochast.parameter_type)
    if parameter == "model_factor":  # its label is that of the calculation
        return parameter
    label = stochast.label or stochast.id
    return label if parameter == _OTHER else f"{label}.{parameter}"


def _stochast(name: str, distribution: Distribution | None) -> dict[str, Any]:
    label, _, parameter = name.rpartition(".")
    typed = parameter in _PARAMETER_TYPES and bool(label) != (parameter == "model_factor")
    return {
        "Label": (label or name) if typed else name,
        "ParameterType": _PARAMETER_TYPES[parameter] if typed else _OTHER,
        "DistributionType": _DISTRIBUTION_TYPES.get(distribution.kind) if distribution else None,
        "Mean": distribution.mean if distribution else None,
        "StandardDeviation": distribution.std if distribution else None,
        "VariationCoefficient": 0.0,
    }
