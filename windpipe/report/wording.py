"""The codes in the tables, in a reader's words."""

from .formats import capital

_WORDS = {
    # The basis of a site's figures.
    "long_term": "long term",
    "balanced": "seasonally balanced",
    "record": "period of record",
    # Weibull fits.
    "wasp": "European Wind Atlas (WAsP)",
    "mle": "maximum likelihood",
    "mle_binned": "maximum likelihood, on bins",
    "rayleigh": "Rayleigh (k = 2)",
    # Shear methods.
    "average": "one average",
    "sector": "by direction sector",
    "month_hour": "by month and hour",
    "time_step": "record by record",
    # Rated-speed criteria.
    "max_energy": "most energy",
    "ninety_percent": "90% of the most",
    # Topics of notes, and terms of uncertainty.
    "density": "air density",
    "year_to_year": "year-to-year variation",
}


def phrase(code: str | None) -> str:
    """For use inside a sentence. A code with no entry reads well enough with spaces in it."""
    return "" if code is None else _WORDS.get(code, code.replace("_", " "))


def term(code: str | None) -> str:
    """For a cell, a heading or a legend."""
    return capital(phrase(code))
