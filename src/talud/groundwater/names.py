"""The names of the parameters of the water model."""

OFFSET = "water.phreatic_offset"
ENTRY = "water.entry_height"
EXIT = "water.exit_height"
INTRUSION = "water.intrusion_length"
RUPTURE = "water.rupture_factor"
# Outer and inner, of the main aquifer and of the intermediate one.
LEAKAGE = (
    ("water.outer_leakage_length", "water.inner_leakage_length"),
    ("water.intermediate_outer_leakage_length", "water.intermediate_inner_leakage_length"),
)
