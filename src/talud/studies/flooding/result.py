"""What an assessment of flooding gives."""

from dataclasses import dataclass, field

from talud.assumptions import Assumption
from talud.mechanisms.flooding import FloodingAtLevel, SlideSettings
from talud.probability import FragilityCurve
from talud.results import INTERNAL, Result
from talud.stability import SlopeStability
from talud.standards import Target
from talud.studies import verdicts
from talud.studies.flooding.check import SequenceVerification
from talud.studies.project import Project
from talud.studies.under_overtopping import Part


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ModeReliability(verdicts.Probabilistic):
    """One mode per year, over all scenarios. If it `is_bound`, the true index is higher.

    `below_crest_index` is β of the part that has the water under the crest.
    """

    is_bound: bool
    below_crest_index: float
    curve: FragilityCurve = field(metadata=INTERNAL)

    def __repr__(self) -> str:
        sign = ">=" if self.is_bound else "="
        return f"<beta{sign}{self.reliability_index:.2f}, P={self.failure_probability:.3g}>"


@dataclass(frozen=True, eq=False)
class FloodingScenario(Result):
    """The annual flooding of one scenario, and its `share` of the whole.

    `design_level` is the water level at which it most likely floods. The `levels` are those of
    the dike that is not overtopped. `saturated` is the governing plane of the dike that is, if
    most floods come from that.
    """

    name: str
    probability: float
    share: float
    reliability_index: float
    design_level: float
    crest_level: float
    levels: tuple[FloodingAtLevel, ...] = field(repr=False)
    curves: dict[str, FragilityCurve] = field(metadata=INTERNAL, repr=False)
    influence: dict[str, float] = field(default_factory=dict, metadata=INTERNAL, repr=False)
    saturated: SlopeStability | None = field(default=None, metadata=INTERNAL, repr=False)

    @property
    def governing(self) -> FloodingAtLevel:
        """The computed level nearest to the design level."""
        return min(self.levels, key=lambda each: abs(each.water_level - self.design_level))

    @property
    def critical(self) -> SlopeStability:
        """The plane in the intact dike with which the likeliest flood starts."""
        level = self.governing
        direct = level.direct_slide if level.direct <= level.successive else None
        return self.saturated or (direct or level.slides[0]).critical


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Modes(Result):
    """`flooding` is `successive` or `direct`. `fully_dependent` and `independent` are the bounds
    on `successive`.

    Any slide floods with the water `above_crest`, or while the dike is `overtopped`. Each mode
    holds all of those two parts, which overlap. Their shares are of `flooding`.
    """

    first_slide: ModeReliability
    successive: ModeReliability
    fully_dependent: ModeReliability
    independent: ModeReliability
    direct: ModeReliability
    flooding: ModeReliability
    above_crest: Part
    overtopped: Part | None
    scenarios: tuple[FloodingScenario, ...]

    @property
    def worst(self) -> FloodingScenario:
        """The scenario that adds most."""
        return max(self.scenarios, key=lambda each: each.share)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class UpdatedModes(Modes):
    """Given the survived levels, which reweigh the scenarios too. The index is of `flooding`."""

    reliability_index: float
    survival_probability: float

    def __repr__(self) -> str:
        return f"<UpdatedModes beta={self.reliability_index:.2f}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FloodingAssessment(Modes):
    """The verdict goes by `reliability_index`: that of flooding, after any survived levels, or
    that of the `verification` if it disagrees and is lower."""

    name: str
    meets_standard: bool
    reliability_index: float
    target: Target
    updated: UpdatedModes | None
    verification: SequenceVerification | None
    settings: SlideSettings
    chosen_levels: tuple[float, ...]
    seed: int
    warnings: tuple[str, ...]
    seconds: float
    project: Project = field(metadata=INTERNAL)
    water_side: str | None = None
    assumptions: tuple[Assumption, ...] = ()

    @property
    def deciding(self) -> Modes:
        return self.updated or self

    def __repr__(self) -> str:
        return (
            f"<FloodingAssessment {self.name!r}: beta={self.reliability_index:.2f}, "
            f"first slide {self.deciding.first_slide.reliability_index:.2f}, "
            f"target {self.target.reliability_index:.2f}, {len(self.warnings)} warnings>"
        )
