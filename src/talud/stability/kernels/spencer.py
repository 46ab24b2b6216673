"""Spencer: force and moment equilibrium with parallel interslice forces.

With k = 1/F and λ = tan θ, the interslice forces on a slice add up to a horizontal force

    E = (k R − D) / m,   m = 1 + λ tan α + k tan φ (tan α − λ)

in which R and D are the resisting and driving forces along its base, over cos α. Equilibrium is
Σ E = 0 and Σ E (z + λ u) = Σ moments of the loads, with u the distance in the sliding direction.
"""

import math

from talud.stability.kernels.jit import inline, kernel
from talud.stability.kernels.layout import (
    BY_COHESION,
    BY_FRICTION,
    COHESION,
    DRIVING,
    EFFECTIVE,
    FRICTION,
    FRICTION_STRESS,
    LENGTH,
    MOMENT,
    NORMAL,
    PUSH,
    RESISTING,
    RISE,
    SHEAR,
    TANGENT,
    TOP,
    TOTAL,
    WEIGHT,
    WIDTH,
    Work,
    X,
    Z,
)

# Starts for λ. A search tries the first alone.
_STARTS = (0.15, 0.4, 0.0, 0.8, -0.2, 1.5)
_STEEPEST = 3.0
_MOST_UPHILL = -0.1  # λ
MOST_TENSION = 0.02  # of the resistance


@kernel
def spencer_driving(work: Work) -> float:
    """Roughly the driving force towards +x, which decides the sliding direction.

    The water is summed horizontally, so that still water adds up to nothing.
    """
    slices, total = work.slices, 0.0
    for i in range(work.summary[0]["count"]):
        pore = slices[TOTAL, i] - slices[EFFECTIVE, i]
        soil = slices[WEIGHT, i] - pore * slices[WIDTH, i]
        total += slices[PUSH, i] - (pore + soil / slices[LENGTH, i]) * slices[RISE, i]
    return total


@kernel
def solve_spencer(work: Work, min_m_alpha: float, thorough: bool) -> float:
    """The factor of safety, or infinity when there is no root that makes sense."""
    slices, summary = work.slices, work.summary[0]
    resisting = 0.0
    for i in range(summary["count"]):
        tangent, width = slices[TANGENT, i], slices[WIDTH, i]
        push = summary["direction"] * slices[PUSH, i]
        secant = 1 + tangent**2
        normal = _unloaded_normal(work, i, push)
        slices[RESISTING, i] = slices[COHESION, i] * width * secant + slices[FRICTION, i] * normal
        slices[DRIVING, i] = slices[WEIGHT, i] * tangent + push
        strength = slices[COHESION, i] + slices[FRICTION, i] * slices[FRICTION_STRESS, i]
        resisting += strength * slices[LENGTH, i]
    summary["inclination"] = 0.0
    if resisting <= 0:
        return 0.0
    for start in _STARTS:
        k = _newton(work, summary["driving"] / resisting, start, min_m_alpha)
        if k > 0 and (thorough or _stands_without_tension(work, k)):
            return 1 / k
        if not thorough:
            break
    return math.inf


@kernel
def _stands_without_tension(work: Work, k: float) -> bool:
    """A search would seek out the roots in which tension makes friction count against itself."""
    slices, lean = work.slices, work.summary[0]["inclination"]
    against = total = 0.0
    for i in range(work.summary[0]["count"]):
        across = _net_force(work, i, k, lean) * (slices[TANGENT, i] - lean)
        force = (
            (slices[RESISTING, i] - slices[FRICTION, i] * across)
            * slices[WIDTH, i]
            / slices[LENGTH, i]
        )
        against, total = against + max(-force, 0.0), total + force
    return bool(lean >= _MOST_UPHILL and against <= MOST_TENSION * total)


@inline
def _unloaded_normal(work: Work, i: int, push: float) -> float:
    """The effective normal force over cos α, without interslice forces."""
    slices, tangent = work.slices, work.slices[TANGENT, i]
    water = slices[WEIGHT, i] - slices[FRICTION_STRESS, i] * slices[WIDTH, i]
    return float(slices[WEIGHT, i] - push * tangent - water * (1 + tangent**2))


@kernel
def _newton(work: Work, k: float, lean: float, min_m_alpha: float) -> float:
    """k at the root from a start, or 0. Steps shrink to keep every m positive."""
    step_k = step_lean = 0.0
    any_lean = _is_uniform(work)
    for _ in range(30):
        if _lowest_m_alpha(work, k, lean) <= 0.01:
            if step_k == 0 and step_lean == 0:
                k, lean = k / 2, lean / 2
            step_k, step_lean = step_k / 2, step_lean / 2
            k, lean = k - step_k, lean - step_lean
            continue
        force, moment, force_k, force_lean, moment_k, moment_lean = _residuals(work, k, lean)
        determinant = force_k * moment_lean - force_lean * moment_k
        step_k = (force_lean * moment - moment_lean * force) / determinant
        step_lean = (moment_k * force - force_k * moment) / determinant
        if any_lean:
            step_k, step_lean = -force / force_k, 0.0
        size = max(abs(step_k) / (0.5 * k), abs(step_lean) / 0.3, 1.0)
        step_k, step_lean = step_k / size, step_lean / size
        k, lean = k + step_k, lean + step_lean
        if not abs(lean) < _STEEPEST:
            return 0.0
        if abs(step_k) < 1e-6 * k and abs(step_lean) < 1e-5:
            work.summary[0]["inclination"] = lean
            # At the true root the F of force equilibrium rises through that of moment
            # equilibrium as θ grows. Where it falls through it with θ uphill, it is spurious.
            sound = determinant > 0 or lean >= 0 or any_lean
            sound &= _lowest_m_alpha(work, k, lean) >= min_m_alpha
            return k if sound else 0.0
    return 0.0


