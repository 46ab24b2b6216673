"""The probability that correlated standard normals Y all lie below −β, however small it is.

Each function also returns weights w = −∂ ln P/∂β. The plane Σ wi Yi is the equivalent plane.
"""

import math
from functools import cache

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from talud.arrays import Floats
from talud.probability.normal import log_density
from talud.probability.polyhedron import nearest_point_multipliers

# Tanh-sinh nodes on (0, 1). They crowd at the ends, where the integrand peaks.
_T = np.linspace(-3, 3, 97)
_NODES = 0.5 + 0.5 * np.tanh(0.5 * np.pi * np.sinh(_T))
_LOG_WEIGHTS = np.log(np.pi / 64 * np.cosh(_T) / np.cosh(0.5 * np.pi * np.sinh(_T)) ** 2)
_POINTS = 2048
# The spread that is left of a variable which the others determine fully.
_LEAST_SPREAD = 1e-7


def log_sum(values: Floats) -> float:
    """ln Σ exp, many times quicker on short arrays than scipy's."""
    top = float(values.max())
    return top + math.log(np.exp(values - top).sum()) if math.isfinite(top) else top


def log_both(first: float, second: float, rho: float) -> float:
    """Plackett's integral over asin ρ. It starts from ρ = 0 or −1, so that no term is negative."""
    low, high = sorted((first, second))
    if rho >= 1 - 1e-14:
        return float(log_ndtr(-high))
    if rho >= 0:
        begin, base = 0.0, float(log_ndtr(-low) + log_ndtr(-high))
    else:
        begin, base = -math.pi / 2, _log_difference(log_ndtr(-high), log_ndtr(low))
    if rho == 0 or rho <= -1 + 1e-14:
        return base
    end = math.asin(rho)
    small, large = sorted((first, second), key=abs)
    peak = min(max(math.asin(small / large) if large else 0.0, begin), end)
    terms = [np.array([base])]
    for left, right in ((begin, peak), (peak, end)):
        if right > left:
            angle = left + (right - left) * _NODES
            exponent = ((small - large * np.sin(angle)) / np.cos(angle)) ** 2 + large**2
            terms.append(_LOG_WEIGHTS + math.log((right - left) / (2 * math.pi)) - 0.5 * exponent)
    return min(log_sum(np.concatenate(terms)), 0.0)


def pair_index(first: float, second: float, rho: float) -> float:
    """β of both failing. Near certainty it follows from the chance that either survives."""
    log_probability = log_both(first, second, rho)
    if log_probability < math.log(0.5):
        return -float(ndtri_exp(log_probability))
    either = float(np.logaddexp(log_ndtr(first), log_ndtr(second)))
    return float(ndtri_exp(_log_difference(either, log_both(-first, -second, rho))))


def log_pair_slopes(first: float, second: float, rho: float) -> Floats:
    """ln(−∂P/∂β) of both failing."""
    betas = np.array([first, second])
    spread = max(math.sqrt(max(1 - rho * rho, 0.0)), _LEAST_SPREAD)
    return np.asarray(log_density(betas) + log_ndtr((rho * betas - betas[::-1]) / spread))


def intersection(betas: Floats, matrix: Floats) -> tuple[float, Floats]:
    """ln P and the weights, for any number of planes. β may be infinite."""
    weights = np.zeros(len(betas))
    if np.isposinf(betas).any():
        return -math.inf, weights
    kept = np.flatnonzero(np.isfinite(betas))
    betas, matrix = betas[kept], matrix[np.ix_(kept, kept)]
    if len(kept) > 2:
        log_probability, weights[kept] = _integrate(betas, matrix)
        return log_probability, weights
    if len(kept) == 2:
        pair = float(betas[0]), float(betas[1]), float(matrix[0, 1])
        log_probability, slopes = log_both(*pair), log_pair_slopes(*pair)
    else:
        log_probability, slopes = float(log_ndtr(-betas).sum()), log_density(betas)
    if math.isfinite(log_probability):
        weights[kept] = np.exp(np.minimum(slopes - log_probability, 100))
    return log_probability, weights


def _integrate(betas: Floats, matrix: Floats) -> tuple[float, Floats]:
    """Genz's separation of variables on a fixed lattice, tilted to the design point."""
    order, factor = _ordered_factor(betas, matrix)
    multipliers = nearest_point_multipliers(factor, betas[order])
    if (betas[order] - factor @ (multipliers @ factor)).max() > 1e-3:
        return -math.inf, np.zeros(len(betas))
    # A variable's own bound is met by truncation; the tilt serves the bounds that follow.
    tilts = -multipliers @ np.tril(factor, -1)
    x, log_weights = np.zeros((len(betas), _POINTS)), np.zeros(_POINTS)
    for i, (beta, tilt) in enumerate(zip(betas[order], tilts, strict=True)):
        log_mass = log_ndtr(-(beta + factor[i, :i] @ x[:i]) / factor[i, i] - tilt)
        x[i] = tilt + ndtri_exp(log_mass + _log_lattice(i))
        log_weights += log_mass + tilt * (0.5 * tilt - x[i])
    total = log_sum(log_weights)
    mean = np.empty(len(betas))
    mean[order] = factor @ (x @ np.exp(log_weights - total))
    weights = -np.linalg.pinv(matrix, 1e-9, hermitian=True) @ mean
    return min(total - math.log(_POINTS), 0.0), weights


def _ordered_factor(betas: Floats, matrix: Floats) -> tuple[list[int], Floats]:
    """A Cholesky factor that takes the tightest bound first, given the likeliest earlier values."""
    count = len(betas)
    factor, likeliest, order = np.zeros((count, count)), np.zeros(count), list[int]()
    for column in range(count):
        spreads = np.sqrt(np.maximum(1 - (factor**2).sum(axis=1), _LEAST_SPREAD**2))
        bounds = -(betas + factor @ likeliest) / spreads
        bounds[order] = np.inf
        row = int(bounds.argmin())
        if spreads[row] > 10 * _LEAST_SPREAD:
            factor[:, column] = (matrix[row] - factor @ factor[row]) / spreads[row]
            factor[order, column] = 0.0
            likeliest[column] = min(bounds[row], 0.0)
        factor[row, column] = spreads[row]
        order.append(row)
    return order, factor[order]


@cache
def _log_lattice(dimension: int) -> Floats:
    """ln of evenly spread points on (0, 1): midpoints, then multiples of the root of a prime."""
    steps = np.arange(_POINTS) + 0.5
    if not dimension:
        return np.log(steps / _POINTS)
    primes = [
        n for n in range(2, 20 * dimension) if all(n % k for k in range(2, math.isqrt(n) + 1))
    ]
    return np.asarray(np.log(np.abs(2 * (steps * math.sqrt(primes[dimension - 1]) % 1) - 1)))


def _log_difference(larger: float, smaller: float) -> float:
    return larger + math.log(-math.expm1(smaller - larger)) if larger > smaller else -math.inf
