"""The fixed factors that follow from the influence of each kind of variable (CAL A, COV 3.3.2)."""

import math
from collections.abc import Sequence
from statistics import fmean

from talud.errors import CalculationError
from talud.mechanisms.cover.layer import MODEL_FACTOR as COVER_MODEL
from talud.probability import Distribution
from talud.probability.design_values import characteristic_value, design_value
from talud.standards import ModelFactor
from talud.studies.calibration.cloud import MODEL, Point
from talud.studies.calibration.settings import Settings

# CAL 6.3, for points that come without their own.
_MODEL_INFLUENCE = 0.15
# The fields of `MaterialFactors`, by the kind of variable that they divide.
_MATERIALS = {
    "strength_ratio": "strength_ratio",
    "yield_stress": "pop",
    "cohesion": "cohesion",
    "friction_angle": "friction",
}


def influence_shares(points: Sequence[Point]) -> dict[str, float]:
    """The mean α² of each kind of variable, the largest first."""
    known = [each.influence for each in points if each.influence]
    kinds = dict.fromkeys(kind for each in known for kind in each)
    shares = {kind: fmean(each.get(kind, 0.0) for each in known) for kind in kinds}
    return dict(sorted(shares.items(), key=lambda each: -each[1]))


def model_factors(points: Sequence[Point], settings: Settings) -> dict[str, ModelFactor]:
    """γd by method, and apart for drained planes, whose model is less certain.

    A method without points gets the influence of the others, as Spencer does in CAL.
    """
    known = [each for each in points if MODEL in each.variables]
    if not (known or settings.of_slope):
        return {}
    undrained = [each for each in known if not each.drained]
    share = influence_shares(undrained).get(MODEL, _MODEL_INFLUENCE)
    models = _published_models(settings)
    factors = {}
    for method in dict.fromkeys([*models, *(each.method for each in known)]):
        own = [each for each in known if each.method == method]
        value, drained = (
            _mean_model_factor([each for each in own if each.drained == wanted], settings)
            for wanted in (False, True)
        )
        if value is None and method in models:
            value = _model_factor(models[method], share, settings)
        factors[method] = ModelFactor(value or drained or 1.0, drained=drained)
    return factors


def material_factors(points: Sequence[Point], settings: Settings) -> dict[str, float]:
    """From the strengths of the safety format to their design values. Below 1, none is needed."""
    factors = {}
    of_means = settings.safety_format.strengths == "mean"
    for kind, name in _MATERIALS.items():
        having = [each for each in points if kind in each.variables]
        alpha = math.sqrt(min(influence_shares(having).get(kind, 0.0), 1.0))
        pairs = [
            (
                variable.mean if of_means else characteristic_value(variable),
                design_value(variable, alpha, settings.reference_index),
            )
            for variable in (each.variables[kind] for each in having)
        ]
        if pairs and all(min(pair) > 0 for pair in pairs):
            factors[name] = round(fmean(used / design for used, design in pairs), 2)
    return factors


def _published_models(settings: Settings) -> dict[str, Distribution]:
    if not settings.of_slope:
        return {"edelman-joustra": COVER_MODEL}
    from talud.mechanisms.inner_slope.limit_state import MODEL_FACTORS

    return {method.value: each for method, each in MODEL_FACTORS.items()}


def _mean_model_factor(points: Sequence[Point], settings: Settings) -> float | None:
    if not points:
        return None
    share = influence_shares(points).get(MODEL, 0.0)
    return round(fmean(_model_factor(each.variables[MODEL], share, settings) for each in points), 3)


def _model_factor(model: Distribution, share: float, settings: Settings) -> float:
    """For slopes Z = F/m − 1, so a high m is unfavourable. For covers Z = M F − 1."""
    alpha = math.sqrt(min(share, 1.0))
    if settings.of_slope:
        return round(float(design_value(model, -alpha, settings.reference_index)), 3)
    if (design := design_value(model, alpha, settings.reference_index)) <= 0:
        raise CalculationError("The model factor has no positive design value. Lower its spread.")
    return round(float(1 / design), 3)
