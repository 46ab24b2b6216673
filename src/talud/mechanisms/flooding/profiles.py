"""A dike, intact or damaged, and the slides in it. Positions s rise towards the land."""

from dataclasses import replace

from talud.errors import CalculationError
from talud.mechanisms.flooding.rules import Rules, Standing
from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver
from talud.notices import code_of
from talud.stability import SlopeStability

ERROR = 0.03  # of β at a level
# Slides leave the same profile if their entry, exit and depth differ by less than these shares of
# the depth. That is well within what the rule for the damage can tell apart.
_SAME_ENTRY, _SAME_EXIT, _SAME_DEPTH = 0.15, 0.5, 0.15
_EDGES = {
    "plane-at-side": "The plane reaches the side of the model. Widen the model.",
    "plane-at-bottom": "The plane reaches the bottom of the model. Deepen the model.",
}


class Profile:
    """Keeps its searches and what slides left of it, since most serve several water levels."""

    def __init__(self, rules: Rules, standing: Standing) -> None:
        self.rules, self.standing = rules, standing
        self._case = replace(rules.case, section=standing.dike.section)
        self._solvers: dict[float, LevelSolver] = {}
        self._after: list[tuple[SlopeStability, Profile]] = []

    def likeliest(self, level: float, reach: float) -> tuple[AtLevel, LevelSolver]:
        """The most likely landward slide that enters the ground at `reach` or nearer the water."""
        if reach not in self._solvers:
            search = self.rules.search(self.standing, reach)
            self._solvers[reach] = LevelSolver(replace(self._case, where=search))
        found = self._solvers[reach].at(level, ERROR)
        for code in map(code_of, found.warnings):
            if code in _EDGES:
                raise CalculationError(_EDGES[code])
        return found, self._solvers[reach]

    def after(self, slide: SlopeStability) -> "Profile":
        for earlier, profile in self._after:
            if _alike(slide, earlier):
                return profile
        self._after.append((slide, Profile(self.rules, self.rules.after(self.standing, slide))))
        return self._after[-1][1]


def _alike(one: SlopeStability, other: SlopeStability) -> bool:
    return (
        abs(one.entry[0] - other.entry[0]) <= _SAME_ENTRY * one.depth
        and abs(one.exit[0] - other.exit[0]) <= _SAME_EXIT * one.depth
        and abs(one.depth - other.depth) <= _SAME_DEPTH * one.depth
    )
