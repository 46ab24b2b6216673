"""The cone factor Nkt = qnet/su, from pairs of a cone resistance and a measured strength."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from talud.arrays import Floats
from talud.errors import InputError
from talud.ranges import refuse_impossible, unusual
from talud.results import INTERNAL, Result
from talud.studies.site.series import outliers, series, series_doubts, student, widening

DEFAULT_FACTOR, DEFAULT_VARIATION = 20.0, 0.25
_SYSTEMATIC = 0.75  # the share of the variance that does not average out over a layer


@dataclass(frozen=True)
class ConeFactor:
    """`variation` is that of su about qnet/`mean`, and `layer_variation` the one for a POP."""

    mean: float
    variation: float
    characteristic: float
    layer_variation: float


@dataclass(frozen=True)
class ConeFactorFit(Result):
    soil: str
    tests: int
    cone_factor: ConeFactor
    warnings: tuple[str, ...]
    net_resistance: Floats = field(metadata=INTERNAL, repr=False, compare=False)
    strength: Floats = field(metadata=INTERNAL, repr=False, compare=False)
    outlying: NDArray[np.bool_] = field(metadata=INTERNAL, repr=False, compare=False)


def fit_cone_factor(
    net_resistance: ArrayLike,
    strength: ArrayLike,
    *,
    soil: str = "",
    names: Sequence[str] | None = None,
) -> ConeFactorFit:
    """The Nkt with which su/(qnet/Nkt) lies nearest to 1. Both lists are in kPa."""
    labels, (qnet, su) = series(names, net_resistance=net_resistance, strength=strength)
    r, count = su / qnet, len(su)
    factor = float(r.sum() / (r @ r))
    refuse_impossible("Nkt of these pairs", float(f"{factor:.3g}"), "site.cone_factor")
    variation = math.sqrt(((factor * r - 1) ** 2).sum() / (count - 1))
    of_layer = variation * math.sqrt(_SYSTEMATIC * (1 + 1 / count))
    if (lowest := 1 - student(count - 1) * of_layer) <= 0:
        raise InputError(
            f"qnet/su runs from {1 / r.max():.3g} to {1 / r.min():.3g}, which is too wide for "
            f"{count} pairs to give a cone factor. Check their units and soil, or add pairs."
        )
    # Few pairs widen the spread, as they do the characteristic value. Many never narrow it.
    layer_variation = max(variation, widening(count - 1) * of_layer)
    outlying = outliers(np.ones((count, 1)), factor * r)
    doubts = (
        *series_doubts(labels, outlying),
        *unusual("Nkt", round(factor, 1), "site.cone_factor"),
        *unusual("the variation of Nkt", round(variation, 3), "site.cone_variation"),
    )
    found = ConeFactor(factor, variation, factor / lowest, layer_variation)
    return ConeFactorFit(soil, count, found, doubts, qnet, su, outlying)
