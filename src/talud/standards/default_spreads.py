"""The spreads that an estimate gives to a soil of which only characteristic values are known."""

import re
from collections.abc import Mapping

from talud.standards.default_soils import DEFAULT_SOILS, default_soil

# CAL has no default soil with friction. Its table 3.1 has 15% on tan φ for all drained layers.
TAN_FRICTION_COV = 0.15
COHESION_COV = 0.2  # COV's, as CAL gives none
KEYS = (
    "strength_ratio",
    "strength_exponent",
    "pop",
    "friction_angle",
    "cohesion",
    "strength_table",
)

PEAT, CLAYEY_PEAT, ORGANIC_CLAY = "veen mineraalarm", "veen kleiig", "klei organisch"
PLANT_CLAY, HEAVY_CLAY = "klei met plantenresten ondiep", "klei zwaar rivier ondiep"
SANDY_CLAY, DIKE_CLAY = "klei zandig rivier ondiep", "dijksmateriaal klei"
# The first that fits counts. The short words end the codes of the national subsoil scenarios,
# which CAL table C.3 pairs with its soils.
_BY_NAME = (
    (r"dijk|dike|embankment|\bh aa\b", DIKE_CLAY),
    (r"(veen|peat).*(klei|clay)|(kleiig|clayey).*(veen|peat)|\bvk$", CLAYEY_PEAT),
    (r"organi|venig|peaty|humeu|(klei|clay).*(veen|peat)|\b(ko|k v)$", ORGANIC_CLAY),
    (r"veen|peat|\bv$", PEAT),
    (r"plant", PLANT_CLAY),
    (r"zand|sand|silt|\b(k s|k z|z k)$", SANDY_CLAY),
)
# Up to which saturated unit weight, in kN/m³: between the ranges of CAL table C.3.
_BY_WEIGHT = ((11.2, PEAT), (12.0, CLAYEY_PEAT), (15.0, ORGANIC_CLAY), (17.0, HEAVY_CLAY))


def soil_like(name: str, unit_weight: float) -> str:
    """The default soil that a name points to, and else the one of that weight."""
    words = " ".join(re.findall(r"[^\W\d_]+", name.casefold()))
    if words in DEFAULT_SOILS and words != "veen":
        return words
    named = (soil for pattern, soil in _BY_NAME if re.search(pattern, words))
    weighed = (soil for most, soil in _BY_WEIGHT if unit_weight < most)
    return next(named, None) or next(weighed, SANDY_CLAY)


def undrained_spreads(name: str) -> Mapping[str, float]:
    """Coefficients of variation of a default soil: the larger of below and beside the dike."""
    soil = default_soil(name)
    parts = [soil.below_dike, soil.beside_dike]
    if "strength_ratio" not in soil.below_dike:
        return {**undrained_spreads(PEAT), "pop": parts[0]["pop"][1] / parts[0]["pop"][0]}
    return {key: max(each[key][1] / each[key][0] for each in parts) for key in soil.below_dike}
