"""The uncertainty budget, and the energy that is exceeded with a given chance."""

from .. import blocks as b
from ..formats import amount, count, fixed, percent
from ..results import Results
from ..rows import Rows
from ..tabular import bars, share, shown, table, words
from ..wording import term
from .candidates import YEARLY

_LEVELS = (50, 75, 90, 99)
_MOST_TURBINES = 6


def section(results: Results) -> b.Blocks:
    leader = results.leader
    budget, levels = results["uncertainty"].of(leader), results["exceedance"].of(leader)
    if not budget or not levels:
        return []
    introduction = b.paragraph(
        f"For {results.title(leader)}, a change of 1% in wind speed changes energy by {fixed(leader.sensitivity, 2)}%.",
        "Each uncertainty of speed is multiplied by that sensitivity, and all are then combined as independent errors.",
        *(
            f"Over ten years the total is {percent(row.energy_sigma)}, which puts P90 at {amount(row.p90_mwh)} MWh a "
            f"year against a P50 of {amount(row.p50_mwh)} MWh."
            for row in levels.where(years=10)
        ),
    )
    return [introduction, _budget(budget, results.title(leader)), _exceedance(results)]


def _budget(budget: Rows, title: str) -> b.Block:
    columns = [
        words("Source", lambda row: term(row.term)),
        words("Basis", lambda row: term(row.basis)),
        words("Acts on", lambda row: term(row.kind)),
        share("Uncertainty", "sigma"),
        share("In energy", "energy_sigma"),
        bars("", budget, "energy_sigma"),
    ]
    note = (
        "One standard deviation each. Year-to-year variation is for one year, and falls with the square root of the "
        "number of years. An assumed value is a default, not a finding for this site."
    )
    return table(f"Uncertainty budget: {title}", budget, columns, note)


def _exceedance(results: Results) -> b.Block:
    candidates = results.shortlist[:_MOST_TURBINES]
    rows = [row for candidate in candidates for row in results["exceedance"].of(candidate).by("years")]
    columns = [
        words("Mean over", lambda row: count(row.years, "year")),
        share("Total uncertainty", "energy_sigma"),
        *(shown(f"P{level}", YEARLY, f"p{level}_mwh", amount) for level in _LEVELS),
    ]
    note = "P75 is the net energy that has a 75% chance of being exceeded, and so on."
    if len(candidates) < len(results.ranking):
        note += " The leading turbines are shown at their best hub heights; exceedance.parquet holds every case."
    return table("Net energy by chance of exceedance", rows, columns, note, group=results.title)
