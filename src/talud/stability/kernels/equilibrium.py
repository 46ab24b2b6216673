"""The factor of safety of one plane: cut it, then solve it."""

import math

from talud.arrays import Floats
from talud.stability.kernels.constraints import (
    crosses_forbidden,
    well_shaped,
    within_bounds,
    within_zones,
)
from talud.stability.kernels.jit import entry, kernel, pasted
from talud.stability.kernels.layout import (
    BISHOP,
    CONSTRAINED,
    FORBIDDEN,
    LENGTH,
    NEVER,
    NO_EQUILIBRIUM,
    NOT_DRIVEN,
    RISE,
    SPENCER,
    TANGENT,
    UPLIFT_VAN,
    VALID,
    WIDTH,
    Materials,
    Model,
    Rules,
    Work,
)
from talud.stability.kernels.loading import load_slices
from talud.stability.kernels.moments import bishop_driving, resolve_moments, solve_moments
from talud.stability.kernels.slicing import add_vertical, divide
from talud.stability.kernels.spencer import (
    resolve_spencer,
    solve_spencer,
    spencer_driving,
    thrust_share,
)
from talud.stability.kernels.strength import assign, chain, follow_tables, prepare
from talud.stability.kernels.tracing import trace
from talud.stability.kernels.uplift_van import solve_with_switch, uplift_van_driving

_NO_FORCE = 1e-7  # kN/m


@pasted
def cut(model: Model, materials: Materials, rules: Rules, plane: Floats, work: Work) -> bool:
    """Slice a plane, and return whether it counts. If not, the reason is in the summary."""
    status = _set_up(model, materials, rules, plane, work)
    work.summary[0]["status"] = status
    return status == VALID


@pasted
def factor_of(materials: Materials, rules: Rules, parameters: Floats, work: Work) -> float:
    """That of the plane that was cut last, or infinity with the reason. Needs `prepare` first."""
    summary, factor = work.summary[0], _solve(materials, rules, parameters, work)
    summary["status"] = VALID if factor < math.inf else NO_EQUILIBRIUM
    checked = factor < math.inf and rules.min_thrust_share > 0
    if checked and thrust_share(work, factor) < rules.min_thrust_share:
        summary["status"] = CONSTRAINED
        return math.inf
    return factor


@kernel
def _set_up(model: Model, materials: Materials, rules: Rules, plane: Floats, work: Work) -> int:
    """Everything that does not depend on strength."""
    summary, slices = work.summary[0], work.slices
    if not within_bounds(rules, plane):
        return CONSTRAINED
    status = trace(model.surface, rules, plane, work)
    if status != VALID:
        return status
    if not (within_zones(rules, summary, 1.0) or within_zones(rules, summary, -1.0)):
        return CONSTRAINED
    status = divide(model, rules, work)
    if status != VALID:
        return status
    left = right = end = summary["count"] + summary["twins"]
    if rules.method == UPLIFT_VAN:
        bar = work.pieces[1]
        right = add_vertical(model, work, left, bar["left"], bar["z"])
        end = add_vertical(model, work, right, bar["right"], bar["z"])
    load_slices(model, materials, rules, work, end)
    width, rise, length, tangent = slices[WIDTH], slices[RISE], slices[LENGTH], slices[TANGENT]
    for i in range(summary["count"]):
        length[i] = math.sqrt(width[i] ** 2 + rise[i] ** 2)
    if len(rules.forbidden) and crosses_forbidden(rules, work):
        return FORBIDDEN
    if rules.method == BISHOP:
        driving = bishop_driving(work)
    elif rules.method == UPLIFT_VAN:
        driving = uplift_van_driving(work, (left, right, end))
    else:
        driving = spencer_driving(work)
    direction = 1.0 if driving > 0 else -1.0
    backward = rules.method == UPLIFT_VAN and direction * (plane[2] - plane[0]) < 0
    if abs(driving) < _NO_FORCE or (backward and not rules.either_way):
        return NOT_DRIVEN
    shaped = rules.min_depth + rules.min_length + rules.min_angle == 0 or well_shaped(rules, work)
    if not (shaped and within_zones(rules, summary, direction)):
        return CONSTRAINED
    summary["direction"] = direction
    summary["driving"] = summary["consistent_driving"] = abs(driving)
    for i in range(summary["count"]):
        tangent[i] = -direction * rise[i] / width[i]
    return VALID


@kernel
def _solve(materials: Materials, rules: Rules, parameters: Floats, work: Work) -> float:
    tabled = assign(materials, parameters, work)
    for _ in range(30):
        if rules.method == SPENCER:
            factor = solve_spencer(work, rules.min_m_alpha, rules.min_m_alpha == 0)
        elif rules.method == UPLIFT_VAN and rules.force_at_bar != NEVER:
            factor = solve_with_switch(work, rules.force_at_bar)
        else:
            factor = solve_moments(work, rules.like_d_stability)
        if not tabled or factor == math.inf:
            return factor
        resolve(rules, work, factor)
        if not follow_tables(materials, work):
            return factor
    return math.inf


@kernel
def resolve(rules: Rules, work: Work, factor: float) -> None:
    """Write the stresses on the base, and the derivatives of F by each slice's strength."""
    if rules.method == SPENCER:
        resolve_spencer(work, factor)
    else:
        resolve_moments(work, factor, rules.like_d_stability)


@entry
def solve_cut(
    materials: Materials,
    rules: Rules,
    samples: Floats,
    work: Work,
    factors: Floats,
    gradient: Floats,
) -> None:
    """The factor of safety of the plane that was cut last, for samples of shape (n, parameters).

    For the last sample it also writes the stresses on the base, and adds the derivatives by the
    strength parameters to `gradient`.
    """
    for n in range(len(samples)):
        prepare(materials, samples[n], work)
        factors[n] = _solve(materials, rules, samples[n], work)
    if factors[-1] < math.inf:
        resolve(rules, work, factors[-1])
        chain(materials, samples[-1], work, gradient)
