"""The strength of each slice from the parameters, and the way back for derivatives.

Every model comes down to a cohesion and a tan φ. Parameters from the tail of a distribution are
held within what is physical.
"""

import math

from talud.arrays import Floats
from talud.stability.kernels import power
from talud.stability.kernels.jit import index, inline, kernel
from talud.stability.kernels.layout import (
    BY_COHESION,
    BY_FRICTION,
    CLASSIC,
    COHESION,
    DILATANT,
    EFFECTIVE,
    EXPONENT,
    FRICTION,
    FRICTION_STRESS,
    LAYER,
    LENGTH,
    MATERIAL_INDEX,
    MOST_TERMS,
    NO_SOIL,
    NORMAL,
    OCR_LOG,
    OWNER,
    PEAK,
    REDUCTION,
    SHANSEP,
    SIGMA_TAU,
    STATE_BASE,
    STATE_COUNT,
    STATE_TERMS,
    SU_TABLE,
    YIELD,
    Materials,
    Record,
    Work,
)

_DEGREE = math.pi / 180
_STEEPEST = 89.0
_NO_STRESS = 1e-9
_DRAINED_BELOW = 0.01


@kernel
def prepare(materials: Materials, parameters: Floats, work: Work) -> None:
    """The two numbers of each material. Once per sample, not per plane."""
    for m in range(len(materials.models)):
        material = materials.models[m]
        first = second = 0.0
        if material["model"] != NO_SOIL:
            first = max(parameters[material["first"]], 0.0)
            second = max(parameters[material["second"]], 0.0)
        if CLASSIC <= material["model"] <= DILATANT:
            phi, psi = _angles(material, parameters)
            k = math.cos(psi) / (1 - math.sin(psi) * math.sin(phi))
            first, second = k * first * math.cos(phi), k * math.sin(phi)
        work.strengths[m, 0], work.strengths[m, 1] = first, second


@kernel
def _angles(material: Record, parameters: Floats) -> tuple[float, float]:
    """φ and ψ. In the classic model the third parameter is the second."""
    phi = min(max(parameters[material["second"]], 0.0), _STEEPEST) * _DEGREE
    psi = min(max(parameters[material["third"]], -_STEEPEST), _STEEPEST) * _DEGREE
    return phi, phi if material["model"] == CLASSIC else psi


@kernel
def assign(materials: Materials, parameters: Floats, work: Work) -> bool:
    """Write each slice's strength, and return whether any comes from a sigma-tau table."""
    slices, count, twins = work.slices, work.summary[0]["count"], work.summary[0]["twins"]
    undrained = tabled = False
    for i in range(count + twins):
        m = index(int(slices[MATERIAL_INDEX, i]))
        material, effective = materials.models[m], slices[EFFECTIVE, i]
        cohesion, friction = work.strengths[m, 0], work.strengths[m, 1]
        exponent, yield_stress = 0.0, effective
        slices[FRICTION_STRESS, i] = max(effective, materials.minimum_stress)
        if material["model"] == SHANSEP:
            yield_stress = max(slices[PEAK, i], _by_state(parameters, slices, i))
            cohesion, friction, exponent, undrained = cohesion * effective, 0.0, friction, True
        elif material["model"] == SU_TABLE:
            yield_stress = max(slices[PEAK, i], _NO_STRESS)
            intercept, slope = _row(materials.rows, material, yield_stress)
            cohesion *= (
                (intercept + slope * yield_stress) * max(effective, _NO_STRESS) / yield_stress
            )
            friction, exponent, undrained = 0.0, friction, True
        elif material["model"] == SIGMA_TAU:
            intercept, slope = _row(materials.rows, material, slices[FRICTION_STRESS, i])
            cohesion, friction, tabled = cohesion * intercept, cohesion * slope, True
        slices[COHESION, i] = cohesion * slices[REDUCTION, i]
        slices[FRICTION, i] = friction * slices[REDUCTION, i]
        slices[YIELD, i], slices[EXPONENT, i] = yield_stress, exponent
    if undrained:
        _overconsolidate(slices, count + twins)
    for twin in range(count, count + twins):
        i = int(slices[OWNER, twin])
        gain = (slices[FRICTION, twin] - slices[FRICTION, i]) * slices[FRICTION_STRESS, i]
        if slices[COHESION, twin] - slices[COHESION, i] + gain < 0:
            terms = int(max(slices[STATE_COUNT, i], slices[STATE_COUNT, twin]))
            for row in range(LAYER, STATE_TERMS + 2 * terms):
                slices[row, i], slices[row, twin] = slices[row, twin], slices[row, i]
    return tabled


@kernel
def _overconsolidate(slices: Floats, count: int) -> None:
    """Times OCR^m."""
    cohesion, exponent, ocr_log = slices[COHESION], slices[EXPONENT], slices[OCR_LOG]
    yield_stress, effective = slices[YIELD], slices[EFFECTIVE]
    for i in range(count):
        logarithm = power.log(max(yield_stress[i], _NO_STRESS) / max(effective[i], _NO_STRESS))
        ocr_log[i] = logarithm
        cohesion[i] *= power.exp(exponent[i] * logarithm)


@inline
def _by_state(parameters: Floats, slices: Floats, i: int) -> float:
    total: float = slices[STATE_BASE, i]
    for n in range(MOST_TERMS):
        row = STATE_TERMS + 2 * n
        if n >= slices[STATE_COUNT, i]:
            break
        total += slices[row + 1, i] * parameters[index(int(slices[row, i]))]
    return total


