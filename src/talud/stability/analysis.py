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
from talud.stability.settings import LEAST_SLIDE, Constraints, Slicing
from talud.stability.solver import Solver

PlaneOrSearch: TypeAlias = SlipPlane | Search

# A factor is worth telling from this share lower: the margin of the agreement with D-Stability
# for another plane, and twice that for another convention.
_LOWER_ELSEWHERE, _LOWER_IF_CONSISTENT = 0.005, 0.01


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
    result = _lowest(solver, where)
    if solver.slicing.force_at_bar and solver.method is Method.UPLIFT_VAN:
        result = _with_consistent_factor(result, _lowest(solver.consistent(), where))
    if isinstance(where, Search) and not isinstance(where, AutomaticSearch):
        result = _with_lower_elsewhere(result, solver.consistent(), where)
    return result


def search_everywhere(where: PlaneOrSearch, critical: SlopeStability) -> AutomaticSearch:
    """The automatic search for slides like the critical one of a plane or a drawn search."""
    given = zones_as_in(critical, where.constraints) if isinstance(where, Search) else Constraints()
    depth = given.min_depth or min(LEAST_SLIDE, critical.depth / 2)
    return AutomaticSearch(
        where.method, replace(given, direction=critical.direction, min_depth=depth)
    )


def zones_as_in(critical: SlopeStability, given: Constraints) -> Constraints:
    """A drawn search may have either end of its plane in a zone, and an automatic one may not."""
    pairs = (critical.entry[0], given.entry_zone), (critical.exit[0], given.exit_zone)
    if all(zone[0] - 1e-3 <= x <= zone[1] + 1e-3 for x, zone in pairs if zone):
        return given
    return replace(given, entry_zone=given.exit_zone, exit_zone=given.entry_zone)


def _lowest(solver: Solver, where: PlaneOrSearch) -> SlopeStability:
    if not isinstance(where, Search):
        return describe(solver, where.numbers())
    found = where.find(solver)
    return describe(solver, found.planes[0], found.warnings, found.search_map)


def _with_consistent_factor(result: SlopeStability, consistent: SlopeStability) -> SlopeStability:
    factor = consistent.factor_of_safety
    if result.factor_of_safety <= factor * (1 + _LOWER_IF_CONSISTENT):
        return result
    note = Notice(
        "force-at-bar",
        f"The consistent factor of safety is {factor:.3f}. D-Stability moves the active force of "
        "Uplift-Van down to the bar where the passive arc is weak, which has no mechanical ground. "
        f"That gives {result.factor_of_safety:.3f}; `talud assess` goes by the lower.",
    )
    return replace(result, consistent_factor_of_safety=factor, warnings=(note, *result.warnings))


def _with_lower_elsewhere(drawn: SlopeStability, solver: Solver, search: Search) -> SlopeStability:
    """A drawn search sees only where it was put."""
    try:
        lower = _lowest(solver, search_everywhere(search, drawn))
    except CalculationError:
        return drawn
    factor, known = lower.factor_of_safety, drawn.consistent_factor_of_safety
    if factor > (known or drawn.factor_of_safety) * (1 - _LOWER_ELSEWHERE):
        return drawn
    note = Notice(
        "lower-plane-elsewhere",
        f"An automatic search finds a lower factor of safety, {factor:.3f}, on a plane from "
        f"x = {lower.entry[0]:.1f} to {lower.exit[0]:.1f}, {lower.depth:.1f} m deep.",
    )
    return replace(drawn, factor_of_safety_elsewhere=factor, warnings=(note, *drawn.warnings))


def stresses_at(
    section: Section, points: Points, *, values: Values | str = Values.DETERMINISTIC
) -> tuple[Floats, Floats]:
    """The total vertical stress and the pore pressure at points; zero outside the soil."""
    solver = Solver(section, Method.BISHOP)
    solver.use(solver.vector(Values.named(values)))
    solver.model()
    total, effective = solver.packer.stresses(np.array(as_points(points, "points", 1)))
    return total, total - effective
