"""An estimate of the annual probability, from characteristic strengths and two drawn stages."""

from talud.studies.estimate.project import estimated, soil_names
from talud.studies.estimate.spreads import Spreads, checked_spreads

__all__ = ["Spreads", "checked_spreads", "estimated", "soil_names"]
