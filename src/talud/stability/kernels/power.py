"""A logarithm and an exponential that the compiler can run on several slices at once.

Those of the C library take one number at a time, and cost more than all else in a slice.
Both are good to 1e-10 for the ratios of stresses that occur.
"""

import math

import numpy as np

from talud.stability.kernels.jit import inline

_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_LOG_TWO = math.log(2)


@inline
def log(value: float) -> float:
    """For a positive, finite number: split off the power of two, then the series of 2 atanh."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    rest = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (rest - 1) / (rest + 1)
    t = s * s
    series = 1 + t * (1 / 3 + t * (1 / 5 + t * (1 / 7 + t * (1 / 9 + t * (1 / 11 + t / 13)))))
    return float(2 * s * series + exponent * _LOG_TWO)


@inline
def exp(value: float) -> float:
    """For 0 to about 30: the Taylor series of a 64th, squared six times."""
    r = value / 64
    tail = 1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r / 3628800)))
    result = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * tail)))))
    for _ in range(6):
        result *= result
    return result
