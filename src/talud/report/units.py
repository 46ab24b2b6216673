"""The unit of each input, by its name. A dash says that it has none."""

NONE = "–"

_NAMES = {
    "m": """
        water_level level mean_level polder_level daily_outer_level daily_inner_level
        daily_outer_head daily_inner_head intrusion_length phreatic_offset phreatic_fall berm_offset
        toe_offset outer_leakage_length inner_leakage_length intermediate_outer_leakage_length
        intermediate_inner_leakage_length outer_toe outer_crest inner_crest inner_toe berm_start
        berm_end ditch entry_zone exit_zone min_depth min_length max_width centre radius
        active_centre passive_centre bar_level points corner spacing lowest_tangent tangent_spacing
        active_area passive_area bar_levels one other thickness slope_length seepage_length
        aquifer_thickness d70 exit_level blanket_thickness leakage_length exit_distance
        trajectory_length design_level subsidence lengths minimum_crest_width daily_level_std
        daily_head_std daily_level_shift daily_head_shift base wave_height crest_level
        river_shift shift design decimation_height top length height mode scale
    """,
    "kPa": "cohesion pop yield_stress minimum_effective_stress",
    "kN/m³": "unit_weight water_unit_weight blanket_unit_weight particle_unit_weight",
    "°": "friction_angle dilatancy slope_angle bedding_angle min_angle angle",
    "m, probability": "curve load_levels",
    "s": "wave_period",
    "m/s": "permeability",
    "any one unit": "recharge conductivity",
    "m²/s": "viscosity",
    "l/s/m": "overtopping_discharge",
    "per year": "overtopping_probability",
    NONE: """
        strength_ratio strength_exponent ocr su_table_factor su_table_exponent sigma_tau_factor
        pore_pressure_ratio entry_height exit_height rupture_factor model_factor friction direction
        min_thrust_share min_count seed effort columns rows tangents clay_class damping
        critical_gradient uplift_model_factor sellmeijer_model_factor white_coefficient
        schematisation_factor probability strength_loss height_share slope points_per_case
        reference_index range_of_interest highest_index highest_factor rupture_start rupture_end
        roughness outer_slope
    """,
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}


def unit_of(name: str) -> str:
    """Of a field such as `cohesion`, or a parameter such as `clay.cohesion`. Empty if unknown."""
    return _UNITS.get(name.rpartition(".")[2].removesuffix("_above"), "")
