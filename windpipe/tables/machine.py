"""Tables of turbines, rated speed and sizing. What needs a rotor diameter is null without one."""

from .schema import REAL, TEXT, TRUTH, WHOLE, Table

TURBINES = Table(
    "turbines",
    "turbine",
    {
        "turbine": TEXT,
        "source": TEXT,  # where its curve comes from, in a few words
        "regulation": TEXT,  # pitch or stall; null for a turbine defined by physics
        "density_correction": TEXT,  # iec, svenningsen, stall, tables, physics or none
        "iec_class": TEXT,
        "rated_power_kw": REAL,
        "peak_power_kw": REAL,  # of its curve; null where power has no limit
        "rotor_diameter_m": REAL,
        "specific_power_wm2": REAL,  # rated power over swept area
        "cut_in_ms": REAL,
        "rated_speed_ms": REAL,
        "cut_out_ms": REAL,  # null where it never stops
        "peak_power_coefficient": REAL,  # implied by its curve
        "row_spacing_min_m": REAL,  # between the turbines of a row: 3 to 5 diameters
        "row_spacing_max_m": REAL,
        "between_rows_min_m": REAL,  # 5 to 9 diameters
        "between_rows_max_m": REAL,
        "land_min_ha": REAL,  # for each turbine
        "land_max_ha": REAL,
    },
)

POWER_CURVES = Table(
    "power_curves",
    "turbine and wind speed",
    {
        "turbine": TEXT,
        "speed_ms": REAL,  # every 0.25 m/s, and each side of a jump
        "power_kw": REAL,  # at standard density; Johnson's model has the k of its first hub height
        "power_coefficient": REAL,  # implied by that power
    },
)

_RERATED = {
    "rated_speed_ms": REAL,
    # The turbine's own curve, re-rated to that speed, in the site's own wind:
    "rated_power_kw": REAL,
    "capacity_factor": REAL,
    "gross_aep_mwh": REAL,
    "relative_cost": REAL,  # cost per MWh over that of the turbine as built; least_cost is its lowest point
    # What the other criteria are read from. These depend on the height's Weibull fit alone:
    "johnson_share": REAL,  # energy of Johnson's model over its peak: 1 at max_energy, 0.9 at ninety_percent
    "plateau_share": REAL,  # Sedaghat's measure over its limit: 0.9999 at plateau
}

RATED_SPEED = Table(
    "rated_speed",
    "turbine, hub height and criterion",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "criterion": TEXT,  # max_energy, ninety_percent, plateau or least_cost
        **_RERATED,
        "recommended": TRUTH,  # on one row of the four
        "practical": TRUTH,  # False where no turbine is rated at such a speed: the row is theory only
        "cost_share": REAL,  # of the cost as built, the part that grows with rated power
        "cost_share_given": TRUTH,  # False where it is assumed
        "built_rated_speed_ms": REAL,
        "built_rated_power_kw": REAL,
        "built_capacity_factor": REAL,
        "built_gross_aep_mwh": REAL,
        "power_change": REAL,  # against the turbine as built: 0.1 is 10% more
        "energy_change": REAL,
        "advice": TEXT,  # on the recommended row: the recommendation, in words
    },
)

RATED_SPEED_CURVES = Table(
    "rated_speed_curves",
    "turbine, hub height and rated speed",  # rising; the four criteria and the speed as built are among the rows
    {"turbine": TEXT, "hub_height_m": REAL, **_RERATED},
)

CAPTURE = Table(
    "capture",
    "turbine and hub height",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "rayleigh_betz_mwh": REAL,  # of an ideal rotor of its size, in a Rayleigh wind of the site's mean speed
        "capture_coefficient": REAL,  # its gross energy over that
        "site_betz_share": REAL,  # its gross energy over that of an ideal rotor in the site's own wind
        "cut_in_ratio": REAL,  # to the mean speed, like the next two
        "rated_ratio": REAL,  # where it reaches its rating, even if its power has no limit
        "cut_out_ratio": REAL,  # null where it never stops
        "ideal_capture_coefficient": REAL,  # of a Betz rotor with its limits, in a Rayleigh wind
        "constant_cp_capture_coefficient": REAL,  # the same, at its own peak Cp
        "site_ideal_share": REAL,  # of the energy in the site's wind, the part within its limits; the rest is:
        "lost_below_cut_in": REAL,
        "lost_above_rated": REAL,
        "lost_above_cut_out": REAL,
        "most_productive_speed_ms": REAL,  # of the Weibull fit
    },
)

CAPTURE_CURVES = Table(
    "capture_curves",
    "cut-out and rated speed of a Betz rotor",
    {
        "cut_out_ratio": REAL,  # to the mean speed: 2, 2.5, 3 and null for none, one curve each
        "rated_ratio": REAL,  # rising, up to the cut-out
        "capture_coefficient": REAL,  # in a Rayleigh wind, with no cut-in
    },
)

CONSTANT_SPEED = Table(
    "constant_speed",
    "turbine with a Cp curve, and hub height",  # absent where there is none
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        # Energies are at the shaft, in the site's own wind, within the turbine's rating and cut-out:
        "variable_speed_mwh": REAL,
        "rule_rpm": REAL,  # the constant speed that is best in the most productive wind
        "rule_mwh": REAL,
        "best_rpm": REAL,  # the constant speed that gives the most energy
        "best_mwh": REAL,
        "gain_over_rule": REAL,  # of variable speed
        "gain_over_best": REAL,
        "unlimited_gain": REAL,  # over the rule, with no limit on power, as Carlin compares them
    },
)

CP_CURVES = Table(
    "cp_curves",
    "turbine with a Cp curve, and tip-speed ratio",  # absent where there is none
    {
        "turbine": TEXT,
        "tip_speed_ratio": REAL,  # rising
        "given_cp": REAL,  # null between the given points
        "fitted_cp": REAL,  # Carlin's double exponential; null where it does not fit
    },
)

CP_FITS = Table(
    "cp_fits",
    "turbine whose Cp curve the double exponential fits",  # absent where there is none
    {
        "turbine": TEXT,
        "h": REAL,  # Cp = h·[exp(-alpha1·(x - x0)) - exp(-alpha2·(x - x0))], where x is 1 / tip-speed ratio
        "alpha1": REAL,
        "alpha2": REAL,
        "x0": REAL,
        "peak_cp": REAL,
        "best_tip_speed_ratio": REAL,
        "points": WHOLE,
        "rms_error": REAL,  # in Cp
        "used": TRUTH,  # whether the power curve comes from the fit, and not from the points
    },
)

DESIGN = Table(
    "design",
    "turbine with a design block, hub height and quantity",  # first-pass sizing; absent where there is none
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "group": TEXT,  # Rotor, Gearbox and generator, Low-speed shaft, High-speed shaft, Starting
        "quantity": TEXT,
        "label": TEXT,  # the quantity in words, to be read under its group
        "unit": TEXT,  # empty for a ratio or a count
        "as_built": REAL,
        "recommended": REAL,  # at the recommended rated speed
        "needs": TEXT,  # where the quantity is left out, the key that it needs
    },
)
