"""The slides and the modes of flooding at one water level."""

from dataclasses import dataclass, field
from enum import StrEnum

from talud.probability import FragilityPoint
from talud.results import INTERNAL, Result
from talud.section import Damaged
from talud.stability import SlopeStability

# An index is called a bound when what was taken to happen lowers it by more than this.
NOTABLE_BOUND = 0.05


class Ending(StrEnum):
    """Why a chain stops. Unless it floods, its probability is an upper bound."""

    FLOODS = "floods"
    NEGLIGIBLE = "negligible"
    UNFINISHED = "unfinished"


@dataclass(frozen=True, eq=False)
class Slide(Result):
    """One slide, with the β of its own limit state in the profile that it starts from.

    `chain_index` is β of this slide together with all before it. `bounds` names those of the two
    that are only a lower bound. `critical` holds the profile as its `section`, and the plane.
    `damaged` is what it leaves, if another slide was sought in that. `prior` is `point` without
    any survived levels.
    """

    reliability_index: float
    entry: tuple[float, float]
    exit: tuple[float, float]
    depth: float
    floods: bool
    chain_index: float
    bounds: tuple[str, ...]
    critical: SlopeStability = field(metadata=INTERNAL, repr=False)
    point: FragilityPoint = field(metadata=INTERNAL, repr=False)
    prior: FragilityPoint = field(metadata=INTERNAL, repr=False)
    damaged: Damaged | None = field(default=None, metadata=INTERNAL, repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class FloodingAtLevel(Result):
    """β of each mode, given the water level. `bounds` names those that are only a lower bound.

    `slides` is the chain of most likely slides. `successive` also holds the `shortcuts`: for a
    damaged profile, the single slide that floods it. It lies between `fully_dependent` and
    `independent`. `direct_slide` is None if the first slide stands in for it. `at_best` is
    `points` without all that was taken to happen.
    """

    water_level: float
    first_slide: float
    successive: float
    fully_dependent: float
    independent: float
    direct: float
    flooding: float
    bounds: tuple[str, ...]
    ending: Ending
    slides: tuple[Slide, ...]
    shortcuts: tuple[Slide, ...]
    direct_slide: Slide | None
    warnings: tuple[str, ...]
    points: dict[str, FragilityPoint] = field(metadata=INTERNAL)
    at_best: dict[str, FragilityPoint] = field(metadata=INTERNAL)

    @property
    def likeliest_chain(self) -> tuple[Slide, ...]:
        """Of the chain and its shortcuts, the slides of the one that adds most."""
        branches = [(*self.slides[:n], each) for n, each in enumerate(self.shortcuts, start=1)]
        return min([*branches, self.slides], key=lambda each: each[-1].chain_index)

    def __repr__(self) -> str:
        return (
            f"<FloodingAtLevel {self.water_level:.2f} m: beta={self.flooding:.2f}, "
            f"first slide {self.first_slide:.2f}, {len(self.slides)} slides, {self.ending}>"
        )
