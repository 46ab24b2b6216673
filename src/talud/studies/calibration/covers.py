"""The points of a calibration for cover sliding. FORM takes all covers at once."""

from collections.abc import Sequence

from talud.mechanisms.cover import Cover
from talud.studies.calibration.cloud import MODEL, Cloud, Point
from talud.studies.calibration.settings import Settings
from talud.studies.cover import CoverAssessment, assess_covers

_KINDS = {"friction": "friction_angle", "model_factor": MODEL}


def cover_cloud(covers: Sequence[Cover], settings: Settings) -> Cloud:
    """The index of each point holds given overtopping."""
    results = assess_covers(covers, rule=settings.safety_format)
    return Cloud(
        points=tuple(map(_point, results)),
        cases=len(covers),
        seconds=sum(each.seconds for each in results),
    )


def _point(result: CoverAssessment) -> Point:
    alphas, variables = result.form.alphas, result.cover.variables()
    return Point(
        case=result.name,
        method="edelman-joustra",
        factor_of_safety=result.proposed.factor_of_safety,
        reliability_index=result.form.reliability_index,
        influence={_KINDS.get(name, name): alpha**2 for name, alpha in alphas.items()},
        variables={_KINDS.get(name, name): each for name, each in variables.items()},
        warnings=result.warnings,
    )
