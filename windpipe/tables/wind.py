"""Tables of the wind climate."""

from .schema import REAL, TEXT, TIME, TRUTH, WHOLE, Table

SITE = Table(
    "site",
    "site",
    {
        "kind": TEXT,  # series, histogram or weibull
        "basis": TEXT,  # long_term, balanced, record, histogram or given
        "annual": TRUTH,  # False where the record cannot stand for a year
        "synthetic": TRUTH,
        "first": TIME,
        "last": TIME,
        "step_s": REAL,
        "records": WHOLE,
        "top_height_m": REAL,  # of the measurements
        "shear_law": TEXT,
        "shear_method": TEXT,  # average, sector, month_hour, time_step, given or assumed
        "displacement_m": REAL,
        "density_source": TEXT,  # measured, elevation, given or standard
        "weibull_fit": TEXT,
        "long_term_factor": REAL,  # on every speed
    },
)

CAMPAIGN = Table(
    "campaign",
    "campaign check",
    {
        "check": TEXT,  # length, recovery or height_ratio
        "value": REAL,
        "limit": REAL,
        "unit": TEXT,  # months or fraction
        "passed": TRUTH,
    },
)

WIND = Table(
    "wind",
    "height, measured or hub",
    {
        "height_m": REAL,
        "measured": TRUTH,
        "hub": TRUTH,
        "basis": TEXT,  # the site's, or record for a height with too few data to share it
        "mean_speed_ms": REAL,
        "mean_cubed_speed_m3s3": REAL,
        "power_density_wm2": REAL,
        "energy_pattern_factor": REAL,
        "air_density_kgm3": REAL,
        "weibull_c_ms": REAL,
        "weibull_k": REAL,
        "shear_alpha": REAL,  # the average exponent, whatever the method
        "roughness_m": REAL,
        "record_mean_speed_ms": REAL,  # before seasonal balance and long-term correction
    },
)

FITS = Table(
    "fits",
    "hub height and Weibull fit",
    {
        "height_m": REAL,
        "method": TEXT,
        "weibull_c_ms": REAL,
        "weibull_k": REAL,
        "ks_distance": REAL,  # the largest gap between the two cumulative distributions
        "r_squared": REAL,  # on the shares of time by bin
        "mean_speed_error": REAL,
        "power_density_error": REAL,
        "energy_error": REAL,  # mean absolute error over the turbines at this height
        "selected": TRUTH,
    },
)

HISTOGRAM = Table(
    "histogram",
    "hub height and speed bin",
    {
        "height_m": REAL,
        "lower_ms": REAL,
        "upper_ms": REAL,
        "share": REAL,
        "hours": REAL,
        "weibull_share": REAL,
    },
)

BY_SECTOR = Table(
    "sectors",
    "hub height and direction sector",
    {
        "height_m": REAL,
        "direction_deg": REAL,
        "share": REAL,
        "mean_speed_ms": REAL,
        "weibull_c_ms": REAL,
        "weibull_k": REAL,
        "energy_share": REAL,  # of the power in the wind
    },
)

ROSE = Table(
    "rose",
    "hub height, direction sector and speed band",
    {
        "height_m": REAL,
        "direction_deg": REAL,
        "lower_ms": REAL,
        "upper_ms": REAL,  # null for the top band
        "share": REAL,
    },
)

MONTHS = Table(
    "months",
    "hub height and calendar month",
    {
        "height_m": REAL,
        "month": WHOLE,
        "mean_speed_ms": REAL,
        "power_density_wm2": REAL,
        "air_density_kgm3": REAL,
        "measured_hours": REAL,
    },
)

HOURS = Table(
    "hours",
    "hub height and hour of the day",
    {
        "height_m": REAL,
        "hour": WHOLE,
        "mean_speed_ms": REAL,
    },
)

SHEAR = Table(
    "shear",
    "group of records",
    {
        "grouping": TEXT,  # average, sector or month_hour
        "direction_deg": REAL,
        "month": WHOLE,
        "hour": WHOLE,
        "shear_alpha": REAL,
        "roughness_m": REAL,
        "records": WHOLE,
    },
)

PROFILE = Table(
    "profile",
    "height",
    {
        "height_m": REAL,
        "measured_ms": REAL,  # mean of the concurrent records that shear is fitted to; null at a hub height
        "power_law_ms": REAL,
        "log_law_ms": REAL,
    },
)

SHEAR_CHECK = Table(
    "shear_check",
    "shear method, tried on the withheld top anemometer",
    {
        "method": TEXT,
        "from_height_m": REAL,
        "withheld_height_m": REAL,
        "measured_ms": REAL,
        "predicted_ms": REAL,
        "error": REAL,
        "interval_90": REAL,  # half-width of the stated 90% interval, before this error widens it
        "selected": TRUTH,
    },
)

LONG_TERM = Table(
    "long_term",
    "correlation method and averaging period",
    {
        "method": TEXT,  # variance_ratio or least_squares
        "by_sector": TRUTH,
        "averaging_hours": REAL,
        "height_m": REAL,
        "slope": REAL,  # over all sectors
        "offset_ms": REAL,
        "r_squared": REAL,
        "pairs": WHOLE,
        "overlap_months": REAL,
        "time_offset_hours": REAL,
        "reference_years": REAL,
        "reference_mean_ms": REAL,
        "concurrent_mean_ms": REAL,  # the mast's
        "long_term_mean_ms": REAL,
        "mean_cubed_kept": REAL,  # mean v³ of the line's prediction over the mast's own
        "cross_validated_error": REAL,  # root mean square error of withheld months' mean speed
        "selected": TRUTH,
    },
)

LONG_TERM_YEARS = Table(
    "long_term_years",
    "whole year of the reference",
    {
        "year": WHOLE,
        "reference_mean_ms": REAL,
        "predicted_mean_ms": REAL,
    },
)

LONG_TERM_DAYS = Table(
    "long_term_days",
    "day that the mast and the reference share",
    {
        "day": TIME,
        "reference_ms": REAL,
        "mast_ms": REAL,
    },
)

TURBULENCE = Table(
    "turbulence",
    "speed bin, over all directions and by sector",
    {
        "height_m": REAL,
        "direction_deg": REAL,  # null for all directions
        "speed_ms": REAL,
        "records": WHOLE,
        "mean_ti": REAL,
        "sd_ti": REAL,
        "representative_ti": REAL,
    },
)

EXTREMES = Table(
    "extremes",
    "hub height",
    {
        "height_m": REAL,
        "v50_ms": REAL,
        "v50_low_ms": REAL,
        "v50_high_ms": REAL,  # low to high is the 90% interval
        "highest_ms": REAL,  # the highest mean speed of any record
        "years": REAL,
        "storms": WHOLE,
        "representative_ti_15ms": REAL,
        "iec_class": TEXT,  # I, II, III or S
        "turbulence_category": TEXT,  # A+, A, B, C or S
    },
)
