"""The β and α² of a cross-section, from which correlation lengths give its length effect.

They are stored with its result, so other lengths need no new calculation.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from talud.probability import FragilityCurve, IntegratedReliability
from talud.studies.assessment import Assessment
from talud.studies.cover import CoverAssessment
from talud.studies.flooding import FloodingAssessment
from talud.studies.piping import PipingAssessment
from talud.studies.project import Project

# A curve whose α² sum to less than this has left variables out.
_EXPLAINED = 0.9


@dataclass(frozen=True)
class Influences:
    """Of one subsoil. `share` is its part in the probability, or None where that is unknown.

    `squares` is α² by variable, and `kinds` has the kind of each variable that has one.
    """

    share: float | None
    reliability_index: float
    squares: dict[str, float]
    kinds: Mapping[str, str] = field(default_factory=dict)


def of_slope(found: Assessment, project: Project) -> list[Influences]:
    """An update gives no index by subsoil, so each gets that of the whole."""
    if found.probabilistic is None or found.deciding is found.semi_probabilistic:
        return []
    return [
        Influences(
            None if found.updated else each.share,
            (found.updated or each).reliability_index,
            each.influence,
            _kinds(project, each.influence),
        )
        for each in found.probabilistic.scenarios
        if each.probability
    ]


def of_flooding(found: FloodingAssessment) -> list[Influences]:
    return [
        Influences(
            it.share, it.reliability_index, it.influence, _kinds(found.project, it.influence)
        )
        for it in found.deciding.scenarios
        if it.probability
    ]


def _kinds(project: Project, names: Iterable[str]) -> dict[str, str]:
    kinds = {
        name: parameter.kind.value
        for each in project.scenarios
        for section in (each.following or each.section, *(it for _, it in each.at_levels))
        for name, parameter in section.parameters.items()
    }
    return {name: kinds[name] for name in names if name in kinds}


def of_piping(found: PipingAssessment) -> list[Influences]:
    return [
        Influences(each.share, it.annual.reliability_index, it.annual.influence)
        for each in found.scenarios
        if (it := each.reliability)
    ]


def of_cover(found: CoverAssessment) -> list[Influences]:
    """Given overtopping, which is the same along a section."""
    squares = {name: alpha**2 for name, alpha in found.form.alphas.items()}
    return [Influences(1.0, found.form.reliability_index, squares, {"friction": "friction_angle"})]


def of_curve(curve: FragilityCurve, annual: IntegratedReliability) -> list[Influences]:
    """None unless the curve has the alphas of its variables."""
    sums = [math.fsum(alpha**2 for alpha in each.alphas.values()) for each in curve.points]
    if min(filter(None, sums), default=0.0) < _EXPLAINED:
        return []
    return [Influences(1.0, annual.reliability_index, annual.influence)]
