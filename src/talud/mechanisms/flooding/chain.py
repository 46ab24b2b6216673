"""The ways to flood at one water level: RET's event tree.

Positions are s, which rises towards the land. Whatever cannot be computed is taken to happen.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from talud.errors import CalculationError, InputError
from talud.mechanisms.flooding.crest import Crest
from talud.mechanisms.flooding.settings import SlideSettings
from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver, SlopeCase, in_series
from talud.probability import FragilityPoint, Linearised, parallel_system
from talud.results import INTERNAL, Result
from talud.section import CharacteristicPoints, Section
from talud.section.slide import Damaged, after_slide
from talud.section.water import WaterModel
from talud.stability import AutomaticSearch, Constraints, Search, SlopeStability

MOST_SLIDES = 5
# Each slide takes at least this share of the dike's height off the crest.
_LEAST_PROGRESS = 0.25
# A chain no longer matters when its β is this far above that of a way to flood, or this high.
_MARGIN, _NEGLIGIBLE = 1.0, 10.0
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

    def __init__(
        self, case: SlopeCase, points: CharacteristicPoints, settings: SlideSettings, first: AtLevel
    ) -> None:
        self._case, self._points, self._settings = case, points, settings
        self._level, self._crest = first.water_level, Crest(case.section.surface, points)
        self._limit = self._crest.flooding_limit(self._level, settings.minimum_crest_width)
        self._warnings: list[str] = []
        self._slides = [self._slide(first)]
        self._shortcuts: list[Slide] = []
        self._branches: list[list[Slide]] = []

    def solve(self) -> FloodingAtLevel:
        first, section = self._slides[0], self._case.section
        if isinstance(section.water, WaterModel):
            section = section.at_water_level(self._level)
        direct = None if first.floods else self._direct(section)
        ending = self._follow(Damaged(section, self._points, 0.0), direct or first)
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

    def _direct(self, section: Section) -> Slide | None:
        try:
            slide = self._likeliest(section, self._points, self._limit)
        except CalculationError as error:
            self._warnings.append(f"The first slide stands in for the direct one. {error}")
            return None
        if slide.reliability_index < self._slides[0].reliability_index - _NOTABLY_LOWER:
            self._warnings.append(
                "A slide that floods at once is more likely than the one that the project's own "
                "plane or search gives, and takes its place. Widen that search."
            )
        return slide

    def _follow(self, dike: Damaged, direct: Slide) -> Ending:
        """Add slides to the chain. A large slide in a damaged profile may beat the rest of it."""
        slides, likeliest = self._slides, direct.reliability_index
        while not slides[-1].floods:
            if _all_of(slides).reliability_index >= min(likeliest + _MARGIN, _NEGLIGIBLE):
                return Ending.NEGLIGIBLE
            try:
                if len(slides) == MOST_SLIDES:
                    raise CalculationError("The crest is still above the water.")
                if len(slides) > 1:
                    self._shortcuts.append(self._likeliest(dike.section, dike.points, self._limit))
                    self._branches.append([*slides[:-1], self._shortcuts[-1]])
                    likeliest = min(likeliest, _all_of(self._branches[-1]).reliability_index)
                dike = self._damaged(dike, slides[-1])
                slides[-1] = replace(slides[-1], damaged=dike)
                scarp = dike.points.direction * dike.points.inner_crest
                reach = max(scarp - _LEAST_PROGRESS * self._crest.height, self._limit)
                slides.append(self._likeliest(dike.section, dike.points, reach))
            except (CalculationError, InputError) as error:
                self._warnings.append(
                    f"The chain stops after slide {len(slides)}, which then counts as a flood: "
                    f"an upper bound. {error}"
                )
                return Ending.UNFINISHED
        return Ending.FLOODS

    def _damaged(self, dike: Damaged, slide: Slide) -> Damaged:
        damaged = after_slide(
            dike.section,
            dike.points,
            slide.critical.slices.base,
            subsidence=self._settings.subsidence or self._crest.height / 2,
            strength_loss=self._settings.strength_loss,
        )
        self._warnings += damaged.warnings
        return damaged

    def _likeliest(self, section: Section, points: CharacteristicPoints, reach: float) -> Slide:
        """The most likely landward slide that enters the ground at `reach` or nearer the water.

        The project's zones and least sizes are left out: they were chosen for another slide.
        """
        where, direction = self._case.where, points.direction
        given = where.constraints if isinstance(where, Search) else Constraints()
        constraints = Constraints(
            entry_zone=(-direction * math.inf, direction * reach),
            exit_zone=(points.inner_crest, direction * math.inf),
            direction=direction,
            min_angle=given.min_angle,
            min_thrust_share=given.min_thrust_share,
        )
        effort = where.effort if isinstance(where, AutomaticSearch) else 1.0
        search = AutomaticSearch(where.method, constraints, seed=self._case.seed, effort=effort)
        found = LevelSolver(replace(self._case, section=section, where=search)).at(self._level)
        for warning in found.warnings:
            if warning.startswith("The plane reaches the"):
                raise CalculationError(warning)
        self._warnings += found.warnings
        return self._slide(found)

    def _slide(self, found: AtLevel) -> Slide:
        critical = found.critical
        floods = self._points.direction * critical.entry[0] <= self._limit + _ON_LIMIT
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
