"""Piping as a parallel system: its fragility curve, and its annual probability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from talud.arrays import Floats
from talud.mechanisms.piping.formulas import PARTS
from talud.mechanisms.piping.subsoil import Piping
from talud.notices import Notice, placed
from talud.probability import (
    Distribution,
    FragilityCurve,
    FragilityPoint,
    IntegratedReliability,
    LimitState,
    RandomVector,
    Reliability,
    form,
    importance_sampling,
    parallel_system,
)
from talud.results import INTERNAL, Result
from talud.section.water import WATER_LEVEL

# The first levels, in standard deviations of the annual maximum: up to once in 3 million years.
_FIRST_LEVELS = (-1.0, 1.0, 2.0, 3.0, 4.0, 5.0)
# While nothing fails, a curve cannot show where it will fall, so higher levels are tried.
_HIGHER_LEVELS = (7.0, 10.0, 15.0)
_MOST_LEVELS = 40
_TOLERANCE = 0.01
# Past this index, a doubt about FORM cannot change a verdict.
REMOTE = 10.0


@dataclass(frozen=True)
class PipingReliability(Result):
    """One scenario over all water levels. `parts` are the curves of each part alone."""

    annual: IntegratedReliability
    curve: FragilityCurve
    warnings: tuple[str, ...] = ()
    parts: dict[str, FragilityCurve] = field(default_factory=dict, metadata=INTERNAL, repr=False)


def piping_reliability(piping: Piping, water_level: Distribution) -> PipingReliability:
    """FORM for each part at each level, with levels added until the annual index settles."""
    levels = sorted({water_level.from_standard_normal(u) for u in _FIRST_LEVELS})
    by_level = {level: parts_at(piping, level) for level in levels}
    curve = FragilityCurve(_system(level, parts) for level, parts in by_level.items())
    for u in _HIGHER_LEVELS:
        high = water_level.from_standard_normal(u)
        if curve.points[-1].reliability_index > REMOTE and high not in by_level:
            by_level[high] = parts_at(piping, high)
            curve = curve.with_point(_system(high, by_level[high]))
    warnings: list[str] = []
    while (level := curve.next_level(water_level, tolerance=_TOLERANCE)) is not None:
        if len(by_level) >= _MOST_LEVELS:
            warnings.append(
                Notice(
                    "curve-unsettled",
                    f"The fragility curve has not settled with {_MOST_LEVELS} levels.",
                )
            )
            break
        by_level[level] = parts_at(piping, level)
        curve = curve.with_point(_system(level, by_level[level]))
    annual = curve.integrate(water_level, load_name=WATER_LEVEL)
    warnings += annual.warnings
    warnings += [
        placed(name, warning)
        for parts in by_level.values()
        for name, part in parts.items()
        if abs(part.reliability_index) < REMOTE
        for warning in part.warnings
    ]
    return PipingReliability(
        annual=annual,
        curve=curve,
        warnings=tuple(dict.fromkeys(warnings)),
        parts={
            name: FragilityCurve(
                FragilityPoint(level, parts[name].reliability_index, parts[name].alphas)
                for level, parts in by_level.items()
            )
            for name in _needed(piping)
        },
    )


def parts_at(piping: Piping, level: float) -> dict[str, Reliability]:
    """FORM for each part, given the outside water level."""
    variables, fixed = RandomVector(piping.variables()), piping.means() | {WATER_LEVEL: level}
    return {name: form(_all_of([name], variables, fixed), variables) for name in _needed(piping)}


def sampled_reliability(
    piping: Piping, water_level: Distribution, first_order: IntegratedReliability, *, seed: int = 0
) -> Reliability:
    """The annual probability by sampling the system itself, around the first-order result."""
    variables = RandomVector(piping.variables() | {WATER_LEVEL: water_level})
    alphas = np.array([first_order.alphas.get(name, 0.0) for name in variables.names])
    centre = variables.from_standard_normal(-first_order.reliability_index * alphas)
    return importance_sampling(
        _all_of(_needed(piping), variables, piping.means()),
        variables,
        start=dict(zip(variables.names, centre.tolist(), strict=True)),
        target_cov=0.05,
        seed=seed,
    )


def _needed(piping: Piping) -> list[str]:
    """Without a blanket there is nothing to lift, and the exit is open."""
    return list(PARTS) if piping.has_blanket else ["sellmeijer"]


def _all_of(parts: Sequence[str], variables: RandomVector, fixed: dict[str, float]) -> LimitState:
    def limit_state(x: Floats) -> Floats:
        numbers = {**fixed, **dict(zip(variables.names, x.T, strict=True))}
        margin = np.full(len(x), -math.inf)
        for name in parts:
            margin = np.maximum(margin, PARTS[name](numbers).margin)
        return margin

    return limit_state


def _system(level: float, parts: dict[str, Reliability]) -> FragilityPoint:
    system = parallel_system(list(parts.values()))
    return FragilityPoint(level, system.reliability_index, system.alphas)
