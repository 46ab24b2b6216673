"""Cover sliding: 10,000 cases with FORM should take no longer than 1,000,000 floor circles."""

import json
import time

import numpy as np

from talud.mechanisms.cover import Cover
from talud.standards import Requirement
from talud.studies.cover import assess_covers

CASES = 10_000
# About the ranges of the 44 cases of COV.
RANGES = {
    "thickness": (0.5, 1.2),
    "slope_angle": (14, 34),
    "friction_angle": (10, 38),
    "cohesion": (2, 33),
    "unit_weight": (15, 22),
}


def measure() -> dict[str, float]:
    """Processor seconds from plain numbers to results: without a target, and with all verdicts."""
    low, high = np.array(list(RANGES.values())).T
    rows = np.random.default_rng(0).uniform(low, high, (CASES, len(RANGES))).tolist()
    seconds = {}
    for name, requirement in (("form", None), ("verdicts", Requirement(1 / 3000, 24500))):
        start = time.process_time()
        covers = [
            Cover(**dict(zip(RANGES, row, strict=True)), overtopping_probability=1e-3)
            for row in rows
        ]
        assess_covers(covers, requirement)
        seconds[f"cover_10000_{name}"] = time.process_time() - start
    return seconds


if __name__ == "__main__":
    print(json.dumps(measure()))
