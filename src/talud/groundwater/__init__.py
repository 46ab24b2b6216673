"""Water lines from an outside water level."""

from talud.groundwater.aquifer import Aquifer
from talud.groundwater.daily import Dupuit
from talud.groundwater.seepage import EVENT_PARAMETERS, DikeType, RuptureModel, Seepage
from talud.groundwater.uplift import Uplift

__all__ = ["EVENT_PARAMETERS", "Aquifer", "DikeType", "Dupuit", "RuptureModel", "Seepage", "Uplift"]
