"""The annual index of a project with another choice in it, from the planes already found."""

from collections.abc import Sequence

from talud.mechanisms.inner_slope.fragility import SlopeFragility
from talud.studies.probabilistic import combined, fragilities_of, fragility_of
from talud.studies.project import Project
from talud.studies.survival import after_survival

# A rough index this near the target is computed in full, as it may turn the verdict.
_CLOSE = 0.15


def index_of_variant(variant: Project, known: Sequence[SlopeFragility]) -> float:
    """`known` are the curves of the project itself, which has the same scenarios and geometry.

    Survived levels count, as they do for the verdict.
    """
    pairs = zip(variant.scenarios, known, strict=True)
    rough = _index(variant, [fragility_of(variant, scenario, like) for scenario, like in pairs])
    if abs(rough - variant.required().target("inner-slope").reliability_index) > _CLOSE:
        return rough
    return _index(variant, fragilities_of(variant))


def _index(project: Project, fragilities: Sequence[SlopeFragility]) -> float:
    prior = combined(project, fragilities)
    deciding = after_survival(project, fragilities, prior) if project.survived else prior
    return deciding.reliability_index
