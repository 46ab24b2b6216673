"""The default spreads of PWP table 3.1, and the semi-probabilistic values of its table 5.1."""

from dataclasses import replace

from talud.probability import Distribution, Lognormal, Normal, TruncatedNormal
from talud.section.values import (
    CHARACTERISTIC_PROBABILITY,
    Uncertain,
    Value,
    distribution_of,
    mean_of,
)

LOW = CHARACTERISTIC_PROBABILITY
HIGH = 1 - CHARACTERISTIC_PROBABILITY

# The guideline's values are conservative, so they serve wherever one number is taken.
PHREATIC_OFFSET = Uncertain(Normal(1.9, 0.9), deterministic=1.0, characteristic=1.0)
ENTRY_HEIGHT_ON_CLAY = Uncertain(Normal(0.33, 0.10), deterministic=0.5, characteristic=0.5)
ENTRY_HEIGHT_ON_SAND = Uncertain(Normal(0.75, 0.15), deterministic=1.0, characteristic=1.0)
EXIT_HEIGHT = Uncertain(Normal(0.16, 0.05), deterministic=0.25, characteristic=0.25)
RUPTURE_FACTOR = Uncertain(TruncatedNormal(0.5, 0.2, 0.0, 1.0), characteristic=0.0)  # PWP 3.5.3

MEASURED_OFFSET_STD = 0.3  # m


def single(value: Value) -> float:
    """The deterministic value."""
    own = value.deterministic if isinstance(value, Uncertain) else None
    return mean_of(value) if own is None else own


def daily_level_std(measured: bool) -> float:
    return 0.3 if measured else 0.9


def daily_head_std(measured: bool, on_clay: bool) -> float:
    if not on_clay:
        return 0.2
    return 0.1 if measured else 0.3


def leakage_length(value: Value, measured: bool) -> Value:
    return _spread_length(value, 0.1 if measured else 0.2)


def intrusion_length(value: Value, measured: bool) -> Value:
    return _spread_length(value, 0.2 if measured else 0.3)


def spread(value: Value | None, std: float) -> Value | None:
    """A plain number as the mean of a normal distribution."""
    return Normal(value, std) if isinstance(value, int | float) else value


def at_quantile(value: Value, probability: float) -> Value:
    """The value with a quantile as its characteristic value, unless it brings its own."""
    distribution = distribution_of(value)
    if distribution is None or (isinstance(value, Uncertain) and value.characteristic is not None):
        return value
    uncertain = value if isinstance(value, Uncertain) else Uncertain(distribution)
    return replace(uncertain, characteristic=float(distribution.quantile(probability)))


def _spread_length(value: Value, variation: float) -> Value:
    if isinstance(value, Distribution | Uncertain) or value == 0:
        return value
    return Lognormal(value, variation * value)
