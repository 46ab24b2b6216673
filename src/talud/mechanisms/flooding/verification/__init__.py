"""The probability of flooding again, by a method that takes no plane or point from the first."""

from talud.mechanisms.flooding.verification.sampling import SampledFlooding, sampled_flooding

__all__ = ["SampledFlooding", "sampled_flooding"]
