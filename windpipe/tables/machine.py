"""Tables of turbines, rated speed and sizing."""

from .schema import REAL, TEXT, TRUTH, Table

TURBINES = Table(
    "turbines",
    "turbine",
    {
        "turbine": TEXT,
        "source": TEXT,  # where its curve comes from, in words
        "regulation": TEXT,
        "density_correction": TEXT,
        "rated_power_kw": REAL,
        "rotor_diameter_m": REAL,
        "cut_in_ms": REAL,
        "rated_speed_ms": REAL,
        "cut_out_ms": REAL,
        "peak_power_coefficient": REAL,
        "row_spacing_min_m": REAL,
        "row_spacing_max_m": REAL,
        "between_rows_min_m": REAL,
        "between_rows_max_m": REAL,
        "land_min_ha": REAL,
        "land_max_ha": REAL,
    },
)

POWER_CURVES = Table(
    "power_curves",
    "turbine and wind speed",
    {
        "turbine": TEXT,
        "speed_ms": REAL,
        "power_kw": REAL,  # at standard density
        "power_coefficient": REAL,
    },
)

RATED_SPEED = Table(
    "rated_speed",
    "turbine, hub height and criterion",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "criterion": TEXT,  # max_energy, ninety_percent, plateau or least_cost
        "rated_speed_ms": REAL,
        "rated_power_kw": REAL,
        "capacity_factor": REAL,
        "gross_aep_mwh": REAL,
        "recommended": TRUTH,
        "built_rated_speed_ms": REAL,
        "built_rated_power_kw": REAL,
        "built_capacity_factor": REAL,
        "built_gross_aep_mwh": REAL,
        "advice": TEXT,  # on the recommended row: the recommendation in plain words
    },
)

RATED_SPEED_CURVES = Table(
    "rated_speed_curves",
    "turbine, hub height and rated speed",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "rated_speed_ms": REAL,
        "rated_power_kw": REAL,
        "capacity_factor": REAL,
        "gross_aep_mwh": REAL,
    },
)

CAPTURE = Table(
    "capture",
    "turbine and hub height",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "rayleigh_betz_mwh": REAL,
        "capture_coefficient": REAL,
        "site_betz_share": REAL,  # of the Betz limit in the site's own wind
        "cut_in_ratio": REAL,  # to the mean speed, like the next two
        "rated_ratio": REAL,
        "cut_out_ratio": REAL,
        "ideal_capture_coefficient": REAL,  # of a Betz rotor with these three speeds, in a Rayleigh wind
        "lost_below_cut_in": REAL,  # share of the energy in the site's wind, like the next two
        "lost_above_rated": REAL,
        "lost_above_cut_out": REAL,
    },
)

DESIGN = Table(
    "design",
    "turbine, hub height and quantity",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "quantity": TEXT,
        "label": TEXT,  # the quantity in words
        "unit": TEXT,
        "as_built": REAL,
        "recommended": REAL,
        "needs": TEXT,  # the key that is missing, where the quantity is left out
    },
)
