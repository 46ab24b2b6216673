"""The event trees of one scenario, which share their profiles."""

import math
from collections.abc import Sequence

from talud.errors import InputError
from talud.mechanisms.flooding.at_level import FloodingAtLevel
from talud.mechanisms.flooding.chain import EventTree
from talud.mechanisms.flooding.profiles import ERROR, Profile
from talud.mechanisms.flooding.proof import Proof
from talud.mechanisms.flooding.rules import Rules
from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.section import Section


class Trees:
    """`first` is the fragility of the first slide. `drawn` has its sections, if water is drawn.

    With `to_the_end`, a chain is followed also when it no longer matters.
    """

    def __init__(
        self,
        rules: Rules,
        first: SlopeFragility,
        drawn: Sequence[tuple[float, Section]],
        to_the_end: bool = False,
    ) -> None:
        self.rules, self.first, self._to_the_end = rules, first, to_the_end
        self.drawn = {} if first.solver else dict(drawn)
        self._intact: dict[float | None, Profile] = {}

    def check(self, level: float) -> None:
        """Refuse a chosen level that has no tree."""
        if self.drawn and level not in self.drawn:
            drawn = ", ".join(f"{each:g}" for each in self.drawn)
            raise InputError(
                f"The water is not drawn at the chosen level of {level:g} m. Choose from {drawn}."
            )
        if not self.drawn and level >= self.rules.crest.level:
            raise InputError(
                f"The chosen level of {level:g} m is not under the crest of "
                f"{self.rules.crest.level:g} m, so any slide floods. Choose a lower one."
            )

    def at(self, level: float, proof: Proof | None, known: float = math.inf) -> FloodingAtLevel:
        """`known` is the annual β of the flooding which other levels give."""
        solver = self.first.solver or self.first.solvers[level]
        tree = EventTree(self._profile(level), solver.at(level, ERROR), solver, proof)
        return tree.solve(known, self._to_the_end)

    def _profile(self, level: float) -> Profile:
        key = level if self.drawn or self.rules.damage_follows_level else None
        if key not in self._intact:
            case = self.rules.case
            section = self.drawn[level] if self.drawn else case.section.at_water_level(level)
            self._intact[key] = Profile(self.rules, self.rules.intact(section))
        return self._intact[key]
