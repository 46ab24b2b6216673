"""Sliding of the inner slope: its limit state, its reliability and its fragility curve."""

from talud.mechanisms.inner_slope.reliability import SlopeReliability, slope_reliability

__all__ = ["SlopeReliability", "slope_reliability"]
