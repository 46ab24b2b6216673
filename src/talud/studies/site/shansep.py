"""S and m from laboratory tests, as distributions for the mean of a layer (CAL D)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from talud.arrays import Floats
from talud.errors import InputError
from talud.notices import Notice
from talud.probability import averaged_std
from talud.ranges import refuse_impossible, unusual
from talud.results import INTERNAL, Result
from talud.studies.site.series import Fitted, outliers, series, series_doubts, widening

REGIONAL_SHARE = 0.75  # a: the share of a region's variance that is found at each place in it
_LEAST_OCR_RANGE = 1.2  # the highest over the lowest, under which a slope is noise
_FAR_FROM_NORMAL = 1.5  # an OCR
_WEAK_EXPONENT = 0.1  # a standard deviation; CAL table C.2 has 0.02 to 0.04
_WIDE_SCATTER = 0.3  # of ln S; CAL table C.2 has at most 0.31


@dataclass(frozen=True)
class ShansepFit(Result):
    """su/σ'vc = S OCR^m. `scatter` is the deviation of ln S from test to test.

    There is no `strength_exponent` if all tests are normally consolidated. The line of the fit
    is `median_ratio` OCR^`slope`.
    """

    soil: str
    tests: int
    local: bool
    strength_ratio: Fitted
    strength_exponent: Fitted | None
    scatter: float
    ocr_range: tuple[float, float]
    warnings: tuple[str, ...]
    median_ratio: float = field(metadata=INTERNAL)
    slope: float = field(metadata=INTERNAL)
    ocr: Floats = field(metadata=INTERNAL, repr=False, compare=False)
    ratios: Floats = field(metadata=INTERNAL, repr=False, compare=False)
    outlying: NDArray[np.bool_] = field(metadata=INTERNAL, repr=False, compare=False)


def fit_shansep(
    strength: ArrayLike,
    stress: ArrayLike,
    ocr: ArrayLike,
    *,
    local: bool = False,
    exponent: float | None = None,
    soil: str = "",
    names: Sequence[str] | None = None,
) -> ShansepFit:
    """Regress ln(su/σ'vc) on ln OCR, for the tests of one soil. An OCR under 1 counts as 1.

    `stress` is σ'vc, at which each test was sheared. `local` tests are from the place itself, and
    others from its region. A given `exponent` is not fitted. `names` serve in warnings.
    """
    labels, (su, sigma, ratio) = series(names, strength=strength, stress=stress, ocr=ocr)
    ratio = np.maximum(ratio, 1)
    x, y, count = np.log(ratio), np.log(su / sigma), len(su)
    is_fitted = exponent is None and ratio.max() >= _LEAST_OCR_RANGE * ratio.min()
    design = np.column_stack([np.ones(count), x][: 1 + is_fitted])
    slope, fitted_exponent, doubts = (
        _fitted_slope(x, y) if is_fitted else _given_slope(exponent, ratio)
    )
    logs = y - slope * x
    median = math.exp(logs.mean())
    refuse_impossible("S of these tests", median, "site.strength_ratio")
    scatter = float(logs.std(ddof=design.shape[1]))
    log_std = averaged_std(
        widening(count - 1) * scatter,
        reduction=0,
        local_share=1 if local else REGIONAL_SHARE,
        tests=count,
    )
    if log_std > 1:
        raise InputError(
            f"the tests differ by a factor of {math.exp(np.ptp(logs)):.3g} in S, which is too "
            "much for a fit. Check that all have one unit and one soil."
        )
    mean = median * math.exp(log_std**2 / 2)
    outlying = outliers(design, y if is_fitted else logs)
    doubts += [
        *series_doubts(labels, outlying),
        *_ratio_doubts(mean, scatter, float(ratio.min())),
    ]
    return ShansepFit(
        soil=soil,
        tests=count,
        local=local,
        strength_ratio=Fitted.of(mean, mean * math.sqrt(math.expm1(log_std**2))),
        strength_exponent=fitted_exponent,
        scatter=scatter,
        ocr_range=(float(ratio.min()), float(ratio.max())),
        warnings=tuple(doubts),
        median_ratio=median,
        slope=slope,
        ocr=ratio,
        ratios=su / sigma,
        outlying=outlying,
    )


def _fitted_slope(x: Floats, y: Floats) -> tuple[float, Fitted | None, list[Notice]]:
    dx, dy, freedom = x - x.mean(), y - y.mean(), len(x) - 2
    slope = float(dx @ dy / (dx @ dx))
    std = widening(freedom) * math.sqrt(((dy - slope * dx) ** 2).sum() / freedom / (dx @ dx))
    if slope <= std or std > 0.5:
        raise InputError(
            f"these tests do not tell m: the fit gives {slope:.2f} ± {std:.2f}. Check them, add "
            "tests at other OCRs, or give the exponent, such as --exponent 0.9."
        )
    doubts = []
    if slope > 1:
        text = f"the fit gives m = {slope:.2f}, but m is at most 1. S is fitted with m = 1."
        doubts.append(Notice("exponent-not-fitted", text))
        slope = 1.0
    if std > _WEAK_EXPONENT:
        text = (
            f"m is poorly known, with a standard deviation of {std:.2f}. Add tests at other "
            "OCRs, or give the exponent."
        )
        doubts.append(Notice("little-ocr-range", text))
    return slope, Fitted.of(slope, std), doubts + unusual("m", slope, "strength_exponent")


def _given_slope(exponent: float | None, ocr: Floats) -> tuple[float, Fitted | None, list[Notice]]:
    if exponent is not None:
        refuse_impossible("the exponent", exponent, "strength_exponent")
        text = f"m is given as {exponent:g}, and has no spread. CAL table C.2 has 0.02 to 0.04."
        doubts = [Notice("exponent-not-fitted", text), *unusual("m", exponent, "strength_exponent")]
        return exponent, Fitted.of(exponent, 0.0), doubts
    told = f"the OCR runs only from {ocr.min():.2f} to {ocr.max():.2f}"
    if ocr.max() > _LEAST_OCR_RANGE:
        raise InputError(
            f"{told}, so S and m cannot be told apart. Add normally consolidated tests, or give "
            "the exponent, such as --exponent 0.9."
        )
    text = f"{told}, so these tests give S, but no m. Take m from other tests or a default soil."
    return 1.0, None, [Notice("little-ocr-range", text)]  # of all m, 1 gives the lowest S


def _ratio_doubts(mean: float, scatter: float, lowest_ocr: float) -> Iterator[Notice]:
    yield from unusual("S", float(f"{mean:.3g}"), "site.strength_ratio")
    if lowest_ocr > _FAR_FROM_NORMAL:
        yield Notice(
            "little-ocr-range",
            f"no test has an OCR under {lowest_ocr:.2f}, so S is extrapolated, and less certain "
            "than its spread says. Add normally consolidated tests.",
        )
    if scatter > _WIDE_SCATTER:
        yield Notice(
            "scattered-values",
            f"ln S scatters by {scatter:.2f}, which is much for one soil. Check that the tests "
            "are of one soil and one kind.",
        )
