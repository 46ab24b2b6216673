"""The fragility curve of a slope, and its annual failure probability (CAL appendix B)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from talud.mechanisms.inner_slope.levels import AtLevel, LevelSolver, SlopeCase
from talud.mechanisms.inner_slope.limit_state import UncertainSlope
from talud.probability import Distribution, FragilityCurve, FragilityPoint, IntegratedReliability
from talud.section import Section
from talud.section.values import Kind
from talud.section.water import WATER_LEVEL

_MOST_LEVELS = 14
# The curve starts with the levels that are exceeded this often a year.
_FIRST_LEVELS = (1e-4, 0.5)
# A level's own warnings count when this share of the probability comes from around it.
_NOTABLE_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class SlopeFragility:
    """`solver` can add more levels; it is None where the water is drawn."""

    levels: tuple[AtLevel, ...]
    curve: FragilityCurve
    annual: IntegratedReliability
    kinds: dict[str, Kind]
    warnings: tuple[str, ...]
    solver: LevelSolver | None
    drawn: tuple[LevelSolver, ...] = ()

    def slope_at(self, level: float) -> UncertainSlope:
        """The variables and the solver for a computed level."""
        solver = self.solver or next(
            each for each in self.drawn if each.levels[0].water_level == level
        )
        solver.hold(level)
        return solver.slope

    @property
    def governing(self) -> AtLevel:
        """The computed level nearest to the design point."""
        return min(self.levels, key=lambda each: abs(each.water_level - self.annual.design_level))


def slope_fragility(case: SlopeCase, load: Distribution) -> SlopeFragility:
    """For water that follows the level. Levels are added until the integral settles."""
    solver, crest = LevelSolver(case), crest_level(case.section)
    first = [min(float(load.quantile(1 - each)), crest) for each in _FIRST_LEVELS]
    curve, settled = refined(lambda level: solver.at(level).point, first, load, crest)
    doubts = () if settled else ("The fragility curve did not settle, so the index is uncertain.",)
    return _integrated(solver.levels, curve, load, crest, solver.slope.kinds, doubts, solver)


def drawn_fragility(
    case: SlopeCase, sections: Sequence[tuple[float, Section]], load: Distribution
) -> SlopeFragility:
    """For water that is drawn at a few levels."""
    solvers = [LevelSolver(replace(case, section=section)) for _, section in sections]
    levels = [solver.at(level) for solver, (level, _) in zip(solvers, sections, strict=True)]
    curve, crest = FragilityCurve(each.point for each in levels), crest_level(case.section)
    kinds = {name: kind for each in solvers for name, kind in each.slope.kinds.items()}
    wanted = curve.next_level(load, highest=crest, tolerance=0.1)
    doubts = (
        () if wanted is None else (f"The curve needs water drawn at about {wanted:.2f} m too.",)
    )
    found = _integrated(levels, curve, load, crest, kinds, doubts, None)
    return replace(found, drawn=tuple(solvers))


def refined(
    point_at: Callable[[float], FragilityPoint],
    first: Sequence[float],
    load: Distribution,
    crest: float,
) -> tuple[FragilityCurve, bool]:
    """A curve with the levels that its integral needs, and whether that has settled.

    Water over the crest counts as at the crest, so from there on the curve is level.
    """
    levels = list(dict.fromkeys(first))
    while True:
        for each in levels:
            point_at(each)  # a new level may lower those before it
        curve = FragilityCurve(map(point_at, levels))
        level = curve.next_level(load, highest=crest)
        if level is None or len(levels) >= max(_MOST_LEVELS, len(first) + 6):
            break
        levels.append(level)
    if curve.points[-1].level >= crest:
        curve = curve.with_point(replace(curve.points[-1], level=crest + 1))
    return curve, level is None


def crest_level(section: Section) -> float:
    """That of the dike, where its water model knows the crest, and else the highest ground."""
    x, z = section.surface.T
    if (points := getattr(section.water, "points", None)) is None:
        return float(z.max())
    left, right = sorted((points.outer_crest, points.inner_crest))
    return float(np.append(z[(left <= x) & (x <= right)], np.interp([left, right], x, z)).max())


def _integrated(
    levels: Sequence[AtLevel],
    curve: FragilityCurve,
    load: Distribution,
    crest: float,
    kinds: dict[str, Kind],
    doubts: tuple[str, ...],
    solver: LevelSolver | None,
) -> SlopeFragility:
    annual = curve.integrate(load, load_name=WATER_LEVEL)
    warnings = [*doubts, *annual.warnings, *_level_warnings(levels, annual, load)]
    if annual.design_level >= crest - 1e-3:
        warnings.append(
            f"The design point lies at or above the crest of {crest:.2f} m. Overflow is outside "
            "the model, so assess overtopping too."
        )
    kinds = {**kinds, WATER_LEVEL: Kind.WATER_LEVEL}
    return SlopeFragility(
        tuple(levels), curve, annual, kinds, tuple(dict.fromkeys(warnings)), solver
    )


def level_weights(levels: Sequence[AtLevel], load: Distribution) -> list[float]:
    """Roughly, each level's share of the annual probability."""
    u = load.to_standard_normal(np.array([each.water_level for each in levels]))
    betas = np.clip([each.reliability_index for each in levels], 0, 38)
    logs = -(np.clip(u, -38, 38) ** 2 + betas**2) / 2
    weights = np.exp(logs - logs.max())
    return list(weights / weights.sum())


def _level_warnings(
    levels: Sequence[AtLevel], annual: IntegratedReliability, load: Distribution
) -> Iterator[str]:
    below = [each for each in levels if each.water_level <= annual.design_level][-1:]
    above = [each for each in levels if each.water_level >= annual.design_level][:1]
    for level, weight in zip(levels, level_weights(levels, load), strict=True):
        if weight >= _NOTABLE_SHARE or level in below + above:
            yield from level.warnings
