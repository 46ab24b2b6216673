"""What a calibration starts from, whether it was computed here or read from a table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from talud.errors import InputError
from talud.probability import Distribution
from talud.results import INTERNAL, Result
from talud.section.values import check_range
from talud.standards import Analysis

MODEL = "model"


@dataclass(frozen=True, kw_only=True)
class Point(Result):
    """One cross-section, judged both ways. The points of one `case` are not independent.

    `influence` is α² by kind of variable, and `variables` a distribution that stands for each
    kind. `damage_factor` (F/γd) and `fitted` are set by the calibration.
    """

    case: str
    factor_of_safety: float
    reliability_index: float
    berm_length: float | None = None
    method: str = "uplift-van"
    drained: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)
    influence: Mapping[str, float] = field(default_factory=dict, repr=False)
    variables: Mapping[str, Distribution] = field(
        default_factory=dict, metadata=INTERNAL, repr=False
    )
    damage_factor: float = math.nan
    fitted: bool = False
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.factor_of_safety >= 0 or math.isnan(self.reliability_index):
            raise InputError("A point needs an index, and a factor of safety of 0 or more.")
        if self.berm_length is not None:
            check_range("The length of the berm", self.berm_length, 0, 1000, "m")
        object.__setattr__(self, "method", self.analysis.method)

    @property
    def analysis(self) -> Analysis:
        return Analysis(self.method, undrained_share=0.0 if self.drained else 1.0)


@dataclass(frozen=True)
class Rung:
    """One berm of a case. `reliability_index` is None where only F was computed."""

    length: float
    volume: float
    factor_of_safety: float
    analysis: Analysis
    reliability_index: float | None


@dataclass(frozen=True)
class Ladder:
    """The berms that were tried on one case, from none up, and the index that it needs."""

    target_index: float
    rungs: tuple[Rung, ...]


@dataclass(frozen=True)
class Failure(Result):
    case: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Cloud:
    """`outside` names the cases that no berm brings near the range of interest.

    `cases` counts all that were tried, if that is more than the points tell.
    """

    points: tuple[Point, ...]
    cases: int = 0
    failed: tuple[Failure, ...] = ()
    outside: tuple[str, ...] = ()
    ladders: tuple[Ladder, ...] = ()
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
