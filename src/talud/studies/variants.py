"""The annual index of a project with another choice in it, from the planes already found."""

from collections.abc import Sequence

from talud.mechanisms.inner_slope.fragility import SlopeFragility
from talud.studies.probabilistic import combined, fragility_of
from talud.studies.project import Project
from talud.studies.survival import after_survival


def index_of_variant(variant: Project, known: Sequence[SlopeFragility]) -> float:
    """`known` are the curves of the project itself, which has the same scenarios and geometry.

    Survived levels count, as they do for the verdict.
    """
    pairs = zip(variant.scenarios, known, strict=True)
    fragilities = [fragility_of(variant, scenario, like) for scenario, like in pairs]
    prior = combined(variant, fragilities)
    deciding = after_survival(variant, fragilities, prior) if variant.survived else prior
    return deciding.reliability_index
