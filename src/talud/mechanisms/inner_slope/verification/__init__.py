"""The annual probability again, by a method that takes no plane or point from the first."""

from talud.mechanisms.inner_slope.verification.sampling import Progress, Sampled, sampled

__all__ = ["Progress", "Sampled", "sampled"]