@kernel
def _is_uniform(work: Work) -> bool:
    """On a straight plane with one friction angle, every θ gives the same F."""
    slices = work.slices
    for i in range(1, work.summary[0]["count"]):
        if (
            abs(slices[TANGENT, i] - slices[TANGENT, 0]) > 1e-6
            or slices[FRICTION, i] != slices[FRICTION, 0]
        ):
            return False
    return True


@kernel
def _lowest_m_alpha(work: Work, k: float, lean: float) -> float:
    """cos(α − θ) + sin(α − θ) tan φ/F. Near zero, the normal force on a slice blows up."""
    slices, lowest = work.slices, math.inf
    for i in range(work.summary[0]["count"]):
        m = _m(slices[TANGENT, i], k * slices[FRICTION, i], lean)
        lowest = min(lowest, m * slices[WIDTH, i] / slices[LENGTH, i])
    return lowest / math.sqrt(1 + lean**2)


@inline
def _m(tangent: float, mobilised: float, lean: float) -> float:
    return 1 + lean * tangent + mobilised * (tangent - lean)


@kernel
def _residuals(
    work: Work, k: float, lean: float
) -> tuple[float, float, float, float, float, float]:
    """What is left of the force and the moment, and the derivatives of each by k and λ."""
    slices, summary = work.slices, work.summary[0]
    tangent, friction, own = slices[TANGENT], slices[FRICTION], slices[MOMENT]
    resisting, driving, x, z = slices[RESISTING], slices[DRIVING], slices[X], slices[Z]
    direction, left, level = summary["direction"], summary["left"], summary["left_level"]
    force = moment = force_k = force_lean = moment_k = moment_lean = 0.0
    for i in range(summary["count"]):
        reciprocal = 1 / _m(tangent[i], k * friction[i], lean)
        along = direction * (x[i] - left)
        arm = z[i] - level + lean * along
        e = (k * resisting[i] - driving[i]) * reciprocal
        e_k = (resisting[i] - e * friction[i] * (tangent[i] - lean)) * reciprocal
        e_lean = -e * (tangent[i] - k * friction[i]) * reciprocal
        force, force_k, force_lean = force + e, force_k + e_k, force_lean + e_lean
        moment += e * arm - direction * own[i]
        moment_k, moment_lean = moment_k + e_k * arm, moment_lean + e_lean * arm + e * along
    return force, moment, force_k, force_lean, moment_k, moment_lean


@inline
def _net_force(work: Work, i: int, k: float, lean: float) -> float:
    slices = work.slices
    m = _m(slices[TANGENT, i], k * slices[FRICTION, i], lean)
    return float((k * slices[RESISTING, i] - slices[DRIVING, i]) / m)


@kernel
def resolve_spencer(work: Work, factor: float) -> None:
    """Write the stresses on the base, and the derivatives of F by each slice's strength."""
    slices, summary = work.slices, work.summary[0]
    k, lean = 1 / max(factor, 1e-9), summary["inclination"]
    _, _, force_k, force_lean, moment_k, moment_lean = _residuals(work, k, lean)
    determinant = force_k * moment_lean - force_lean * moment_k
    by_force, by_moment = 1 / max(force_k, 1e-30), 0.0
    if determinant != 0 and not _is_uniform(work):
        by_force, by_moment = moment_lean / determinant, -force_lean / determinant
    for i in range(summary["count"]):
        tangent, friction = slices[TANGENT, i], slices[FRICTION, i]
        area = slices[WIDTH, i] * (1 + tangent**2)
        normal = _unloaded_normal(work, i, summary["direction"] * slices[PUSH, i])
        normal -= _net_force(work, i, k, lean) * (tangent - lean)
        slices[NORMAL, i] = normal / area
        slices[SHEAR, i] = slices[COHESION, i] + friction * normal / area
        arm = slices[Z, i] - summary["left_level"]
        arm += lean * summary["direction"] * (slices[X, i] - summary["left"])
        scale = factor * (by_force + by_moment * arm) / _m(tangent, k * friction, lean)
        slices[BY_COHESION, i], slices[BY_FRICTION, i] = scale * area, scale * normal


@kernel
def thrust_share(work: Work, factor: float) -> float:
    """The share of the sides between slices on which the line of thrust lies in the soil."""
    slices, summary = work.slices, work.summary[0]
    count, direction, lean = summary["count"], summary["direction"], summary["inclination"]
    force = moment = 0.0
    inside = 0
    for i in range(count - 1):
        e = _net_force(work, i, 1 / factor, lean)
        force += e
        moment += (
            e * (slices[Z, i] + lean * direction * slices[X, i]) - direction * slices[MOMENT, i]
        )
        level = moment / force - lean * direction * (slices[X, i] + slices[WIDTH, i] / 2)
        share = slices[WIDTH, i] / (slices[WIDTH, i] + slices[WIDTH, i + 1])
        top = slices[TOP, i] + share * (slices[TOP, i + 1] - slices[TOP, i])
        inside += slices[Z, i] + slices[RISE, i] / 2 - 1e-3 <= level <= top + 1e-3
    return float(inside / (count - 1)) if count > 1 else 1.0
