"""Tables of turbines, rated speed and sizing. What needs a rotor diameter is null without one."""

from .schema import CandidateRow, Reals, Row


class TurbineRow(Row, table="turbines", each="turbine"):
    turbine: str
    source: str  # where its curve comes from, in a few words
    regulation: str | None = None  # pitch or stall; null for a turbine defined by physics
    density_correction: str  # iec, svenningsen, stall, tables, physics or none
    iec_class: str | None = None
    rated_power_kw: float
    peak_power_kw: float | None = None  # of its curve; null where power has no limit
    rotor_diameter_m: float | None = None
    specific_power_wm2: float | None = None  # rated power over swept area
    cut_in_ms: float
    rated_speed_ms: float
    cut_out_ms: float | None = None  # null where it never stops
    peak_power_coefficient: float | None = None  # implied by its curve
    row_spacing_min_m: float | None = None  # between the turbines of a row: 3 to 5 diameters
    row_spacing_max_m: float | None = None
    between_rows_min_m: float | None = None  # 5 to 9 diameters
    between_rows_max_m: float | None = None
    land_min_ha: float | None = None  # for each turbine
    land_max_ha: float | None = None


class PowerCurveRows(Row, table="power_curves", each="turbine and wind speed"):
    turbine: str
    speed_ms: Reals  # every 0.25 m/s, and each side of a jump
    power_kw: Reals  # at standard density; Johnson's model has the k of its first hub height
    power_coefficient: Reals  # implied by that power


class RatedSpeedRow(CandidateRow, table="rated_speed", each="turbine, hub height and criterion"):
    """Four criteria from the papers. A fifth row holds the advice, unless least_cost at a given cost_share does."""

    criterion: str  # max_energy, ninety_percent, plateau, least_cost or cost_of_energy
    rated_speed_ms: float
    # The turbine's own curve, re-rated to that speed, in the site's own wind:
    rated_power_kw: float
    capacity_factor: float
    gross_aep_mwh: float
    relative_cost: float  # cost per MWh over that of the turbine as built, at this row's cost_share
    # What the other criteria are read from. These depend on the height's Weibull fit alone:
    johnson_share: float  # energy of Johnson's model over its peak: 1 at max_energy, 0.9 at ninety_percent
    plateau_share: float  # Sedaghat's measure over its limit: 0.9999 at plateau
    recommended: bool  # on one row of each turbine and hub height
    practical: bool  # False where no turbine is rated at such a speed: the row is theory only
    cost_share: float  # of the cost as built, the part that grows with rated power
    cost_share_given: bool  # False where it is assumed, or follows from the cost model
    built_rated_speed_ms: float
    built_rated_power_kw: float
    built_capacity_factor: float
    built_gross_aep_mwh: float
    power_change: float  # against the turbine as built: 0.1 is 10% more
    energy_change: float | None = None
    keep: bool | None = None  # on the recommended row: whether the turbine as built is within 2% of its cost
    advice: str | None = None  # on the recommended row: the recommendation, in words


class RatedSpeedCurveRows(CandidateRow, table="rated_speed_curves", each="turbine, hub height and rated speed"):
    """Rising; the four criteria and the speed as built are among the rows."""

    rated_speed_ms: Reals
    rated_power_kw: Reals
    capacity_factor: Reals
    gross_aep_mwh: Reals
    relative_cost: Reals
    johnson_share: Reals
    plateau_share: Reals


class CaptureRow(CandidateRow, table="capture", each="turbine and hub height"):
    rayleigh_betz_mwh: float | None = None  # of an ideal rotor of its size, in a Rayleigh wind of the site's mean speed
    capture_coefficient: float | None = None  # its gross energy over that
    site_betz_share: float | None = None  # its gross energy over that of an ideal rotor in the site's own wind
    cut_in_ratio: float  # to the mean speed, like the next two
    rated_ratio: float  # where it reaches its rating, even if its power has no limit
    cut_out_ratio: float | None = None  # null where it never stops
    ideal_capture_coefficient: float  # of a Betz rotor with its limits, in a Rayleigh wind
    constant_cp_capture_coefficient: float | None = None  # the same, at its own peak Cp
    site_ideal_share: float  # of the energy in the site's wind, the part within its limits; the next three are the rest
    lost_below_cut_in: float
    lost_above_rated: float
    lost_above_cut_out: float
    most_productive_speed_ms: float  # of the Weibull fit


class CaptureCurveRows(Row, table="capture_curves", each="cut-out and rated speed of a Betz rotor"):
    cut_out_ratio: Reals | None = None  # to the mean speed: 2, 2.5, 3 and null for none, one curve each
    rated_ratio: Reals  # rising, up to the cut-out
    capture_coefficient: Reals  # in a Rayleigh wind, with no cut-in


class ConstantSpeedRow(CandidateRow, table="constant_speed", each="turbine with a Cp curve, and hub height"):
    """Absent where there is none."""

    # Energies are at the shaft, in the site's own wind, within the turbine's rating and cut-out:
    variable_speed_mwh: float
    rule_rpm: float  # the constant speed that is best in the most productive wind
    rule_mwh: float
    best_rpm: float  # the constant speed that gives the most energy
    best_mwh: float
    gain_over_rule: float  # of variable speed
    gain_over_best: float
    unlimited_gain: float  # over the rule, with no limit on power, as Carlin compares them


class CpCurveRows(Row, table="cp_curves", each="turbine with a Cp curve, and tip-speed ratio"):
    """Absent where there is none."""

    turbine: str
    tip_speed_ratio: Reals  # rising
    given_cp: Reals  # null between the given points
    fitted_cp: Reals | None = None  # Carlin's double exponential; null where it does not fit


class TorqueCurveRows(Row, table="torque_curves", each="turbine with a Cp curve, wind speed and rotor speed"):
    """Absent where there is none."""

    turbine: str
    speed_ms: Reals  # a half, three quarters and the whole of rated speed
    rpm: Reals  # rising
    torque_knm: Reals  # of the rotor, at standard density
    load_torque_knm: Reals  # of the load that holds the rotor at its best Cp


class CpFitRow(Row, table="cp_fits", each="turbine whose Cp curve the double exponential fits"):
    """Absent where there is none."""

    turbine: str
    h: float  # Cp = h·[exp(-alpha1·(x - x0)) - exp(-alpha2·(x - x0))], where x is 1 / tip-speed ratio
    alpha1: float
    alpha2: float
    x0: float
    peak_cp: float
    best_tip_speed_ratio: float
    points: int
    rms_error: float  # in Cp
    used: bool  # whether the power curve comes from the fit, and not from the points


class DesignRow(CandidateRow, table="design", each="turbine with a design block, hub height and quantity"):
    """First-pass sizing; absent where there is none."""

    group: str  # Rotor, Gearbox and generator, Low-speed shaft, High-speed shaft, Starting
    quantity: str
    label: str  # the quantity in words, to be read under its group
    unit: str  # empty for a ratio or a count
    as_built: float | None = None
    recommended: float | None = None  # at the recommended rated speed
    needs: str | None = None  # where the quantity is left out, the key that it needs
