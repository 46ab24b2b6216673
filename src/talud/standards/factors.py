"""The fixed partial factors of a safety rule, and the facts that select them."""

from dataclasses import KW_ONLY, dataclass, fields

from talud.standards.checks import known_name, within

METHODS = {
    "inner-slope": ("bishop", "uplift-van", "spencer"),
    "cover-sliding": ("edelman-joustra",),
}
SOIL_KINDS = ("clay", "peat", "sand")

# A sliver of clay on a plane through sand does not make an analysis undrained.
_DRAINED_BELOW = 0.01


@dataclass(frozen=True)
class Analysis:
    """How a factor of safety was found, as far as a rule needs to know.

    `undrained_share` is the part of the resistance on the slip plane that is undrained strength.
    `overtopping` says that water comes over the crest at the level analysed.
    """

    method: str
    _: KW_ONLY
    undrained_share: float = 1.0
    uplift: bool = False
    overtopping: bool = False

    def __post_init__(self) -> None:
        known = [method for methods in METHODS.values() for method in methods]
        object.__setattr__(self, "method", known_name("method", self.method, known))
        within("The undrained share", round(self.undrained_share, 9), 0, 1)

    @property
    def drained(self) -> bool:
        """Whether the analysis counts as fully drained."""
        return self.undrained_share < _DRAINED_BELOW


@dataclass(frozen=True)
class ModelFactor:
    """γd of one method. The special cases hold where they are set, the narrowest first."""

    value: float
    _: KW_ONLY
    uplift: float | None = None
    drained: float | None = None
    drained_uplift: float | None = None

    def __post_init__(self) -> None:
        for each in fields(self):
            if (factor := getattr(self, each.name)) is not None:
                within("A model factor", factor, 0.5, 3)

    def of(self, analysis: Analysis) -> float:
        """The factor that holds for this analysis."""
        cases = (
            (analysis.drained and analysis.uplift, self.drained_uplift),
            (analysis.uplift, self.uplift),
            (analysis.drained, self.drained),
        )
        return next((factor for holds, factor in cases if holds and factor), self.value)


@dataclass(frozen=True, kw_only=True)
class MaterialFactors:
    """What the strengths of a soil are divided by. `friction` divides tan φ, not φ."""

    strength_ratio: float = 1.0
    pop: float = 1.0
    cohesion: float = 1.0
    friction: float = 1.0

    def __post_init__(self) -> None:
        for each in fields(self):
            within(f"The material factor on {each.name}", getattr(self, each.name), 0.5, 3)
