"""A dike, intact or damaged, and the slides in it. Positions s rise towards the land."""

import math
from dataclasses import replace

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver, SlopeCase
from talud.section import Damaged, after_slide
from talud.stability import AutomaticSearch, Constraints, Search, SlopeStability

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
        self._solvers: dict[float, tuple[LevelSolver, list[Floats]]] = {}
        self._after: list[tuple[SlopeStability, Profile]] = []

    @property
    def scarp(self) -> float:
        """Where the intact crest ends."""
        return self.dike.points.direction * self.dike.points.inner_crest

    def likeliest(self, level: float, reach: float) -> AtLevel:
        """The most likely landward slide that enters the ground at `reach` or nearer the water."""
        if reach not in self._solvers:
            solver = LevelSolver(replace(self._case, where=self._search(reach, math.inf)))
            self._solvers[reach] = solver, self._scarp_planes(solver, level, reach)
        solver, planes = self._solvers[reach]
        assert solver.finder is not None
        solver.finder.candidates += planes
        found = solver.at(level)
        for warning in found.warnings:
            if warning.startswith("The plane reaches the"):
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

    def _scarp_planes(self, solver: LevelSolver, level: float, reach: float) -> list[Floats]:
        """A slide of the scarp hangs on other soil than a deep one, and is easily overlooked."""
        if not self._scarp_height:
            return []
        foot = self.scarp + self.dike.displacement + 2 * self._scarp_height
        solver.hold(level)
        solver.slope.use(None)
        try:
            return (
                replace(self._search(reach, foot), effort=0.1).find(solver.slope.solver).planes[:2]
            )
        except CalculationError:
            return []  # no plane fits there

    def _search(self, reach: float, last_exit: float) -> AutomaticSearch:
        """The project's zones and least sizes are left out: they were chosen for another slide."""
        where, points = self._case.where, self.dike.points
        given = where.constraints if isinstance(where, Search) else Constraints()
        constraints = Constraints(
            entry_zone=(-points.direction * math.inf, points.direction * reach),
            exit_zone=(points.inner_crest, points.direction * last_exit),
            direction=points.direction,
            min_depth=self._scarp_height,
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
