"""The unit of each column that talud knows, and what other people and programs call it.

These hold in every table that has the column. What holds in one table only is with its reader.
"""

from itertools import product

from talud.io.values.names import squash

# Our name: its unit, or None for text, and its other names.
_COLUMNS: dict[str, tuple[str | None, str]] = {
    # Levels and probabilities
    "water_level": (
        "m+NAP",
        "water_levels waterstand waterstanden buitenwaterstand waterpeil waterhoogte "
        "lokale_waterstand wl ws hydraulic_load hydraulic_loads hydraulische_belasting "
        "belastingniveau hydraulisch_belastingniveau hbn",
    ),
    "probability": ("1/year", "kans probabilities jaarkans annual_probability"),
    "failure_probability": (
        "1/year",
        "faalkans conditionele_faalkans probability_of_failure probability_failure pf pof "
        "pf|h conditional_probability conditional_failure_probability conditionele_kans",
    ),
    "exceedance_probability": (
        "1/year",
        "overschrijdingskans probability_exceedance probability_of_exceedance "
        "exceedence_probability annual_exceedance_probability aep p_exc p(H>h)",
    ),
    "frequency": (
        "1/year",
        "frequentie freq overschrijdingsfrequentie overschr_freq exceedance_frequency "
        "frequency_exceedance exceedance_rate",
    ),
    "return_period": ("year", "terugkeertijd herhalingstijd terugkeerperiode"),
    "reliability_index": ("-", "beta β beta|h β|h betrouwbaarheidsindex"),
    "factor_of_safety": ("-", "fos sf safety_factor stabiliteitsfactor veiligheidsfactor"),
    # Sections
    "section": (None, "vak dijkvak vaknaam"),
    "start": ("m", "begin van m_start metrering_van"),
    "end": ("m", "eind einde tot m_eind metrering_tot"),
    "mechanism": (None, "mechanisme faalmechanisme failure_mechanism toetsspoor"),
    "criterion": (None, "criterium faalcriterium"),
    "weight": ("-", "gewicht scenariokans"),
    "file": (None, "bestand"),
    "profile": (None, "profiel dwarsprofiel profielnaam"),
    "fragility": (None, "fragility_curve"),
    "section_probability": ("1/year", "vakkans faalkans_vak"),
    "sensitive_fraction": ("-", "mechanismegevoelige_fractie"),
    "weakest": (None, "zwakste"),
    "water_levels": (None, "waterstanden waterstandsstatistiek"),
    "design_level": ("m+NAP", "ontwerppeil ontwerpwaterstand waterstand_bij_norm wbn"),
    "decimation_height": ("m", "decimeringshoogte"),
    "dike_soil": (None, "dijksmateriaal dijkmateriaal"),
    "dike_type": (None, "dijktype"),
    "water_side": (None, "waterzijde"),
    "aquifer": (None, "watervoerende_laag"),
    "mean_level": ("m+NAP", "gemiddelde_waterstand gemiddelde_buitenwaterstand"),
    "polder_level": ("m+NAP", "polderpeil"),
    "daily_outer_level": ("m+NAP", ""),
    "daily_inner_level": ("m+NAP", ""),
    "intrusion_length": ("m", "indringingslengte"),
    "outer_leakage_length": ("m", "leklengte_buitenwaarts leklengte_buiten leklengte_voorland"),
    "inner_leakage_length": ("m", "leklengte_binnenwaarts leklengte_binnen leklengte_achterland"),
    # Soils and layers
    "subsoil": (None, "ondergrond bodemopbouw ondergrondscenario"),
    "soil": (None, "grond grondsoort materiaal soil_name"),
    "top": ("m+NAP", "bovenkant bovenzijde top_level"),
    "category": (None, "categorie"),
    "unit_weight": (
        "kN/m3",
        "volumegewicht volumiek_gewicht verzadigd_volumegewicht saturated_unit_weight "
        "gamma γ gamma_sat γ_sat",
    ),
    "cohesion": ("kPa", "cohesie c"),
    "friction_angle": ("degrees", "wrijvingshoek hoek_van_inwendige_wrijving phi φ"),
    "dilatancy": ("degrees", "dilatantie dilatantiehoek dilatancy_angle psi ψ"),
    "strength_ratio": ("-", "schuifsterkteratio shear_strength_ratio s"),
    "strength_exponent": ("-", "sterktetoename_exponent strength_increase_exponent m"),
    "pop": ("kPa", "pre_overburden_pressure"),
    "ocr": ("-", "overconsolidatieratio overconsolidation_ratio"),
    # Covers and points of a calibration
    "thickness": ("m", "dikte laagdikte"),
    "slope_angle": ("degrees", "taludhoek hellingshoek"),
    "slope_ratio": ("1:n", "taludhelling"),
    "slope_length": ("m", "taludlengte"),
    "water_unit_weight": ("kN/m3", "volumegewicht_water"),
    "overtopping_probability": ("1/year", "overslagkans"),
    "overtopping_discharge": ("l/s/m", "overslagdebiet"),
    "clay_class": (None, "kleiklasse kleicategorie"),
    "sand_below": (None, "zand_eronder"),
    "berm_length": ("m", "bermlengte"),
    "method": (None, "methode"),
    "site": (None, "locatie"),
    "name": (None, "naam"),
}
# The end of a name such as friction_angle_above_std.
_ENDINGS = {
    "std": "std sd stdev standard_deviation standaardafwijking sigma",
    "above": "above boven",
}

# Names that may mean either of two columns. A unit may tell which; talud does not guess.
_EITHER = {
    ("slope_angle", "slope_ratio"): ["slope", "helling", "talud"],
    ("probability", "section_probability"): [
        "failure_probability",
        "probability_of_failure",
        "faalkans",
        "pf",
    ],
}

# Columns on which no result depends.
LABELS = frozenset({"name", "site", "remark"})
# Words for a spread, which a heading may add to the name of a quantity.
SPREADS = frozenset(
    {*_ENDINGS["std"].split(), "cov", "cv", "vc", "var", "variation", "variatiecoefficient"}
)


def meanings_of(name: str) -> tuple[str, ...]:
    """The two columns that this name may mean, or none."""
    return next((both for both, names in _EITHER.items() if squash(name) in map(squash, names)), ())


def unit_of(column: str) -> str | None:
    stem, _, ending = column.rpartition("_")
    if column in _COLUMNS:
        return _COLUMNS[column][0]
    return unit_of(stem) if ending in _ENDINGS else None


def names_of(column: str) -> list[str]:
    """Ours first."""
    stem, _, ending = column.rpartition("_")
    if column not in _COLUMNS and stem and ending in _ENDINGS:
        return ["_".join(parts) for parts in product(names_of(stem), _ENDINGS[ending].split())]
    return [column, *_COLUMNS.get(column, (None, ""))[1].split()]
