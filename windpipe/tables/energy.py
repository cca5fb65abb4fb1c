"""Tables of energy, losses and uncertainty."""

from .schema import REAL, TEXT, TRUTH, WHOLE, Table

ENERGY = Table(
    "energy",
    "turbine and hub height",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "rank": WHOLE,  # by net energy
        "rated_power_kw": REAL,
        "rotor_diameter_m": REAL,
        "mean_speed_ms": REAL,
        "mean_power_kw": REAL,
        "capacity_factor": REAL,  # gross
        "gross_aep_mwh": REAL,
        "weibull_aep_mwh": REAL,
        "capture_coefficient": REAL,
        "net_aep_mwh": REAL,  # P50
        "net_capacity_factor": REAL,
        "p90_1y_mwh": REAL,
        "p90_10y_mwh": REAL,
        "sensitivity": REAL,  # dlnE/dlnV
        "annual": TRUTH,  # False where the record cannot stand for a year
        "turbine_class": TEXT,
        "site_class": TEXT,
        "class_suits": TRUTH,
    },
)

LOSSES = Table(
    "losses",
    "turbine, hub height and loss group",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "group": TEXT,
        "loss": REAL,
        "loss_mwh": REAL,
        "remaining_mwh": REAL,
        "basis": TEXT,  # assumed or given
    },
)

UNCERTAINTY = Table(
    "uncertainty",
    "turbine, hub height and term",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "term": TEXT,
        "kind": TEXT,  # speed or energy
        "sigma": REAL,  # year_to_year is for one year
        "energy_sigma": REAL,
        "basis": TEXT,  # assumed, given or measured
    },
)

EXCEEDANCE = Table(
    "exceedance",
    "turbine, hub height and number of years",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "years": WHOLE,
        "energy_sigma": REAL,
        "p50_mwh": REAL,
        "p75_mwh": REAL,
        "p90_mwh": REAL,
        "p99_mwh": REAL,
    },
)

MONTHLY_ENERGY = Table(
    "monthly_energy",
    "turbine, hub height and calendar month",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "month": WHOLE,
        "gross_mwh": REAL,
        "net_mwh": REAL,
        "capacity_factor": REAL,
    },
)

HOURLY_ENERGY = Table(
    "hourly_energy",
    "turbine, hub height, calendar month and hour of the day",
    {
        "turbine": TEXT,
        "hub_height_m": REAL,
        "month": WHOLE,
        "hour": WHOLE,
        "mean_power_kw": REAL,
        "net_mwh": REAL,
    },
)
