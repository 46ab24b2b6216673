"""Bishop and Uplift-Van, which both come down to F = Σ lever τ(F) / driving."""

import math

from talud.arrays import Floats
from talud.stability.kernels.jit import inline, kernel
from talud.stability.kernels.layout import (
    BY_COHESION,
    BY_FRICTION,
    COHESION,
    FRICTION,
    FRICTION_STRESS,
    LENGTH,
    LEVER,
    MOMENT,
    NORMAL,
    PUSH,
    SHEAR,
    TANGENT,
    WEIGHT,
    Record,
    Work,
    X,
    Z,
)

_NO_STRENGTH = 1e-9


@kernel
def bishop_driving(work: Work) -> float:
    """Write the levers, and return the driving force towards +x."""
    slices, count, circle = work.slices, work.summary[0]["count"], work.pieces[0]
    for i in range(count):
        slices[LEVER, i] = slices[LENGTH, i]
    return float(moment_about(slices, 0, count, circle) / circle["radius"])


@kernel
def moment_about(slices: Floats, start: int, end: int, circle: Record) -> float:
    """Anticlockwise about the centre, which drives the base towards +x."""
    x, z = slices[X, start:end], slices[Z, start:end]
    weight, push, own = (
        slices[WEIGHT, start:end],
        slices[PUSH, start:end],
        slices[MOMENT, start:end],
    )
    total = 0.0
    for i in range(end - start):
        total += weight[i] * (circle["x"] - x[i]) + push[i] * (circle["z"] - z[i]) - own[i]
    return total


@inline
def _divisor(tangent: float, mobilised: float) -> tuple[float, float]:
    """1 + tan α t and its derivative by t = tan φ/F, with α held above atan(t)/2 − 45°."""
    root = math.sqrt(1 + mobilised**2)
    limit = mobilised - root
    slope = tangent if tangent >= limit else -(limit**2) / root
    return 1 + max(tangent, limit) * mobilised, slope


@kernel
def solve_moments(work: Work, no_tension: bool) -> float:
    """Newton's method on 1/Σ(lever τ/F), which is almost linear in F.

    With `no_tension` the normal stress cannot be negative, so τ is at least the cohesion.
    """
    slices, count, driving = work.slices, work.summary[0]["count"], work.summary[0]["driving"]
    cohesion, friction, effective = slices[COHESION], slices[FRICTION], slices[FRICTION_STRESS]
    lever, tangent = slices[LEVER], slices[TANGENT]
    total = rough = 0.0
    for i in range(count):
        total += lever[i] * (cohesion[i] + friction[i] * effective[i])
        rough += friction[i]
    factor: float = total / driving
    if rough == 0 or factor < _NO_STRENGTH:
        return max(factor, 0.0)
    for _ in range(60):
        total = fall = 0.0
        inverse = 1 / factor
        for i in range(count):
            mobilised = friction[i] * inverse
            divisor, slope = _divisor(tangent[i], mobilised)
            reciprocal = 1 / divisor
            shear = (cohesion[i] + friction[i] * effective[i]) * reciprocal
            least = cohesion[i] * no_tension
            total += lever[i] * max(shear, least)
            pressed = shear * (1 - slope * mobilised * reciprocal)
            fall += lever[i] * (pressed if shear > least else least)
        step = total * (total / driving - factor) / fall
        factor = max(factor + step, factor / 4)
        if abs(step) < 1e-5 * factor:
            return factor
        if factor < _NO_STRENGTH:
            return 0.0
    return math.inf


@kernel
def resolve_moments(work: Work, factor: float, no_tension: bool) -> None:
    """Write the stresses on the base, and the derivatives of F by each slice's strength."""
    slices, count = work.slices, work.summary[0]["count"]
    factor = max(factor, _NO_STRENGTH)
    stiffness = work.summary[0]["driving"]
    for i in range(count):
        mobilised, effective = slices[FRICTION, i] / factor, slices[FRICTION_STRESS, i]
        divisor, slope = _divisor(slices[TANGENT, i], mobilised)
        shear = (slices[COHESION, i] + slices[FRICTION, i] * effective) / divisor
        if no_tension and shear < slices[COHESION, i]:
            slices[SHEAR, i], slices[NORMAL, i] = slices[COHESION, i], 0.0
            slices[BY_COHESION, i], slices[BY_FRICTION, i] = slices[LEVER, i], 0.0
            continue
        tangent = max(slices[TANGENT, i], mobilised - math.sqrt(1 + mobilised**2))
        slices[SHEAR, i], slices[NORMAL, i] = shear, effective - shear * tangent / factor
        slices[BY_COHESION, i] = slices[LEVER, i] / divisor
        slices[BY_FRICTION, i] = slices[LEVER, i] * (effective - shear * slope / factor) / divisor
        stiffness -= slices[LEVER, i] * shear * slope * mobilised / (divisor * factor)
    for i in range(count):
        slices[BY_COHESION, i] /= stiffness
        slices[BY_FRICTION, i] /= stiffness
