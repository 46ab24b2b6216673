"""Overtopping of 1 l/s/m, which saturates a dike: how likely it is at each level."""

from talud.mechanisms.overtopping.chance import Chance, chance_of
from talud.mechanisms.overtopping.settings import Overtopping

__all__ = ["Chance", "Overtopping", "chance_of"]
