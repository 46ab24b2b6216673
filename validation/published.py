"""Published results: the classic slopes, and the model uncertainty of the cover formula."""

import math

from benchmarks.pages import reference, table
from talud import read_cover_table
from talud.mechanisms.cover.cross_check import cross_check, model_uncertainty
from tests.validation.classic_slopes import classic_slopes

# Mean and standard deviation, for the cases with a factor of safety under the key.
COV_TABLE_4 = {math.inf: (0.800, 0.393), 2.0: (0.913, 0.149), 1.5: (0.918, 0.111)}


def classic() -> str:
    rows, within = [], 0
    for slope in classic_slopes(reference()).values():
        factor, (low, high) = slope.run().factor_of_safety, slope.limits
        within += (good := low <= factor / slope.target <= high)
        difference = f"{factor / slope.target - 1:+.2%}"
        problem, case, method = slope.name.replace("_", " ").split("/")
        plane = "searched" if slope.searched else "given"
        cells = [problem, case, method.title(), plane, f"{slope.target:.3f}", f"{factor:.3f}"]
        rows.append([*cells, difference if good else f"**{difference}, outside**"])
    header = ("problem", "case", "method", "plane", "published", "talud", "difference")
    return f"{within} of {len(rows)} lie within their bounds.\n\n{table(header, rows)}"


def cover() -> str:
    covers = read_cover_table(reference("reference", "cover-cases.csv")).covers
    rows = [
        [
            water,
            "all" if math.isinf(group.below) else f"F < {group.below:g}",
            group.cases,
            f"{group.mean:.3f} ± {group.std:.3f}",
            "{:.3f} ± {:.3f}".format(*COV_TABLE_4[group.below]),
            f"{group.ratio_mean:.3f} ± {group.ratio_std:.3f}",
        ]
        for water, parallel in (("hydrostatic", False), ("parallel flow", True))
        for group in model_uncertainty([cross_check(c, parallel_flow=parallel) for c in covers])
    ]
    header = ("water", "cases", "count", "talud, fit", "COV table 4", "talud, ratio of F")
    return table(header, rows)
