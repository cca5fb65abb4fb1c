"""Tables of uncertainty, and production through time."""

from .schema import CandidateRow, Reals, Wholes


class UncertaintyRow(CandidateRow, table="uncertainty", each="turbine, hub height and term"):
    term: str
    kind: str  # speed or energy
    sigma: float  # year_to_year is for one year
    energy_sigma: float
    basis: str  # assumed, given or measured


class ExceedanceRow(CandidateRow, table="exceedance", each="turbine, hub height and number of years"):
    years: int
    energy_sigma: float
    p50_mwh: float
    p75_mwh: float
    p90_mwh: float
    p99_mwh: float


class MonthlyEnergyRows(CandidateRow, table="monthly_energy", each="turbine, hub height and calendar month"):
    month: Wholes
    gross_mwh: Reals
    net_mwh: Reals
    capacity_factor: Reals


class YearlyEnergyRows(CandidateRow, table="yearly_energy", each="turbine, hub height and year of the long term"):
    year: Wholes
    mean_speed_ms: Reals
    gross_mwh: Reals  # in 8,760 hours
    net_mwh: Reals


class HourlyEnergyRows(
    CandidateRow, table="hourly_energy", each="turbine, hub height, calendar month and hour of the day"
):
    month: Wholes
    hour: Wholes
    mean_power_kw: Reals
    net_mwh: Reals
