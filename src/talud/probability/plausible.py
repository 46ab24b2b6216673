"""Statistics of a level and fragility curves, judged by the table of ranges."""

from collections.abc import Sequence
from statistics import median_low

from talud.notices import Notice
from talud.probability.distributions import Distribution
from talud.ranges import refuse_impossible, unusual

_STRAY = 20.0  # m from the middle of a table; no water rises or falls that far


def statistics_doubts(key: str, level: Distribution, code: str = "unusual-value") -> list[Notice]:
    """Any distribution is judged by how much the level rises for a tenth of the probability."""
    low, high = (float(level.quantile(1 - probability)) for probability in (1e-2, 1e-4))
    key, height = f"the decimation height of {key}", float(f"{(high - low) / 2:.3g}")
    refuse_impossible(key, height, "decimation_height")
    return unusual(key, height, "decimation_height", code) if height else []


def stray_levels(levels: Sequence[float]) -> list[Notice]:
    """A warning, or none, on the rows of a table that lie far from the others."""
    middle = median_low(levels)
    furthest = max(levels, key=lambda level: abs(level - middle))
    if abs(furthest - middle) <= _STRAY:
        return []
    text = (
        f"the level {furthest:g} lies {abs(furthest - middle):g} m from the middle of the table. "
        "Give all levels in metres, not centimetres, and leave out rows without a value."
    )
    return [Notice("stray-level", text)]
