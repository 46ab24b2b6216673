"""The factor of safety of a section, on a given plane or on the worst that a search finds."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.expected import expect
from talud.notices import Notice
from talud.section import Section, Values
from talud.section.lines import Points, as_points
from talud.stability.planes import Method, SlipPlane
from talud.stability.result import SlopeStability, describe
from talud.stability.search import AutomaticSearch, Search
from talud.stability.settings import Slicing
from talud.stability.solver import Solver

PlaneOrSearch: TypeAlias = SlipPlane | Search

_NOTABLY_LOWER = 0.02


def slope_stability(
    section: Section,
    where: PlaneOrSearch | str = Method.UPLIFT_VAN,
    *,
    values: Values | str = Values.DETERMINISTIC,
    numbers: Mapping[str, float] | None = None,
    slicing: Slicing | None = None,
) -> SlopeStability:
    """The factor of safety on a plane, or the lowest that a search finds.

    The name of a method stands for its automatic search. `values` says which number stands in for
    each distribution, and `numbers` sets parameters by name.
    """
    if isinstance(where, str):
        where = AutomaticSearch(Method.named(where))
    expect("where", where, PlaneOrSearch, "Give a slip plane, a search or the name of a method.")
    solver = Solver(section, where.method, slicing)
    solver.use(solver.vector(Values.named(values), numbers))
    return solve(solver, where)


def solve(solver: Solver, where: PlaneOrSearch) -> SlopeStability:
    """As `slope_stability`, with the solver's present parameters."""
    if not isinstance(where, Search):
        return describe(solver, where.numbers())
    found = where.find(solver)
    warnings = found.warnings
    if not isinstance(where, AutomaticSearch):
        warnings += _lower_elsewhere(solver, where, describe(solver, found.planes[0]))
    return describe(solver, found.planes[0], warnings, found.search_map)


def _lower_elsewhere(solver: Solver, search: Search, drawn: SlopeStability) -> tuple[str, ...]:
    """A drawn search sees only where it was put. Look for a like slide all over the section."""
    given = search.constraints
    alike = replace(
        given,
        direction=1 if drawn.exit[0] > drawn.entry[0] else -1,
        min_depth=max(given.min_depth, drawn.depth / 4),
    )
    try:
        found = AutomaticSearch(search.method, alike, effort=0.5).find(solver)
    except CalculationError:
        return ()
    if found.factors[0] > drawn.factor_of_safety * (1 - _NOTABLY_LOWER):
        return ()
    lower = describe(solver, found.planes[0])
    return (
        Notice(
            "lower-plane-elsewhere",
            f"An automatic search finds a lower factor of safety, {lower.factor_of_safety:.3f}, "
            f"on a plane from x = {lower.entry[0]:.1f} to {lower.exit[0]:.1f}, {lower.depth:.1f} "
            "m deep.",
        ),
    )


def stresses_at(
    section: Section, points: Points, *, values: Values | str = Values.DETERMINISTIC
) -> tuple[Floats, Floats]:
    """The total vertical stress and the pore pressure at points; zero outside the soil."""
    solver = Solver(section, Method.BISHOP)
    solver.use(solver.vector(Values.named(values)))
    solver.model()
    total, effective = solver.packer.stresses(np.array(as_points(points, "points", 1)))
    return total, total - effective
