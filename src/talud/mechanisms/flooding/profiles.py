"""A dike, intact or damaged, and the slides in it. Positions s rise towards the land."""

import math
from dataclasses import replace

from talud.errors import CalculationError
from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.notices import code_of
from talud.section import Damaged, after_slide
from talud.stability import AutomaticSearch, Constraints, Search, SlopeStability
from talud.stability.settings import LEAST_SLIDE

ERROR = 0.03  # of β at a level
# Slides leave the same profile if their entry, exit and depth differ by less than these shares of
# the depth. That is well within what the rule for the damage can tell apart.
_SAME_ENTRY, _SAME_EXIT, _SAME_DEPTH = 0.15, 0.5, 0.15


class Profile:
    """Keeps its searches and what slides left of it, since most serve several water levels.

    `scarp_height` is the least depth of a next slide. Less is the scarp crumbling.
    """

    def __init__(self, case: SlopeCase, dike: Damaged, scarp_height: float = 0.0) -> None:
        self.dike, self._scarp_height = dike, scarp_height
        self._case = replace(case, section=dike.section)
        self._solvers: dict[float, LevelSolver] = {}
        self._after: list[tuple[SlopeStability, Profile]] = []

    @property
    def scarp(self) -> float:
        """Where the intact crest ends."""
        return self.dike.points.direction * self.dike.points.inner_crest

    def likeliest(self, level: float, reach: float) -> AtLevel:
        """The most likely landward slide that enters the ground at `reach` or nearer the water."""
        if reach not in self._solvers:
            self._solvers[reach] = LevelSolver(replace(self._case, where=self._search(reach)))
        found = self._solvers[reach].at(level, ERROR)
        for warning in found.warnings:
            if code_of(warning) in ("plane-at-side", "plane-at-bottom"):
                raise CalculationError(warning)
        return found

    def after(self, slide: SlopeStability, subsidence: float, strength_loss: float) -> "Profile":
        for earlier, profile in self._after:
            if _alike(slide, earlier):
                return profile
        section, points = self.dike.section, self.dike.points
        dike = after_slide(
            section, points, slide.slices.base, subsidence=subsidence, strength_loss=strength_loss
        )
        self._after.append((slide, Profile(self._case, dike, min(subsidence, slide.depth))))
        return self._after[-1][1]

    def _search(self, reach: float) -> AutomaticSearch:
        """The project's zones and least sizes were chosen for another slide, and are left out."""
        where, points = self._case.where, self.dike.points
        given = where.constraints if isinstance(where, Search) else Constraints()
        constraints = Constraints(
            entry_zone=(-points.direction * math.inf, points.direction * reach),
            exit_zone=(points.inner_crest, points.direction * math.inf),
            direction=points.direction,
            min_depth=max(self._scarp_height, min(given.min_depth or LEAST_SLIDE, LEAST_SLIDE)),
            min_angle=given.min_angle,
            min_thrust_share=given.min_thrust_share,
        )
        effort = where.effort if isinstance(where, AutomaticSearch) else 1.0
        return AutomaticSearch(where.method, constraints, seed=self._case.seed, effort=effort)


def _alike(one: SlopeStability, other: SlopeStability) -> bool:
    return (
        abs(one.entry[0] - other.entry[0]) <= _SAME_ENTRY * one.depth
        and abs(one.exit[0] - other.exit[0]) <= _SAME_EXIT * one.depth
        and abs(one.depth - other.depth) <= _SAME_DEPTH * one.depth
    )