@kernel
def _row(rows: Floats, material: Record, stress: float) -> tuple[float, float]:
    """The intercept and slope of a table at a stress."""
    r, last = material["first_row"], material["end_row"] - 1
    if stress < rows[r, 0]:
        return rows[r, 1], 0.0
    while r < last and stress >= rows[r + 1, 0]:
        r += 1
    if r == last:
        return rows[r, 1], 0.0
    slope = (rows[r + 1, 1] - rows[r, 1]) / (rows[r + 1, 0] - rows[r, 0])
    return rows[r, 1] - slope * rows[r, 0], slope


@kernel
def is_drained(materials: Materials, work: Work) -> bool:
    """Whether next to none of the base lies in soil with an undrained strength."""
    slices, undrained, length = work.slices, 0.0, 0.0
    for i in range(work.summary[0]["count"]):
        m = index(int(slices[MATERIAL_INDEX, i]))
        model = materials.models[m]["model"]
        # A cohesion without friction is how an undrained strength is given as one number.
        frictionless = CLASSIC <= model <= DILATANT and work.strengths[m, 1] == 0
        undrained += slices[LENGTH, i] * (frictionless or SHANSEP <= model <= SU_TABLE)
        length += slices[LENGTH, i]
    return undrained < _DRAINED_BELOW * length


@kernel
def follow_tables(materials: Materials, work: Work) -> bool:
    """Take the rows of sigma-tau tables at the normal stresses found, and say if any changed."""
    slices, moved = work.slices, False
    for i in range(work.summary[0]["count"]):
        m = index(int(slices[MATERIAL_INDEX, i]))
        if materials.models[m]["model"] == SIGMA_TAU:
            normal = max(slices[NORMAL, i], 0.0)
            intercept, slope = _row(materials.rows, materials.models[m], normal)
            factor = work.strengths[m, 0] * slices[REDUCTION, i]
            before = slices[COHESION, i] + slices[FRICTION, i] * normal
            moved |= abs(factor * (intercept + slope * normal) - before) > 1e-6
            slices[COHESION, i], slices[FRICTION, i] = factor * intercept, factor * slope
    return moved


@kernel
def chain(materials: Materials, parameters: Floats, work: Work, gradient: Floats) -> None:
    """Add the derivatives by each slice's cohesion and tan φ to those by the parameters."""
    slices, sums = work.slices, work.strengths
    for m in range(len(materials.models)):
        sums[m, 2] = sums[m, 3] = 0.0
    for i in range(work.summary[0]["count"]):
        m = index(int(slices[MATERIAL_INDEX, i]))
        material = materials.models[m]
        # The change in F when the slice's cohesion, or its tan φ, grows by a share of itself.
        by_cohesion = slices[BY_COHESION, i] * slices[COHESION, i]
        by_friction = slices[BY_FRICTION, i] * slices[FRICTION, i]
        if CLASSIC <= material["model"] <= DILATANT:
            sums[m, 2] += slices[BY_COHESION, i] * slices[REDUCTION, i]
            sums[m, 3] += slices[BY_FRICTION, i] * slices[REDUCTION, i]
        elif material["model"] != NO_SOIL and work.strengths[m, 0] > 0:
            gradient[material["first"]] += (by_cohesion + by_friction) / work.strengths[m, 0]
        if SHANSEP <= material["model"] <= SU_TABLE and work.strengths[m, 1] > 0:
            gradient[material["second"]] += by_cohesion * slices[OCR_LOG, i]
        if material["model"] == SHANSEP and slices[YIELD, i] > slices[PEAK, i]:
            by_yield = by_cohesion * slices[EXPONENT, i] / slices[YIELD, i]
            for n in range(int(slices[STATE_COUNT, i])):
                row = STATE_TERMS + 2 * n
                gradient[int(slices[row, i])] += by_yield * slices[row + 1, i]
    for m in range(len(materials.models)):
        if sums[m, 2] != 0 or sums[m, 3] != 0:
            _chain_drained(materials.models[m], parameters, sums[m, 2], sums[m, 3], gradient)


@kernel
def _chain_drained(
    material: Record, parameters: Floats, by_cohesion: float, by_friction: float, gradient: Floats
) -> None:
    """c* = k c cos φ and tan φ* = k sin φ, with k = cos ψ / (1 − sin ψ sin φ)."""
    phi, psi = _angles(material, parameters)
    sin, cos, cohesion = math.sin(phi), math.cos(phi), max(parameters[material["first"]], 0.0)
    divisor = 1 - math.sin(psi) * sin
    k = math.cos(psi) / divisor
    by_k = by_cohesion * cohesion * cos + by_friction * sin
    if parameters[material["first"]] >= 0:
        gradient[material["first"]] += by_cohesion * k * cos
    if 0 <= parameters[material["second"]] <= _STEEPEST:
        direct = k * (by_friction * cos - by_cohesion * cohesion * sin)
        gradient[material["second"]] += (
            direct + by_k * k * math.sin(psi) * cos / divisor
        ) * _DEGREE
    # In the classic model ψ = φ, where k has its maximum.
    gradient[material["third"]] += by_k * (sin - math.sin(psi)) / divisor**2 * _DEGREE
