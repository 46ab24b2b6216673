"""The fragility curve of a slope, and its annual failure probability (CAL appendix B)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from talud.mechanisms.inner_slope.levels import (
    FULL,
    NO_EQUILIBRIUM,
    ROUGH,
    AtLevel,
    Effort,
    LevelSolver,
)
from talud.mechanisms.inner_slope.limit_state import SlopeCase, UncertainSlope
from talud.mechanisms.inner_slope.over_levels import Annual, over_drawn_levels, over_levels
from talud.mechanisms.inner_slope.peaks import NOTABLE
from talud.mechanisms.inner_slope.pool import Pool
from talud.notices import Notice, code_of, placed
from talud.probability import Distribution, FragilityCurve, IntegratedReliability
from talud.section import Section
from talud.section.survey.stray import without_stray
from talud.section.values import Kind
from talud.section.water import WATER_LEVEL

# The curve starts with the crest and the levels that are exceeded this often a year: the
# range of the norms, and the low water at which undrained soil may fail as well.
_FIRST_LEVELS = (1e-4, 1e-2, 0.5)
ABOVE_CREST = "design-point-above-crest"


@dataclass(frozen=True, eq=False)
class SlopeFragility:
    """`solvers` holds that of each level. `solver` can add more, and is None for drawn water.

    `saturated` is the same slope under overtopping, integrated over the years that have it.
    """

    levels: tuple[AtLevel, ...]
    curve: FragilityCurve
    annual: IntegratedReliability
    standard_error: float
    kinds: dict[str, Kind]
    warnings: tuple[str, ...]
    solvers: dict[float, LevelSolver]
    solver: LevelSolver | None
    saturated: "SlopeFragility | None" = None

    @property
    def governing(self) -> AtLevel:
        """The computed level nearest to the design point."""
        return min(self.levels, key=lambda each: abs(each.water_level - self.annual.design_level))

    @property
    def at_design_point(self) -> LevelSolver:
        return self.solvers[self.governing.water_level]

    @property
    def slope(self) -> UncertainSlope:
        """The variables at the governing level."""
        return self.at_design_point.slope


def slope_fragility(
    case: SlopeCase, load: Distribution, like: SlopeFragility | None = None
) -> SlopeFragility:
    """For water that follows the level. It is rough if it takes the planes of a `like` slope."""
    solver, crest = LevelSolver(case, *_planes_and_effort(like)), crest_level(case.section)
    first = [float(load.quantile(1 - each)) for each in _FIRST_LEVELS]
    first = first[1:] if like else first
    annual = over_levels(solver, [crest, *(min(each, crest) for each in first)], load, crest)
    return _described(dict.fromkeys(sorted(solver.samplers), solver), annual, crest, solver)


def drawn_fragility(
    case: SlopeCase,
    sections: Sequence[tuple[float, Section]],
    load: Distribution,
    like: SlopeFragility | None = None,
) -> SlopeFragility:
    """For water that is drawn at a few levels."""
    (pool, effort), crest = _planes_and_effort(like), crest_level(case.section)
    solvers = {
        level: LevelSolver(replace(case, section=section, seed=case.seed + number), pool, effort)
        for number, (level, section) in enumerate(sections)
    }
    return _described(solvers, over_drawn_levels(solvers, load, crest), crest, None)


def _planes_and_effort(like: SlopeFragility | None) -> tuple[Pool, Effort]:
    return (Pool(like.at_design_point.pool.planes), ROUGH) if like else (Pool(), FULL)


def crest_level(section: Section) -> float:
    """That of the dike, where its water model knows the crest, and else the highest ground."""
    x, z = without_stray(section.surface).round(6).T
    if (points := getattr(section.water, "points", None)) is None:
        return float(z.max())
    left, right = sorted((points.outer_crest, points.inner_crest))
    return float(np.append(z[(left <= x) & (x <= right)], np.interp([left, right], x, z)).max())


def _described(
    solvers: dict[float, LevelSolver], annual: Annual, crest: float, solver: LevelSolver | None
) -> SlopeFragility:
    weightiest = sorted(solvers, key=lambda level: -annual.weights[level])
    found = {level: solvers[level].at(level) for level in weightiest}
    levels = tuple(found[level] for level in sorted(found))
    warnings = [*annual.warnings, *_level_warnings(levels, annual)]
    if solver is None:
        drawn = ", ".join(f"{each.water_level:.2f}" for each in levels)
        text = f"The fragility curve rests on the water as it is drawn at {drawn} m."
        warnings.append(Notice("drawn-levels", text))
    if annual.integral.design_level >= crest - 1e-3:
        warnings.append(
            Notice(
                ABOVE_CREST,
                f"The design point lies at or above the crest of {crest:.2f} m. Overflow is "
                "outside the model, so assess overtopping too.",
            )
        )
    kinds = {name: kind for each in solvers.values() for name, kind in each.slope.kinds.items()}
    return SlopeFragility(
        levels=levels,
        curve=annual.curve,
        annual=annual.integral,
        standard_error=annual.standard_error,
        kinds={**kinds, WATER_LEVEL: Kind.WATER_LEVEL},
        warnings=tuple(dict.fromkeys(warnings)),
        solvers=solvers,
        solver=solver,
    )


def _level_warnings(levels: Sequence[AtLevel], annual: Annual) -> Iterator[str]:
    design_level = annual.integral.design_level
    below = [each for each in levels if each.water_level <= design_level][-1:]
    above = [each for each in levels if each.water_level >= design_level][:1]
    for level in levels:
        counts = annual.weights[level.water_level] >= NOTABLE or level in below + above
        for warning in level.warnings:
            if code_of(warning) == NO_EQUILIBRIUM:  # which may be why the level has no weight
                yield placed(f"With water at {level.water_level:.2f} m", warning)
            elif counts:
                yield warning
