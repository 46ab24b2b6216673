"""Flooding under overtopping: any slide of the saturated dike floods.

The water that saturates it runs on over the scarp, and erosion is outside the model. So what a
slide leaves standing counts only in the years without overtopping.
"""

from dataclasses import dataclass

from talud.mechanisms.inner_slope.annual import SlopeFragility
from talud.mechanisms.inner_slope.proven import ProvenStrength
from talud.mechanisms.overtopping.combination import combined_curve
from talud.mechanisms.overtopping.years import Years
from talud.probability import FragilityCurve


@dataclass(frozen=True, eq=False)
class Saturated:
    """`slide` is the first slide of the saturated dike, over the years with overtopping."""

    years: Years
    slide: SlopeFragility | ProvenStrength

    @property
    def probability(self) -> float:
        """That the dike is overtopped and slides, per year."""
        return self.years.probability * self.slide.annual.failure_probability

    def together_with(self, dry: FragilityCurve) -> FragilityCurve:
        return combined_curve(dry, self.slide.curve, self.years.chance, self.years.lowest)
