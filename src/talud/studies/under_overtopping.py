"""The annual probability of the dry and the saturated dike together, and the part of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from talud.mechanisms.overtopping.combination import combined_curve, saturated_share
from talud.mechanisms.overtopping.years import Years
from talud.probability import FragilityCurve, IntegratedReliability, reliability_index
from talud.results import Result
from talud.section.water import WATER_LEVEL
from talud.standards import combine_scenarios


class Curve(NamedTuple):
    """A fragility curve with its integral, and the standard error of that index."""

    curve: FragilityCurve
    annual: IntegratedReliability
    standard_error: float = 0.0


class Both(NamedTuple):
    """One scenario. The integral of `saturated` is over the years with overtopping alone."""

    years: Years
    dry: Curve
    saturated: Curve

    def together(self) -> Curve:
        load, (dry, wet) = self.years.load, (self.dry, self.saturated)
        curve = combined_curve(dry.curve, wet.curve, self.years.chance, self.years.lowest)
        annual = curve.integrate(load, load_name=WATER_LEVEL)
        # The dry dike is counted in all years, which errs on the high side.
        error = mixed_error(
            [1.0, self.years.probability],
            [dry.annual.reliability_index, wet.annual.reliability_index],
            [dry.standard_error, wet.standard_error],
            annual.reliability_index,
        )
        return Curve(curve, annual, error)

    @property
    def shares(self) -> tuple[float, float]:
        return self.years.failing(self.dry.curve, self.saturated.curve)

    def is_saturated_at(self, level: float) -> bool:
        """Whether most failures at this level are of the saturated dike."""
        curves = self.dry.curve, self.saturated.curve
        return saturated_share(*curves, self.years.chance, level) > 0.5


@dataclass(frozen=True)
class Part(Result):
    """The annual probability that the dike is in one state and slides. The two add up."""

    reliability_index: float
    failure_probability: float
    share: float


@dataclass(frozen=True)
class OvertoppedLevel(Result):
    """The probability of overtopping at a level, and β of the dike in either state."""

    water_level: float
    probability: float
    dry_reliability_index: float
    saturated_reliability_index: float


@dataclass(frozen=True)
class UnderOvertopping(Result):
    """`probability` is that of 1 l/s/m or more in a year.

    `reliability_index_without` is that of a dike that overtopping does not saturate.
    """

    probability: float
    dry: Part
    saturated: Part
    reliability_index_without: float
    levels: tuple[OvertoppedLevel, ...] = field(repr=False)


def under_overtopping(
    scenarios: Sequence[Both],
    weights: Sequence[float],
    parts: Sequence[float],
    levels: Sequence[float],
) -> UnderOvertopping:
    """`parts` are each scenario's part of the annual failure probability."""

    def mixed(indices: Sequence[float]) -> float:
        return combine_scenarios(weights, indices).reliability_index

    def mean(values: Sequence[float]) -> float:
        return min(sum(weight * each for weight, each in zip(weights, values, strict=True)), 1.0)

    def part(state: int) -> Part:
        found = sum(p * each.shares[state] for p, each in zip(parts, scenarios, strict=True))
        return Part(reliability_index(min(found, 1.0)), found, found / (sum(parts) or 1))

    def at(level: float) -> OvertoppedLevel:
        return OvertoppedLevel(
            level,
            mean([each.years.chance.at(level) for each in scenarios]),
            mixed([each.dry.curve.reliability_index_at(level) for each in scenarios]),
            mixed([each.saturated.curve.reliability_index_at(level) for each in scenarios]),
        )

    return UnderOvertopping(
        probability=mean([each.years.probability for each in scenarios]),
        dry=part(0),
        saturated=part(1),
        reliability_index_without=mixed([each.dry.annual.reliability_index for each in scenarios]),
        levels=tuple(map(at, levels)),
    )


def mixed_error(
    weights: Sequence[float], indices: Sequence[float], errors: Sequence[float], mixed: float
) -> float:
    """The standard error of β over all scenarios. They share a seed, so theirs may add up."""
    return sum(
        weight * error * math.exp(min((mixed**2 - index**2) / 2, -math.log(weight)))
        for weight, index, error in zip(weights, indices, errors, strict=True)
        if weight
    )
