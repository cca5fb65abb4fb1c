"""Columns that many tables of turbines share."""

from ..formats import amount, plain
from ..results import Results
from ..tabular import Column, number, shown, words

YEARLY = "MWh/yr"

RANK = number("#", "", "rank")
HUB = shown("Hub", "m", "hub_height_m", plain)
HEIGHT = shown("Height", "m", "height_m", plain)
RATING = shown("Rating", "kW", "rated_power_kw", plain)
GROSS = shown("Gross", YEARLY, "gross_aep_mwh", amount)
P50 = shown("Net, P50", YEARLY, "net_aep_mwh", amount)
P90_ONE_YEAR = shown("P90, 1 yr", YEARLY, "p90_1y_mwh", amount)
P90_TEN_YEARS = shown("P90, 10 yr", YEARLY, "p90_10y_mwh", amount)


def candidate_columns(results: Results) -> list[Column]:
    return [words("Turbine", results.name), HUB]
