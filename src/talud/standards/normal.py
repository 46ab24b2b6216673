"""Between probability and reliability index, without numpy, so that commands start at once."""

import math
from statistics import NormalDist


def probability_of(reliability_index: float) -> float:
    """Φ(−β). erfc keeps its precision far into the tail, where 1 − Φ(β) would be zero."""
    return 0.5 * math.erfc(reliability_index / math.sqrt(2))


def index_of(probability: float) -> float:
    """−Φ⁻¹(P); infinite at 0 and 1."""
    if probability <= 0:
        return math.inf
    if probability >= 1:
        return -math.inf
    return -NormalDist().inv_cdf(probability)
