"""The annual probability again, by a method that takes no plane or point from the first."""

from talud.mechanisms.inner_slope.verification.overtopped import Overtopped
from talud.mechanisms.inner_slope.verification.sampling import Progress, Sampled, sampled

__all__ = ["Overtopped", "Progress", "Sampled", "sampled"]
