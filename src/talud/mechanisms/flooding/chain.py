"""The ways to flood at one water level: RET's event tree.

Positions are s, which rises towards the land. Whatever cannot be computed is taken to happen.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from talud.errors import CalculationError, InputError
from talud.mechanisms.flooding.crest import Crest
from talud.mechanisms.flooding.profiles import Profile
from talud.mechanisms.flooding.settings import SlideSettings
from talud.mechanisms.inner_slope.levels import AtLevel, in_series
from talud.notices import Notice
from talud.probability import FragilityPoint, Linearised, parallel_system
from talud.results import INTERNAL, Result
from talud.section import Damaged
from talud.stability import SlopeStability

MOST_SLIDES = 5
# Each slide takes at least this share of the dike's height off the crest.
_LEAST_PROGRESS = 0.25
# A chain no longer matters when its β is this far above that of a way to flood, or this high.
# It then adds a few percent at most.
_MARGIN, _NEGLIGIBLE = 0.7, 8.0
# Higher indices are cut to this, so that they do not lift the curve between two levels.
_HIGHEST = 15.0
_ON_LIMIT = 1e-3  # m
_NOTABLY_LOWER = 0.1


class Ending(StrEnum):
    """Why a chain stops. Unless it floods, its probability is an upper bound."""

    FLOODS = "floods"
    NEGLIGIBLE = "negligible"
    UNFINISHED = "unfinished"


@dataclass(frozen=True, eq=False)
class Slide(Result):
    """One slide, with the β of its own limit state in the profile that it starts from.

    `critical` holds that profile as its `section`, and the plane. `damaged` is what it leaves,
    if another slide was sought in that.
    """

    reliability_index: float
    entry: tuple[float, float]
    exit: tuple[float, float]
    depth: float
    floods: bool
    critical: SlopeStability = field(metadata=INTERNAL, repr=False)
    point: FragilityPoint = field(metadata=INTERNAL, repr=False)
    damaged: Damaged | None = field(default=None, metadata=INTERNAL, repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class FloodingAtLevel(Result):
    """β of each mode, given the water level.

    `slides` is the chain of most likely slides. `successive` also holds the `shortcuts`: for a
    damaged profile, the single slide that floods it. It lies between `fully_dependent` and
    `independent`. `direct_slide` is None if the first slide stands in for it.
    """

    water_level: float
    first_slide: float
    successive: float
    fully_dependent: float
    independent: float
    direct: float
    flooding: float
    ending: Ending
    slides: tuple[Slide, ...]
    shortcuts: tuple[Slide, ...]
    direct_slide: Slide | None
    warnings: tuple[str, ...]
    points: dict[str, FragilityPoint] = field(metadata=INTERNAL)

    def __repr__(self) -> str:
        return (
            f"<FloodingAtLevel {self.water_level:.2f} m: beta={self.flooding:.2f}, "
            f"first slide {self.first_slide:.2f}, {len(self.slides)} slides, {self.ending}>"
        )


class EventTree:
    """The slides that may follow a first one, at its water level."""

    def __init__(self, intact: Profile, settings: SlideSettings, first: AtLevel) -> None:
        self._intact, self._settings, self._level = intact, settings, first.water_level
        self._crest = Crest(intact.dike.section.surface, intact.dike.points)
        self._limit = self._crest.flooding_limit(self._level, settings.minimum_crest_width)
        self._warnings: list[str] = []
        self._slides = [self._slide(first)]
        self._shortcuts: list[Slide] = []
        self._branches: list[list[Slide]] = []

    def solve(self, annual_index: float = math.inf) -> FloodingAtLevel:
        """`annual_index` is that of the flooding which other levels are known to give."""
        first = self._slides[0]
        direct = None if first.floods else self._direct()
        ending = self._follow(min((direct or first).reliability_index, annual_index))
        points = self._combined(first.point, (direct or first).point)
        return FloodingAtLevel(
            water_level=self._level,
            **{name: point.reliability_index for name, point in points.items()},
            ending=ending,
            slides=tuple(self._slides),
            shortcuts=tuple(self._shortcuts),
            direct_slide=direct,
            warnings=tuple(dict.fromkeys(self._warnings)),
            points=points,
        )

    def _direct(self) -> Slide | None:
        try:
            slide = self._likeliest(self._intact, self._limit)
        except CalculationError as error:
            self._warnings.append(
                Notice("no-direct-slide", f"The first slide stands in for the direct one. {error}")
            )
            return None
        if slide.reliability_index < self._slides[0].reliability_index - _NOTABLY_LOWER:
            self._warnings.append(
                Notice(
                    "direct-slide-likelier",
                    "A slide that floods at once is more likely than the one that the project's "
                    "own plane or search gives, and takes its place. Widen that search.",
                )
            )
        return slide

    def _follow(self, likeliest: float) -> Ending:
        """Add slides to the chain. A large slide in a damaged profile may beat the rest of it."""
        slides, profile = self._slides, self._intact
        subsidence = self._settings.subsidence or self._crest.height / 2
        while not slides[-1].floods:
            if _all_of(slides).reliability_index >= min(likeliest + _MARGIN, _NEGLIGIBLE):
                return Ending.NEGLIGIBLE
            try:
                if len(slides) == MOST_SLIDES:
                    raise CalculationError("The crest is still above the water.")
                if len(slides) > 1:
                    self._shortcuts.append(self._likeliest(profile, self._limit))
                    self._branches.append([*slides[:-1], self._shortcuts[-1]])
                    likeliest = min(likeliest, _all_of(self._branches[-1]).reliability_index)
                profile = profile.after(
                    slides[-1].critical, subsidence, self._settings.strength_loss
                )
                slides[-1] = replace(slides[-1], damaged=profile.dike)
                self._warnings += profile.dike.warnings
                reach = max(profile.scarp - _LEAST_PROGRESS * self._crest.height, self._limit)
                slides.append(self._likeliest(profile, reach))
            except (CalculationError, InputError) as error:
                self._warnings.append(
                    Notice(
                        "chain-unfinished",
                        f"The chain stops after slide {len(slides)}, which then counts as a flood: "
                        f"an upper bound. {error}",
                    )
                )
                return Ending.UNFINISHED
        return Ending.FLOODS

    def _likeliest(self, profile: Profile, reach: float) -> Slide:
        found = profile.likeliest(self._level, reach)
        self._warnings += found.warnings
        return self._slide(found)

    def _slide(self, found: AtLevel) -> Slide:
        critical = found.critical
        floods = self._intact.dike.points.direction * critical.entry[0] <= self._limit + _ON_LIMIT
        point = self._point(found.point)
        ends = critical.entry, critical.exit
        return Slide(point.reliability_index, *ends, critical.depth, floods, critical, point)

    def _combined(self, first: FragilityPoint, direct: FragilityPoint) -> dict[str, FragilityPoint]:
        """Every flood starts with a slide, so no mode is more likely than that."""
        chains = [parallel_system([s.point for s in b]) for b in (*self._branches, self._slides)]

        def any_chain(indices: Sequence[float]) -> FragilityPoint:
            each = [self._point(chain, index) for chain, index in zip(chains, indices, strict=True)]
            return max(first, self._point(in_series(each)), key=_index)

        successive = any_chain([chain.reliability_index for chain in chains])
        dependent = any_chain([chain.dependent_index for chain in chains])
        independent = any_chain([chain.independent_index for chain in chains])
        any_slide = min(first, direct, key=_index)
        return {
            "first_slide": any_slide,
            "successive": successive,
            "fully_dependent": min(dependent, successive, key=_index),
            "independent": max(independent, successive, key=_index),
            "direct": direct,
            "flooding": max(any_slide, self._point(in_series([successive, direct])), key=_index),
        }

    def _point(self, plane: Linearised, index: float | None = None) -> FragilityPoint:
        index = plane.reliability_index if index is None else index
        index = min(max(index, -_HIGHEST), _HIGHEST)
        return FragilityPoint(self._level, index, plane.alphas, plane.correlations)


def _all_of(slides: Sequence[Slide]) -> Linearised:
    return parallel_system([slide.point for slide in slides])


def _index(point: FragilityPoint) -> float:
    return point.reliability_index
