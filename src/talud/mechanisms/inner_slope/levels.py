"""The reliability of a slope, given the outside water level."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from talud.errors import at
from talud.mechanisms.inner_slope.fixed_plane import FixedPlane
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.mechanisms.inner_slope.modes import Mode, ModeFinder, alike
from talud.mechanisms.inner_slope.reliability import require_uncertainty
from talud.probability import FragilityPoint, Linearised, Normal, series_system
from talud.results import INTERNAL, Result
from talud.section import Section
from talud.section.values import Value
from talud.section.water import WATER_LEVEL
from talud.stability import AutomaticSearch, Search, Slicing, SlopeStability
from talud.stability.analysis import PlaneOrSearch
from talud.stability.result import describe

# A curve searches many times over, and carries its planes from level to level.
_EFFORT = 0.25
# A mode that correlates this well with one of a neighbouring level is known there.
_KNOWN = 0.85
_NOTABLY_LOWER = 0.02


@dataclass(frozen=True, eq=False, repr=False)
class AtLevel(Result):
    """β given a water level. `critical` is the governing plane at its design point.

    Where several planes rival each other, they are a series system, and `planes` counts them.
    """

    water_level: float
    reliability_index: float
    failure_probability: float
    planes: int
    alphas: dict[str, float]
    critical: SlopeStability = field(metadata=INTERNAL)
    modes: tuple[Mode, ...] = field(metadata=INTERNAL)
    point: FragilityPoint = field(metadata=INTERNAL)
    warnings: tuple[str, ...] = field(metadata=INTERNAL)

    def __repr__(self) -> str:
        return f"<AtLevel {self.water_level:.2f} m: beta={self.reliability_index:.3f}>"


@dataclass(frozen=True)
class SlopeCase:
    """What it takes to find the reliability of a section."""

    section: Section
    where: PlaneOrSearch
    model_factor: Value
    slicing: Slicing
    seed: int = 0

    def uncertain(self, held: Sequence[str] = ()) -> UncertainSlope:
        slope = UncertainSlope(
            self.section, self.where.method, self.model_factor, self.slicing, held
        )
        require_uncertainty(slope)
        return slope


class LevelSolver:
    """Solves one case at any number of levels, each from the nearest one solved before.

    A section with drawn water has one level only, which then is just its label.
    """

    def __init__(self, case: SlopeCase) -> None:
        self._follows = WATER_LEVEL in case.section.parameters
        if self._follows:
            # As a distribution the level cannot be taken for that of an earlier stage.
            case = replace(case, section=case.section.at_water_level(Normal(0, 1)))
        self.case, self.slope = case, case.uncertain(held=[WATER_LEVEL])
        self.levels: list[AtLevel] = []
        self.finder = None
        if isinstance(case.where, Search):
            self.finder = ModeFinder(self.slope, lighter(case.where), case.seed)

    def hold(self, level: float) -> None:
        if self._follows:
            self.slope.hold(WATER_LEVEL, level)

    def at(self, level: float) -> AtLevel:
        """Solving a level may lower the others, as neighbours try each other's modes."""
        nearest = min(self.levels, key=lambda each: abs(each.water_level - level), default=None)
        if nearest and nearest.water_level == level:
            return nearest
        with at(f"at water level {level:.2f}"):
            self.hold(level)
            result = self._result(level, self._modes(nearest.modes if nearest else ()))
            place = sum(each.water_level < level for each in self.levels)
            self.levels.insert(place, result)
            for source in (place - 1, place + 1):
                if 0 <= source < len(self.levels) and self.levels[source] is not nearest:
                    self._pass_on(source, place)
            for step in (-1, 1):
                source = place
                while 0 <= source + step < len(self.levels) and self._pass_on(
                    source, source + step
                ):
                    source += step
        return self.levels[place]

    def _pass_on(self, source: int, target: int) -> bool:
        """Try one level's governing mode at another that may have missed it; say if it had."""
        mode, other = self.levels[source].modes[0], self.levels[target]
        rises = source < target and other.modes[0].index > mode.index
        if not self.finder or (
            not rises and any(alike(mode, each, _KNOWN) for each in other.modes)
        ):
            return False
        self.hold(other.water_level)
        modes = self.finder.with_mode(other.modes, mode)
        if modes[0].index > other.modes[0].index - _NOTABLY_LOWER:
            return False
        self.levels[target] = self._result(other.water_level, modes)
        return True

    def _result(self, level: float, modes: Sequence[Mode]) -> AtLevel:
        self.slope.use(modes[0].reliability.design_point)
        critical = describe(self.slope.solver, modes[0].plane)
        system = in_series([mode.reliability for mode in modes])
        beta, alphas = system.reliability_index, dict(system.alphas)
        warnings = [warning for mode in modes for warning in mode.reliability.warnings]
        if not all(mode.settled for mode in modes):
            warnings.append("The governing plane did not settle, so the index may be too high.")
        return AtLevel(
            water_level=float(level),
            reliability_index=beta,
            failure_probability=float(Normal(0, 1).exceedance(np.float64(beta))),
            planes=len(modes),
            alphas=alphas,
            critical=critical,
            modes=tuple(modes),
            point=FragilityPoint(float(level), beta, alphas, system.correlations),
            warnings=(*warnings, *critical.warnings),
        )

    def _modes(self, near: Sequence[Mode]) -> list[Mode]:
        if self.finder:
            return self.finder.modes(near)
        assert not isinstance(self.case.where, Search)
        plane, start = self.case.where.numbers(), near[0].reliability.design_point if near else None
        self.slope.use(start)
        self.slope.solver.cut(plane)  # to say what is wrong with a plane, in its own words
        return [Mode(plane, FixedPlane(self.slope, plane).form(start, self.case.seed))]


def in_series(parts: Sequence[Linearised]) -> Linearised:
    return parts[0] if len(parts) == 1 else series_system(parts)


def lighter(search: Search) -> Search:
    if isinstance(search, AutomaticSearch):
        return replace(search, effort=max(_EFFORT * search.effort, 0.1))
    return search
