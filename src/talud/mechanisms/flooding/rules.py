"""Which slides may follow each other, and what each leaves: the model that the method and its
check share. Positions are s, which rises towards the land."""

import math
from dataclasses import dataclass

from shapely.errors import GEOSException

from talud.errors import CalculationError
from talud.mechanisms.flooding.crest import Crest
from talud.mechanisms.flooding.settings import SlideSettings
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.section import CharacteristicPoints, Damaged, Section, after_slide
from talud.section.damage.state import history
from talud.stability import AutomaticSearch, Constraints, Search, SlopeStability
from talud.stability.settings import LEAST_SLIDE

# The stages that carry the yield stress double with each slide, and so does the work.
MOST_SLIDES = 7
# Each slide takes at least this share of the dike's height off the crest.
_LEAST_PROGRESS = 0.25
_ON_LIMIT = 1e-3  # m


@dataclass(frozen=True, eq=False)
class Standing:
    """What stands of a dike. A next slide is `scarp_height` deep: less is the scarp crumbling."""

    dike: Damaged
    scarp_height: float = 0.0


class Rules:
    """For the intact dike of a case, which has these points."""

    def __init__(
        self, case: SlopeCase, points: CharacteristicPoints, settings: SlideSettings
    ) -> None:
        self.case, self.points, self._settings = case, points, settings
        self.crest = Crest(case.section.surface, points)
        self._subsidence = settings.subsidence or self.crest.height / 2

    @property
    def damage_follows_level(self) -> bool:
        """A state that is given at high water differs from level to level."""
        return history(self.case.section)[-1] is self.case.section

    def intact(self, section: Section) -> Standing:
        return Standing(Damaged(section, self.points, 0.0))

    def limit(self, level: float) -> float:
        """A slide floods if it enters the ground here, or nearer to the water."""
        return self.crest.flooding_limit(level, self._settings.minimum_crest_width)

    def floods(self, slide: SlopeStability, level: float) -> bool:
        return self.points.direction * slide.entry[0] <= self.limit(level) + _ON_LIMIT

    def next_reach(self, standing: Standing, level: float) -> float:
        """Where a next slide enters at the least."""
        scarp = self.points.direction * standing.dike.points.inner_crest
        return max(scarp - _LEAST_PROGRESS * self.crest.height, self.limit(level))

    def flooding_reach(self, standing: Standing, level: float) -> float:
        """Where a slide that floods enters at the least. It takes a part of the crest."""
        return min(self.limit(level), self.points.direction * standing.dike.points.inner_crest)

    def search(self, standing: Standing, reach: float) -> AutomaticSearch:
        """The project's zones and least sizes were chosen for another slide, and are left out."""
        where, points = self.case.where, standing.dike.points
        given = where.constraints if isinstance(where, Search) else Constraints()
        constraints = Constraints(
            entry_zone=(-points.direction * math.inf, points.direction * reach),
            exit_zone=(points.inner_crest, points.direction * math.inf),
            direction=points.direction,
            min_depth=max(standing.scarp_height, min(given.min_depth or LEAST_SLIDE, LEAST_SLIDE)),
            min_angle=given.min_angle,
            min_thrust_share=given.min_thrust_share,
        )
        effort = where.effort if isinstance(where, AutomaticSearch) else 1.0
        return AutomaticSearch(where.method, constraints, seed=self.case.seed, effort=effort)

    def after(self, standing: Standing, slide: SlopeStability) -> Standing:
        try:
            dike = after_slide(
                standing.dike.section,
                standing.dike.points,
                slide.slices.base,
                subsidence=self._subsidence,
                strength_loss=self._settings.strength_loss,
            )
        except GEOSException:
            raise CalculationError("The slide leaves slivers that cannot be drawn.") from None
        return Standing(dike, min(self._subsidence, slide.depth))
