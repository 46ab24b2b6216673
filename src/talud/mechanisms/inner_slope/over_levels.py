"""From the probability at each level to that in a year, with its error."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from talud.mechanisms.inner_slope.levels import Levels
from talud.mechanisms.inner_slope.over_water import MOST_SAMPLES
from talud.mechanisms.inner_slope.peaks import NOTABLE
from talud.notices import Notice, code_of
from talud.probability import Distribution, FragilityCurve, IntegratedReliability
from talud.probability.fragility_curve import RISING
from talud.section.water import WATER_LEVEL

_MOST_LEVELS = 24  # enough to close in on two jumps of the curve


@dataclass(frozen=True, eq=False)
class Annual:
    """`weights` are the change of the annual β with that at each level."""

    curve: FragilityCurve
    integral: IntegratedReliability
    standard_error: float
    weights: dict[float, float]
    warnings: tuple[str, ...]


def over_levels(levels: Levels, first: Sequence[float], load: Distribution, crest: float) -> Annual:
    """Adds levels and samples until the index has settled.

    Water over the crest counts as at the crest, so from there on the curve is level.
    """

    def curve() -> FragilityCurve:
        points = [levels.point(each) for each in sorted(levels.samplers)]
        return FragilityCurve([*points, replace(points[-1], level=points[-1].level + 1)])

    def wanted() -> float | None:
        return curve().next_level(load, highest=crest, tolerance=levels.effort.sag)

    def add_levels() -> None:
        while len(levels.samplers) < _MOST_LEVELS and (level := wanted()) is not None:
            levels.sampler(level)

    def owners() -> dict[float, Levels]:
        return dict.fromkeys(levels.samplers, levels)

    for each in first:
        levels.sampler(each)
    add_levels()
    _reconsider(owners(), curve, load)
    add_levels()
    annual = _sampled(owners(), curve, load)
    if curve().next_level(load, highest=crest, tolerance=4 * levels.effort.sag) is None:
        return annual
    doubt = Notice(
        "curve-unsettled", "The fragility curve did not settle, so the index is uncertain."
    )
    return replace(annual, warnings=(doubt, *annual.warnings))


def over_drawn_levels(owners: Mapping[float, Levels], load: Distribution, crest: float) -> Annual:
    def curve() -> FragilityCurve:
        return FragilityCurve(each.point(level) for level, each in owners.items())

    _reconsider(owners, curve, load)
    annual = _sampled(owners, curve, load)
    if (wanted := annual.curve.next_level(load, highest=crest, tolerance=0.1)) is None:
        return annual
    doubt = Notice("curve-needs-level", f"The curve needs water drawn at about {wanted:.2f} m too.")
    return replace(annual, warnings=(doubt, *annual.warnings))


def _weights(
    owners: Mapping[float, Levels], curve: FragilityCurve, load: Distribution
) -> dict[float, float]:
    weights = dict.fromkeys(owners, 0.0)
    for point, weight in zip(curve.points, curve.sensitivities(load), strict=True):
        weights[min(point.level, max(owners))] += weight
    return weights


def _reconsider(
    owners: Mapping[float, Levels], curve: Callable[[], FragilityCurve], load: Distribution
) -> None:
    """Cover the planes in the very water that matters most, and let each level try the others'."""
    done: set[float] = set()
    for turn in range(3 * len(owners)):
        weights = _weights(owners, curve(), load)
        waiting = [level for level in owners if level not in done and weights[level] > NOTABLE / 3]
        if not waiting:
            break
        level = max(waiting, key=weights.__getitem__)
        done = {level} if owners[level].reconsider(level, cover=not turn) else done | {level}


def _sampled(
    owners: Mapping[float, Levels], curve_now: Callable[[], FragilityCurve], load: Distribution
) -> Annual:
    """Each batch of samples goes to the level where it takes most off the error."""
    samplers = {level: each.sampler(level) for level, each in owners.items()}
    aim = min(each.effort.error for each in owners.values())
    while True:
        curve = curve_now()
        weights = _weights(owners, curve, load)
        parts = {level: (weights[level] * each.error) ** 2 for level, each in samplers.items()}
        error = math.sqrt(sum(parts.values()))
        best = samplers[max(parts, key=lambda level: parts[level] / samplers[level].samples)]
        if error <= aim or best.samples >= MOST_SAMPLES:
            break
        best.add_batch()
    integral = curve.integrate(load, load_name=WATER_LEVEL)
    errors = {level: each.error for level, each in samplers.items()}
    warnings = [each for each in integral.warnings if code_of(each) != RISING]
    warnings += _rises(curve, errors, weights)
    if error > 3 * aim:
        warnings.append(
            Notice(
                "sampling-error",
                f"The reliability index has a standard error of {error:.2f}, which more samples "
                "did not bring down. Check it with --verify.",
            )
        )
    return Annual(curve, integral, error, weights, tuple(warnings))


def _rises(
    curve: FragilityCurve, errors: Mapping[float, float], weights: Mapping[float, float]
) -> Iterator[str]:
    """Those that sampling does not explain, where they count."""
    for left, right in pairwise(each for each in curve.points if each.level in errors):
        noise = 0.05 + 4 * math.hypot(errors[left.level], errors[right.level])
        counts = weights[left.level] + weights[right.level] > NOTABLE
        if counts and right.reliability_index > left.reliability_index + noise:
            yield from FragilityCurve([left, right]).rises()
