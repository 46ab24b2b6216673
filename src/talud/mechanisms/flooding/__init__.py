"""Flooding by slides of the inner slope: one large slide, or several in succession (RET)."""

from talud.mechanisms.flooding.at_level import Ending, FloodingAtLevel, Slide
from talud.mechanisms.flooding.settings import SlideSettings

__all__ = ["Ending", "FloodingAtLevel", "Slide", "SlideSettings"]
