"""Importance sampling of all variables at once, the level included, with the plane left free."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from talud.arrays import Floats
from talud.errors import CalculationError
from talud.mechanisms.inner_slope.limit_state import SlopeCase
from talud.mechanisms.inner_slope.survival import Observation, joint_variables
from talud.mechanisms.inner_slope.verification.centres import Part, Scout, Slide, State, likeliest
from talud.mechanisms.inner_slope.verification.free_plane import FreePlane
from talud.mechanisms.inner_slope.verification.overtopped import Overtopped, Overtopper
from talud.probability import Distribution, RandomVector, reliability_index
from talud.probability.importance import sample_adaptively
from talud.probability.standard_space import StandardSpace
from talud.section.water import WATER_LEVEL

Progress = Callable[[float], None]  # takes the share of the work that is done

_ERROR = 0.015  # the standard error of β: a difference of 0.05 then means something
_MOST_SAMPLES = 30_000  # a few minutes


@dataclass(frozen=True)
class Sampled:
    """The annual probability given the survival, and the probability of that survival."""

    reliability_index: float
    coefficient_of_variation: float
    survival_probability: float
    samples: int
    warnings: tuple[str, ...]


def sampled(
    case: SlopeCase,
    load: Distribution,
    observations: Sequence[Observation],
    progress: Progress,
    overtopped: Overtopped | None = None,
) -> Sampled:
    """If it can be `overtopped`, each sample draws that too, and meets the dike in that state."""
    # Another stream of numbers than that of the method which is checked.
    rng = np.random.default_rng([case.seed, 1])
    future = replace(case, section=case.section.at_water_level(load)).uncertain()
    days = [replace(case, section=each.section).by_level() for each in observations]
    variables, columns = joint_variables(future, days, observations)
    waves = None
    if overtopped:
        waves = Overtopper(overtopped, load, variables, rng)
        variables = waves.variables
    planes: list[Floats] = []
    parts: list[Part] = [
        (FreePlane(future, case.where, rng, planes), list(range(len(future.variables))))
    ]
    for day, observation, own in zip(days, observations, columns, strict=True):
        if WATER_LEVEL in day.kinds:
            day.hold(WATER_LEVEL, observation.level)
        parts.append((FreePlane(day, case.where, rng, planes), own))
    futures = waves.states(parts[0]) if waves else [(parts[0], None)]
    slides = _slides(variables, futures, parts[1:], rng, lambda share: progress(share / 4))

    def margin(x: Floats) -> Floats:
        z = waves.margin(parts[0], x) if waves else parts[0][0](x[:, parts[0][1]])
        if days and (failing := z < 0).any():
            z[failing] = np.maximum(z[failing], -_worst_day(parts[1:], x[failing]))
        return z

    space = StandardSpace(margin, variables, None)
    centres = np.array([each.u for each in slides]) if space.side > 0 else space.origin[None]
    # The scatter of P that leaves β its error grows with β.
    rough = float(np.linalg.norm(centres[0]))
    found = sample_adaptively(
        space,
        centres,
        int(rng.integers(2**62)),
        _ERROR * min(max(rough, 2), 5),
        _MOST_SAMPLES,
        lambda share: progress((1 + 3 * share) / 4),
        searched=space.side > 0,
    )
    survival, scatter = survival_probability(parts[1:], variables, rng) if days else (1.0, 0.0)
    index = found.reliability_index
    if days:
        index = reliability_index(min(found.failure_probability / survival, 1.0))
    scatter = math.hypot(found.coefficient_of_variation or 0, scatter)
    return Sampled(index, scatter, survival, found.evaluations, found.warnings)


def _slides(
    variables: RandomVector,
    futures: Sequence[tuple[Part, State | None]],
    days: Sequence[Part],
    rng: np.random.Generator,
    progress: Progress,
) -> list[Slide]:
    """Those of each state of the future, which also gets their planes to remember."""

    def advance(done: int, share: float) -> None:
        progress((done + share) / len(futures))

    slides = []
    for number, (part, state) in enumerate(futures):
        own = Scout(variables, [part, *days], state).slides(rng, partial(advance, number))
        if len(part[0].planes) != 1:
            part[0].planes += [each.plane for each in own]
        slides += own
    if not slides:
        raise CalculationError("no valid slip plane was found.")
    return likeliest(slides)


def _worst_day(days: Sequence[Part], x: Floats) -> Floats:
    return np.asarray(np.min([state(x[:, columns]) for state, columns in days], axis=0))


def survival_probability(
    days: Sequence[Part], variables: RandomVector, rng: np.random.Generator
) -> tuple[float, float]:
    """By plain sampling, with its coefficient of variation. Survival is seldom rare."""
    drawn = survived = 0
    scatter = math.inf
    while drawn < _MOST_SAMPLES and scatter > _ERROR:
        x = variables.from_standard_normal(rng.standard_normal((200, len(variables))))
        drawn, survived = drawn + len(x), survived + int((_worst_day(days, x) > 0).sum())
        scatter = math.sqrt(1 / survived - 1 / drawn) if survived else math.inf
    if not survived:
        raise CalculationError("the dike never survived its survived levels.")
    return survived / drawn, scatter
